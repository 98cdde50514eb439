// What the bodies add to the fluid's equations. Indices are those of the fluid's list of values.
import type { SolidState } from "../solid/state.js";

/** The step that is being solved. Its unknowns are the velocities with which everything moves during it. */
export interface Stride {
  /** At its start [s]. */
  time: number;
  step: number;
  /** The share of the step at which the velocities hold: about a half. */
  theta: number;
  state: SolidState;
  /** The index of the solids' first number. */
  base: number;
  /** Of the solids in the step before, and where those would take the nodes by the middle of this one. */
  drift: Float64Array;
  middle: Float64Array;
}

export interface MatrixSink {
  /** `block` has a row after another. */
  add(rows: ArrayLike<number>, columns: ArrayLike<number>, block: ArrayLike<number>): void;
  /** Adds it between these values along x, and again between those that follow them, along y. */
  addAlongBoth(rows: Int32Array, columns: Int32Array, block: ArrayLike<number>): void;
}

/** Takes a set of values whose equations may all depend on each other. */
export type CliqueSink = (indices: ArrayLike<number>) => void;

export interface SolidTerm {
  addResidual(values: Float64Array, residual: Float64Array): void;
  addMatrix(values: Float64Array, sink: MatrixSink): void;
  addCliques(sink: CliqueSink): void;
}
