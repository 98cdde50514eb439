import { RunError } from "../../engine/errors.js";
import { type Factors, PIVOT_THRESHOLD, type Scales } from "../factors.js";
import type { SparseMatrix, SparsePattern } from "../matrix.js";
import { multiplyEach } from "../vectors.js";
import { Workspace } from "../workspace.js";
import { mumpsCrew } from "./crew.js";
import { Control, Job, MumpsInstance, requireMumps } from "./instance.js";

const GIVEN_ORDERING = 1;
/** Values of INFOG(1). */
const ZERO_PIVOT = -10;
const TOO_LITTLE_SPARE = [-8, -9, -17, -20];
const OUT_OF_MEMORY = [-5, -7, -13];
/** Room for delayed pivots, beyond the estimate [%]. */
const SPARE = { first: 30, most: 1e5 };
/** Added to the scaled diagonal where a pivot is exactly zero, so that the solves can reveal the null space. */
const NUDGE = 1e-15;

/** Visits the entries that MUMPS is given: all, or the lower triangle of a symmetric matrix. */
export function forEachEntry(
  { size, rowStarts, columns }: SparsePattern,
  symmetric: boolean,
  visit: (given: number, at: number, row: number, column: number) => void,
): void {
  for (let row = 0, given = 0; row < size; row++) {
    for (let at = rowStarts[row]; at < rowStarts[row + 1]; at++) {
      if (!symmetric || columns[at] <= row) visit(given++, at, row, columns[at]);
    }
  }
}

/** MUMPS (Amestoy, Duff, Koster and L'Excellent 2001), with the embedded solver's ordering and scales. */
export class MumpsFactors implements Factors {
  weakestPivot = 0;
  /** It does not tell. */
  readonly strained = true;
  private readonly workspace = new Workspace(1, "Use a coarser mesh.");
  private instance?: MumpsInstance;
  private scaled = new Float64Array(0);
  private vector = new Float64Array(0);

  constructor() {
    requireMumps();
  }

  get scales(): Scales {
    return this.workspace.scales;
  }

  get cost(): number {
    return this.workspace.cost;
  }

  analyse(pattern: SparsePattern, symmetric: boolean): number {
    this.workspace.analyse(pattern);
    return this.workspace.analysedTop + this.start(pattern, symmetric).estimatedBytes;
  }

  factorise(matrix: SparseMatrix, careful: boolean): void {
    const { pattern, values, symmetric = false } = matrix;
    const instance = this.instance?.symmetric === symmetric ? this.instance : this.start(pattern, symmetric);
    this.workspace.load(matrix);
    const { scaled } = this;
    const { rows, columns } = this.scales;
    instance.setPivotThreshold(careful ? PIVOT_THRESHOLD.careful : PIVOT_THRESHOLD.quick);
    let status = ZERO_PIVOT;
    for (let nudges = 0; status === ZERO_PIVOT && nudges < 4; nudges++) {
      forEachEntry(pattern, symmetric, (given, at, row, column) => {
        scaled[given] = values[at] * rows[row] * columns[column] + (row === column ? nudges * NUDGE : 0);
      });
      status = this.factoriseWithRoom(instance);
    }
    this.check(status);
    this.weakestPivot = instance.smallestPivot;
  }

  values(): Float64Array {
    return this.workspace.values.slice();
  }

  apply(rhs: Float64Array, solution: Float64Array): void {
    const { rows, columns } = this.scales;
    multiplyEach(this.vector, rhs, rows);
    this.check(this.instance?.run(Job.solve) ?? 0);
    multiplyEach(solution, this.vector, columns);
  }

  close(): Promise<void> {
    this.end();
    return this.workspace.team.close();
  }

  private end(): void {
    this.instance?.run(Job.end);
    this.instance = undefined;
  }

  private start(pattern: SparsePattern, symmetric: boolean): MumpsInstance {
    const { size } = pattern;
    this.end();
    const instance = new MumpsInstance(symmetric);
    this.instance = instance;
    const count = symmetric ? (pattern.rowStarts[size] + size) / 2 : pattern.rowStarts[size];
    const [rows, columns] = [new Int32Array(count), new Int32Array(count)];
    forEachEntry(pattern, symmetric, (given, _, row, column) => {
      rows[given] = row + 1;
      columns[given] = column + 1;
    });
    this.scaled = new Float64Array(count);
    this.vector = new Float64Array(size);
    instance.setMatrix(size, rows, columns, this.scaled);
    instance.point("rhs", this.vector);
    const ranks = this.workspace.words(this.workspace.system.rankOf, size);
    instance.point(
      "permIn",
      new Int32Array(ranks).map((rank) => rank + 1),
    );
    instance.control(Control.ordering, GIVEN_ORDERING);
    instance.control(Control.matching, 0);
    instance.control(Control.scaling, 0);
    instance.control(Control.pairing, 1);
    instance.control(Control.spareMemory, SPARE.first);
    if (size > 0) this.check(instance.run(Job.analyse));
    return instance;
  }

  private factoriseWithRoom(instance: MumpsInstance): number {
    for (let spare = SPARE.first; ; spare *= 3) {
      instance.control(Control.spareMemory, spare);
      const status = instance.run(Job.factorise);
      if (!TOO_LITTLE_SPARE.includes(status) || spare > SPARE.most) return status;
    }
  }

  private check(status: number): void {
    if (status >= 0) return;
    if (OUT_OF_MEMORY.includes(status)) {
      throw new RunError("MUMPS has run out of memory.", "Use a coarser mesh, or a machine with more memory.");
    }
    throw new RunError(
      `MUMPS failed with INFOG(1) = ${status}.`,
      `Look the code up in its manual, or ${mumpsCrew() ? "run without `mpirun`" : "leave out `--solver mumps`"}.`,
    );
  }
}
