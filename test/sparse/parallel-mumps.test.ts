import { cpSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { parse } from "csv-parse/sync";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { PARALLEL_MUMPS_LIBRARY } from "../../src/sparse/mumps/instance.js";
import { grainworks } from "../cli/command.js";
import { onRanks, TESTS_MPI } from "../cli/mpirun.js";
import { scratch, summaryOf } from "../run/scratch.js";

const SCENES = {
  fluid: `dimensions: 2
gravity: [0, -9.81]
materials: { bead: { density: 1500, young: 1e6, poisson: 0.3, friction: 0 } }
shapes: { disc: { disc: { radius: 0.1 } } }
grains: [{ position: [0.4, 0.6] }]
fluid: { density: 1000, viscosity: 100, refine: 0.5, domain: { box: { min: [0, 0], max: [1, 1] } } }
run: { steps: 4, step: 0.01 }
`,
  soft: `dimensions: 2
gravity: [0, -9.81]
materials: { gel: { density: 1000, young: 1e4, poisson: 0.4, friction: 0.3 } }
shapes: { disc: { disc: { radius: 0.01 } } }
grains: [{ position: [0, 0.01], soft: { nodes: 40 } }, { position: [0.004, 0.0297], soft: { nodes: 40 } }]
walls: [{ plane: { point: [0, 0], normal: [0, 1] } }]
run: { steps: 10, step: 0.001 }
`,
};

function homeWith(scene: string): string {
  const home = scratch();
  writeFileSync(join(home, "scene.yaml"), scene);
  return home;
}

const run = (out: string, ...more: string[]) => ["run", "scene.yaml", "--threads", "1", "--out", out, ...more];

function expectAlike(home: string, one: string, other: string): void {
  const [first, second] = [one, other].map((out) =>
    parse<Record<string, string>>(readFileSync(join(home, out, "grains.csv")), { columns: true }),
  );
  for (const [row, grain] of first.entries())
    for (const column of ["y", "vy", "spin"])
      expect(Number(second[row][column]) / Number(grain[column])).toBeCloseTo(1, 6);
  // Its rounding differs, which shows that MUMPS was called.
  expect(second).not.toEqual(first);
}

describe.skipIf(!TESTS_MPI)("under mpirun (needs Open MPI and the parallel MUMPS)", () => {
  test.each([
    ["fluid", 3],
    ["soft", 2],
  ] as const)("a %s scene on %i ranks agrees with one process", (name, ranks) => {
    const home = homeWith(SCENES[name]);
    expect(grainworks(home, ...run("alone")).status).toBe(0);
    const shared = onRanks(ranks, home, ...run("shared"));
    expect(shared.status, shared.stderr).toBe(0);
    expect(shared.stdout.match(/Finished/g)).toHaveLength(1);
    expectAlike(home, "alone", "shared");
    expect(summaryOf(join(home, "shared")).ranks).toBe(ranks);
  });

  test("a fluid run that one process has stopped goes on under mpirun", () => {
    const home = scratch();
    for (const out of ["alone", "shared"]) cpSync("test/release/stored/fitted", join(home, out), { recursive: true });
    expect(grainworks(home, "resume", "alone", "--threads", "1").status).toBe(0);
    const shared = onRanks(2, home, "resume", "shared", "--threads", "1");
    expect(shared.status, shared.stderr).toBe(0);
    expectAlike(home, "alone", "shared");
  });

  test("the first rank's refusal is told once, and ends all", () => {
    const home = homeWith(SCENES.soft);
    expect(grainworks(home, ...run("out")).status).toBe(0);
    const refused = onRanks(2, home, ...run("out"));
    expect(refused.status).toBe(2);
    expect(refused.stderr.match(/error/g)).toHaveLength(1);
    expect(refused.stderr).toMatch(/--force/);
  });

  test("without the parallel MUMPS it says what to install", () => {
    const home = homeWith(SCENES.soft);
    // Empty files hide the system's own.
    mkdirSync(join(home, "lib"));
    for (const file of PARALLEL_MUMPS_LIBRARY.files) writeFileSync(join(home, "lib", file), "");
    vi.stubEnv("LD_LIBRARY_PATH", join(home, "lib"));
    onTestFinished(() => void vi.unstubAllEnvs());
    const refused = onRanks(2, home, ...run("out"));
    expect(refused.status).toBe(2);
    expect(refused.stderr).toMatch(/apt-get install libmumps-5\.5/);
  });
});
