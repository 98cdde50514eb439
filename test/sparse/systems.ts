import {
  entryOf,
  multiply,
  patternOfCliques,
  requireMumps,
  type SolverKind,
  type SparseMatrix,
} from "../../src/sparse/index.js";

function hasMumps(): boolean {
  try {
    return Boolean(requireMumps());
  } catch {
    return false;
  }
}

/** With CI set, the tests of MUMPS never skip. */
export const TESTS_MUMPS = Boolean(process.env.CI) || hasMumps();
export const KINDS: SolverKind[] = TESTS_MUMPS ? ["embedded", "mumps"] : ["embedded"];

export type Entry = [row: number, column: number, value: number];

/** Uniform in (0, 1). */
export function stream(seed: number): () => number {
  let state = (Math.abs(seed) % 2147483646) + 1;
  const next = (): number => {
    state = (state * 48271) % 2147483647;
    return state / 2147483647;
  };
  for (let warm = 0; warm < 3; warm++) next();
  return next;
}

export function matrixOf(size: number, entries: Entry[], symmetric = false): SparseMatrix {
  const pattern = patternOfCliques(size, [{ members: entries.flatMap((entry) => entry.slice(0, 2)), width: 2 }]);
  const values = new Float64Array(pattern.columns.length);
  for (const [row, column, value] of entries) {
    values[entryOf(pattern, row, column)] += value;
    if (symmetric && row !== column) values[entryOf(pattern, column, row)] += value;
  }
  return { pattern, values, symmetric };
}

function shuffled(size: number, random: () => number): number[] {
  const keys = Array.from({ length: size }, random);
  return [...keys.keys()].sort((one, other) => keys[one] - keys[other]);
}

/**
 * A well conditioned matrix whose large entries lie anywhere, so that it needs pivots from other fronts: a permutation
 * (of pairs, if symmetric), with small entries between unknowns up to `reach` apart.
 */
export function scattered(size: number, reach: number, symmetric: boolean, seed: number): SparseMatrix {
  const random = stream(seed);
  const order = shuffled(size, random);
  const sign = (): number => (random() < 0.5 ? -1 : 1);
  const entries: Entry[] = [];
  for (let index = 0; index < size; index++) {
    if (!symmetric) entries.push([index, order[index], sign()]);
    else if (index % 2 === 0) entries.push([order[index], order[Math.min(index + 1, size - 1)], sign()]);
    for (let extra = 0; extra < 2; extra++) {
      entries.push([index, (index + 1 + Math.floor(random() * reach)) % size, 0.1 * sign() * random() ** 4]);
    }
  }
  return matrixOf(size, entries, symmetric);
}

/** A grid with a stencil of this radius, bordered by constraints with no diagonal: on single points, and on many. */
export function constrainedGrid(side: number, radius: number, symmetric: boolean, seed: number): SparseMatrix {
  const random = stream(seed);
  const entries: Entry[] = [];
  const couple = (row: number, column: number, value: number): void => {
    entries.push([row, column, value]);
    if (!symmetric) entries.push([column, row, value * (0.8 + 0.4 * random())]);
  };
  let size = side * side;
  for (let point = 0; point < side * side; point++) {
    entries.push([point, point, 1.3 * (2 * radius + 1) ** 2]);
    for (let other = point + 1; other < Math.min(side * side, point + (radius + 1) * side); other++) {
      const across = Math.abs((other % side) - (point % side));
      if (across <= radius && Math.floor(other / side) - Math.floor(point / side) <= radius)
        couple(point, other, -random());
    }
    if (point % 3 === 0 && random() < 0.5) couple(size++, point, 1);
  }
  for (const remainder of [1, 2]) {
    for (let point = remainder; point < side * side; point += 3) couple(size, point, 0.5 + random());
    size++;
  }
  return matrixOf(size, entries, symmetric);
}

/** The matrix with each entry mapped. */
export function mapped(
  matrix: SparseMatrix,
  map: (value: number, row: number, column: number) => number,
): SparseMatrix {
  const { size, rowStarts, columns } = matrix.pattern;
  const values = matrix.values.slice();
  for (let row = 0; row < size; row++) {
    for (let at = rowStarts[row]; at < rowStarts[row + 1]; at++) values[at] = map(values[at], row, columns[at]);
  }
  return { ...matrix, values };
}

/** A solution with entries from 1 to 2, and its right-hand side. */
export function known(matrix: SparseMatrix, seed = 1): { exact: Float64Array; rhs: Float64Array } {
  const random = stream(seed);
  const exact = new Float64Array(matrix.pattern.size).map(() => 1 + random());
  return { exact, rhs: multiply(matrix, exact) };
}

export const worstError = (found: Float64Array, exact: Float64Array): number =>
  found.reduce((worst, entry, index) => Math.max(worst, Math.abs(entry / exact[index] - 1)), 0);
