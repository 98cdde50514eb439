import fc from "fast-check";
import { expect, test } from "vitest";
import { distanceFromPools } from "../../../src/flow/phases/pools.js";
import { SplitSolver } from "../../../src/flow/phases/split-solver.js";

const place = fc.double({ min: -2, max: 2, noNaN: true });

test("a box is as far from a point as the polygon of its corners", () => {
  const corners = [
    [-1, -0.5],
    [0.7, -0.5],
    [0.7, 0.2],
    [-1, 0.2],
  ];
  const [ofBox, ofPolygon] = [{ min: corners[0], max: corners[2] }, { corners }].map((pool) =>
    distanceFromPools([pool], 0.01, [0, 0]),
  );
  fc.assert(
    fc.property(place, place, (x, y) => Math.abs(ofBox(x, y) - ofPolygon(x, y)) < 1e-12),
    { seed: 3 },
  );
});

test("a drop on a seam shows on both sides", () => {
  const distance = distanceFromPools([{ centre: [0.9, 0], radius: 0.3 }], 0.01, [1, 0]);
  expect(distance(0.1, 0)).toBeCloseTo(-0.1, 12);
});

test("split factors are exact where the phase does not feel the flow", async () => {
  const [size, first, end] = [7, 2, 5];
  const isOfPhase = (unknown) => unknown >= first && unknown < end;
  const pattern = {
    size,
    rowStarts: new Uint32Array(size + 1).map((_, row) => row * size),
    columns: new Uint32Array(size ** 2).map((_, at) => at % size),
  };
  const solver = new SplitSolver();
  solver.splitting = () => ({ first, end, isFlowSymmetric: false });
  const numbers = (length) => fc.array(fc.integer({ min: -9, max: 9 }), { minLength: length, maxLength: length });
  fc.assert(
    fc.property(numbers(size ** 2), numbers(size), (entries, exact) => {
      const values = Float64Array.from(entries, (entry, at) => {
        const [row, column] = [Math.floor(at / size), at % size];
        return isOfPhase(row) && !isOfPhase(column) ? 0 : entry + 100 * Number(row === column);
      });
      const rhs = Float64Array.from(exact, (_, row) =>
        exact.reduce((sum, x, at) => sum + values[row * size + at] * x, 0),
      );
      const solution = new Float64Array(size);
      solver.factor({ pattern, values });
      solver.applyFactors(rhs, solution);
      return solution.every((x, at) => Math.abs(x - exact[at]) < 1e-5);
    }),
    { seed: 5, numRuns: 30 },
  );
  await solver.close();
});
