import fc from "fast-check";
import { afterAll, describe, expect, test } from "vitest";
import {
  entryOf,
  LinearSolver,
  multiply,
  NotFiniteError,
  SingularMatrixError,
  type SparseMatrix,
} from "../../src/sparse/index.js";
import { constrainedGrid, KINDS, known, mapped, matrixOf, scattered, stream, worstError } from "./systems.js";
import { jacobian } from "./taylor-hood.js";

const seeds = fc.integer({ min: 0, max: 1e9 });

describe.each(KINDS)("the %s solver", (kind) => {
  const solver = new LinearSolver({ kind });
  afterAll(() => solver.close());
  const runs = (count: number) => ({ seed: 6, numRuns: kind === "embedded" ? count : count / 5 });
  const blank = { careful: false, service: { solves: 0, iterations: 0, lately: 0 } };

  function solved(matrix: SparseMatrix, rhs: Float64Array): Float64Array {
    const solution = new Float64Array(rhs.length);
    solver.restore(blank);
    // Iterations could hide faulty factors.
    expect(solver.solve(matrix, rhs, solution).iterations).toBeLessThanOrEqual(8);
    return solution;
  }

  function errorOf(matrix: SparseMatrix): number {
    const { exact, rhs } = known(matrix);
    return worstError(solved(matrix, rhs), exact);
  }

  function singularity(matrix: SparseMatrix, rhs: Float64Array): SingularMatrixError {
    try {
      solved(matrix, rhs);
    } catch (error) {
      if (error instanceof SingularMatrixError) return error;
      throw error;
    }
    throw new Error("It was solved.");
  }

  test("solves systems whose pivots lie anywhere", () => {
    const sizes = fc.integer({ min: 1, max: 500 });
    fc.assert(
      fc.property(sizes, sizes, fc.boolean(), seeds, (size, reach, symmetric, seed) => {
        expect(errorOf(scattered(size, reach, symmetric, seed))).toBeLessThan(1e-11);
      }),
      runs(150),
    );
  });

  test("solves wide stencils with constraints and dense rows", () => {
    const sides = fc.integer({ min: 2, max: 36 });
    fc.assert(
      fc.property(sides, fc.integer({ min: 0, max: 3 }), fc.boolean(), seeds, (side, radius, symmetric, seed) => {
        expect(errorOf(constrainedGrid(side, radius, symmetric, seed))).toBeLessThan(1e-9);
      }),
      runs(40),
    );
  });

  test.each([
    { viscosity: 1, speed: 0 },
    { viscosity: 1e-2, speed: 1 },
    { viscosity: 1e-5, speed: 1 },
  ])("solves a flow with %o", (flow) => {
    expect(errorOf(jacobian({ side: 20, ...flow }))).toBeLessThan(1e-8);
  });

  test("solves a dense matrix, a diagonal one and an empty one", () => {
    const random = stream(3);
    const all = [...Array(230).keys()];
    const dense = all.flatMap((row) => all.map((column): [number, number, number] => [row, column, random() - 0.5]));
    expect(errorOf(matrixOf(all.length, dense))).toBeLessThan(1e-10);
    expect(errorOf(matrixOf(all.length, dense, true))).toBeLessThan(1e-10);
    expect(
      errorOf(
        matrixOf(
          all.length,
          all.map((row) => [row, row, 10 ** (row / 10 - 9)]),
        ),
      ),
    ).toBeLessThan(1e-14);
    expect(errorOf(matrixOf(0, []))).toBe(0);
  });

  test("is as accurate with rows and columns of any size", () => {
    const flow = jacobian({ side: 10, viscosity: 0.01, speed: 1 });
    fc.assert(
      fc.property(seeds, (seed) => {
        const random = stream(seed);
        const { exact, rhs } = known(flow, seed);
        const [rows, columns] = [0, 1].map(() => exact.map(() => 10 ** (24 * random() - 12)));
        const scaled = mapped(flow, (value, row, column) => value * rows[row] * columns[column]);
        const found = solved(
          scaled,
          rhs.map((entry, row) => entry * rows[row]),
        );
        expect(
          worstError(
            found.map((entry, column) => entry * columns[column]),
            exact,
          ),
        ).toBeLessThan(1e-8);
      }),
      runs(20),
    );
  });

  test.each([0, 1])("gives exactly scaled results in units that differ by powers of two, at speed %d", (speed) => {
    const flow = jacobian({ side: 8, viscosity: 0.01, speed });
    const { rhs } = known(flow);
    const plain = solved(flow, rhs);
    const powers = fc.integer({ min: -40, max: 40 }).map((power) => 2 ** power);
    fc.assert(
      fc.property(powers, powers, powers, (velocity, pressure, work) => {
        const units = rhs.map((_, row) => (flow.values[entryOf(flow.pattern, row, row)] === 0 ? pressure : velocity));
        const scaled = mapped(flow, (value, row, column) => value * work * units[row] * units[column]);
        const found = solved(
          scaled,
          rhs.map((entry, row) => entry * work * units[row]),
        );
        expect(found.map((entry, row) => entry * units[row])).toEqual(plain);
      }),
      runs(15),
    );
  });

  test.each([0, 1])("finds the free pressure of a closed box, and inflow with no way out, at speed %d", (speed) => {
    const box = jacobian({ side: 24, viscosity: 0.01, speed, closed: true });
    const { rhs } = known(box);
    const pressures = [...rhs.keys()].filter((row) => box.values[entryOf(box.pattern, row, row)] === 0);
    const free = singularity(box, rhs);
    expect(free.consistent).toBe(true);
    expect(free.unknowns.toSorted((one, other) => one - other)).toEqual(pressures);
    for (const row of pressures) expect(free.nullVector[row]).toBeCloseTo(1, 8);
    rhs[pressures[3]] += 1e-3;
    expect(singularity(box, rhs).consistent).toBe(false);
  });

  test("gives a null vector of a matrix with an empty or a repeated unknown", () => {
    fc.assert(
      fc.property(
        fc.integer({ min: 3, max: 15 }),
        fc.boolean(),
        fc.boolean(),
        seeds,
        (side, symmetric, empty, seed) => {
          const grid = constrainedGrid(side, 1, symmetric, seed);
          const { size, rowStarts, columns } = grid.pattern;
          const copied = seed % size;
          const entries: [number, number, number][] = [];
          const twins = (index: number): number[] => (index === copied && !empty ? [index, size] : [index]);
          for (let row = 0; row < size; row++) {
            for (let at = rowStarts[row]; at < rowStarts[row + 1]; at++) {
              for (const i of twins(row)) for (const j of twins(columns[at])) entries.push([i, j, grid.values[at]]);
            }
          }
          const matrix = { ...matrixOf(size + 1, entries), symmetric };
          const { unknowns, nullVector } = singularity(matrix, known(matrix).rhs);
          expect(unknowns.toSorted((one, other) => one - other)).toEqual(empty ? [size] : [copied, size]);
          expect(Math.max(...multiply(matrix, nullVector).map(Math.abs))).toBeLessThan(1e-10);
        },
      ),
      runs(60),
    );
  });

  test("solves a box whose pressure is only just held", () => {
    const box = jacobian({ side: 12, viscosity: 1, speed: 0, closed: true });
    const held = mapped(box, (value, row, column) => (row === column && value === 0 ? -1e-11 : value));
    expect(errorOf(held)).toBeLessThan(1e-3);
  });

  test("names the equation that is not finite", () => {
    const matrix = scattered(50, 5, false, 1);
    const { rhs } = known(matrix);
    solved(matrix, rhs);
    const spoilt = mapped(matrix, (value, row) => (row === 17 ? Number.NaN : value));
    expect(() => solver.solve(spoilt, rhs, rhs.slice())).toThrow(new NotFiniteError(17));
    expect(() => solved(matrix, rhs.with(4, Number.POSITIVE_INFINITY))).toThrow(new NotFiniteError(4));
  });
});
