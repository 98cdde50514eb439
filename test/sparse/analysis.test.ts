import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { estimateMemory, LinearSolver, patternOfCliques, type SparsePattern } from "../../src/sparse/index.js";
import { Workspace } from "../../src/sparse/workspace.js";
import { KINDS, stream } from "./systems.js";

test("a pattern holds the diagonal and the pairs of its cliques, and no more", () => {
  const size = 7;
  const cliques = fc
    .record({ members: fc.array(fc.integer({ min: -1, max: size - 1 })), width: fc.nat(4) })
    .map(({ members, width }) => ({ members: members.slice(members.length % (width + 1)), width: width + 1 }));
  const unknowns = [...Array(size).keys()];
  fc.assert(
    fc.property(fc.array(cliques, { maxLength: 3 }), (groups) => {
      const sets = groups.flatMap(({ members, width }) =>
        members.map((_, at) => members.slice(at - (at % width)).slice(0, width)),
      );
      const { rowStarts, columns } = patternOfCliques(size, groups);
      for (const row of unknowns) {
        expect([...columns.subarray(rowStarts[row], rowStarts[row + 1])]).toEqual(
          unknowns.filter((column) => column === row || sets.some((set) => set.includes(row) && set.includes(column))),
        );
      }
    }),
    { seed: 6, numRuns: 300 },
  );
});

test("a pattern that is not structurally symmetric is refused", () => {
  const pattern = { size: 2, rowStarts: Uint32Array.of(0, 2, 3), columns: Uint32Array.of(0, 1, 1) };
  expect(() => new LinearSolver().analyse(pattern)).toThrow(/structurally symmetric/);
});

describe("the ordering", () => {
  /** Cliques of the squares of a grid, whose nodes each have this many unknowns and this many to a square's side. */
  function gridPattern(squares: number, degree: number, unknowns: number): SparsePattern {
    const side = degree * squares + 1;
    const members: number[] = [];
    for (let square = 0; square < squares ** 2; square++) {
      const corner = degree * (Math.floor(square / squares) * side + (square % squares));
      for (let row = 0; row <= degree; row++) {
        for (let at = 0; at < (degree + 1) * unknowns; at++) members.push((corner + row * side) * unknowns + at);
      }
    }
    return patternOfCliques(side * side * unknowns, [{ members, width: (degree + 1) ** 2 * unknowns }]);
  }

  test("leaves no more fill on a grid than George's 31/4 n log₂ k", () => {
    const workspace = new Workspace(1, "");
    workspace.analyse(gridPattern(127, 1, 1));
    expect(workspace.system.entries).toBeLessThan((31 / 4) * 128 ** 2 * Math.log2(128));
  });

  test.each(KINDS)("needs a little less memory than is estimated from the unknowns alone (%s)", async (kind) => {
    const pattern = gridPattern(60, 2, 2);
    const solver = new LinearSolver({ kind });
    const share = solver.analyse(pattern) / estimateMemory(pattern.size, kind);
    await solver.close();
    expect(share).toBeLessThan(1);
    expect(share).toBeGreaterThan(0.6);
  });

  test("refuses factors that cannot fit, and names MUMPS", () => {
    const random = stream(5);
    const size = 60_000;
    const members = Array.from({ length: 8 * size }, () => Math.floor(random() * size));
    const pattern = patternOfCliques(size, [{ members, width: 2 }]);
    const matrix = { pattern, values: new Float64Array(pattern.columns.length).fill(1) };
    expect(() => new LinearSolver().factor(matrix)).toThrow(/60,000 unknowns needs more.*\n.*--solver mumps/);
  });
});
