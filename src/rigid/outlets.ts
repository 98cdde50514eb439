import { fromEach } from "../compute/mpi/talk.js";
import { dot } from "../compute/vector.js";
import { depthIn } from "../shape/region.js";
import { positionOf } from "./host/bodies.js";
import type { System } from "./host/system.js";

/** Of a grain that leaves: its id, its outlet, its mass and g · x. */
const NOTED = 4;

/** Takes out the grains that reach an outlet, and counts them. */
export class Outlets {
  /** For each outlet, the grains and the mass [kg] that it has taken. */
  readonly counts: Float64Array;
  readonly masses: Float64Array;

  constructor(private readonly system: System) {
    this.counts = new Float64Array(system.setup.outlets?.length ?? 0);
    this.masses = new Float64Array(this.counts.length);
  }

  get removed(): number {
    return this.counts.reduce((sum, count) => sum + count, 0);
  }

  /** Returns the potential energy that left with the grains [J]. */
  drain(): number {
    const { system } = this;
    const { outlets = [], gravity } = system.setup;
    if (outlets.length === 0) return 0;
    const own: number[] = [];
    for (const body of system.bodies()) {
      const position = system.cell.wrapped(positionOf(body));
      const index = outlets.findIndex(({ region }) => depthIn(region, position) >= 0);
      if (index < 0 || body.inverseMass === 0) continue;
      own.push(body.id, index, system.massOf(body), dot(gravity, positionOf(body)));
    }
    const leaving = fromEach(system.ranks, Float64Array.from(own))
      .flatMap((list) => Array.from({ length: list.length / NOTED }, (_, nth) => list.subarray(NOTED * nth)))
      .sort((one, other) => one[0] - other[0]);
    let potential = 0;
    for (const [, index, mass, depth] of leaving) {
      this.counts[index]++;
      this.masses[index] += mass;
      potential -= mass * depth;
    }
    system.remove(leaving.map(([id]) => id));
    return potential;
  }
}
