import { createHash } from "node:crypto";
import { expect, test } from "vitest";
import { LinearSolver, patternOfCliques, type SparseMatrix } from "../../src/sparse/index.js";
import { constrainedGrid, type Entry, known, matrixOf, scattered, worstError } from "./systems.js";
import { jacobian } from "./taylor-hood.js";

const slow = jacobian({ side: 16, viscosity: 0.005, speed: 0.1 });
const fast = jacobian({ side: 16, viscosity: 0.005, speed: 2 });
const STEPS = 60;

/** The Jacobian of a flow that speeds up. */
const atStep = (step: number): SparseMatrix => ({
  pattern: slow.pattern,
  values: slow.values.map((value, at) => value + ((fast.values[at] - value) * step) / STEPS),
});

const bitsOf = (vectors: Float64Array[]): string =>
  vectors.reduce((hash, vector) => hash.update(vector), createHash("sha256")).digest("hex");

function run(solver: LinearSolver, first: number, end: number): Float64Array[] {
  return Array.from({ length: end - first }, (_, index) => {
    const matrix = atStep(first + index);
    const { rhs } = known(matrix, first + index);
    const solution = new Float64Array(rhs.length);
    expect(solver.solve(matrix, rhs, solution, { tolerance: 1e-4 }).residual).toBeLessThanOrEqual(1e-4);
    return solution;
  });
}

test("a changing matrix is analysed once, and factorised now and then", () => {
  const solver = new LinearSolver();
  run(solver, 0, STEPS);
  expect(solver.counts.analyses).toBe(1);
  expect(solver.counts.factorisations).toBeGreaterThan(1);
  expect(solver.counts.factorisations).toBeLessThan(STEPS / 3);
});

test("a restored solver goes on with the same bits", () => {
  const unbroken = run(new LinearSolver(), 0, 30);
  for (const pause of [0, 7, 18]) {
    const [first, second] = [new LinearSolver(), new LinearSolver()];
    run(first, 0, pause);
    second.restore(structuredClone(first.save()));
    expect(bitsOf(run(second, pause, 30))).toBe(bitsOf(unbroken.slice(pause)));
  }
});

test("factors that are handed out lower any residual, and depend on their matrix alone", () => {
  const used = new LinearSolver();
  for (const seed of [1, 2, 3, 4, 5, 6]) {
    const matrix = seed % 2 ? scattered(500, 400, false, seed) : atStep(seed);
    const { exact, rhs } = known(matrix);
    const [found, again] = [used, new LinearSolver()].map((solver) => {
      const solution = new Float64Array(rhs.length);
      solver.factor(matrix);
      solver.applyFactors(rhs, solution);
      return solution;
    });
    expect(worstError(found, exact)).toBeLessThan(0.05);
    expect(bitsOf([again])).toBe(bitsOf([found]));
  }
});

test("old factors serve a pattern with a new coupling, and give way to a different matrix", () => {
  const chain = [...Array(400).keys()].flatMap((row): Entry[] => [
    [row, row, 3],
    [row, (row + 1) % 400, -1],
  ]);
  const solver = new LinearSolver();
  const factorises = (matrix: SparseMatrix): boolean => {
    const { exact, rhs } = known(matrix);
    const solution = new Float64Array(400);
    const { factorised } = solver.solve(matrix, rhs, solution, { tolerance: 1e-6 });
    expect(worstError(solution, exact)).toBeLessThan(1e-4);
    return factorised;
  };
  expect(factorises(matrixOf(400, chain))).toBe(true);
  expect(factorises(matrixOf(400, [...chain, [5, 200, 1]]))).toBe(false);
  expect(factorises(scattered(400, 9, false, 1))).toBe(true);
});

test.each([
  ["a flow", () => jacobian({ side: 36, viscosity: 0.002, speed: 1 })],
  ["a symmetric wide stencil", () => constrainedGrid(50, 3, true, 1)],
  ["delayed pivots", () => scattered(800, 400, false, 2)],
])("threads change no bit of %s", async (_, make) => {
  const matrix = make();
  const { exact, rhs } = known(matrix);
  const found: Float64Array[] = [];
  for (const threads of [1, 2, 3]) {
    const solver = new LinearSolver({ threads });
    // The first round only starts the workers.
    for (let round = 0; round < Math.min(threads, 2); round++) {
      found.push(new Float64Array(rhs.length));
      solver.solve(matrix, rhs, found[found.length - 1], { fresh: true });
      if (round === 0 && threads > 1) await new Promise((resolve) => setTimeout(resolve, 300));
    }
    await solver.close();
  }
  expect(worstError(found[0], exact)).toBeLessThan(1e-7);
  for (const other of found) expect(bitsOf([other])).toBe(bitsOf([found[0]]));
});

test("rounding in long sums does not make sound factors look bad", () => {
  const size = 200_000;
  const pattern = patternOfCliques(size, [{ members: Array.from({ length: size }, (_, at) => at), width: 2 }]);
  // Equal terms all round the same way.
  const matrix = { pattern, values: new Float64Array(2 * size).map((_, at) => [3.1, 0.7, -1.3, 2.3][at % 4]) };
  const solver = new LinearSolver();
  const { iterations, residual } = solver.solve(matrix, new Float64Array(size).fill(0.1), new Float64Array(size));
  expect(residual).toBeLessThan(1e-15);
  expect(iterations).toBeLessThanOrEqual(3);
  expect(solver.counts.factorisations).toBe(1);
});

test.each([false, true])(
  "factors take up new entries between a few unknowns, whatever came before (symmetric: %s)",
  (symmetric) => {
    const matrix = { ...jacobian({ side: 24, viscosity: 1, speed: symmetric ? 0 : 2 }), symmetric };
    const { rowStarts, columns, size } = matrix.pattern;
    const neighbours = (row) => [...columns.subarray(rowStarts[row], rowStarts[row + 1])];
    const inner = new Set(neighbours(size >> 2));
    const changing = Int32Array.from(new Set([...inner].flatMap(neighbours))).sort();
    const stiffened = (factor) => {
      const values = matrix.values.slice();
      for (const row of inner) {
        for (let at = rowStarts[row]; at < rowStarts[row + 1]; at++) if (columns[at] === row) values[at] *= factor;
      }
      return { ...matrix, values };
    };
    const { exact, rhs } = known(stiffened(1e4));
    const solutions = [[1e4], [3, 1e6, 1e4]].map((factors) => {
      const solver = new LinearSolver();
      solver.factor(matrix, changing);
      for (const factor of factors) expect(solver.refactor(stiffened(factor))).toBe(true);
      expect(solver.counts.factorisations).toBe(1);
      const solution = new Float64Array(size);
      solver.applyFactors(rhs, solution);
      return solution;
    });
    expect(worstError(solutions[0], exact)).toBeLessThan(0.05);
    expect(solutions[1]).toEqual(solutions[0]);
  },
);
