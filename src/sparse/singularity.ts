import { SingularMatrixError } from "./errors.js";
import type { Factors } from "./factors.js";
import { multiply, type SparseMatrix } from "./matrix.js";
import { divideEach, multiplyEach, norm, normOver } from "./vectors.js";

/** A scaled matrix that shrinks some vector by this much is singular, as far as f64 can tell. */
export const SINGULAR = 1e-14;
/** A solution that is this much larger than its right-hand side has been blown up by a pivot that is only rounding. */
const BLOWN_UP = 1e9;
/** An unknown is free if it moves this much in the scaled null vector, beside the one that moves most. */
const MOVING = 1e-4;
const INVERSE_ITERATIONS = 2;
const GOLDEN_RATIO = (1 + Math.sqrt(5)) / 2;

export interface WeakestMode {
  /** In the matrix's own units. */
  vector: Float64Array;
  /** |A x| / |x| in the scaled matrix, which bounds its least singular value from above. */
  stiffness: number;
}

/** A scaled right-hand side with no pattern to it, and a mean, so that it excites every mode. */
export const probeOf = (size: number): Float64Array =>
  new Float64Array(size).map((_, index) => 0.5 + ((index * index * GOLDEN_RATIO + index / Math.PI) % 1));

/** The vector that the matrix shrinks most, by inverse iteration with its own careful factors. */
export function weakestMode(matrix: SparseMatrix, factors: Factors): WeakestMode {
  const { rows, columns } = factors.scales;
  const scaled = probeOf(rows.length);
  let weakest: WeakestMode | undefined;
  for (let iteration = 0; iteration < INVERSE_ITERATIONS; iteration++) {
    const vector = new Float64Array(rows.length);
    divideEach(vector, scaled, rows);
    factors.apply(vector, vector);
    const length = normOver(vector, columns);
    // Only a long chain of vanishing pivots overflows.
    if (!Number.isFinite(length)) return weakest ?? { vector: columns.slice(), stiffness: 0 };
    for (let index = 0; index < vector.length; index++) vector[index] /= length;
    multiplyEach(scaled, multiply(matrix, vector), rows);
    const stiffness = norm(scaled);
    if (!weakest || stiffness < weakest.stiffness) weakest = { vector, stiffness };
    divideEach(scaled, vector, columns);
  }
  return weakest as WeakestMode;
}

function isConsistent(factors: Factors, rhs: Float64Array): boolean {
  const { rows, columns } = factors.scales;
  const work = new Float64Array(rhs.length);
  multiplyEach(work, rhs, rows);
  const given = norm(work);
  factors.apply(rhs, work);
  return normOver(work, columns) <= BLOWN_UP * given;
}

export function singularError({ vector }: WeakestMode, factors: Factors, rhs?: Float64Array): SingularMatrixError {
  const { columns } = factors.scales;
  const motions = vector.map((entry, index) => Math.abs(entry / columns[index]));
  const most = motions.reduce((one, other) => Math.max(one, other));
  const unknowns = [...motions.keys()].filter((index) => motions[index] > MOVING * most);
  unknowns.sort((one, other) => motions[other] - motions[one]);
  const nullVector = new Float64Array(vector.length);
  const peak = unknowns.reduce((best, index) => (Math.abs(vector[index]) > Math.abs(best) ? vector[index] : best), 0);
  for (const [index, entry] of vector.entries()) nullVector[index] = entry / peak;
  return new SingularMatrixError(unknowns, nullVector, !rhs || isConsistent(factors, rhs));
}
