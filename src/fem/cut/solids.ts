// What cuts the mesh. Anything that can answer these three questions may, such as the air above a free surface.
import { FULL_TURN, norm } from "../mesh/geometry/curve.js";
import type { Hole } from "../mesh/mesh.js";
import { Quad } from "./quad.js";

/** A smooth piece of a rim, with the fluid on its left. At a share of its way it gives x, y and their rates. */
export type Stretch = (share: number) => readonly [x: number, y: number, alongX: number, alongY: number];

export interface Solid {
  /** Negative inside. */
  distance(x: number, y: number): number;
  /** Where the line (x, y) + t (dx, dy) enters and leaves it, as ascending pairs of t. */
  crossings(x: number, y: number, dx: number, dy: number): number[];
  rimWithin(quad: Quad): Stretch[];
}

/** [rad] */
const LONGEST_ARC = 0.5;

const ascending = (a: number, b: number): number => a - b;

class Disc implements Solid {
  constructor(
    private readonly x: number,
    private readonly y: number,
    private readonly radius: number,
  ) {}

  distance(x: number, y: number): number {
    return norm(x - this.x, y - this.y) - this.radius;
  }

  crossings(x: number, y: number, dx: number, dy: number): number[] {
    const squared = dx * dx + dy * dy;
    const nearest = ((this.x - x) * dx + (this.y - y) * dy) / squared;
    const aside = (this.x - x) * dy - (this.y - y) * dx;
    const half = Math.sqrt(this.radius ** 2 * squared - aside ** 2) / squared;
    return half > 0 ? [nearest - half, nearest + half] : [];
  }

  rimWithin(quad: Quad): Stretch[] {
    const { corners } = quad;
    const { radius } = this;
    const angles: number[] = [];
    for (let from = 0; from < 8; from += 2) {
      const [x, y] = [corners[from], corners[from + 1]];
      const [dx, dy] = [corners[(from + 2) % 8] - x, corners[(from + 3) % 8] - y];
      for (const t of this.crossings(x, y, dx, dy))
        if (t >= 0 && t <= 1) angles.push(Math.atan2(y + t * dy - this.y, x + t * dx - this.x));
    }
    if (angles.length === 0) angles.push(0);
    angles.sort(ascending).push(angles[0] + FULL_TURN);
    const stretches: Stretch[] = [];
    for (let at = 1; at < angles.length; at++) {
      const middle = (angles[at - 1] + angles[at]) / 2;
      if (!quad.holds(this.x + radius * Math.cos(middle), this.y + radius * Math.sin(middle))) continue;
      const count = Math.ceil((angles[at] - angles[at - 1]) / LONGEST_ARC);
      const sweep = (angles[at - 1] - angles[at]) / count;
      for (let arc = 0; arc < count; arc++) {
        stretches.push((share) => {
          const angle = angles[at] + (arc + share) * sweep;
          const [x, y] = [radius * Math.cos(angle), radius * Math.sin(angle)];
          return [this.x + x, this.y + y, -sweep * y, sweep * x];
        });
      }
    }
    return stretches;
  }
}

/** The part of a straight side that lies in a cell, if that is more than the `least` share of it. */
export function clippedSide(
  quad: Quad,
  x: number,
  y: number,
  endX: number,
  endY: number,
  least = 0,
): Stretch | undefined {
  let first = 0;
  let last = 1;
  for (let side = 0; side < 4 && first < last; side++) {
    const ofStart = quad.insideOf(side, x, y);
    const ofEnd = quad.insideOf(side, endX, endY);
    if (ofStart < 0) first = ofEnd < 0 ? 1 : Math.max(first, ofStart / (ofStart - ofEnd));
    else if (ofEnd < 0) last = Math.min(last, ofStart / (ofStart - ofEnd));
  }
  if (last - first <= least) return undefined;
  const [dx, dy] = [endX - x, endY - y];
  return (share) => {
    const way = first + share * (last - first);
    return [x + way * dx, y + way * dy, (last - first) * dx, (last - first) * dy];
  };
}

class Polygon implements Solid {
  /** Anticlockwise, with the first corner again at the end. */
  private readonly points: Float64Array;

  constructor(points: ArrayLike<number>) {
    this.points = new Float64Array(points.length + 2);
    this.points.set(points);
    this.points.set([points[0], points[1]], points.length);
  }

  distance(x: number, y: number): number {
    const { points } = this;
    let least = Number.POSITIVE_INFINITY;
    let isInside = false;
    for (let at = 2; at < points.length; at += 2) {
      const toX = x - points[at - 2];
      const toY = y - points[at - 1];
      const dx = points[at] - points[at - 2];
      const dy = points[at + 1] - points[at - 1];
      const share = Math.min(Math.max((toX * dx + toY * dy) / (dx * dx + dy * dy), 0), 1);
      least = Math.min(least, (toX - share * dx) ** 2 + (toY - share * dy) ** 2);
      if (toY > 0 !== y > points[at + 1] && toX < (toY / dy) * dx) isInside = !isInside;
    }
    return (isInside ? -1 : 1) * Math.sqrt(least);
  }

  crossings(x: number, y: number, dx: number, dy: number): number[] {
    const { points } = this;
    const found: number[] = [];
    let before = (points[0] - x) * dy - (points[1] - y) * dx;
    for (let at = 2; at < points.length; at += 2) {
      const aside = (points[at] - x) * dy - (points[at + 1] - y) * dx;
      if (before > 0 !== aside > 0) {
        const share = before / (before - aside);
        const toX = points[at - 2] - x + share * (points[at] - points[at - 2]);
        const toY = points[at - 1] - y + share * (points[at + 1] - points[at - 1]);
        found.push((toX * dx + toY * dy) / (dx * dx + dy * dy));
      }
      before = aside;
    }
    return found.sort(ascending);
  }

  rimWithin(quad: Quad): Stretch[] {
    const { points } = this;
    const stretches: Stretch[] = [];
    for (let at = 2; at < points.length; at += 2) {
      const stretch = clippedSide(quad, points[at], points[at + 1], points[at - 2], points[at - 1]);
      if (stretch) stretches.push(stretch);
    }
    return stretches;
  }
}

/**
 * Of a solid's size. Each is moved askew by this, so that no rim lies along a side of a cell or goes through a node,
 * and each piece of it belongs to just one cell.
 */
const NUDGE = [0.618e-9, 0.786e-9];

export function solidOf(hole: Hole, size: number): Solid {
  if ("outline" in hole) return new Polygon(hole.outline.points.map((value, at) => value + size * NUDGE[at % 2]));
  return new Disc(hole.centre[0] + size * NUDGE[0], hole.centre[1] + size * NUDGE[1], hole.radius);
}

/** An image of a solid, some periods away. */
export function shiftedSolid(solid: Solid, dx: number, dy: number): Solid {
  if (dx === 0 && dy === 0) return solid;
  return {
    distance: (x, y) => solid.distance(x - dx, y - dy),
    crossings: (x, y, alongX, alongY) => solid.crossings(x - dx, y - dy, alongX, alongY),
    rimWithin: ({ corners }) =>
      solid.rimWithin(new Quad().set(corners, [0, 1, 2, 3], 0, dx, dy)).map((stretch) => (share) => {
        const [x, y, alongX, alongY] = stretch(share);
        return [x + dx, y + dy, alongX, alongY];
      }),
  };
}
