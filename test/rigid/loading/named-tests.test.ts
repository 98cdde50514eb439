import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, expect, test } from "vitest";
import { check } from "../../../src/index.js";
import { mobilisedSine, shearResult } from "../../../src/rigid/loading/results.js";
import { mean } from "../../../validation/cases/support/figures.js";
import { simulate } from "../../../validation/simulate.js";
import { DISCS, PRESSURE } from "./support.js";

const folder = mkdtempSync(join(tmpdir(), "grainworks-test-"));
const prepared = await simulate(DISCS, folder, { threads: 1 });
const sample = join(prepared.out, "sample.bin");
afterAll(() => rmSync(folder, { recursive: true }));

const tested = (run) => simulate({ dimensions: 2, sample, run }, folder, { threads: 1 });
const furthest = (values, from) => Math.max(...values.map((value) => Math.abs(value - from)));

test("a sample is prepared at its pressure, in equilibrium", () => {
  for (const name of ["stress_xx", "stress_yy"]) expect(prepared.series[name].at(-1) / PRESSURE).toBeCloseTo(-1, 2);
  expect(prepared.series.imbalance.at(-1)).toBeLessThan(1e-3);
  expect(prepared.summary.warnings).toEqual([]);
});

test("a drained test holds the confining stress and the inertial number, and a dense sample dilates", async () => {
  const { series, summary, out } = await tested({ biaxial: { strain: 0.06, inertial_number: 2e-3 } });
  expect(series.axial_strain.at(-1)).toBeCloseTo(0.06, 6);
  // So few grains slip in jerks, which the servo takes a moment to mend.
  expect(mean(series.stress_xx.map((stress) => Math.abs(stress / PRESSURE + 1)))).toBeLessThan(0.05);
  expect(Math.max(...series.inertial_number)).toBeLessThan(2.1 * 2e-3);
  expect(summary.tests[0].dilatancy_degrees).toBeGreaterThan(0);
  const page = readFileSync(join(out, "report.html"), "utf8");
  for (const part of ["p–q path", "volume change", "fabric", "peak friction angle"]) expect(page).toContain(part);
});

test("an undrained test holds the volume, and has no dilatancy", async () => {
  const { series, summary } = await tested({ biaxial: { strain: 0.03, drained: false, inertial_number: 3e-3 } });
  expect(furthest(series.volume_change, 0)).toBeLessThan(1e-7);
  expect(series.pressure.at(-1)).toBeGreaterThan(1.5 * PRESSURE);
  expect(summary.tests[0]).not.toHaveProperty("dilatancy_degrees");
  expect(summary.tests[0].is_critical).toBe(false);
});

test("an oedometer holds the sides, and an isotropic test unloads to its pressure", async () => {
  const { series } = await tested([{ oedometer: { stress: 2 * PRESSURE } }, { isotropic: { pressure: PRESSURE / 2 } }]);
  const end = series.stage.lastIndexOf(0);
  expect(furthest(series.gradient_xx.slice(0, end + 1), 1)).toBeLessThan(1e-12);
  expect(series.stress_yy[end] / PRESSURE).toBeCloseTo(-2, 2);
  expect(series.pressure.at(-1) / PRESSURE).toBeCloseTo(0.5, 2);
});

test("cycles of stress reach their amplitude on both sides", async () => {
  const stress = 0.1 * PRESSURE;
  const { series, summary } = await tested({ cyclic: { stress, cycles: 2 } });
  expect(Math.max(...series.stress_xy) / stress).toBeCloseTo(1, 0);
  expect(Math.min(...series.stress_xy) / stress).toBeCloseTo(-1, 0);
  expect(summary.tests[0].cycles).toBe(2);
});

test("a deform stage mixes strain and stress by component", async () => {
  const gradient = [
    [1, 0],
    [0, 0.9999],
  ];
  const { series } = await tested({ deform: { gradient, stress: { xx: -PRESSURE }, increments: 2 } });
  expect(series.gradient_yy.at(-1)).toBeCloseTo(0.9999, 10);
  expect(series.stress_xx.at(-1) / PRESSURE).toBeCloseTo(-1, 2);
});

test("quartz at a low pressure packs as densely as a soft sand", async () => {
  const quartz = { ...DISCS, materials: { sand: { young: "70 GPa" } }, run: { prepare: { pressure: 1e4 } } };
  const { series, summary } = await simulate(quartz, folder, { threads: 1 });
  // Frictionless discs of mixed sizes jam near 0.84 (O'Hern et al. 2003).
  expect(Math.abs(series.solid_fraction.at(-1) - 0.84)).toBeLessThan(0.012);
  expect(series.pressure.at(-1) / 1e4).toBeCloseTo(1, 2);
  expect(summary.warnings).toEqual([]);
});

test("a sample without pressure has no friction angle, and a way through no volume is refused", async () => {
  const { summary } = await tested([
    { isotropic: { strain: -0.02, inertial_number: 0.01 } },
    { biaxial: { strain: 0.01, drained: false } },
  ]);
  expect(summary.tests).toEqual([]);
  expect(summary.warnings.join()).toMatch(/next to no pressure/);
  const gradient = [
    [-1, 0],
    [0, -1],
  ];
  await expect(tested({ deform: { gradient, increments: 4 } })).rejects.toThrow(/loses all its volume/);
});

test("a damaged sample is refused", async () => {
  const damaged = join(folder, "cut.bin");
  writeFileSync(damaged, readFileSync(sample).subarray(0, 2000));
  await expect(check({ dimensions: 2, sample: damaged, run: { biaxial: { strain: 0.1 } } })).rejects.toThrow(/damaged/);
});

test("the angles of a curve are read as Mohr and Coulomb, and Vermeer and de Borst, define them", () => {
  expect(mobilisedSine([-1, 0, 0, 0, -1, 0, 0, 0, -3], 3)).toBeCloseTo(0.5, 12);
  expect(mobilisedSine([-2, 1, 0, 1, -2, 0, 0, 0, 0], 2)).toBeCloseTo(0.5, 12);
  // A plateau at 40° that swells by 0.5 for each unit of strain, and then one at 30° that does not.
  const points = Array.from({ length: 200 }, (_, row) => ({
    strain: row / 400,
    sine: Math.sin(((row < 80 ? 40 : 30) * Math.PI) / 180),
    swelling: Math.min(row, 80) / 800,
    pressure: 1,
  }));
  expect(shearResult({ kind: "triaxial", strain: 0.5, drained: true }, points)).toMatchObject({
    peak_friction_degrees: expect.closeTo(40, 9),
    critical_friction_degrees: expect.closeTo(30, 9),
    dilatancy_degrees: expect.closeTo((Math.asin(0.2) * 180) / Math.PI, 9),
    is_critical: true,
  });
});
