import { execFileSync, spawnSync } from "node:child_process";
import { existsSync, readFileSync, renameSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { parse } from "csv-parse/sync";
import { expect, onTestFinished, test, vi } from "vitest";
import { parseVariation } from "../../src/scene/source/document.js";
import { resultFiles, scratch, summaryOf } from "../run/scratch.js";
import { grainworks, startGrainworks } from "./command.js";

const FALL = `
gravity: [0, 0, -10]
materials: { glass: { density: 1000 } }
shapes: { ball: { sphere: { radius: 0.01 } } }
grains: [{ count: 1, size: { uniform: [0.01, 0.02] }, region: { box: { min: [0, 0, 0], max: [1, 1, 1] } } }]
run: { duration: 0.1 }
output: { every: 0.1, frames: none }
`;

function folderWith(scene = FALL) {
  const folder = scratch();
  writeFileSync(join(folder, "fall.yaml"), scene);
  return folder;
}

const tableOf = (...path) => parse(readFileSync(join(...path)), { columns: true });

test("values are YAML, so they may have units or be lists", () => {
  expect(parseVariation("a.b=1, 10 MPa,[0,-1],'x,y'")).toEqual(["a.b", [1, "10 MPa", [0, -1], "x,y"]]);
  for (const text of ["a", "a=", "=1", "a=1,,2", "a=[1"]) expect(() => parseVariation(text)).toThrow(/--vary/);
});

test("a sweep runs every combination and seed, and gives their spreads", () => {
  const folder = folderWith();
  const vary = ["--vary", "materials.glass.density=1000,2 g/cm^3", "--vary", "gravity=[0,0,-10],[0,0,-20]"];
  const { status, stderr } = grainworks(folder, "sweep", "fall.yaml", ...vary, "--seeds", "2", "--out", "s");
  expect([status, stderr]).toEqual([0, expect.stringContaining("1000 is in SI")]);
  const rows = tableOf(folder, "s", "sweep.csv");
  expect(rows.map(({ seed }) => seed).join("")).toBe("01010101");
  const energies = rows.map((row) => Number(row.kinetic_energy));
  // E = m g² t² / 2, and one seed gives one size.
  for (const [run, factor] of [1, 4, 2, 8].entries()) expect(energies[2 * run] / energies[0]).toBeCloseTo(factor, 6);
  const [first] = tableOf(folder, "s", "spreads.csv");
  expect(first.kinetic_energy_mean / ((energies[0] + energies[1]) / 2)).toBeCloseTo(1, 12);
  expect(first.kinetic_energy_deviation / Math.abs(energies[0] - energies[1])).toBeCloseTo(Math.SQRT1_2, 12);
  expect(readFileSync(join(folder, "s", "report.html"), "utf8")).toContain("<svg");

  const other = grainworks(folder, "sweep", "fall.yaml", "--seeds", "1", "--out", "s");
  expect([other.status, other.stderr]).toEqual([2, expect.stringContaining("holds another sweep")]);
  writeFileSync(join(folder, "s", "runs", "0002", "mine.txt"), "kept");
  expect(grainworks(folder, "sweep", "fall.yaml", "--seeds", "1", "--out", "s", "--force").status).toBe(0);
  expect(tableOf(folder, "s", "sweep.csv")).toHaveLength(1);
  expect(existsSync(join(folder, "s", "runs", "0002", "mine.txt"))).toBe(true);
});

test("a case that is refused, or a run that fails, does not stop the rest; and values stay text", () => {
  const folder = folderWith(FALL.replace(/grains.*/, "grains: [{ position: [0, 0, 0] }, { position: [0, 0, 0.019] }]"));
  const values = "run.step=0.05,'=<b>',1e-5";
  expect(grainworks(folder, "sweep", "fall.yaml", "--vary", values, "--out", "s").status).toBe(1);
  const rows = tableOf(folder, "s", "sweep.csv");
  expect(rows.map(({ status }) => status)).toEqual(["failed", "failed", "finished"]);
  expect(rows[1]["run.step"]).toBe("'=<b>");
  expect(rows[1].error).toMatch(/run.step/);
  expect(readFileSync(join(folder, "s", "report.html"), "utf8")).not.toContain("<b>");
});

test("what a run warns of reaches the command, the table and the report", () => {
  const folder = folderWith(FALL.replace(/grains.*/, "grains: [{ position: [0, 0, 0.01], velocity: [0, 0, -1] }]"));
  const set = ["--set", "walls=[{plane: {normal: [0, 0, 1]}}]", "--out", "s"];
  const { stderr } = grainworks(folder, "sweep", "fall.yaml", "--vary", "materials.glass.young=30 kPa", ...set);
  const report = readFileSync(join(folder, "s", "report.html"), "utf8");
  for (const text of [stderr, tableOf(folder, "s", "sweep.csv")[0].warnings, report]) expect(text).toMatch(/softness/);
});

test.each([
  [["--vary", "gravty=1,2"], /Did you mean "gravity"/],
  [["--vary", "run.duration=0,5,0,7"], /decimals with a point/],
  [["--vary", "seed=1,2", "--seeds", "2"], /both counted and listed/],
  [["--vary", "run.duration=1,2", "--set", "run.duration=3"], /run.duration: this has no effect/],
  [["--vary", "run.duration=1,2", "--vary", "run={steps: 1},{steps: 2}"], /no effect, since run is varied/],
  [["--vary", "run.duration=a,b"], /^error: run.duration: /],
  [["--seeds", "2", "--slurm", "--threads", "2"], /cpus-per-task/],
  [[], /Nothing is varied/],
])("%j is refused before anything is written", (words, message) => {
  const folder = folderWith();
  const { status, stderr } = grainworks(folder, "sweep", "fall.yaml", ...words);
  expect([status, stderr]).toEqual([2, expect.stringMatching(message)]);
  expect(existsSync(join(folder, "runs"))).toBe(false);
});

test("an interrupted sweep goes on in another place, to the same bits, and repeats no run", async () => {
  const folder = folderWith();
  const words = ["sweep", "fall.yaml", "--vary", "run.steps=10,400000", "--set", "run={step: 1e-8}", "--threads", "1"];
  const { child, exit, waitFor } = startGrainworks(folder, ...words, "--out", "cut");
  await waitFor(() => existsSync(join(folder, "cut", "runs", "0002", "checkpoint", "latest.bin")));
  child.kill("SIGTERM");
  expect(await exit).toBe(1);
  expect(tableOf(folder, "cut", "sweep.csv").map(({ status }) => status)).toEqual(["finished", "interrupted"]);
  const done = summaryOf(join(folder, "cut", "runs", "0001"));
  renameSync(join(folder, "cut"), join(folder, "moved"));
  expect(grainworks(folder, "resume", "moved").status).toBe(0);
  expect(summaryOf(join(folder, "moved", "runs", "0001"))).toEqual(done);
  grainworks(folder, ...words, "--out", "whole");
  const [resumed, whole] = ["moved", "whole"].map((name) => resultFiles(join(folder, name, "runs", "0002")));
  expect(resumed).toEqual(whole);
});

const hasSlurm = !spawnSync("sbatch", ["--help"]).error;

test.skipIf(!hasSlurm && !process.env.CI)("Slurm runs a sweep as an array, and then collects it", async () => {
  const folder = folderWith();
  const node = (action) => execFileSync(process.execPath, ["dist/scripts/slurm.js", action, join(folder, "slurm")]);
  onTestFinished(() => {
    node("stop");
    vi.unstubAllEnvs();
  });
  vi.stubEnv("SLURM_CONF", node("start").toString().trim());
  const out = "it's $(touch made) 5%j";
  const words = ["sweep", "fall.yaml", "--vary", "gravity.2=-10,-20", "--slurm", "--out", out];
  expect(grainworks(folder, ...words, "--sbatch=--partition=none").stderr).toMatch(/sbatch says.*partition/s);
  expect(grainworks(folder, ...words).stdout).toMatch(/Slurm has the rest/);
  while (execFileSync("squeue", ["--noheader"]).length > 0) await sleep(200);
  const [slow, fast] = tableOf(folder, out, "sweep.csv");
  expect(fast.kinetic_energy / slow.kinetic_energy).toBeCloseTo(4, 6);
  expect(grainworks(folder, "collect", out).stdout).toMatch(/2 of 2 runs finished/);
  expect([existsSync(join(folder, "made")), existsSync(join(folder, out, "made"))]).toEqual([false, false]);
});
