import type { SparseMatrix, SparsePattern } from "./matrix.js";

export type SolverKind = "embedded" | "mumps";

/** A pivot is at least this share of every entry below it. */
export const PIVOT_THRESHOLD = { quick: 1e-3, careful: 0.1 };

/** R A C has rows and columns of like size, whatever the units. */
export interface Scales {
  readonly rows: Float64Array;
  readonly columns: Float64Array;
}

/** A direct solver: the embedded one, or MUMPS. What it computes depends on its last factorisation's input alone. */
export interface Factors {
  /** These four are those of the last factorisation. */
  readonly scales: Scales;
  /** The size of the smallest pivot of the scaled matrix. */
  readonly weakestPivot: number;
  /** Whether rounding may have spoilt the factors. */
  readonly strained: boolean;
  /** Its work, in applications of the factors with a product by the matrix. */
  readonly cost: number;
  /** Drops any factors. Returns the bytes that factorising will take. */
  analyse(pattern: SparsePattern, symmetric: boolean): number;
  /** Of a matrix with the analysed pattern. With care it pivots more strictly, and keeps every digit. */
  factorise(matrix: SparseMatrix, careful: boolean, changing?: Int32Array): void;
  /** Of a matrix that differs from that one only between its changing unknowns, whose rows alone are read. False if it cannot. */
  refactorise?(matrix: SparseMatrix): boolean;
  /** A copy of the values that were factorised. */
  values(): Float64Array;
  apply(rhs: Float64Array, solution: Float64Array): void;
  close(): Promise<void>;
}
