import type { Mat3 } from "../../compute/matrix.js";
import type { ContactStates, GrainStates } from "../../engine/engine.js";
import { type CellBench, CellProcedure, usesPeriodicCell } from "../../rigid/loading/cell-procedure.js";
import type { Deforming } from "../../rigid/loading/pilot.js";
import type { Procedure } from "../../rigid/loading/procedure.js";
import { SoftServo } from "./servo.js";

/** What the soft engine lends to the tests of its periodic cell. Its matrices have three rows, as the tests' do. */
export interface SoftBench extends CellBench {
  /** Its `rate` is that of the last step. */
  cell: Deforming;
  /** From now on L = rate + mobility × (stress − σ) in each component, with σ at the end of each substep. */
  steer(rate: Mat3, stress: Mat3, mobility: Mat3): void;
  /** Cauchy's, with tension positive [Pa]. */
  stress(): Mat3;
  /** The cell's area [m²], and the share of it that the deformed grains fill. */
  area(): number;
  solidFraction(): number;
  grains(): GrainStates;
  contacts(): ContactStates;
  /** No contact's coefficient of friction exceeds this. */
  capFriction(limit: number): void;
  /** Takes and counts one step of at most this length [s], and returns its length. */
  take(longest: number): number;
}

export function procedureFor(bench: SoftBench): Procedure | undefined {
  return bench.setup.stages.some(usesPeriodicCell) ? new CellProcedure(bench, new SoftServo(bench)) : undefined;
}
