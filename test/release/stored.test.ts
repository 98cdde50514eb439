// Each folder in stored/ is a run that a release stopped halfway. They are never written anew: every later release must resume
// them. With STORE_RUNS=1, a scene that has no folder yet is given one.
import { cpSync, existsSync, readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { check, resume, run } from "../../src/index.js";
import { readResults } from "../../validation/simulate.js";
import { scratch } from "../run/scratch.js";
import { ENGINE_SCENES } from "./scenes.js";

const folderOf = (name: string): string => join(import.meta.dirname, "stored", name);

const headerOf = (folder: string, file: string): string[] =>
  readFileSync(join(folder, file), "utf8").split("\n")[0].split(",");

/** The names in a run's results, which later releases may add to. */
const namesIn = (folder: string): string[] => [
  ...["series.csv", "grains.csv"].flatMap((file) => headerOf(folder, file).map((column) => `${file} ${column}`)),
  ...Object.keys(readResults(folder).summary).map((key) => `summary.json ${key}`),
];

async function store(name: string): Promise<void> {
  const stop = new AbortController();
  const scene = { ...ENGINE_SCENES[name], output: { frames: "none" } };
  const onProgress = ({ fraction }) => fraction > 0.55 && stop.abort();
  await run(scene, { out: folderOf(name), threads: 1, signal: stop.signal, onProgress });
  rmSync(join(folderOf(name), "report.html"));
  rmSync(join(folderOf(name), "checkpoint/previous.bin"));
}

test.each(Object.keys(ENGINE_SCENES))("the stored %s run resumes, and ends where a new one does", async (name) => {
  if (process.env.STORE_RUNS && !existsSync(folderOf(name))) await store(name);
  const [old, fresh] = [scratch(), scratch()];
  cpSync(folderOf(name), old, { recursive: true });
  const before = { ...readResults(old), text: readFileSync(join(old, "series.csv"), "utf8") };
  expect(before.summary.status).toBe("interrupted");

  await resume(old, { threads: 1 });
  await run(join(old, "inputs/scene.yaml"), { out: fresh, threads: 1 });
  const [resumed, whole] = [readResults(old), readResults(fresh)];
  expect(resumed.summary.status).toBe("finished");
  expect(resumed.summary.steps).toBeGreaterThan(before.summary.steps);
  expect(readFileSync(join(old, "series.csv"), "utf8").startsWith(before.text)).toBe(true);
  expect(namesIn(fresh)).toEqual(expect.arrayContaining(namesIn(folderOf(name))));
  // A later release may correct a result, so the bits may differ.
  expect(resumed.grains).toHaveLength(whole.grains.length);
  for (const [at, { position, size }] of whole.grains.entries())
    expect(Math.hypot(...position.map((own, axis) => own - resumed.grains[at].position[axis]))).toBeLessThan(
      size / 100,
    );
  for (const column of ["kinetic_energy", "fluid_kinetic_energy"].filter((each) => each in whole.series)) {
    const [energy, expected] = [resumed, whole].map(({ series }) => series[column].at(-1));
    expect(Math.abs(energy - expected)).toBeLessThanOrEqual(0.05 * Math.max(...whole.series[column]));
  }
});

test.each(["rigid", "fitted", "immersed", "cut-surface"])(
  "the stored %s run's grains.csv starts another",
  async (name) => {
    const report = await check({ ...ENGINE_SCENES[name], grains: [{ from: join(folderOf(name), "grains.csv") }] });
    expect(report.grains).toBe(readResults(folderOf(name)).summary.grains);
  },
);
