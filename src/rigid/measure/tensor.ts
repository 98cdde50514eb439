import type { Ranks } from "../../compute/mpi/ranks.js";
import { Total } from "../../compute/total.js";
import type { Vec3 } from "../../compute/vector.js";

/** Quantities by the ends of their columns' names. */
export type Readings = Record<string, number>;

const COMPONENTS = ["xx", "yy", "zz", "xy", "xz", "yz"];

/** A sum of symmetric dyads. */
export class Dyads {
  /** In the order of COMPONENTS. */
  private readonly totals = COMPONENTS.map(() => new Total());

  constructor(private readonly dimensions: 2 | 3) {}

  /** Adds the symmetric part of weight · a ⊗ b. */
  add(a: Vec3, b: Vec3, weight: number): void {
    const { totals } = this;
    for (let k = 0; k < 3; k++) totals[k].add(weight * a[k] * b[k]);
    totals[3].add((weight * (a[0] * b[1] + a[1] * b[0])) / 2);
    totals[4].add((weight * (a[0] * b[2] + a[2] * b[0])) / 2);
    totals[5].add((weight * (a[1] * b[2] + a[2] * b[1])) / 2);
  }

  /** Of all ranks, so far. */
  over(ranks: Ranks): Tensor {
    return new Tensor(
      this.dimensions,
      this.totals.map((total) => total.over(ranks)),
    );
  }
}

class Tensor {
  constructor(
    private readonly dimensions: 2 | 3,
    private readonly sums: number[],
  ) {}

  /** Of the principal values. */
  mean(): number {
    return (this.sums[0] + this.sums[1] + this.sums[2]) / this.dimensions;
  }

  /** √(3 J₂), and in two dimensions the difference of the principal values. */
  deviator(): number {
    const [xx, yy, zz, xy, xz, yz] = this.sums;
    if (this.dimensions === 2) return Math.sqrt((xx - yy) ** 2 + 4 * xy * xy);
    return Math.sqrt(((xx - yy) ** 2 + (yy - zz) ** 2 + (zz - xx) ** 2) / 2 + 3 * (xy * xy + xz * xz + yz * yz));
  }

  components(name: string, divisor: number): Readings {
    const all = COMPONENTS.map((axes, index): [string, number] => [axes, this.sums[index] / divisor]);
    const present = all.filter(([axes]) => this.dimensions === 3 || !axes.includes("z"));
    return Object.fromEntries(present.map(([axes, value]) => [`${name}_${axes}`, value]));
  }
}
