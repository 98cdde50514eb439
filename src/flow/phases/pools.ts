// Where the second fluid starts.
import { type Curve, distanceTo, encloses, norm } from "../../fem/mesh/geometry/curve.js";
import type { Vec2 } from "../../shape/outline/outline.js";
import { valueAt } from "../formulas.js";
import type { Pool } from "./setup.js";

/** From the interface [m]: positive in the first fluid. */
export type Distance = (x: number, y: number) => number;

export const POOLS_KEY = "fluid.second.start";

/** The slope of a level is taken over `span`. */
function distanceOf(pool: Pool, span: number): Distance {
  if ("radius" in pool) return (x, y) => norm(x - pool.centre[0], y - pool.centre[1]) - pool.radius;
  if ("corners" in pool) {
    const { corners } = pool;
    const loop = corners.map(
      (from, at): Curve => ({ from, to: corners[(at + 1) % corners.length], part: 0, arc: undefined }),
    );
    return (x, y) =>
      (encloses(loop, x, y) ? -1 : 1) * loop.reduce((least, side) => Math.min(least, distanceTo(side, x, y)), Infinity);
  }
  if ("min" in pool) {
    const beyond = (place: number, axis: number): number =>
      Math.max((pool.min[axis] ?? -Infinity) - place, place - (pool.max[axis] ?? Infinity));
    return (x, y) => {
      const [alongX, alongY] = [beyond(x, 0), beyond(y, 1)];
      return alongX > 0 && alongY > 0 ? norm(alongX, alongY) : Math.max(alongX, alongY);
    };
  }
  return (x, y) => {
    const [overLow, overHigh] = [pool.above, pool.below].map((level) => {
      if (level === undefined) return undefined;
      const [left, own, right] = [-span, 0, span].map((aside) => valueAt(level, x + aside, 0, 0, POOLS_KEY));
      return (y - own) / norm(1, (right - left) / (2 * span));
    });
    return Math.max(-(overLow ?? Infinity), overHigh ?? -Infinity);
  };
}

/** Of the union of the pools, and of their images along the periods, which are 0 where nothing repeats. */
export function distanceFromPools(pools: readonly Pool[], thickness: number, periods: Vec2): Distance {
  const [alongX, alongY] = periods.map((period) => (period ? [0, -period, period] : [0]));
  const distances = pools.flatMap((pool) => {
    const own = distanceOf(pool, thickness / 8);
    const isLayer = "above" in pool || "below" in pool;
    return (isLayer ? [0] : alongX).flatMap((dx) =>
      alongY.map(
        (dy): Distance =>
          (x, y) =>
            own(x + dx, y + dy),
      ),
    );
  });
  return (x, y) => distances.reduce((least, distance) => Math.min(least, distance(x, y)), Infinity);
}
