// The dry engine's grains, as the fluid sees and moves them.
import { rowOf } from "../../compute/memory.js";
import { FULL_TURN } from "../../fem/mesh/geometry/curve.js";
import { volumeOf } from "../../rigid/forms.js";
import { type Body, Push } from "../../rigid/generated/kernels.js";
import type { System } from "../../rigid/host/system.js";
import { leastHeight } from "../../shape/outline/core.js";
import type { Outline } from "../../shape/outline/outline.js";

/** Along x, along y and about z: a pose, a velocity, a load or an inertia. */
export type Triple = readonly [number, number, number];

export const FREEDOMS = [0, 1, 2] as const;
export const STILL: Triple = [0, 0, 0];
export const tripleOf = (entry: (freedom: number) => number): Triple => [entry(0), entry(1), entry(2)];

/** A grain of the scene, present or not. */
export interface Rider {
  /** Its number in the dry engine. */
  index: number;
  id: number;
  key: string;
  shape: number;
  material: number;
  size: number;
  /** Of the circle about its centroid that holds it. */
  radius: number;
  /** Twice the least height of its centroid above a floor. */
  thickness: number;
  area: number;
  /** At a size of 1, about its centroid. A disc has none. */
  outline?: Outline;
  /** Its mass twice, and its moment of inertia. */
  inertia: Triple;
  /** Otherwise it is fixed or driven. */
  isFree: boolean;
}

/** A grain at one moment. Its pose is never wrapped into a period. */
export interface Ride {
  rider: Rider;
  pose: Triple;
  velocity: Triple;
  /** The sum of its contacts'. */
  load: Triple;
}

function ridersOf(system: System): Rider[] {
  const { setup } = system;
  const keys = new Map(setup.batches.flatMap(({ key, grains }) => grains.map(({ id }) => [id, key])));
  const thicknesses = system.shapes.map((form) => ("outline" in form ? 2 * leastHeight(form.outline) : 1));
  return system.grains.map((grain, index) => {
    const { id, shape, material, size } = grain;
    const form = system.shapes[shape];
    const mass = system.massOf(grain);
    return {
      index,
      id,
      key: "key" in grain ? String(grain.key) : (keys.get(id) ?? "grains"),
      shape,
      material,
      size,
      radius: form.radius * size,
      thickness: thicknesses[shape] * size,
      area: volumeOf(setup, size),
      outline: "outline" in form ? form.outline : undefined,
      // Rounded as the dry engine does it, or a resume would find another spin.
      inertia: [mass, mass, form.inertia[2] * ((mass * size * size) / volumeOf(setup, 1))],
      isFree: !("motion" in grain && grain.motion),
    };
  });
}

/** Over a step, in which a grain makes less than half a turn. */
export function meanVelocity(before: Triple, after: Triple, step: number): Triple {
  const turn = after[2] - before[2];
  const way = [after[0] - before[0], after[1] - before[1], turn - FULL_TURN * Math.round(turn / FULL_TURN)];
  return tripleOf((freedom) => way[freedom] / step);
}

export class Riders {
  readonly all: Rider[];
  private readonly pushes: number;

  constructor(private readonly system: System) {
    this.all = ridersOf(system);
    this.pushes = system.memory.allocate(this.all.length * Push.bytes);
  }

  /** The grains present, ascending by id. */
  rides(): Ride[] {
    return Array.from(this.system.bodies(), (body) => ({
      rider: this.all[body.id],
      pose: [body.x, body.y, 2 * Math.atan2(body.qz, body.qw)],
      velocity: [body.vx, body.vy, body.spinZ],
      load: [body.fx, body.fy, body.tz],
    }));
  }

  /** Until `release`, a free grain has this inertia, and this acceleration beside what its contacts give it. */
  carry({ rider, velocity }: Ride, inertia: Triple, acceleration: Triple): void {
    const { memory, setup } = this.system;
    const [x, y, turn] = acceleration;
    rowOf(Push, memory, this.pushes, rider.index).set({ x: x - setup.gravity[0], y: y - setup.gravity[1], turn });
    this.system.pushes = this.pushes;
    this.setMotion(rider, inertia, velocity);
  }

  /** Makes these grains dry again, with their own inertia. */
  release(rides: Ride[]): void {
    this.system.memory.clear(this.pushes, this.all.length * Push.bytes);
    this.system.pushes = 0;
    for (const { rider, velocity } of rides) if (rider.isFree) this.setMotion(rider, rider.inertia, velocity);
  }

  private setMotion({ index }: Rider, [mass, , moment]: Triple, [vx, vy, spinZ]: Triple): void {
    const body = this.system.body(index) as Body;
    body.set({ inverseMass: 1 / mass, inverseInertiaZ: 1 / moment, vx, vy, spinZ });
    if (this.system.world.isLean) return;
    body.lz = moment * spinZ;
    // As a resume finds it.
    this.system.kernels.orient(body.address);
  }
}
