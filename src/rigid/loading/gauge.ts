import { type Vec3, vectorAt } from "../../compute/vector.js";
import type { ContactStates } from "../../engine/engine.js";
import { volumeOf } from "../forms.js";
import { type Census, StressSum, StressSums } from "../generated/kernels.js";
import type { System } from "../host/system.js";
import { type Readings, Tensor } from "../measure/tensor.js";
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
export function fabricOf({ first, normal }: ContactStates, grains: number, dimensions: 2 | 3): Readings {
  const tensor = new Tensor(dimensions);
  for (let row = 0; row < first.length; row++) tensor.add(vectorAt(normal, row), vectorAt(normal, row), 1);
  return {
    coordination: (2 * first.length) / grains,
    ...tensor.components("fabric", first.length),
    anisotropy: tensor.deviator() / first.length,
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
    const { memory, grains, setup, search } = system;
    const total = (value: (grain: (typeof grains)[number]) => number): number =>
      grains.reduce((sum, grain) => sum + value(grain), 0);
    this.dimensions = setup.dimensions ?? 3;
    this.solidVolume = total(({ size }) => volumeOf(setup, size));
    this.size = total(({ size }) => size * volumeOf(setup, size)) / this.solidVolume;
    this.meanSize = total(({ size }) => size) / grains.length;
    this.density = total((grain) => system.massOf(grain)) / this.solidVolume;
    const [wholes, sums] = [0, 0].map(() => memory.allocate(StressSum.Count * Float64Array.BYTES_PER_ELEMENT));
    const scale = GREATEST_WHOLE / (ROOM_PER_GRAIN * grains.length * (search.spheres.torqueRounding || 1));
    this.sums = new StressSums(memory, memory.allocate(StressSums.bytes)).set({ scale, wholes, sums });
    system.censusSheet.stress = this.sums.address;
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
    return fabricOf(contactStates(this.system), this.system.grains.length, this.dimensions);
  }
}
