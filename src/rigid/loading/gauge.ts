import { ALONE, type Ranks } from "../../compute/mpi/ranks.js";
import { countOver } from "../../compute/mpi/talk.js";
import { type Vec3, vectorAt } from "../../compute/vector.js";
import type { ContactStates } from "../../engine/engine.js";
import { volumeOf } from "../forms.js";
import { type Census, StressSum, type StressSums } from "../generated/kernels.js";
import type { System } from "../host/system.js";
import { Dyads, type Readings } from "../measure/tensor.js";
import { contactStates } from "../observe/contact-states.js";
import { pressureOf } from "./columns.js";
import type { CellGauge, CellReading } from "./pilot.js";

/** The whole numbers that sum the spheres' stress have room for this much, for each grain, in units of a torque's bound. */
const ROOM_PER_GRAIN = 256;
const GREATEST_WHOLE = 2 ** 62;

export interface Reading extends CellReading {
  census: Census;
  /** Along each axis, no sudden strain meets a greater modulus [Pa]. */
  stiffness: Vec3;
}

/** The pairs that touch: how many to a grain, and the mean of n ⊗ n over their normals. */
export function fabricOf(
  { first, normal }: ContactStates,
  grains: number,
  dimensions: 2 | 3,
  ranks: Ranks = ALONE,
): Readings {
  const dyads = new Dyads(dimensions);
  for (let row = 0; row < first.length; row++) dyads.add(vectorAt(normal, row), vectorAt(normal, row), 1);
  const [tensor, count] = [dyads.over(ranks), countOver(ranks, first.length)];
  return {
    coordination: (2 * count) / grains,
    ...tensor.components("fabric", count),
    anisotropy: tensor.deviator() / count,
  };
}

export class Gauge implements CellGauge {
  readonly dimensions: 2 | 3;
  /** The grains' size, as a mean by volume [m], and their density. */
  readonly size: number;
  readonly density: number;
  private readonly solidVolume: number;
  private readonly meanSize: number;
  private readonly sums: StressSums;

  constructor(private readonly system: System) {
    const { grains, setup, search } = system;
    let [volume, sizeByVolume, mass] = [0, 0, 0];
    for (const grain of grains) {
      volume += volumeOf(setup, grain.size);
      sizeByVolume += grain.size * volumeOf(setup, grain.size);
      mass += system.massOf(grain);
    }
    this.dimensions = setup.dimensions ?? 3;
    this.solidVolume = volume;
    this.size = sizeByVolume / volume;
    this.meanSize = system.stock.meanSize;
    this.density = mass / volume;
    const scale = GREATEST_WHOLE / (ROOM_PER_GRAIN * grains.length * (search.spheres.torqueRounding || 1));
    this.sums = system.censusTaker.includeStress(scale);
  }

  get solidFraction(): number {
    return this.solidVolume / this.system.cell.volume;
  }

  read(): Reading {
    const { system, dimensions } = this;
    const census = system.census();
    const { volume } = system.cell;
    const sums = system.memory.doubles(this.sums.sums, StressSum.Count);
    const { XX, YY, ZZ, XY, XZ, YZ, StiffnessX, StiffnessY, StiffnessZ } = StressSum;
    const stress = [XX, XY, XZ, XY, YY, YZ, XZ, YZ, ZZ].map((sum) => sums[sum] / volume);
    return {
      census,
      stress,
      pressure: pressureOf(stress, dimensions),
      stiffness: [sums[StiffnessX] / volume, sums[StiffnessY] / volume, sums[StiffnessZ] / volume],
      unbalanced: (census.unbalanced * this.meanSize) / (2 * dimensions * volume),
    };
  }

  naturalRate(pressure: number): number {
    return Math.sqrt(Math.max(pressure, 0) / this.density) / this.size;
  }

  fabric(): Readings {
    return fabricOf(contactStates(this.system), this.system.grains.length, this.dimensions, this.system.ranks);
  }
}
