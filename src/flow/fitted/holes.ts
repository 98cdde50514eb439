// The holes that grains leave in the mesh. They are shrunk until none touches another, or the domain's rim.
import { BoxTree } from "../../fem/mesh/box-tree.js";
import { meet } from "../../fem/mesh/geometry/clashes.js";
import { boundsOf, type Curve, distanceTo, encloses, modulo, norm, shifted } from "../../fem/mesh/geometry/curve.js";
import { type DrawnDomain, holeLoop, layOut } from "../../fem/mesh/geometry/layout.js";
import type { Vec2 } from "../../shape/outline/outline.js";
import { withOutline } from "../bodies.js";
import { holeOf } from "../meshing.js";
import type { FixedBody, FlowSetup } from "../setup.js";
import type { Ride, Rider, Triple } from "./riders.js";

/** A grain that is crossing an open boundary has a hole while this share of it fits inside. */
const LEAST_INSIDE = 0.4;
/** A hole shrinks in steps of this share of the gap, and to no less than that share of its grain. */
const SHRINKING = 0.25;
const LEAST_SCALE = 0.05;

/** A grain's hole, as it was when the mesh was made. */
export interface Fit {
  rider: Rider;
  pose: Triple;
  /** The hole's size over the grain's. */
  scale: number;
}

export function bodyOf({ rider, pose: [x, y, angle], scale }: Fit): FixedBody {
  const { id, key, shape, material, outline } = rider;
  const size = scale * rider.size;
  const body: FixedBody = {
    id,
    key,
    shape,
    material,
    size,
    position: [x, y],
    angle,
    shadow: rider.area * (1 - scale ** 2),
  };
  return outline ? withOutline(body, outline, size) : body;
}

/** Where the fluid is, but for the grains. */
export class Basin {
  private readonly loops: Curve[][];
  /** Without the seams. */
  private readonly rim: Curve[];
  private readonly periods: Vec2;
  private readonly low: Vec2;

  /** `gap` is the least that is left beside a hole, over its grain's size. */
  constructor(
    private readonly setup: FlowSetup,
    private readonly gap: number,
  ) {
    const { loops, parts, periods } = layOut(setup.domain as DrawnDomain, [], setup.periodic?.map(Boolean));
    this.loops = loops;
    this.rim = loops.flat().filter(({ part }) => parts[part].kind !== "seam");
    this.periods = periods;
    [this.low] = boundsOf(loops[0]);
  }

  /** Whether a grain's centroid is in it. */
  holds({ pose }: Ride): boolean {
    const [x, y] = this.wrapped(pose);
    return this.loops.every((loop, index) => encloses(loop, x, y) === (index === 0));
  }

  hasRoomFor(ride: Ride): boolean {
    const [x, y] = this.wrapped(ride.pose);
    const reach = (LEAST_INSIDE / 2 + this.gap) * ride.rider.size;
    return this.holds(ride) && this.rim.every((curve) => distanceTo(curve, x, y) > reach);
  }

  /** For grains that it has room for. */
  fit(rides: Ride[]): Fit[] {
    const scale = this.setup.core ?? 1;
    const fits = rides.map(({ rider, pose }): Fit => ({ rider, pose: this.wrapped(pose), scale }));
    const loops = fits.map((fit) => holeLoop(holeOf(bodyOf(fit))));
    const marginOf = ({ rider }: Fit): number => this.gap * rider.size;
    const near = (loop: Curve[], fit: Fit, dx = 0, dy = 0): Curve[] =>
      loop.filter(
        (curve) => distanceTo(curve, fit.pose[0] - dx, fit.pose[1] - dy) < fit.scale * fit.rider.radius + marginOf(fit),
      );
    const clashes = ({ one, other, dx, dy }: Contact): boolean => {
      const fit = fits[one];
      if (other === RIM) return near(this.rim, fit).some((a) => loops[one].some((b) => meet(a, b, marginOf(fit))));
      const margin = Math.min(marginOf(fit), marginOf(fits[other]));
      const own = near(loops[one], fits[other], -dx, -dy);
      return near(loops[other], fit, dx, dy).some((a) => own.some((b) => meet(shifted(a, dx, dy), b, margin)));
    };
    for (let left = this.neighbours(fits).filter(clashes); left.length > 0; left = left.filter(clashes)) {
      const crowded = new Set(left.flatMap(({ one, other }) => (other === RIM ? [one] : [one, other])));
      const shrinking = [...crowded].filter((index) => fits[index].scale > LEAST_SCALE);
      if (shrinking.length === 0) break;
      for (const index of shrinking) {
        fits[index].scale -= 2 * SHRINKING * this.gap;
        loops[index] = holeLoop(holeOf(bodyOf(fits[index])));
      }
    }
    return fits.map((fit, index) => ({ ...fit, pose: rides[index].pose }));
  }

  private wrapped(pose: Triple): Triple {
    const [x, y] = this.periods.map((period, axis) =>
      period ? this.low[axis] + modulo(pose[axis] - this.low[axis], period) : pose[axis],
    );
    return [x, y, pose[2]];
  }

  /** Each hole with the rim, and with those whose circles come near its own. */
  private neighbours(fits: Fit[]): Contact[] {
    const reaches = fits.map(({ rider, scale }) => scale * rider.radius + this.gap * rider.size);
    const tree = new BoxTree(
      fits.flatMap(({ pose: [x, y] }, at) => [x - reaches[at], y - reaches[at], x + reaches[at], y + reaches[at]]),
    );
    const [alongX, alongY] = this.periods.map((period) => (period ? [0, -period, period] : [0]));
    const contacts = fits.map((_, one) => ({ one, other: RIM, dx: 0, dy: 0 }));
    for (const [one, { pose }] of fits.entries()) {
      for (const dx of alongX) {
        for (const dy of alongY) {
          const [x, y, reach] = [pose[0] - dx, pose[1] - dy, reaches[one]];
          tree.overlapping(x - reach, y - reach, x + reach, y + reach, (other) => {
            const distance = norm(fits[other].pose[0] - x, fits[other].pose[1] - y);
            const isNew = other > one || (other === one && distance > 0);
            if (isNew && distance < reach + reaches[other]) contacts.push({ one, other, dx, dy });
          });
        }
      }
    }
    return contacts;
  }
}

const RIM = -1;

/** Two holes that may be too near, with the shift to the second's image. */
interface Contact {
  one: number;
  other: number;
  dx: number;
  dy: number;
}
