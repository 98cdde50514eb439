// The part of a grain that is left when a margin is taken off it.
import { cornersOf, type Outline, outlineProperties, type Vec2 } from "./outline.js";
import { cross, difference, dot2 } from "./plane.js";

const sidesOf = (corners: Vec2[]): Vec2[] =>
  corners.map((corner, at) => difference(corners[(at + 1) % corners.length], corner));

function crossesItself(corners: Vec2[]): boolean {
  const sides = sidesOf(corners);
  const straddles = (line: number, other: number): boolean => {
    const start = cross(sides[line], difference(corners[other], corners[line]));
    return start * (start + cross(sides[line], sides[other])) < 0;
  };
  const areApart = (one: number, other: number): boolean => other > one + 1 && other - one < corners.length - 1;
  return corners.some((_, one) =>
    corners.some((_, other) => areApart(one, other) && straddles(one, other) && straddles(other, one)),
  );
}

/** Moves each side inward by one distance, so that this much area is lost; unless a side or a neck would vanish. */
function eroded(corners: Vec2[], loss: number): Outline | undefined {
  const sides = sidesOf(corners);
  const lengths = sides.map((side) => Math.hypot(...side));
  const inward = sides.map(([x, y], at): Vec2 => [-y / lengths[at], x / lengths[at]]);
  const mitres = inward.map((after, at): Vec2 => {
    const before = inward[(at + inward.length - 1) % inward.length];
    const stretch = 1 + dot2(before, after);
    return [(before[0] + after[0]) / stretch, (before[1] + after[1]) / stretch];
  });
  // loss = perimeter × depth − bend × depth²
  const perimeter = lengths.reduce((sum, length) => sum + length);
  const bend = mitres.reduce((sum, mitre, at) => sum + cross(mitre, mitres[(at + 1) % mitres.length]) / 2, 0);
  const depth = (2 * loss) / (perimeter + Math.sqrt(perimeter ** 2 - 4 * bend * loss));
  const moved = corners.map(([x, y], at): Vec2 => [x + depth * mitres[at][0], y + depth * mitres[at][1]]);
  const isSound = sidesOf(moved).every((side, at) => dot2(side, sides[at]) > 0) && !crossesItself(moved);
  return isSound ? { points: Float64Array.from(moved.flat()) } : undefined;
}

/**
 * With `scale`² of the area of an outline about its centroid. It is a smaller copy if the centroid sees the whole
 * outline. Otherwise such a copy would stick out, as a U's does into its bay, so the outline is eroded instead.
 */
export function coreOf(outline: Outline, scale: number): Outline {
  if (scale === 1) return outline;
  const corners = cornersOf(outline);
  const isStar = sidesOf(corners).every((side, at) => cross(corners[at], side) > 0);
  const core = isStar ? undefined : eroded(corners, outlineProperties(outline).area * (1 - scale ** 2));
  return core ?? { points: outline.points.map((value) => scale * value) };
}

const DIRECTIONS = 64;

/** About the least height of the origin, whichever way the outline lies on a floor. */
export function leastHeight(outline: Outline): number {
  const corners = cornersOf(outline);
  const turns = Array.from({ length: DIRECTIONS }, (_, at) => (2 * Math.PI * at) / DIRECTIONS);
  const directions = [
    ...turns.map((turn): Vec2 => [Math.cos(turn), Math.sin(turn)]),
    ...sidesOf(corners).map(([x, y]): Vec2 => [y / Math.hypot(x, y), -x / Math.hypot(x, y)]),
  ];
  return Math.min(...directions.map((down) => Math.max(...corners.map((corner) => dot2(corner, down)))));
}
