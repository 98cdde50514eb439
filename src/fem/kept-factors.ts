// Factors of a Jacobian in which some elements change at every step, as cut cells do. The other elements' share is
// assembled and factorised once, and serves until the caller renews it.
import type { LinearSolver, SparseMatrix } from "../sparse/index.js";
import type { Assembler } from "./assembler.js";
import type { Integral } from "./integral.js";

/** With more than this share of the unknowns changing, too little would be kept. */
const MOST_CHANGING = 0.6;

/** Completes the changing elements' matrix with other terms between their unknowns. */
export interface Finishing {
  /** Before the rest is added. */
  alone?(matrix: SparseMatrix): void;
  whole(matrix: SparseMatrix): void;
}

export class KeptFactors {
  /** What the elements that stay give to the rows of the changing unknowns, one row after another. */
  private rest?: Float64Array;
  /** The matrix that was last factorised whole, if it `isStored`. */
  private whole?: Float64Array;
  /** Ascending. Empty where nothing changes, or too much. */
  private readonly changing: Int32Array;

  /** `others` are further unknowns whose entries change. */
  constructor(
    private readonly assembler: Assembler,
    private readonly solver: LinearSolver,
    private readonly options: { symmetric: boolean; only?: readonly Integral[]; others?: number[]; isStored?: boolean },
  ) {
    const flags = assembler.changingUnknowns();
    if (flags.includes(1)) for (const unknown of options.others ?? []) flags[unknown] = 1;
    const changing = Int32Array.from(flags.keys()).filter((unknown) => flags[unknown]);
    this.changing = changing.length > MOST_CHANGING * flags.length ? new Int32Array() : changing;
  }

  /** The rows that `update` assembles anew. */
  get rows(): Int32Array {
    return this.changing;
  }

  renew(finishing: Finishing): void {
    const { assembler, changing } = this;
    const { only, symmetric, isStored } = this.options;
    this.rest = undefined;
    if (changing.length === 0) {
      const matrix = assembler.jacobian(only);
      finishing.alone?.(matrix);
      finishing.whole(matrix);
      this.solver.factor({ ...matrix, symmetric });
      return;
    }
    const matrix = assembler.jacobian(only, "staying");
    const { rowStarts } = matrix.pattern;
    const rest = new Float64Array(changing.reduce((sum, row) => sum + rowStarts[row + 1] - rowStarts[row], 0));
    let end = 0;
    for (const row of changing) {
      rest.set(matrix.values.subarray(rowStarts[row], rowStarts[row + 1]), end);
      end += rowStarts[row + 1] - rowStarts[row];
    }
    this.solver.factor({ ...this.assembled(rest, finishing), symmetric }, changing);
    this.rest = rest;
    if (isStored) this.whole = matrix.values.slice();
  }

  /** Takes up the changing elements as they now are. Returns false if the factors must be renewed instead. */
  update(finishing: Finishing): boolean {
    return this.rest !== undefined && this.solver.refactor(this.assembled(this.rest, finishing));
  }

  /** For a checkpoint. */
  stored(): Float64Array {
    const { rest, whole } = this;
    if (!rest || !whole) return new Float64Array();
    const both = new Float64Array(whole.length + rest.length);
    both.set(whole);
    both.set(rest, whole.length);
    return both;
  }

  /** An `update` must follow. */
  restore(stored: Float64Array): void {
    if (stored.length === 0) return;
    const { pattern } = this.assembler;
    this.whole = stored.slice(0, pattern.columns.length);
    this.rest = stored.slice(pattern.columns.length);
    this.solver.factor({ pattern, values: this.whole, symmetric: this.options.symmetric }, this.changing);
  }

  /** Only the changing rows are written. */
  private assembled(rest: Float64Array, finishing: Finishing): SparseMatrix {
    const matrix = this.assembler.changingJacobian(this.changing, this.options.only);
    const { values, pattern } = matrix;
    finishing.alone?.(matrix);
    let from = 0;
    for (const row of this.changing)
      for (let at = pattern.rowStarts[row]; at < pattern.rowStarts[row + 1]; at++) values[at] += rest[from++];
    finishing.whole(matrix);
    return matrix;
  }
}
