import { spawnSync } from "node:child_process";
import { mkdtempSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { buffer } from "node:stream/consumers";
import { afterAll, beforeAll, describe, expect, onTestFinished, test, vi } from "vitest";
import { readPolyData } from "../../src/formats/vtk-read.js";
import { RunSource } from "../../src/run/view/run-source.js";
import { scriptOnRanks, TESTS_MPI } from "../cli/mpirun.js";
import { summaryOf } from "../run/scratch.js";
import { FLIGHT, MAIN_SCENES, OTHER_SCENES } from "./scenes.js";

const JOBS = resolve("test/ranks/jobs.mjs");
const SCENES = { ...MAIN_SCENES, ...OTHER_SCENES };
const [MAIN, NAMES] = [Object.keys(MAIN_SCENES), Object.keys(SCENES)];
/** A moved run goes from 3 ranks, or from a process that is alone, to 2 ranks and then to 1. */
const BEGUN_ALONE = ["shear"];
/** The steps after which it is stopped. A slice may take it as far as the next row. */
const STOPS = {
  pour: [700, 1700],
  drum: [500, 1210],
  triaxial: [300, 700],
  polygons: [100, 450],
  bonds: [60, 130],
  shear: [6200, 7100],
  crowd: [4, 12],
};

const BRIEF = { steps: 6, step: 2e-4 };

const READ_WITH_VTK = `
import json, sys
from vtkmodules.vtkIOXML import vtkXMLPPolyDataReader, vtkXMLPolyDataReader
def read(path):
    reader = vtkXMLPPolyDataReader() if path.endswith(".pvtp") else vtkXMLPolyDataReader()
    reader.SetFileName(path)
    reader.Update()
    data = reader.GetOutput()
    fields = data.GetPointData() if data.GetPointData().GetNumberOfArrays() else data.GetCellData()
    arrays = [fields.GetArray(k) for k in range(fields.GetNumberOfArrays())]
    return {
        "time": data.GetFieldData().GetArray("TimeValue").GetValue(0),
        "cells": data.GetNumberOfCells(),
        "points": sorted(data.GetPoint(k) for k in range(data.GetNumberOfPoints())),
        "rows": sorted([array.GetTuple(k) for array in arrays] for k in range(arrays[0].GetNumberOfTuples())),
    }
print(json.dumps([read(path) for path in sys.argv[1:]]))
`;
const python = (...args) => spawnSync("/usr/bin/python3", ["-c", ...args], { encoding: "utf8", maxBuffer: 1e8 });

describe.skipIf(!TESTS_MPI)("under Open MPI (needs openmpi-bin)", () => {
  let folder: string;
  const start = (name, tag) => ({ scene: SCENES[name], out: `${name}-${tag}` });
  const leg = (name, nth) => ({
    scene: nth === 0 ? SCENES[name] : undefined,
    out: `${name}-moved`,
    until: STOPS[name][nth],
    threads: name === "crowd" ? 2 : 1,
  });
  const stops = {};

  /** On 0 ranks, without `mpirun`. */
  function launch(ranks: number, jobs: object[]): void {
    const words = [JOBS, JSON.stringify(jobs)];
    const { status, stderr } =
      ranks > 0
        ? scriptOnRanks(ranks, folder, ...words)
        : spawnSync(process.execPath, words, { cwd: folder, encoding: "utf8" });
    expect({ status, stderr }).toEqual({ status: 0, stderr: "" });
    for (const { out, until } of jobs)
      if (until) stops[out] = [...(stops[out] ?? []), summaryOf(join(folder, out)).steps];
  }

  function results(name: string, tag: string) {
    const out = join(folder, `${name}-${tag}`);
    const { threads, ranks, cpu_seconds, wall_seconds, ...summary } = summaryOf(out);
    const tables = readdirSync(out).filter((file) => /^(series|grains)\./.test(file));
    return { summary, ...Object.fromEntries(tables.map((file) => [file, readFileSync(join(out, file), "utf8")])) };
  }

  const lastRow = (name: string) => {
    const lines = results(name, "alone")["series.csv"].trim().split("\n");
    return Object.fromEntries(lines[0].split(",").map((key, k) => [key, Number(lines.at(-1).split(",")[k])]));
  };

  beforeAll(() => {
    folder = mkdtempSync(join(tmpdir(), "grainworks-test-"));
    const wholeRuns = (count) => MAIN.map((name) => start(name, `${count}`));
    const squeeze = {
      gradient: [
        [1, 0, 0],
        [0, 1, 0],
        [0, 0, 0.999],
      ],
      increments: 1,
    };
    const fromSample = (source, tag) => ({
      scene: { sample: `triaxial-${source}/sample.bin`, run: [{ deform: squeeze }] },
      out: `sample-${tag}`,
    });
    launch(0, [
      { scene: FLIGHT, out: "flight-alone" },
      { scene: { ...FLIGHT, run: BRIEF }, out: "brief-alone" },
      ...NAMES.map((name) => start(name, "alone")),
      ...BEGUN_ALONE.map((name) => leg(name, 0)),
    ]);
    launch(4, wholeRuns(4));
    const begunOnRanks = NAMES.filter((name) => !BEGUN_ALONE.includes(name));
    launch(3, [...wholeRuns(3), ...begunOnRanks.map((name) => leg(name, 0))]);
    launch(2, [...wholeRuns(2), ...NAMES.map((name) => leg(name, 1)), fromSample(3, "2")]);
    launch(1, [...wholeRuns(1), ...NAMES.map((name) => leg(name, 2)), fromSample("alone", "alone")]);
  }, 900_000);
  afterAll(() => rmSync(folder, { recursive: true, force: true }));

  test.each(MAIN)("1, 2, 3 and 4 ranks give the bits of one process: %s", (name) => {
    for (const count of [1, 2, 3, 4]) {
      expect(summaryOf(join(folder, `${name}-${count}`)).ranks ?? 1).toBe(count);
      expect(results(name, `${count}`)).toEqual(results(name, "alone"));
    }
  });

  test.each(NAMES)("a run that goes on with other counts of ranks keeps its bits: %s", (name) => {
    const whole = results(name, "alone");
    const [first, second] = stops[`${name}-moved`];
    expect(first).toBeLessThan(second);
    expect(second).toBeLessThan(whole.summary.steps);
    expect(results(name, "moved")).toEqual(whole);
  });

  test("the boxes of five ranks follow the grains", () => {
    launch(5, [{ scene: FLIGHT, out: "flight-5" }]);
    expect(results("flight", "5")).toEqual(results("flight", "alone"));
    // Boxes that stayed would leave every grain to the last.
    for (const rank of [0, 1, 2, 3, 4]) {
      const { positions } = readPolyData(readFileSync(join(folder, "flight-5", `frames/grains-000001-${rank}.vtp`)));
      expect(positions[0]).toBeGreaterThan(0.1);
      expect(positions.length / 3).toBeLessThanOrEqual(36);
    }
  });

  test("ranks that spin as they wait, as on cores of their own, give the same bits", () => {
    vi.stubEnv("OMPI_MCA_mpi_yield_when_idle", "0");
    onTestFinished(() => void vi.unstubAllEnvs());
    launch(2, [{ scene: { ...FLIGHT, run: BRIEF }, out: "brief-2" }]);
    expect(results("brief", "2")).toEqual(results("brief", "alone"));
  });

  test("a sample that ranks have left starts a test on ranks", () => {
    expect(results("sample", "2")).toEqual(results("sample", "alone"));
  });

  test("the scenes do what they are there for", () => {
    expect(lastRow("pour").out_grains).toBeGreaterThan(5);
    expect(results("pour", "alone")["series.csv"]).toMatch(/all_repose_degrees/);
    expect(lastRow("drum").blend_mixing).toBeGreaterThan(0);
    expect(Math.abs(lastRow("drum").drum_ty)).toBeGreaterThan(0);
    expect(lastRow("triaxial").axial_strain).toBeCloseTo(0.02, 6);
    expect(lastRow("bonds").bonds).toBeGreaterThan(10);
    expect(lastRow("bonds").broken_bonds).toBeGreaterThan(10);
    expect(lastRow("shear").contacts).toBeGreaterThan(64);
    expect(summaryOf(join(folder, "crowd-alone")).porosity).toBeGreaterThan(0.4);
  });

  test("the viewer and the report see one run", async () => {
    const [divided, alone] = ["drum-3", "drum-alone"].map((name) => new RunSource(join(folder, name)));
    expect(divided.index().frames).toEqual(alone.index().frames);
    for (const file of ["grains-000000", "grains-000003", "contacts-000003"].map((name) => `frames/${name}.vtp`))
      expect((await buffer(divided.file(file))).equals(await buffer(alone.file(file)))).toBe(true);
    const drawings = (name) => readFileSync(join(folder, name, "report.html"), "utf8").match(/<svg.*?<\/svg>/gs);
    for (const name of ["drum", "triaxial"]) expect(drawings(`${name}-3`)).toEqual(drawings(`${name}-alone`));
  });

  test.skipIf(!process.env.CI && python("import vtkmodules.vtkIOXML").status !== 0)(
    "VTK reads the pieces as one (needs python3-vtk9)",
    () => {
      const stems = ["grains", "contacts", "surfaces"].map((kind) => `frames/${kind}-000003`);
      expect(readFileSync(join(folder, "drum-3", "frames.pvd"), "utf8")).toContain(`${stems[0]}.pvtp`);
      const files = stems.flatMap((stem) => [
        join(folder, "drum-3", `${stem}.pvtp`),
        join(folder, "drum-alone", `${stem}.vtp`),
      ]);
      const { stdout, stderr } = python(READ_WITH_VTK, ...files, join(folder, "pour-4", "frames/grains-000000.pvtp"));
      expect(stderr).toBe("");
      const read = JSON.parse(stdout);
      for (const kind of stems.keys()) expect(read[2 * kind]).toEqual(read[2 * kind + 1]);
      // Three of its four pieces are empty.
      expect(read.at(-1).cells).toBe(1);
    },
  );
});
