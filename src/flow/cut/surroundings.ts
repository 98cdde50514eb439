// The bodies and walls, as the cut mesh sees them.
import { Images, type Placed } from "../../fem/cut/images.js";
import { solidOf } from "../../fem/cut/solids.js";
import { boundsOf, distanceTo, norm } from "../../fem/mesh/geometry/curve.js";
import { type DrawnDomain, layOut } from "../../fem/mesh/geometry/layout.js";
import type { Vec2 } from "../../shape/outline/outline.js";
import { holeOf } from "../meshing.js";
import type { FixedBody, FlowSetup } from "../setup.js";

export function placedOf(body: FixedBody): Placed {
  const { position, outline, size } = body;
  let radius = outline ? 0 : size / 2;
  for (let at = 0; outline && at < outline.points.length; at += 2)
    radius = Math.max(radius, norm(outline.points[at] - position[0], outline.points[at + 1] - position[1]));
  return { solid: solidOf(holeOf(body), size), centre: position, radius };
}

export function perimeterOf({ outline, size }: FixedBody): number {
  if (!outline) return Math.PI * size;
  const { points } = outline;
  let sum = 0;
  for (let at = 0, last = points.length - 2; at < points.length; last = at, at += 2)
    sum += norm(points[at] - points[last], points[at + 1] - points[last + 1]);
  return sum;
}

/** Four times its area over its perimeter: a disc's diameter, and twice a plate's thickness. */
export const girthOf = (body: FixedBody): number => (Math.PI * body.size ** 2) / perimeterOf(body);

/** The domain without its bodies. */
export class Surroundings {
  readonly bounds: readonly [Vec2, Vec2];
  /** 0 where it does not repeat. */
  readonly periods: Vec2;
  /** To the nearest boundary that is no seam. */
  readonly wallDistance: (x: number, y: number) => number;

  constructor({ domain, periodic }: Pick<FlowSetup, "domain" | "periodic">) {
    const { loops, parts, periods } = layOut(domain as DrawnDomain, [], periodic?.map(Boolean));
    const walls = loops.flat().filter(({ part }) => parts[part].kind !== "seam");
    this.bounds = boundsOf(loops[0]);
    this.periods = periods;
    this.wallDistance = (x, y) => {
      if (domain.kind === "annulus") {
        const radius = norm(x - domain.centre[0], y - domain.centre[1]);
        return Math.min(domain.outer - radius, domain.inner > 0 ? radius - domain.inner : Number.POSITIVE_INFINITY);
      }
      let least = Number.POSITIVE_INFINITY;
      if (domain.kind !== "box") for (const wall of walls) least = Math.min(least, distanceTo(wall, x, y));
      else {
        if (!periods[0]) least = Math.min(x - domain.min[0], domain.max[0] - x);
        if (!periods[1]) least = Math.min(least, y - domain.min[1], domain.max[1] - y);
      }
      return least;
    };
  }

  /** For a mesh that has slid so far along its periods. */
  imagesOf(placed: readonly Placed[], slide: ArrayLike<number> = [0, 0]): Images {
    const [min, max] = this.bounds.map(([x, y]): Vec2 => [x + slide[0], y + slide[1]]);
    return new Images(placed, [min, max], this.periods);
  }
}
