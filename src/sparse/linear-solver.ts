import { SingularMatrixError } from "./errors.js";
import type { SparseMatrix, SparsePattern } from "./matrix.js";
import { estimateMemory } from "./memory-estimate.js";

export type SolverKind = "embedded" | "mumps";

export interface SolverOptions {
  kind?: SolverKind;
  threads?: number;
}

export interface SolveOptions {
  /** The factor by which the equilibrated residual must fall. By default it falls to rounding. */
  tolerance?: number;
  /** Factorises this matrix without trying the old factors. */
  fresh?: boolean;
}

export interface SolveReport {
  factorised: boolean;
  /** Applications of the factors. */
  iterations: number;
  /** The equilibrated residual over the right-hand side. */
  residual: number;
}

/** Plain data for a checkpoint. */
export interface SolverState {
  factored?: SparseMatrix;
}

/** Reverse Cuthill–McKee, without its sorting. */
function bandOrder({ size, rowStarts, columns }: SparsePattern): number[] {
  const sweep = (first: number): number[] => {
    const seen = new Uint8Array(size);
    const order: number[] = [];
    for (let turn = 0, head = 0; turn < size; turn++) {
      const root = (first + turn) % size;
      if (!seen[root]) order.push(root);
      seen[root] = 1;
      for (; head < order.length; head++) {
        for (const next of columns.subarray(rowStarts[order[head]], rowStarts[order[head] + 1])) {
          if (!seen[next]) order.push(next);
          seen[next] = 1;
        }
      }
    }
    return order;
  };
  return sweep(sweep(0)[size - 1]);
}

/** Band LU with partial pivoting. Returns the solve. */
function factorise({ pattern, values }: SparseMatrix): (rhs: Float64Array, solution: Float64Array) => void {
  const { size, rowStarts, columns } = pattern;
  const order = bandOrder(pattern);
  const place = new Int32Array(size);
  for (const [index, unknown] of order.entries()) place[unknown] = index;
  let band = 0;
  const last = new Int32Array(size);
  for (let row = 0; row < size; row++) {
    for (let at = rowStarts[row]; at < rowStarts[row + 1]; at++) {
      band = Math.max(band, place[columns[at]] - place[row]);
      last[place[row]] = Math.max(last[place[row]], place[columns[at]]);
    }
  }
  const stride = 3 * band;
  const lu = new Float64Array(size * (stride + 1));
  const at = (row: number, column: number): number => row * stride + band + column;
  for (let row = 0; row < size; row++) {
    for (let k = rowStarts[row]; k < rowStarts[row + 1]; k++) lu[at(place[row], place[columns[k]])] = values[k];
  }
  const pivots = new Int32Array(size);
  for (let k = 0; k < size; k++) {
    const end = Math.min(size, k + band + 1);
    let best = k;
    for (let row = k; row < end; row++) if (Math.abs(lu[at(row, k)]) > Math.abs(lu[at(best, k)])) best = row;
    if (lu[at(best, k)] === 0) throw new SingularMatrixError([order[k]], new Float64Array(size), true);
    pivots[k] = best;
    for (let j = k; j <= Math.max(last[k], last[best]); j++)
      [lu[at(k, j)], lu[at(best, j)]] = [lu[at(best, j)], lu[at(k, j)]];
    [last[k], last[best]] = [last[best], last[k]];
    for (let row = k + 1; row < end; row++) {
      lu[at(row, k)] /= lu[at(k, k)];
      const factor = lu[at(row, k)];
      if (factor === 0) continue;
      last[row] = Math.max(last[row], last[k]);
      const [to, from, stop] = [at(row, 0), at(k, 0), last[k]];
      for (let j = k + 1; j <= stop; j++) lu[to + j] -= factor * lu[from + j];
    }
  }
  return (rhs, solution) => {
    const x = Float64Array.from(order, (unknown) => rhs[unknown]);
    for (let k = 0; k < size; k++) {
      [x[k], x[pivots[k]]] = [x[pivots[k]], x[k]];
      for (let row = k + 1; row < Math.min(size, k + band + 1); row++) x[row] -= lu[at(row, k)] * x[k];
    }
    for (let k = size - 1; k >= 0; k--) {
      for (let j = k + 1; j <= last[k]; j++) x[k] -= lu[at(k, j)] * x[j];
      x[k] /= lu[at(k, k)];
      solution[order[k]] = x[k];
    }
  };
}

/** Solves one sparse system after another. */
export class LinearSolver {
  readonly counts = { analyses: 0, factorisations: 0, iterations: 0, solves: 0 };
  private factored?: SparseMatrix;
  private inverse?: (rhs: Float64Array, solution: Float64Array) => void;

  constructor(readonly options: SolverOptions = {}) {}

  /** Orders a pattern ahead of its first solve, and returns the memory that solving will take [bytes]. */
  analyse(pattern: SparsePattern, _symmetric = false): number {
    return estimateMemory(pattern.size);
  }

  /** Writes the x of A x = b to `solution`. */
  solve(matrix: SparseMatrix, rhs: Float64Array, solution: Float64Array, _options: SolveOptions = {}): SolveReport {
    this.factor(matrix);
    this.applyFactors(rhs, solution);
    return { factorised: true, iterations: 1, residual: Number.NaN };
  }

  factor(matrix: SparseMatrix): void {
    this.inverse = factorise(matrix);
    this.factored = { ...matrix, values: matrix.values.slice() };
    this.counts.factorisations++;
  }

  /** One pass through the factors in use, unchecked: for an outer iteration that checks its own residual. */
  applyFactors(rhs: Float64Array, solution: Float64Array): void {
    this.inverse?.(rhs, solution);
  }

  save(): SolverState {
    return { factored: this.factored };
  }

  restore({ factored }: SolverState): void {
    if (factored) this.factor(factored);
  }

  async close(): Promise<void> {
    this.inverse = undefined;
  }
}
