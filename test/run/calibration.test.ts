import { readdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { expect, test } from "vitest";
import { applied, gram, inverse } from "../../src/compute/dense.js";
import { Random } from "../../src/compute/random.js";
import { calibrate } from "../../src/index.js";
import { doubtsOf, likelySpan, posteriorOf } from "../../src/run/calibration/posterior.js";
import { latinHypercube, ResponseSurface } from "../../src/run/calibration/surface.js";
import { heightsOf } from "../../src/run/calibration/targets.js";
import { spreadOf } from "../../src/run/sweep/results.js";
import { loadCalibration } from "../../src/scene/calibration.js";
import { scratch } from "./scratch.js";

function posteriorFor(model, truth, { noise = 0, error = 0, seed = 1, runs = 40 }) {
  const random = new Random(seed);
  const box = truth.map(() => [0, 1]);
  const noisy = (point) => model(...point).map((value) => value + noise * random.normal());
  const trials = latinHypercube(box, runs, random).map((point) => ({ point, results: noisy(point) }));
  const targets = noisy(truth).map((value) => ({ value, error, test: 0 }));
  return posteriorOf(new ResponseSurface(box, trials), targets, random);
}

test("a matrix times its inverse is one", () => {
  fc.assert(
    fc.property(fc.integer({ min: 1, max: 8 }), fc.nat(), (size, seed) => {
      const rows = latinHypercube(new Array(size).fill([-1, 1]), size + 4, new Random(seed));
      const matrix = gram(rows);
      for (const [at, value] of applied(inverse(matrix), applied(matrix, rows[0])).entries())
        expect(value).toBeCloseTo(rows[0][at], 8);
    }),
    { seed: 3, numRuns: 30 },
  );
});

test("for a linear model, the deviation is the error over the slope", () => {
  const posterior = posteriorFor((a, b) => [2 * a, 5 * b], [0.4, 0.6], { error: 0.1 });
  const [first, second] = [0, 1].map((axis) => spreadOf(posterior.samples.map((point) => point[axis])));
  expect(first.mean).toBeCloseTo(0.4, 1.7);
  expect(first.deviation / 0.05).toBeCloseTo(1, 0.7);
  expect(second.deviation / 0.02).toBeCloseTo(1, 0.7);
  expect(doubtsOf(posterior)).toMatchObject({ entangled: [], undetermined: [] });
});

test("the 95% interval holds the truth about as often", () => {
  const holds = Array.from({ length: 20 }, (_, seed) => {
    const { samples } = posteriorFor((a) => [a + a * a], [0.5], { noise: 0.05, seed });
    const [low, high] = likelySpan(samples.flat(), 0.95);
    expect(high - low).toBeLessThan(0.15);
    return low < 0.5 && high > 0.5;
  });
  expect(holds.filter(Boolean).length).toBeGreaterThanOrEqual(16);
});

test("parameters that act only together, or not at all, are named", () => {
  const posterior = posteriorFor((a, b, _, d) => [(1 + a) * (1 + b), d], [0.5, 0.5, 0.5, 0.5], { noise: 0.01 });
  expect(doubtsOf(posterior)).toMatchObject({ entangled: [[0, 1]], undetermined: [2] });
});

test("the deviation is honest where many results scatter, and few runs show how", () => {
  const squares = Array.from({ length: 8 }, (_, seed) => {
    const { best, samples } = posteriorFor((a) => new Array(8).fill(a), [0.5], { noise: 0.05, seed, runs: 9 });
    return ((best[0] - 0.5) / spreadOf(samples.flat()).deviation) ** 2;
  });
  expect(Math.sqrt(spreadOf(squares).mean)).toBeLessThan(1.5);
});

test.each([
  ["curved", (a, b) => [(a - 0.5) ** 2 + (b - 0.5) ** 2], [0.2, 0.5], 0.005],
  ["blurred by noise", (a, b) => [a + b], [0.5, 0.5], 0.2],
])("a ridge that is %s is no arbitrary value", (_, model, truth, noise) => {
  expect(doubtsOf(posteriorFor(model, truth, { noise }))).toMatchObject({ entangled: [[0, 1]], undetermined: [] });
});

test("a curve is read from the last stage, and not from the packing before it", () => {
  const folder = scratch();
  const rows = ["time,strain,q", "0,0,7", "1,0.3,7", "2,0,0", "3,0.1,10", "4,0.1999,20", ""];
  writeFileSync(join(folder, "series.csv"), rows.join("\n"));
  const points = [0, 0.05, 0.2, 0.25].map((x) => [x, 0]);
  expect(heightsOf(folder, { x: "strain", y: "q", points })).toEqual([0, 5, 20, Number.NaN]);
});

function fileWith(lines, table = "") {
  const folder = scratch();
  const scene = { materials: { glass: {} }, shapes: { ball: { sphere: { radius: 1 } } }, run: { steps: 1 } };
  writeFileSync(join(folder, "ball.json"), JSON.stringify({ ...scene, grains: [{ position: [0, 0, 0] }] }));
  writeFileSync(join(folder, "curve.csv"), table);
  writeFileSync(join(folder, "fit.yaml"), lines.join("\n"));
  return join(folder, "fit.yaml");
}

const UNKNOWN = "parameters: { materials.glass.young: [1 MPa, 1 GPa] }";

test("units are read in ranges, measurements and a table's headings", () => {
  const tests = [
    "tests:",
    "  - scene: ball.json",
    "    measured: { heap_repose_degrees: { value: 0.5 rad, error: 2 }, bed_bulk_density: 1.5 g/cm^3 }",
    "    curves: [{ file: curve.csv, x: axial_strain, y: deviator }]",
  ];
  const calibration = loadCalibration(fileWith([UNKNOWN, ...tests], "strain (%);q [kPa]\r\n2;30,5\r\n1;20\r\n"));
  expect(calibration.parameters[0].range).toEqual([1e6, 1e9]);
  const [{ values, curves }] = calibration.tests;
  expect(values.map(({ value, error }) => [value, error])).toEqual([
    [expect.closeTo(28.648, 3), 2],
    [1500, 0],
  ]);
  expect(curves[0].points.flat()).toEqual([0.01, 20_000, 0.02, 30_500]);
});

const CURVE = [UNKNOWN, "tests: [{ scene: ball.json, curves: [{ file: curve.csv, x: axial_strain, y: deviator }] }]"];
const pointsOf = (table) => loadCalibration(fileWith(CURVE, table)).tests[0].curves[0].points.flat();

test.each([
  "strain / %,q / kPa",
  "strain_pct,q_kPa",
  "strain%,q in kPa",
  '"Axial strain, %","Deviator, kN/m²"',
  "STRAIN (%),Q (KPA)",
  "strain (ea) [%],(s1-s3) kPa",
  "strain,q\n%,kPa",
])("the units of %j are read", (header) => {
  expect(pointsOf(`${header}\n1,20\n2,30\n`)).toEqual([0.01, 20_000, 0.02, 30_000]);
});

test("two columns are told apart by their words", () => {
  expect(pointsOf("sigma_m,strain\n20,0.1\n30,0.2\n")).toEqual([0.1, 20, 0.2, 30]);
});

test.each([
  ["q (kPa),ea (%)\n20,1\n30,2", /curve.csv:1.*"q \(kPa\)" is read as axial_strain/],
  ["strain (%),load kN\n1,20\n2,30", /"kN" is not a unit of a pressure/],
  ["strain,q\n0,0\n1,20\n2,30\n1,0", /curve.csv:5.*turns back/],
  ["strain,q\n1,20\n1,30", /the same in every row/],
])("the table %j is refused", (table, message) => {
  expect(() => pointsOf(table)).toThrow(message);
});

test("a calibration takes more rounds, refuses other measurements, and is replaced as a whole", async () => {
  const out = join(scratch(), "out");
  const lines = (energy, rounds) => [
    "parameters: { grains.0.velocity.0: [1, 2] }",
    "tests:",
    "  - scene: ball.json",
    "    set: { materials.glass.density: 1, grains.0.velocity: [0, 0, 0] }",
    `    measured: { kinetic_energy: ${energy} }`,
    `rounds: ${rounds}`,
    "runs: 6",
  ];
  // E = (2π / 3) v² for a sphere of unit radius and density.
  const first = await calibrate(fileWith(lines(1.5 * Math.PI, 1)), { out });
  expect(first.parameters[0].value).toBeCloseTo(1.5, 2);
  await expect(calibrate(fileWith(lines(3, 1)), { out })).rejects.toThrow(/holds a calibration with other/);
  const stopped = { out, signal: AbortSignal.abort() };
  await expect(calibrate(fileWith(lines(1.5 * Math.PI, 2)), stopped)).rejects.toThrow(/interrupted in .*round-2/);
  expect(readdirSync(out)).toEqual(["round-1-test-0", "round-2-test-0"]);
  await expect(calibrate(fileWith(lines(3, 2)), { ...stopped, force: true })).rejects.toThrow(/interrupted/);
  expect(readdirSync(out)).toEqual(["round-1-test-0"]);
});

test.each([
  [[UNKNOWN, "tests: [{ scene: ball.json, measured: { a_bulk_density: { value: 1, error: 5% } } }]"], /of a density/],
  [[UNKNOWN, "tests: [{ scene: ball.json, set: { gravty: 1 }, measured: { time: 1 } }]"], /fit.yaml:2: gravty/],
  [[UNKNOWN, "tests: [{ scene: ball.json, set: { seed: 1 }, measured: { time: 1 } }]"], /seed: this has no effect/],
  [[UNKNOWN, "tests: [{ scene: ball.json, mesured: {} }]"], /fit.yaml:2.*Did you mean "measured"/s],
  [[UNKNOWN, "tests: [{ scene: ball.json }]"], /nothing was measured/],
  [[UNKNOWN, "tests: [{ scene: ball.json, measured: { porsity: 1 } }]"], /fit.yaml:2.*Did you mean "porosity"/s],
  [
    ["parameters: { materials.glass.young: [1 m, 2 m] }", "tests: [{ scene: ball.json, measured: { time: 1 } }]"],
    /unit/,
  ],
  [["parameters: { materials.glass.young: [2, 1] }", "tests: [{ scene: ball.json, measured: { time: 1 } }]"], /empty/],
])("%j is refused", async (lines, message) => {
  await expect(calibrate(fileWith(lines), { out: join(scratch(), "out") })).rejects.toThrow(message);
});
