import { EmbeddedFactors } from "./embedded.js";
import { NotFiniteError } from "./errors.js";
import type { Factors, SolverKind } from "./factors.js";
import { type Attempt, Krylov } from "./krylov.js";
import { isSamePattern, type SparseMatrix, type SparsePattern } from "./matrix.js";
import { MumpsFactors } from "./mumps/factors.js";
import { probeOf, SINGULAR, singularError, weakestMode } from "./singularity.js";
import { divideEach } from "./vectors.js";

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

/** How the factors in use have served. */
interface Service {
  solves: number;
  iterations: number;
  /** Iterations for each solve, averaged over the last few. */
  lately: number;
}

/** Plain data for a checkpoint. */
export interface SolverState {
  factored?: SparseMatrix;
  careful: boolean;
  service: Service;
}

/** A scaled pivot below this may be nothing but rounding, so the matrix is tested for singularity. */
const SUSPECT_PIVOT = 1e-7;
const MOST_ITERATIONS = 30;
/** New factors that need more iterations than this are not accurate enough. */
const FRESH_ITERATIONS = 10;
/** One pass through factors that are handed out unchecked must lower a residual this much. */
const PROBE_TOLERANCE = 1e-2;
/** What the careful factors must reach, where they cannot reach rounding. */
const WORST_BACKWARD_ERROR = 1e-11;
/** The weight of the last solve in `Service.lately`. */
const RECENCY = 0.3;

const unused = (): Service => ({ solves: 0, iterations: 0, lately: 0 });

/**
 * Solves one sparse system after another. It analyses a pattern once, and iterates with old factors for as long as
 * that is cheaper than making new ones. Every choice rests on counts, so a run repeats bit for bit.
 */
export class LinearSolver {
  readonly counts = { analyses: 0, factorisations: 0, refactorisations: 0, iterations: 0, solves: 0 };
  readonly kind: SolverKind;
  private readonly factors: Factors;
  private analysed?: { pattern: SparsePattern; bytes: number };
  private factored?: Omit<SparseMatrix, "values">;
  /** Set once quick factors have failed, and kept for later solves. */
  private careful = false;
  private changing?: Int32Array;
  private service = unused();
  private readonly krylov = new Krylov();

  constructor({ kind = "embedded", threads = 1 }: SolverOptions = {}) {
    this.kind = kind;
    this.factors = kind === "mumps" ? new MumpsFactors() : new EmbeddedFactors(threads);
  }

  /** Orders a pattern ahead of its first solve, and returns the memory that solving will take [bytes]. */
  analyse(pattern: SparsePattern, symmetric = false): number {
    if (this.analysed && isSamePattern(this.analysed.pattern, pattern)) return this.analysed.bytes;
    this.analysed = undefined;
    this.factored = undefined;
    this.analysed = { pattern, bytes: this.factors.analyse(pattern, symmetric) };
    this.counts.analyses++;
    return this.analysed.bytes;
  }

  /**
   * Writes the x of A x = b to `solution`, which must not be `rhs`. Old factors are tried even on another pattern of
   * the same size, so keep the numbering where only a few couplings change.
   */
  solve(matrix: SparseMatrix, rhs: Float64Array, solution: Float64Array, options: SolveOptions = {}): SolveReport {
    const { tolerance = 0, fresh = false } = options;
    const { size } = matrix.pattern;
    for (let row = 0; row < size; row++) if (!Number.isFinite(rhs[row])) throw new NotFiniteError(row);
    if (size === 0) return { factorised: false, iterations: 0, residual: 0 };
    const before = this.counts.iterations;
    this.counts.solves++;
    const iterate = (budget: number): Attempt => {
      const attempt = this.krylov.solve(matrix, this.factors, rhs, solution, tolerance, budget);
      this.counts.iterations += attempt.iterations;
      return attempt;
    };

    const reusable = !fresh && this.factored?.pattern.size === size && !this.areFactorsWorn();
    let attempt = reusable ? iterate(Math.min(MOST_ITERATIONS, 2 + this.factors.cost)) : undefined;
    const factorised = !attempt?.converged;
    while (!attempt?.converged) {
      this.factorChecked(matrix, rhs);
      attempt = iterate(this.careful ? MOST_ITERATIONS : FRESH_ITERATIONS);
      if (attempt.converged || (this.careful && attempt.backwardError <= WORST_BACKWARD_ERROR)) break;
      if (this.careful) this.refuse(singularError(weakestMode(matrix, this.factors), this.factors, rhs));
      this.careful = true;
    }
    this.record(attempt.iterations);
    return { factorised, iterations: this.counts.iterations - before, residual: attempt.residual };
  }

  /**
   * Makes new factors, for `applyFactors` and for later solves. They depend on this matrix alone, so a caller who can
   * assemble it again needs no `save`. Entries between the `changing` unknowns may later be given to `refactor`.
   */
  factor(matrix: SparseMatrix, changing?: Int32Array): void {
    this.changing = changing;
    this.careful = false;
    this.factorChecked(matrix);
    if (!this.factored || this.careful || !this.factors.strained || this.passesProbe(matrix)) return;
    this.careful = true;
    this.factorChecked(matrix);
  }

  /**
   * Takes up new entries between the changing unknowns, and reads no other rows. The factors then depend on this matrix and
   * on that of `factor`. Returns false if they cannot be trusted, and `factor` must be called instead.
   */
  refactor(matrix: SparseMatrix): boolean {
    if (!this.changing || this.factored?.pattern !== matrix.pattern || this.careful) return false;
    this.counts.refactorisations++;
    if (this.factors.refactorise?.(matrix) && this.factors.weakestPivot >= SUSPECT_PIVOT) return true;
    this.factored = undefined;
    return false;
  }

  /** One pass through the factors in use, unchecked: for an outer iteration that checks its own residual. */
  applyFactors(rhs: Float64Array, solution: Float64Array): void {
    if (rhs.length === 0) return;
    if (!this.factored) throw new Error("There are no factors to apply.");
    this.factors.apply(rhs, solution);
    this.counts.iterations++;
  }

  save(): SolverState {
    const state: SolverState = { careful: this.careful, service: { ...this.service } };
    if (!this.factored) return state;
    const { size, rowStarts, columns } = this.factored.pattern;
    const pattern = { size, rowStarts, columns };
    return { ...state, factored: { pattern, values: this.factors.values(), symmetric: !!this.factored.symmetric } };
  }

  /** Rebuilds the factors that were in use, bit for bit. */
  restore({ factored, careful, service }: SolverState): void {
    this.careful = careful;
    this.factored = undefined;
    if (factored) this.factorise(factored);
    this.service = { ...service };
  }

  close(): Promise<void> {
    return this.factors.close();
  }

  /** The mean cost of a solve, with the factorisation shared out, is least when the latest solves cost just that. */
  private areFactorsWorn(): boolean {
    const { solves, iterations, lately } = this.service;
    return lately * solves > iterations + this.factors.cost;
  }

  private record(iterations: number): void {
    const { service } = this;
    service.lately += (service.solves === 0 ? 1 : RECENCY) * (iterations - service.lately);
    service.iterations += iterations;
    service.solves++;
  }

  private factorise(matrix: SparseMatrix): void {
    const { pattern, symmetric } = matrix;
    this.analyse(pattern, symmetric);
    this.factored = undefined;
    this.factors.factorise(matrix, this.careful, this.changing);
    this.factored = { pattern, symmetric };
    this.service = unused();
    this.counts.factorisations++;
  }

  /** Factorises, and throws if the matrix is singular. */
  private factorChecked(matrix: SparseMatrix, rhs?: Float64Array): void {
    if (matrix.pattern.size === 0) return;
    this.factorise(matrix);
    if (this.factors.weakestPivot >= SUSPECT_PIVOT) return;
    if (!this.careful) {
      this.careful = true;
      this.factorise(matrix);
    }
    const mode = weakestMode(matrix, this.factors);
    if (mode.stiffness <= SINGULAR) this.refuse(singularError(mode, this.factors, rhs));
  }

  private passesProbe(matrix: SparseMatrix): boolean {
    const rhs = probeOf(matrix.pattern.size);
    divideEach(rhs, rhs, this.factors.scales.rows);
    return this.krylov.solve(matrix, this.factors, rhs, new Float64Array(rhs.length), PROBE_TOLERANCE, 1).converged;
  }

  /** Forgets a matrix that cannot be solved, so that the caller may go on with another. */
  private refuse(error: Error): never {
    this.factored = undefined;
    this.careful = false;
    throw error;
  }
}
