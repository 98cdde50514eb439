import { spawnSync } from "node:child_process";
import { existsSync, mkdtempSync, readdirSync, readFileSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { afterAll, beforeAll, expect, test } from "vitest";
import { resultFiles, scratch, summaryOf } from "../run/scratch.js";
import { grainworks, MAIN, startGrainworks } from "./command.js";

const SCENE = `gravity: [0, 0, -9.81]
materials:
  soft: { young: 1 MPa }
shapes:
  die: { cube: { edge: 10 mm } }
  egg: { ellipsoid: { radii: [7 mm, 5 mm, 4 mm] }, vertices: 30 }
grains:
  - { shape: [die, egg], lattice: { spacing: 18 mm, counts: [2, 2, 2], origin: [11 mm, 11 mm, 10 mm] }, orientation: random }
walls:
  - { name: box, box: { min: [0, 0, 0], max: [40 mm, 40 mm, 0.1] } }
run: { duration: 0.12 s }
output: { every: 0.5 ms, checkpoint: 50 ms }
`;

const home = mkdtempSync(join(tmpdir(), "grainworks-test-"));
const scene = join(home, "dice é.yaml");
const reference = join(home, "runs", "dice é");
let first: ReturnType<typeof grainworks>;

beforeAll(() => {
  writeFileSync(scene, SCENE);
  first = grainworks(home, "run", scene, "--threads", "1");
});
afterAll(() => rmSync(home, { recursive: true }));

const hasFrame = (out, number) => () => existsSync(join(out, `frames/grains-${String(number).padStart(6, "0")}.vtp`));

test("run says where its results are, and does not overwrite them", () => {
  expect(first).toMatchObject({ status: 0, stdout: expect.stringContaining("The results are in runs/dice é") });
  expect(readdirSync(reference).sort()).toEqual([
    "checkpoint",
    "frames",
    "frames.pvd",
    "grains.csv",
    "inputs",
    "report.html",
    "series.csv",
    "summary.json",
  ]);
  expect(summaryOf(reference)).toMatchObject({ status: "finished", grains: 8, lost: 0, threads: 1 });
  expect(readFileSync(join(reference, "grains.csv"), "utf8")).toMatch(
    /^id,shape,size,x,y,z,qw,qx,qy,qz,vx,vy,vz,wx,wy,wz\n0,die,/,
  );
  expect(grainworks(home, "run", scene)).toMatchObject({ status: 2, stderr: expect.stringContaining("--force") });
});

test("signals and kills change no byte, and two processes never share a folder", async () => {
  const out = scratch();
  let frame = 0;
  for (const [index, signal] of ["SIGINT", "SIGKILL", "SIGTERM", "SIGKILL"].entries()) {
    // A frame that only the new process can write shows that it is under way.
    while (hasFrame(out, frame)()) frame++;
    frame += 25;
    const args = index === 0 ? ["run", scene, "--out", out] : ["resume", out, "--threads", String(1 + (index % 2))];
    const { child, exit, waitFor } = startGrainworks(home, ...args);
    await waitFor(hasFrame(out, frame));
    if (index === 0) {
      child.kill("SIGSTOP");
      expect(grainworks(home, "resume", out)).toMatchObject({
        status: 2,
        stderr: expect.stringContaining("is writing"),
      });
    }
    child.kill(signal);
    child.kill("SIGCONT");
    expect(await exit).toBe(signal === "SIGKILL" ? null : 1);
    const { status, time } = summaryOf(out);
    expect(status).toBe("interrupted");
    expect(hasFrame(out, Math.floor(time / 0.0005))()).toBe(true);
  }
  const moved = join(scratch(), "moved");
  renameSync(out, moved);
  expect(grainworks(home, "resume", moved).status).toBe(0);
  expect(resultFiles(moved)).toEqual(resultFiles(reference));
  expect(readdirSync(moved)).toEqual(readdirSync(reference));
});

test("a run that cannot write fails, and resumes once it can", () => {
  const out = scratch();
  // No file may pass 20 KiB, which the series does on the way.
  const limited = ["-c", 'ulimit -f 20; exec "$@"', "bash", process.execPath, MAIN, "run", scene, "--out", out];
  const { status, stderr } = spawnSync("bash", limited, { encoding: "utf8" });
  expect(stderr).toMatch(/Cannot write to.*\n.*grainworks resume/);
  expect(status).toBe(1);
  expect(summaryOf(out)).toMatchObject({ status: "failed", error: expect.stringContaining("EFBIG") });
  expect(readFileSync(join(out, "series.csv"), "utf8").endsWith("\n")).toBe(true);
  expect(grainworks(home, "resume", out).status).toBe(0);
  expect(resultFiles(out)).toEqual(resultFiles(reference));
});

test.each([
  [["run"], /No scene is named/],
  [["run", "none.yaml"], /none.yaml: there is no such file/],
  [["run", scene, "--threads", "0"], /whole number/],
  [["run", "--set", "seed=1", "run.step=2 m", scene], /--set: run.step: "m" is not a unit of a time/],
  [["resume", "."], /no checkpoint here/],
  [["init", "pebbles"], /The examples are/],
  [["walk"], /unknown command/],
])("%j is refused with status 2, and writes nothing", (args, message) => {
  const folder = scratch();
  expect(grainworks(folder, ...args)).toMatchObject({ status: 2, stdout: "", stderr: expect.stringMatching(message) });
  expect(readdirSync(folder)).toEqual([]);
});

test("the engine's refusals get their file and line", () => {
  const crowd =
    "grains.1={ shape: die, count: 100, region: { box: { min: [0, 0, 60 mm], max: [40 mm, 40 mm, 0.1] } } }";
  expect(grainworks(home, "check", scene, "--set", crowd)).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(/--set: grains\.1/),
  });
  const folder = scratch();
  writeFileSync(join(folder, "s.yaml"), SCENE.replace("spacing: 18 mm", "spacing: 2 mm"));
  expect(grainworks(folder, "run", "s.yaml", "--threads", "2")).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(/s\.yaml:8: grains\.0/),
  });
});

test("init writes an example once", () => {
  const folder = scratch();
  expect(grainworks(folder, "init")).toMatchObject({ status: 0, stdout: expect.stringMatching(/stones.yaml.*dice/s) });
  expect(readFileSync(join(folder, "stones.yaml"))).toEqual(readFileSync("examples/stones.yaml"));
  writeFileSync(join(folder, "stones.yaml"), "mine");
  expect(grainworks(folder, "init", "stones").status).toBe(2);
  expect(readFileSync(join(folder, "stones.yaml"), "utf8")).toBe("mine");
});

test.each(readdirSync("examples").filter((name) => name.endsWith(".yaml")))(
  "the example %s passes check without a warning",
  (name) => {
    const result = grainworks(home, "check", resolve("examples", name));
    expect(result).toMatchObject({
      status: 0,
      stderr: "",
      stdout: expect.stringMatching(/(m across|fluid.memory).*can run/s),
    });
  },
);
