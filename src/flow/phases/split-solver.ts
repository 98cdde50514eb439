// In a short step the phase and the flow hardly feel each other. The factors of each alone, used in turn, then serve
// Newton's method nearly as well as those of both, for a fifth of the work.
import { LinearSolver, type SolverOptions, type SparseMatrix, type SparsePattern } from "../../sparse/index.js";

/** The phase's unknowns are those from `first` to before `end`. */
export interface Split {
  first: number;
  end: number;
  isFlowSymmetric: boolean;
}

/** The two blocks on the diagonal of a matrix. */
class Blocks {
  readonly phase: SparseMatrix;
  readonly flow: SparseMatrix;
  /** For each row of the whole: where its entries in the phase's columns start and end. */
  private readonly starts: Uint32Array;
  private readonly ends: Uint32Array;

  constructor(
    readonly pattern: SparsePattern,
    readonly split: Split,
  ) {
    const { size, rowStarts, columns } = pattern;
    const firstFrom = (column: number): Uint32Array =>
      new Uint32Array(size).map((_, row) => {
        let at = rowStarts[row];
        while (at < rowStarts[row + 1] && columns[at] < column) at++;
        return at;
      });
    this.starts = firstFrom(split.first);
    this.ends = firstFrom(split.end);
    this.phase = this.blockOf(true);
    this.flow = { ...this.blockOf(false), symmetric: split.isFlowSymmetric };
  }

  isOfPhase(unknown: number): boolean {
    return unknown >= this.split.first && unknown < this.split.end;
  }

  /** Its number in its block. */
  ownNumber(unknown: number): number {
    const { first, end } = this.split;
    return unknown < first ? unknown : unknown - (unknown < end ? first : end - first);
  }

  takeRows(values: Float64Array, rows: Iterable<number>): void {
    for (const row of rows) {
      const block = this.isOfPhase(row) ? this.phase : this.flow;
      let place = block.pattern.rowStarts[this.ownNumber(row)];
      this.forEachSpan(row, (from, to) => {
        for (let at = from; at < to; at++) block.values[place++] = values[at];
      });
    }
  }

  /** What a change of the phase does to an equation of the flow. */
  effectOn(row: number, values: Float64Array, change: Float64Array): number {
    const { columns } = this.pattern;
    let sum = 0;
    for (let at = this.starts[row]; at < this.ends[row]; at++) sum += values[at] * change[columns[at]];
    return sum;
  }

  private forEachSpan(row: number, visit: (from: number, to: number) => void): void {
    const { rowStarts } = this.pattern;
    if (this.isOfPhase(row)) visit(this.starts[row], this.ends[row]);
    else {
      visit(rowStarts[row], this.starts[row]);
      visit(this.ends[row], rowStarts[row + 1]);
    }
  }

  private blockOf(isPhase: boolean): SparseMatrix {
    const rows = Int32Array.from(this.starts.keys()).filter((row) => this.isOfPhase(row) === isPhase);
    const rowStarts = new Uint32Array(rows.length + 1);
    rows.forEach((row, own) => {
      const ofPhase = this.ends[row] - this.starts[row];
      const all = this.pattern.rowStarts[row + 1] - this.pattern.rowStarts[row];
      rowStarts[own + 1] = rowStarts[own] + (isPhase ? ofPhase : all - ofPhase);
    });
    const columns = new Uint32Array(rowStarts[rows.length]);
    let place = 0;
    for (const row of rows) {
      this.forEachSpan(row, (from, to) => {
        for (let at = from; at < to; at++) columns[place++] = this.ownNumber(this.pattern.columns[at]);
      });
    }
    return { pattern: { size: rows.length, rowStarts, columns }, values: new Float64Array(columns.length) };
  }
}

export class SplitSolver extends LinearSolver {
  /** Asked at each factorisation. Undefined keeps the matrix whole. */
  splitting: () => Split | undefined = () => undefined;
  private readonly ofPhase: LinearSolver;
  private readonly ofFlow: LinearSolver;
  private blocks?: Blocks;
  /** While the factors in use are split: the whole matrix's entries, and the rows that may change. */
  private inUse?: { blocks: Blocks; values: Float64Array; rows?: Int32Array };

  constructor(options?: SolverOptions) {
    super(options);
    this.ofPhase = new LinearSolver(options);
    this.ofFlow = new LinearSolver(options);
  }

  override factor(matrix: SparseMatrix, changing?: Int32Array): void {
    const split = this.splitting();
    this.inUse = undefined;
    if (!split) {
      super.factor(matrix, changing);
      return;
    }
    if (this.blocks?.pattern !== matrix.pattern) this.blocks = new Blocks(matrix.pattern, split);
    const { blocks } = this;
    const changingIn = (isPhase: boolean): Int32Array | undefined =>
      changing?.filter((row) => blocks.isOfPhase(row) === isPhase).map((row) => blocks.ownNumber(row));
    blocks.takeRows(matrix.values, new Uint8Array(matrix.pattern.size).keys());
    this.counts.factorisations++;
    this.ofPhase.factor(blocks.phase, changingIn(true));
    this.ofFlow.factor(blocks.flow, changingIn(false));
    this.inUse = { blocks, values: matrix.values, rows: changing };
  }

  override refactor(matrix: SparseMatrix): boolean {
    if (!this.inUse) return super.refactor(matrix);
    const { blocks, rows } = this.inUse;
    if (!rows || blocks.pattern !== matrix.pattern) return false;
    blocks.takeRows(matrix.values, rows);
    this.counts.refactorisations++;
    return this.ofPhase.refactor(blocks.phase) && this.ofFlow.refactor(blocks.flow);
  }

  /** A sweep of block Gauss–Seidel: the phase, and then the flow that it drives. */
  override applyFactors(rhs: Float64Array, solution: Float64Array): void {
    if (!this.inUse) {
      super.applyFactors(rhs, solution);
      return;
    }
    const { blocks, values } = this.inUse;
    const { first, end } = blocks.split;
    this.ofPhase.applyFactors(rhs.subarray(first, end), solution.subarray(first, end));
    const ofFlow = new Float64Array(blocks.flow.pattern.size);
    for (let own = 0; own < ofFlow.length; own++) {
      const row = own < first ? own : own + end - first;
      ofFlow[own] = rhs[row] - blocks.effectOn(row, values, solution);
    }
    this.ofFlow.applyFactors(ofFlow, ofFlow);
    solution.set(ofFlow.subarray(0, first));
    solution.set(ofFlow.subarray(first), end);
    this.counts.iterations++;
  }

  override async close(): Promise<void> {
    await Promise.all([super.close(), this.ofPhase.close(), this.ofFlow.close()]);
  }
}
