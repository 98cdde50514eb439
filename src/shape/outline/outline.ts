import { InputError } from "../../engine/errors.js";
import { sameStrictSign, turn } from "../geometry/predicates.js";

/** The boundary of a grain in two dimensions. */
export interface Outline {
  /** x, y of each corner, anticlockwise. No two sides cross or touch. */
  points: Float64Array;
}

export type Vec2 = readonly [number, number];

/** At unit density and depth. */
export interface OutlineProperties {
  area: number;
  perimeter: number;
  centroid: Vec2;
  /** ∫ r² dA about the centroid. */
  polarMoment: number;
}

export const cornerCount = (outline: Outline): number => outline.points.length / 2;

export const cornersOf = (outline: Outline): Vec2[] =>
  Array.from({ length: cornerCount(outline) }, (_, at) => [outline.points[2 * at], outline.points[2 * at + 1]]);

/** Scaled and turned about the origin, which is then put at this place. */
export function placedOutline({ points }: Outline, [x, y]: Vec2, angle: number, scale: number): Outline {
  const [cos, sin] = [scale * Math.cos(angle), scale * Math.sin(angle)];
  return {
    points: points.map((value, k) =>
      k % 2 === 0 ? x + cos * value - sin * points[k + 1] : y + sin * points[k - 1] + cos * value,
    ),
  };
}

/** Diameter of the disc of this area: a grain's `size` in two dimensions. */
export const equivalentDiscDiameter = (area: number): number => 2 * Math.sqrt(area / Math.PI);

/** Exact. Positions are measured from the first corner, so that nothing cancels far from the origin. */
export function outlineProperties({ points }: Outline): OutlineProperties {
  let [area, perimeter, firstX, firstY, second] = [0, 0, 0, 0, 0];
  for (let i = 0; i < points.length; i += 2) {
    const next = (i + 2) % points.length;
    const [ax, ay] = [points[i] - points[0], points[i + 1] - points[1]];
    const [bx, by] = [points[next] - points[0], points[next + 1] - points[1]];
    const triangle = (ax * by - ay * bx) / 2;
    area += triangle;
    perimeter += Math.sqrt((bx - ax) ** 2 + (by - ay) ** 2);
    firstX += (triangle * (ax + bx)) / 3;
    firstY += (triangle * (ay + by)) / 3;
    second += (triangle * (ax * ax + ax * bx + bx * bx + ay * ay + ay * by + by * by)) / 6;
  }
  const centroid: Vec2 = [points[0] + firstX / area, points[1] + firstY / area];
  return { area, perimeter, centroid, polarMoment: second - (firstX * firstX + firstY * firstY) / area };
}

/** With its centroid at the origin, and scaled to this size if one is given. */
export function centredOutline(outline: Outline, size?: number): Outline {
  const { area, centroid } = outlineProperties(outline);
  const factor = size === undefined ? 1 : size / equivalentDiscDiameter(area);
  return { points: outline.points.map((value, i) => (value - centroid[i % 2]) * factor) };
}

export function isConvex(outline: Outline): boolean {
  const count = cornerCount(outline);
  for (let i = 0; i < count; i++) if (turn(outline.points, i, (i + 1) % count, (i + 2) % count) < 0) return false;
  return true;
}

/** The outline through these of the points, in this order. */
export function outlineThrough(points: ArrayLike<number>, corners: number[]): Outline {
  return { points: Float64Array.from(corners.flatMap((corner) => [points[2 * corner], points[2 * corner + 1]])) };
}

/** Of the points that differ from the one after them, round the loop. */
export function distinctCorners(points: ArrayLike<number>): number[] {
  const count = points.length / 2;
  return Array.from({ length: count }, (_, i) => i).filter((i) => {
    const next = (i + 1) % count;
    return points[2 * i] !== points[2 * next] || points[2 * i + 1] !== points[2 * next + 1];
  });
}

/** Two sides that cross or touch, each named by the corner that it leaves. Sides are swept in order of their least x. */
function firstCrossing({ points }: Outline): [number, number] | undefined {
  const count = points.length / 2;
  const after = (i: number): number => (i + 1) % count;
  const least = (i: number, axis: number): number => Math.min(points[2 * i + axis], points[2 * after(i) + axis]);
  const most = (i: number, axis: number): number => Math.max(points[2 * i + axis], points[2 * after(i) + axis]);
  const clearOf = (i: number, j: number): boolean =>
    sameStrictSign(turn(points, i, after(i), j), turn(points, i, after(i), after(j)));
  const sides = Array.from({ length: count }, (_, i) => i).sort((i, j) => least(i, 0) - least(j, 0));
  for (const [rank, i] of sides.entries()) {
    for (let later = rank + 1; later < count && least(sides[later], 0) <= most(i, 0); later++) {
      const j = sides[later];
      // A side that doubles back on its neighbour also touches one that is not.
      if (j === after(i) || i === after(j) || least(j, 1) > most(i, 1) || least(i, 1) > most(j, 1)) continue;
      if (!clearOf(i, j) && !clearOf(j, i)) return [Math.min(i, j), Math.max(i, j)];
    }
  }
  return undefined;
}

/** An outline from interleaved x, y points in either direction. A point that repeats the one before it is dropped. */
export function checkedOutline(points: ArrayLike<number>): Outline {
  if (points.length % 2 !== 0 || !Array.from(points).every(Number.isFinite)) {
    throw new InputError("An outline has a missing or infinite coordinate.", "Give a finite x and y for each point.");
  }
  const corners = distinctCorners(points);
  const outline = outlineThrough(points, corners);
  if (corners.every((_, i) => i < 2 || turn(outline.points, 0, 1, i) === 0)) {
    throw new InputError("The outline encloses no area.", "Give at least three points that do not lie on one line.");
  }
  const crossing = firstCrossing(outline);
  if (crossing) {
    const [first, second] = crossing.map((side) => corners[side] + 1);
    throw new InputError(
      `The outline crosses or touches itself: the side from point ${first} meets the side from point ${second}.`,
      "List the points in order round the boundary.",
    );
  }
  return outlineProperties(outline).area > 0 ? outline : outlineThrough(points, corners.toReversed());
}
