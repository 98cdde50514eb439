// The holes that grains leave in the mesh. They are shrunk until none touches another, or the domain's rim.
import { BoxTree } from "../../fem/mesh/box-tree.js";
import { meet } from "../../fem/mesh/geometry/clashes.js";
import { boundsOf, type Curve, distanceTo, encloses, modulo, norm, shifted } from "../../fem/mesh/geometry/curve.js";
import { type DrawnDomain, holeLoop, layOut } from "../../fem/mesh/geometry/layout.js";
import { coreOf } from "../../shape/outline/core.js";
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
/** The gap beside a flat grain goes by this many times its thickness, in place of its size. */
const THIN = 1.5;
/** How far a grain may come towards another on one mesh, as a share of its size. */
const APPROACH = 0.05;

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
  const core = outline && coreOf(outline, scale);
  const body: FixedBody = {
    id,
    key,
    shape,
    material,
    size,
    position: [x, y],
    angle,
    shadow: rider.area * (1 - scale ** 2),
    whole: { size: rider.size, outline, core },
  };
  return core ? withOutline(body, core, rider.size) : body;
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
    const reach = (LEAST_INSIDE * ride.rider.thickness) / 2 + this.marginOf(ride.rider);
    return this.holds(ride) && this.rim.every((curve) => distanceTo(curve, x, y) > reach);
  }

  /** For grains that it has room for. */
  fit(rides: Ride[]): Fit[] {
    const scale = this.setup.core ?? 1;
    const fits = rides.map(({ rider, pose }): Fit => ({ rider, pose: this.wrapped(pose), scale }));
    const loops = fits.map((fit) => holeLoop(holeOf(bodyOf(fit))));
    const marginOf = ({ rider }: Fit): number => this.marginOf(rider);
    const near = (loop: Curve[], fit: Fit, dx = 0, dy = 0): Curve[] =>
      loop.filter((curve) => distanceTo(curve, fit.pose[0] - dx, fit.pose[1] - dy) < fit.rider.radius + marginOf(fit));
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

  private marginOf({ size, thickness }: Rider): number {
    return this.gap * Math.min(size, THIN * thickness);
  }

  private wrapped(pose: Triple): Triple {
    return wrappedInto(pose, this.low, this.periods);
  }

  /** Each hole with the rim, and with those whose circles come near its own. */
  private neighbours(fits: Fit[]): Contact[] {
    const reaches = fits.map(({ rider }) => rider.radius + this.marginOf(rider));
    const poses = fits.map(({ pose }) => pose);
    return [
      ...fits.map((_, one) => ({ one, other: RIM, dx: 0, dy: 0 })),
      ...circlesThatMeet(poses, reaches, this.periods),
    ];
  }
}

function wrappedInto(pose: Triple, low: Vec2, periods: Vec2): Triple {
  const [x, y] = periods.map((period, axis) =>
    period ? low[axis] + modulo(pose[axis] - low[axis], period) : pose[axis],
  );
  return [x, y, pose[2]];
}

/** Their centres lie within one period. */
function circlesThatMeet(centres: Triple[], radii: number[], periods: Vec2): Contact[] {
  const tree = new BoxTree(
    centres.flatMap(([x, y], at) => [x - radii[at], y - radii[at], x + radii[at], y + radii[at]]),
  );
  const [alongX, alongY] = periods.map((period) => (period ? [0, -period, period] : [0]));
  const contacts: Contact[] = [];
  for (const [one, centre] of centres.entries()) {
    for (const dx of alongX) {
      for (const dy of alongY) {
        const [x, y, reach] = [centre[0] - dx, centre[1] - dy, radii[one]];
        tree.overlapping(x - reach, y - reach, x + reach, y + reach, (other) => {
          const distance = norm(centres[other][0] - x, centres[other][1] - y);
          const isNew = other > one || (other === one && distance > 0);
          if (isNew && distance < reach + radii[other]) contacts.push({ one, other, dx, dy });
        });
      }
    }
  }
  return contacts;
}

/** The pairs of holes whose grains may touch before the mesh is rebuilt, the lower first; and each hole with itself. */
export function mayTouch(
  fits: readonly Fit[],
  { domain, periodic }: FlowSetup,
  margins?: readonly number[],
): [number, number][] {
  const [x, y] = [0, 1].map((axis) =>
    domain.kind === "box" && periodic?.[axis] ? domain.max[axis] - domain.min[axis] : 0,
  );
  const centres = fits.map(({ pose }) => wrappedInto(pose, [0, 0], [x, y]));
  const radii = fits.map(({ rider }, hole) => rider.radius + (margins?.[hole] ?? APPROACH * rider.size));
  return [
    ...fits.map((_, hole): [number, number] => [hole, hole]),
    ...circlesThatMeet(centres, radii, [x, y]).map(({ one, other }): [number, number] => [one, other]),
  ];
}

const RIM = -1;

/** Two holes that may be too near, with the shift to the second's image. */
interface Contact {
  one: number;
  other: number;
  dx: number;
  dy: number;
}
