import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { parse } from "csv-parse/sync";
import { expect, onTestFinished, test, vi } from "vitest";
import { LinearSolver } from "../../src/sparse/index.js";
import { MUMPS_LIBRARY } from "../../src/sparse/mumps/instance.js";
import { grainworks } from "../cli/command.js";
import { resultFiles, scratch } from "../run/scratch.js";
import { known, TESTS_MUMPS, worstError } from "./systems.js";
import { jacobian } from "./taylor-hood.js";

const SCENE = `dimensions: 2
shapes: { post: { disc: { radius: 0.1 } } }
grains: [{ shape: post, position: [0.4, 0.25], fixed: true }]
fluid:
  density: 1
  viscosity: 0.01
  refine: 0.5
  domain: { box: { min: [0, 0], max: [1, 0.5] } }
  boundaries: { left: { velocity: ["8 * y * (0.5 - y)", 0] }, right: outflow }
run: { until: steady }
`;

function homeWithScene(): string {
  const home = scratch();
  writeFileSync(join(home, "post.yaml"), SCENE);
  return home;
}

const run = (home: string, solver: string, out: string) =>
  grainworks(home, "run", "post.yaml", "--threads", "1", "--solver", solver, "--out", out, "--force");

test.skipIf(!TESTS_MUMPS)("the command finds the same drag with either solver (needs MUMPS)", () => {
  const home = homeWithScene();
  const [embedded, mumps] = ["embedded", "mumps"].map((solver) => {
    expect(run(home, solver, solver).status).toBe(0);
    return parse<Record<string, string>>(readFileSync(join(home, solver, "grains.csv")), { columns: true })[0];
  });
  expect(Number(mumps.fluid_fx) / Number(embedded.fluid_fx)).toBeCloseTo(1, 7);
  // Its rounding differs, which shows that it was called.
  expect(mumps).not.toEqual(embedded);
});

test.skipIf(!TESTS_MUMPS)("without MUMPS the command says how to get it, and keeps the last run (needs koffi)", () => {
  const home = homeWithScene();
  // Empty files hide the system's own.
  mkdirSync(join(home, "lib"));
  for (const file of MUMPS_LIBRARY.files) writeFileSync(join(home, "lib", file), "");
  vi.stubEnv("LD_LIBRARY_PATH", join(home, "lib"));
  onTestFinished(() => void vi.unstubAllEnvs());
  expect(run(home, "embedded", "out").status).toBe(0);
  const kept = resultFiles(join(home, "out"));
  for (const refused of [run(home, "mumps", "out"), grainworks(home, "check", "post.yaml", "--solver", "mumps")]) {
    expect(refused.status).toBe(2);
    expect(refused.stderr).toMatch(/MUMPS could not be loaded.*\n.*apt-get install libmumps-seq-5\.5/);
  }
  expect(resultFiles(join(home, "out"))).toEqual(kept);
});

test.skipIf(!TESTS_MUMPS)("MUMPS goes from Stokes to Navier–Stokes, and restores its bits (needs MUMPS)", async () => {
  const [stokes, slow, faster] = [0, 1, 1.05].map((speed) => jacobian({ side: 20, viscosity: 0.01, speed }));
  const [first, second] = [new LinearSolver({ kind: "mumps" }), new LinearSolver({ kind: "mumps" })];
  const { exact, rhs } = known(faster);
  const [unbroken, resumed] = [rhs.slice(), rhs.slice()];
  first.factor(stokes);
  first.factor(slow);
  second.restore(first.save());
  expect(first.solve(faster, rhs, unbroken, { tolerance: 1e-9 }).factorised).toBe(false);
  second.solve(faster, rhs, resumed, { tolerance: 1e-9 });
  expect(worstError(unbroken, exact)).toBeLessThan(1e-4);
  expect(worstError(resumed, unbroken)).toBe(0);
  await Promise.all([first.close(), second.close()]);
});
