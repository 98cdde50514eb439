// What the stress of a periodic cell and its control need, summed over contacts and grains.
import { Table } from "../../compute/kernels/table";
import { Tally } from "../../compute/kernels/tally";
import { Body } from "./state/body";

/** Each is over the whole cell, and so a stress times its volume [J]. */
export enum StressSum {
  /** The symmetric part of Σ f ⊗ l − Σ m v ⊗ v (Love and Weber), with tension positive. */
  XX,
  YY,
  ZZ,
  XY,
  XZ,
  YZ,
  /** Σ k l² by the components of l: no strain along that axis meets a greater modulus. */
  StiffnessX,
  StiffnessY,
  StiffnessZ,
  Count,
}

@unmanaged
export class StressSums {
  /** Contacts between spheres are many, and are summed more quickly as whole numbers of 1 / `scale`. */
  scale: f64;
  wholes: Table<i64>;
  /** One for each sum, for all other terms. */
  tallies: Tally;
  sums: Table<f64>;

  /** The force f acts on the grain from which l leads to the other. Contacts that are tallied keep every digit. */
  addContact(fx: f64, fy: f64, fz: f64, lx: f64, ly: f64, lz: f64, stiffness: f64, isTallied: bool): void {
    this.addDyad(fx, fy, fz, lx, ly, lz, isTallied);
    this.add(StressSum.StiffnessX, stiffness * lx * lx, isTallied);
    this.add(StressSum.StiffnessY, stiffness * ly * ly, isTallied);
    this.add(StressSum.StiffnessZ, stiffness * lz * lz, isTallied);
  }

  addMotion(body: Body, mass: f64): void {
    this.addDyad(-mass * body.vx, -mass * body.vy, -mass * body.vz, body.vx, body.vy, body.vz, true);
  }

  finish(): void {
    for (let sum = 0; sum < StressSum.Count; sum++) {
      this.sums[sum] = this.tallies.after(sum).take() + <f64>this.wholes[sum] / this.scale;
      this.wholes[sum] = 0;
    }
  }

  private addDyad(ax: f64, ay: f64, az: f64, bx: f64, by: f64, bz: f64, isTallied: bool): void {
    this.add(StressSum.XX, ax * bx, isTallied);
    this.add(StressSum.YY, ay * by, isTallied);
    this.add(StressSum.ZZ, az * bz, isTallied);
    this.add(StressSum.XY, 0.5 * (ax * by + ay * bx), isTallied);
    this.add(StressSum.XZ, 0.5 * (ax * bz + az * bx), isTallied);
    this.add(StressSum.YZ, 0.5 * (ay * bz + az * by), isTallied);
  }

  private add(sum: StressSum, value: f64, isTallied: bool): void {
    if (isTallied) this.tallies.after(sum).add(value);
    else this.wholes[sum] += <i64>(value * this.scale);
  }
}
