import { RunError } from "../engine/errors.js";

/** A system without a unique solution. Whoever knows what the unknowns mean should catch it, and say so. */
export class SingularMatrixError extends RunError {
  constructor(
    /** The unknowns that move in the null vector, those that move most (in any units) first. */
    readonly unknowns: number[],
    /** A solution of A x = 0 whose greatest entry is 1. */
    readonly nullVector: Float64Array,
    /** False if the right-hand side contradicts the equations, so that there is no solution at all. */
    readonly consistent: boolean,
  ) {
    super(
      consistent ? "The equations leave some unknowns free." : "The equations contradict each other.",
      "Check the boundary conditions.",
    );
  }
}

/** A matrix or a right-hand side with an infinite or undefined number in it, as when an iteration has diverged. */
export class NotFiniteError extends RunError {
  constructor(readonly equation: number) {
    super("The equations hold a number that is infinite or undefined.", "Take shorter steps, or refine the mesh.");
  }
}
