import { pressureOf } from "../../rigid/loading/columns.js";
import { fabricOf } from "../../rigid/loading/gauge.js";
import type { CellGauge, CellReading } from "../../rigid/loading/pilot.js";
import type { Readings } from "../../rigid/measure/tensor.js";
import type { SoftBench } from "./procedure.js";

export class SoftGauge implements CellGauge {
  readonly dimensions = 2;
  readonly count: number;
  /** The grains' area at rest [m²]; and as means by that area their size [m], density and Young's modulus. */
  readonly solidArea: number;
  readonly size: number;
  readonly density: number;
  readonly young: number;
  readonly largestSize: number;

  constructor(private readonly bench: SoftBench) {
    const { grains, batches, materials } = bench.setup;
    const all = [grains, ...batches.map((batch) => batch.grains)].flat();
    const total = (value: (grain: (typeof all)[number]) => number): number =>
      all.reduce((sum, grain) => sum + (Math.PI / 4) * grain.size ** 2 * value(grain), 0);
    this.count = all.length;
    this.solidArea = total(() => 1);
    this.size = total(({ size }) => size) / this.solidArea;
    this.density = total(({ material }) => materials[material].density) / this.solidArea;
    this.young = this.solidArea / total(({ material }) => 1 / materials[material].young);
    this.largestSize = all.reduce((most, { size }) => Math.max(most, size), 0);
  }

  get solidFraction(): number {
    return this.bench.solidFraction();
  }

  read(): CellReading {
    const stress = this.bench.stress();
    const { force, size } = this.bench.grains();
    const moment = size.reduce((sum, own, row) => sum + own * Math.hypot(force[3 * row], force[3 * row + 1]), 0);
    return { stress, pressure: pressureOf(stress, 2), unbalanced: moment / (4 * this.bench.area()) };
  }

  naturalRate(pressure: number): number {
    return Math.sqrt(Math.max(pressure, 0) / this.density) / this.size;
  }

  fabric(): Readings {
    return fabricOf(this.bench.contacts(), this.count, 2);
  }
}
