import { type Factors, PIVOT_THRESHOLD, type Scales } from "./factors.js";
import { Fault } from "./generated/kernels.js";
import type { SparseMatrix, SparsePattern } from "./matrix.js";
import { KERNEL_MEMORY } from "./memory-estimate.js";
import { Workspace } from "./workspace.js";

/** Less work than this is not worth waking other threads for. */
const SHARED_FLOPS = 2e7;
const SHARED_ENTRIES = 2e5;
/** Each has tables of its own, and more would find no branch to work on. */
const MOST_THREADS = 16;
const LEAST_HEAP_BYTES = 2 ** 20;
/** Left free for the small tables that come with the factors. */
const SPARE_BYTES = 2 ** 27;

/** The multifrontal solver in the kernels. */
export class EmbeddedFactors implements Factors {
  readonly workspace: Workspace;
  private readonly threads: number;
  /** For the fronts, and for factors that delayed pivots have enlarged. It grows when it proves too small. */
  private heapBytes = 0;
  private changing: Int32Array = new Int32Array();

  constructor(threads: number) {
    this.threads = Math.min(threads, MOST_THREADS);
    this.workspace = new Workspace(this.threads, "Use a coarser mesh, or `--solver mumps`.");
  }

  get scales(): Scales {
    return this.workspace.scales;
  }

  get weakestPivot(): number {
    return this.workspace.system.weakestPivot;
  }

  get strained(): boolean {
    return this.workspace.system.strained !== 0 || this.weakestPivot < PIVOT_THRESHOLD.quick;
  }

  get cost(): number {
    return this.workspace.cost;
  }

  analyse(pattern: SparsePattern, symmetric: boolean): number {
    const { system, team } = this.workspace;
    this.workspace.analyse(pattern);
    system.set({ symmetric: Number(symmetric), wide: 0 });
    const working = team.kernels.workingBytes();
    const needed = system.top + team.kernels.plannedBytes();
    // Pages that are never touched cost nothing, so the heap is generous while there are addresses to spare.
    const spare = (KERNEL_MEMORY - SPARE_BYTES - needed) / 2;
    this.heapBytes = LEAST_HEAP_BYTES + Math.max(working, Math.min((1 + this.threads) * working, spare));
    return needed + working;
  }

  factorise(matrix: SparseMatrix, careful: boolean, changing = new Int32Array() as Int32Array): void {
    const { workspace } = this;
    workspace.load(matrix);
    workspace.expectChanges(changing);
    this.changing = changing;
    workspace.system.set({ wide: Number(careful), growthLimit: 1 / PIVOT_THRESHOLD[careful ? "careful" : "quick"] });
    this.factoriseAll();
  }

  refactorise({ pattern: { rowStarts }, values }: SparseMatrix): boolean {
    const { workspace } = this;
    const { kernels } = workspace.team;
    const own = workspace.values;
    for (const row of this.changing) for (let at = rowStarts[row]; at < rowStarts[row + 1]; at++) own[at] = values[at];
    if (!kernels.rescaleChanges()) return false;
    kernels.prepareAgain();
    // The whole gives the same bits, and empties the heap.
    if (!this.runFronts()) this.factoriseAll();
    return true;
  }

  values(): Float64Array {
    return this.workspace.values.slice();
  }

  apply(rhs: Float64Array, solution: Float64Array): void {
    const { system, team } = this.workspace;
    const vector = this.workspace.doubles(system.vector, system.size);
    const worthSharing = system.entries < SHARED_ENTRIES ? Number.POSITIVE_INFINITY : 2;
    vector.set(rhs);
    team.kernels.startSolve();
    team.run("forwardBranches", system.branchCount, worthSharing);
    team.kernels.solveTrunk();
    team.run("backwardBranches", system.branchCount, worthSharing);
    team.kernels.finishSolve();
    solution.set(vector);
  }

  close(): Promise<void> {
    return this.workspace.team.close();
  }

  private factoriseAll(): void {
    const { workspace } = this;
    for (; ; this.heapBytes *= 1.5) {
      workspace.system.top = workspace.analysedTop;
      workspace.allocating(() => workspace.team.kernels.prepareFactors(this.heapBytes));
      if (this.runFronts()) return;
    }
  }

  /** Returns false if the heap was too small. */
  private runFronts(): boolean {
    const { system, team } = this.workspace;
    team.run("factorise", this.threads, system.flops < SHARED_FLOPS ? Number.POSITIVE_INFINITY : 1);
    if (system.fault === Fault.Heap) return false;
    team.kernels.finishFactors();
    return true;
  }
}
