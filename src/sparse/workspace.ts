import { Memory, ROOT_ADDRESS } from "../compute/memory.js";
import { Team } from "../compute/threads.js";
import { RunError } from "../engine/errors.js";
import { NotFiniteError } from "./errors.js";
import type { Scales } from "./factors.js";
import { Fault, type Kernels, System } from "./generated/kernels.js";
import type { SparseMatrix, SparsePattern } from "./matrix.js";

const TASKS = ["factorise", "forwardBranches", "backwardBranches"] as const;

/** Rough times [ns], of which only the ratios matter: they decide when to factorise anew. */
const FLOP_TIME = 0.055;
const FACTORING_TIME = { perEntry: 5, perNonzero: 12 };
const APPLYING_TIME = { perEntry: 0.5, perNonzero: 1.5 };

/** The kernels and their memory, which holds a matrix, its ordering and its scales. The kernels allocate it as a stack. */
export class Workspace {
  private readonly memory = new Memory();
  private readonly bottom = this.memory.allocate(0);
  readonly system = new System(this.memory, ROOT_ADDRESS);
  readonly team: Team<Kernels, (typeof TASKS)[number]>;
  /** The top of the stack after the analysis. */
  analysedTop = 0;
  private nonzeros = 0;

  constructor(
    threads: number,
    /** What to tell a user whose system does not fit. */
    private readonly remedy: string,
  ) {
    this.team = new Team("sparse", this.memory, TASKS, threads);
    this.system.threads = threads;
  }

  get scales(): Scales {
    const { rowScales, columnScales, size } = this.system;
    return { rows: this.doubles(rowScales, size), columns: this.doubles(columnScales, size) };
  }

  get values(): Float64Array {
    return this.doubles(this.system.values, this.nonzeros);
  }

  /** The work of a factorisation, in applications of its factors with a product by the matrix. */
  get cost(): number {
    const { flops, entries, symmetric } = this.system;
    const share = symmetric ? 0.5 : 1;
    const time = ({ perEntry, perNonzero }: typeof APPLYING_TIME): number =>
      2 * entries * perEntry + this.nonzeros * perNonzero;
    return (share * (flops * FLOP_TIME + time(FACTORING_TIME))) / time(APPLYING_TIME);
  }

  doubles(address: number, count: number): Float64Array {
    return new Float64Array(this.memory.shared.buffer, address, count);
  }

  words(address: number, count: number): Uint32Array {
    return new Uint32Array(this.memory.shared.buffer, address, count);
  }

  analyse({ size, rowStarts, columns }: SparsePattern): void {
    const { system } = this;
    this.nonzeros = rowStarts[size];
    system.set({ top: this.bottom, fault: Fault.None, size });
    this.allocating(() => {
      const take = (bytes: number): number => this.team.kernels.takeBytes(bytes) >>> 0;
      system.rowStarts = take(4 * (size + 1));
      system.columns = take(4 * this.nonzeros);
      system.values = take(8 * this.nonzeros);
      system.rowScales = take(8 * size);
      system.columnScales = take(8 * size);
      system.changing = take(size);
      system.firstScales = take(16 * size);
      this.words(system.rowStarts, size + 1).set(rowStarts.subarray(0, size + 1));
      this.words(system.columns, this.nonzeros).set(columns.subarray(0, this.nonzeros));
      this.team.kernels.analyse();
    });
    if (system.fault === Fault.Pattern) {
      throw new Error("A sparse pattern must be structurally symmetric, with sorted rows and its whole diagonal.");
    }
    this.analysedTop = system.top;
  }

  /** Takes a matrix of the analysed pattern, and finds its scales. */
  load({ values, symmetric = false }: SparseMatrix): void {
    this.system.set({ top: this.analysedTop, symmetric: Number(symmetric) });
    this.values.set(values.subarray(0, this.nonzeros));
    const faulty = this.allocating(() => this.team.kernels.equilibrate());
    if (faulty >= 0) throw new NotFiniteError(faulty);
  }

  /** After `load`: only entries between these unknowns will change. */
  expectChanges(unknowns: Int32Array): void {
    const flags = new Uint8Array(this.memory.shared.buffer, this.system.changing, this.system.size).fill(0);
    for (const unknown of unknowns) flags[unknown] = 1;
    this.team.kernels.planChanges();
  }

  /** Runs kernels that may run out of memory. */
  allocating<Result>(run: () => Result): Result {
    try {
      return run();
    } catch (error) {
      if (this.system.fault !== Fault.Memory) throw error;
      this.system.fault = Fault.None;
      const unknowns = this.system.size.toLocaleString("en");
      throw new RunError(`Solving for ${unknowns} unknowns needs more than the solver's 4 GiB.`, this.remedy);
    }
  }
}
