import { depthIn } from "../shape/region.js";
import { positionOf } from "./host/bodies.js";
import type { System } from "./host/system.js";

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
    const leaving: number[] = [];
    let potential = 0;
    for (const body of system.bodies()) {
      const position = system.cell.wrapped(positionOf(body));
      const index = outlets.findIndex(({ region }) => depthIn(region, position) >= 0);
      if (index < 0 || body.inverseMass === 0) continue;
      const mass = system.massOf(system.grains[body.id]);
      this.counts[index]++;
      this.masses[index] += mass;
      potential -= mass * (gravity[0] * body.x + gravity[1] * body.y + gravity[2] * body.z);
      leaving.push(body.id);
    }
    system.remove(leaving);
    return potential;
  }
}
