import { execFileSync } from "node:child_process";
import { resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { expect, test } from "vitest";
import { bedJacobian } from "../../bench/sparse/jacobians.js";
import { LinearSolver } from "../../src/sparse/index.js";
import { Workspace } from "../../src/sparse/workspace.js";
import { constrainedGrid, known, worstError } from "./systems.js";

test.each([1e-5, 1e3])("free grains in a step of %d s are solved, with less fill than a plain grid has", (step) => {
  const matrix = bedJacobian(4, step);
  const { exact, rhs } = known(matrix);
  const solution = new Float64Array(rhs.length);
  expect(new LinearSolver().solve(matrix, rhs, solution).iterations).toBeLessThanOrEqual(5);
  expect(worstError(solution, exact)).toBeLessThan(1e-5);
  const workspace = new Workspace(1, "");
  workspace.analyse(matrix.pattern);
  expect(workspace.system.entries).toBeLessThan((31 / 8) * rhs.length * Math.log2(rhs.length));
});

test("a pattern's memory and factors do not depend on those that came before it", () => {
  const solver = new LinearSolver();
  const [first, again] = [0, 1].map((round) => {
    if (round > 0) for (let side = 10; side < 40; side += 3) solver.factor(constrainedGrid(side, 1, side > 20, side));
    const matrix = constrainedGrid(25, 2, false, 1);
    const { rhs } = known(matrix);
    const bytes = solver.analyse(matrix.pattern);
    solver.factor(matrix);
    solver.applyFactors(rhs, rhs);
    return { bytes, rhs };
  });
  expect(again).toEqual(first);
});

test("closed solvers give their memory back, even to a loop that never yields", () => {
  const script = `
    import { LinearSolver, patternOfCliques } from ${JSON.stringify(pathToFileURL(resolve("dist/src/sparse/index.js")))};
    const size = 60_000;
    const pattern = patternOfCliques(size, [{ members: Array.from({ length: size }, (_, at) => at), width: 30 }]);
    const start = process.memoryUsage.rss();
    let [taken, held] = [0, 0];
    for (let mesh = 0; mesh < 90; mesh++) {
      const solver = new LinearSolver();
      solver.analyse(pattern);
      taken += 8 * pattern.columns.length;
      held = Math.max(held, process.memoryUsage.rss() - start);
      void solver.close();
    }
    console.log(held / taken);`;
  // Each analysis writes two words for each entry: its column, and its mirror. The collector lags by about ten meshes.
  const share = Number(execFileSync(process.execPath, ["--input-type=module", "-e", script], { encoding: "utf8" }));
  expect(share).toBeLessThan(0.4);
});
