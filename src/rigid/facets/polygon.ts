// Convex polygons in space, as lists of corners.
import { add, cross, norm, normalize, scale, subtract, type Vec3, ZERO } from "../../compute/vector.js";
import { type FlatPlane, heightOver } from "./faces.js";
import { ROUNDING } from "./tolerances.js";

/** The part behind a plane. */
export function clipped(polygon: Vec3[], plane: FlatPlane): Vec3[] {
  const heights = polygon.map((corner) => heightOver(plane, corner));
  const kept: Vec3[] = [];
  polygon.forEach((corner, index) => {
    const next = (index + 1) % polygon.length;
    if (heights[index] <= 0) kept.push(corner);
    if (heights[index] <= 0 === heights[next] <= 0) return;
    kept.push(add(corner, scale(subtract(polygon[next], corner), heights[index] / (heights[index] - heights[next]))));
  });
  return kept;
}

/** Whether there is more of it than rounding explains, in a shape of this radius. */
export function enclosesArea(polygon: Vec3[], radius: number): boolean {
  let twiceArea = ZERO;
  for (let index = 2; index < polygon.length; index++) {
    twiceArea = add(twiceArea, cross(subtract(polygon[index - 1], polygon[0]), subtract(polygon[index], polygon[0])));
  }
  return norm(twiceArea) > ROUNDING * radius * radius;
}

/** Holds all of a plane that lies within `radius` of the origin. */
export function squareOn({ normal, level }: FlatPlane, radius: number): Vec3[] {
  const across = scale(normalize(cross(normal, Math.abs(normal[0]) < 0.5 ? [1, 0, 0] : [0, 1, 0])), 2 * radius);
  const along = cross(normal, across);
  return [across, along, scale(across, -1), scale(along, -1)].map((corner) => add(corner, scale(normal, level)));
}
