import type { Factors } from "./factors.js";
import { multiply, type SparseMatrix } from "./matrix.js";
import { addMultiple, divideEach, dot, multiplyEach, norm, normOver } from "./vectors.js";

export interface Attempt {
  converged: boolean;
  iterations: number;
  /** The scaled residual, over the right-hand side. */
  residual: number;
  /** The same over the right-hand side and the solution: the relative change of the system that would make it exact. */
  backwardError: number;
}

/** A backward error at which to stop, and one that the residual's own rounding can always reach. */
const ROUNDING = 2 * Number.EPSILON;
const ATTAINABLE = 32 * Number.EPSILON;
/** Above this backward error, the updated residual is the true one to many digits, and is not computed again. */
const TRUSTED = 1e-10;
/** A direction that is this nearly a combination of the earlier ones adds nothing but rounding. */
const LEAST_NOVELTY = 1e-5;
/**
 * Once the residual has fallen this much, the directions are dropped. Rounding leaves a little of it along each of
 * them, more so in a large system, and no direction that is orthogonal to them could remove that.
 */
const RESTARTING_FALL = 1e-6;
/** The rate of convergence is judged from this many iterations on. */
const TRIAL_ITERATIONS = 3;

/** A correction to the solution, and the scaled matrix times it. The images are orthogonal. */
interface Direction {
  step: Float64Array;
  image: Float64Array;
  squaredImage: number;
}

/**
 * Generalised conjugate residuals (Eisenstat, Elman and Schultz 1983), preconditioned by the factors. Its iterates
 * are those of GMRES, and it has the residual at hand. Its first step is the plain direct solve.
 */
export class Krylov {
  private directions: Direction[] = [];
  /** Scaled by rows, so that its norm does not depend on units. */
  private residual = new Float64Array(0);

  /** Solves from zero. It gives up as soon as it expects to need more than `budget` iterations. */
  solve(
    matrix: SparseMatrix,
    factors: Factors,
    rhs: Float64Array,
    solution: Float64Array,
    tolerance: number,
    budget: number,
  ): Attempt {
    if (this.residual.length !== rhs.length) {
      this.residual = new Float64Array(rhs.length);
      this.directions = [];
    }
    const { residual } = this;
    const { rows, columns } = factors.scales;
    solution.fill(0);
    multiplyEach(residual, rhs, rows);
    const start = norm(residual);
    if (start === 0) return { converged: true, iterations: 0, residual: 0, backwardError: 0 };
    let afterFirst = start;
    let atRestart = start;
    for (let iterations = 1, kept = 0; ; iterations++) {
      const advanced = this.advance(matrix, factors, solution, kept++);
      const scale = start + normOver(solution, columns);
      const target = Math.max(tolerance * start, ROUNDING * scale);
      let left = norm(residual);
      let converged = left <= target;
      if (iterations === 1) afterFirst = left;
      const expected = 1 + ((iterations - 1) * Math.log(target / afterFirst)) / Math.log(left / afterFirst);
      const hopeless = !advanced || iterations >= budget || (iterations >= TRIAL_ITERATIONS && !(expected <= budget));
      if ((converged || hopeless) && target < TRUSTED * scale) {
        left = this.recompute(matrix, rows, rhs, solution);
        converged = left <= Math.max(target, ATTAINABLE * scale);
        kept = 0;
      }
      if (converged || hopeless) return { converged, iterations, residual: left / start, backwardError: left / scale };
      if (left < RESTARTING_FALL * atRestart) kept = 0;
      if (kept === 0) atRestart = left;
    }
  }

  /** One iteration, after this many. Returns false if it found no new direction. */
  private advance(matrix: SparseMatrix, factors: Factors, solution: Float64Array, earlier: number): boolean {
    const { directions, residual } = this;
    const size = residual.length;
    const { rows } = factors.scales;
    directions[earlier] ??= { step: new Float64Array(size), image: new Float64Array(size), squaredImage: 0 };
    const { step, image } = directions[earlier];
    divideEach(step, residual, rows);
    factors.apply(step, step);
    multiplyEach(image, multiply(matrix, step, image), rows);
    let removed = 0;
    for (const other of directions.slice(0, earlier)) {
      const share = dot(image, other.image) / other.squaredImage;
      addMultiple(image, -share, other.image);
      addMultiple(step, -share, other.step);
      removed += share * share * other.squaredImage;
    }
    const squaredImage = dot(image, image);
    if (!(squaredImage > LEAST_NOVELTY ** 2 * removed && Number.isFinite(squaredImage))) return false;
    directions[earlier].squaredImage = squaredImage;
    const length = dot(residual, image) / squaredImage;
    addMultiple(solution, length, step);
    addMultiple(residual, -length, image);
    return true;
  }

  /** Returns the norm of the true residual. */
  private recompute(matrix: SparseMatrix, rows: Float64Array, rhs: Float64Array, solution: Float64Array): number {
    const residual = multiply(matrix, solution, this.residual);
    for (let row = 0; row < rhs.length; row++) residual[row] = (rhs[row] - residual[row]) * rows[row];
    return norm(residual);
  }
}
