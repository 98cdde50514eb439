// A periodic cell as the material of a finite-element code: states are stored, and any of them can be strained.
import {
  determinant,
  inverseOf,
  type Mat3,
  matrixOf,
  product,
  scaled,
  sumOf,
  transposed,
  UNIT_MATRIX,
} from "../../compute/matrix.js";
import type { EngineState } from "../../engine/engine.js";
import { RunError } from "../../engine/errors.js";
import { Clock } from "../clock.js";
import { restoreSnapshot, type Snapshot, takeSnapshot } from "../host/snapshot.js";
import { System } from "../host/system.js";
import type { RigidSetup } from "../setup.js";
import { Watch } from "../watch.js";
import { incrementTo } from "./legs.js";
import { Servo } from "./servo.js";

/** The strain of a probe for the tangent changes the stress by about this share of the pressure. */
const PROBE = 0.02;
/** Far below that, so that what is left of the relaxation does not blur a probe. */
const TOLERANCE = 1e-5;
/** A cell without stress is probed with this strain. */
const LEAST_PROBE = 1e-9;

/** A cell at equilibrium. */
export interface CellState {
  snapshot: Snapshot;
  gradient: Mat3;
  /** Cauchy's [Pa]. */
  stress: Mat3;
  /** What is left of the net forces, as a share of the contact forces. */
  residual: number;
  /** The strain for a probe. */
  probe: number;
}

/** P = J σ F⁻ᵀ */
export const firstPiola = ({ stress, gradient }: Pick<CellState, "stress" | "gradient">): Mat3 =>
  scaled(product(stress, transposed(inverseOf(gradient))), determinant(gradient));

export class MaterialCell {
  readonly start: CellState;
  private readonly system: System;
  private readonly servo: Servo;

  /** From the state of an engine that has run this setup. F counts from there. */
  constructor(setup: RigidSetup, { arrays }: EngineState, threads: number) {
    const system = new System(setup, threads);
    const watch = new Watch(system);
    this.system = system;
    this.servo = new Servo({
      system,
      clock: new Clock([]),
      warn: () => {},
      choose: () => {},
      vouchFor(census) {
        const instability = watch.instability(census, true);
        if (instability) throw new RunError(`The material point failed: ${instability}.`, "Take a smaller increment.");
      },
    });
    restoreSnapshot(system, arrays as Snapshot);
    system.cell.gradient = UNIT_MATRIX;
    this.start = this.relaxTo(UNIT_MATRIX);
  }

  get dimensions(): 2 | 3 {
    return this.servo.gauge.dimensions;
  }

  /** Along a straight path in F. */
  strain(from: CellState, gradient: Mat3): CellState {
    this.system.world.inTrouble = 0;
    restoreSnapshot(this.system, from.snapshot);
    return this.relaxTo(product(gradient, inverseOf(from.gradient)));
  }

  /** For each component of F, by its index in a matrix, the derivative of P. */
  tangent(state: CellState): Mat3[] {
    const { gradient, stress, probe } = state;
    const axes = [0, 1, 2].slice(0, this.dimensions);
    const byStrain = new Map<number, Mat3>();
    for (const i of axes) {
      for (const j of axes.filter((axis) => axis >= i)) {
        // Compression, which a sample without cohesion always resists.
        const strain = matrixOf(
          (row, column) => (Number(row === i && column === j) + Number(row === j && column === i)) / 2,
        );
        const probed = this.strain(state, product(sumOf(UNIT_MATRIX, strain, -probe), gradient));
        const change = scaled(sumOf(stress, probed.stress, -1), 1 / probe);
        byStrain.set(3 * i + j, change).set(3 * j + i, change);
      }
    }
    return gradient.map((_, index) => {
      const change = matrixOf((row, column) => Number(3 * row + column === index));
      return this.piolaRate(state, product(change, inverseOf(gradient)), byStrain);
    });
  }

  close(): Promise<void> {
    return this.system.close();
  }

  /** The rate of P under a velocity gradient. Its spin only turns the stress, so it needs no probe. */
  private piolaRate({ gradient, stress }: CellState, rate: Mat3, byStrain: Map<number, Mat3>): Mat3 {
    const spin = scaled(sumOf(rate, transposed(rate), -1), 0.5);
    let change = sumOf(product(spin, stress), product(stress, spin), -1);
    for (const [index, response] of byStrain) change = sumOf(change, response, rate[index]);
    change = sumOf(change, stress, rate[0] + rate[4] + rate[8]);
    return firstPiola({ gradient, stress: sumOf(change, product(stress, transposed(rate)), -1) });
  }

  private relaxTo(change: Mat3): CellState {
    const { servo, system } = this;
    const leg = incrementTo(change, new Map(), TOLERANCE);
    servo.numbers.stepsLeft = 0;
    servo.chooseStep(0);
    servo.countFrom(system.cell.gradient);
    servo.beginLeg(leg);
    while (["busy", "looked"].includes(servo.advance(leg, Number.POSITIVE_INFINITY)));
    servo.stop();
    const { stress, pressure, stiffness } = servo.reading;
    const probe = Math.max((PROBE * Math.abs(pressure)) / Math.max(...stiffness) || 0, LEAST_PROBE);
    const { residual } = servo;
    return { snapshot: takeSnapshot(system), gradient: system.cell.gradient, stress, residual, probe };
  }
}
