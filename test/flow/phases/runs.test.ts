import { expect, test } from "vitest";
import { loadScene } from "../../../src/scene/load.js";
import { createEngine } from "../../../src/scene/simulation.js";
import { inChannel, pushedParticle, risingBubble, twoFluids } from "../../../validation/cases/phases/scenes.js";
import { follow } from "../../../validation/cases/support/follow.js";

const lastOf = async (scene) =>
  (await follow(scene, {}, (engine) => ({ row: engine.measure(), fields: engine.fields() }))).at(-1);

const BOX = { box: { min: [0, 0], max: [1, 1] } };
const DROP = twoFluids(
  { domain: BOX },
  { tension: 1, start: { disc: { centre: [0.5, 0.5], radius: 0.25 } } },
  { run: { duration: 1 } },
);

test.each([
  [{ "fluid.coupling": "fitted" }, /this coupling with two fluids/],
  [{ "fluid.polymer": { viscosity: 1, relaxation_time: 1 } }, /a polymer with two fluids/],
  [{ "fluid.boundaries": { left: "outflow" } }, /no fluid in or out/],
  [{ "fluid.boundaries": { left: { velocity: ["y - 0.5", 0] } } }, /no fluid in or out/],
  [{ "fluid.second.contact_angles": { botom: 1 } }, /Did you mean "bottom"/],
  [{ "fluid.second.start": { above: 2 } }, /one fluid fills the whole domain/],
  [{ "fluid.second.start": { above: 0.6, below: 0.4 } }, /nothing lies between/],
  [{ "fluid.second.thickness": 0.01, "fluid.spacing": 0.05 }, /cannot hold an interface/],
  [{ "fluid.second.thickness": 1e-7 }, /unknowns/],
  [{ run: { until: "steady" } }, /followed for a given time/],
])("%j is refused", (set, message) => {
  expect(() => loadScene(structuredClone(DROP), { set }).start(1)).toThrow(message);
});

test.each([
  [{ "grains.0.fixed": true }, /no force moves/],
  [{ "grains.0.push": { force: [1, 0], from: 60 } }, /ends before this push/],
  [{ "grains.0.push.from": 2, "grains.0.push.until": 1 }, /push would end before it begins/],
  [{ "fluid.second.tension": 1 }, /already decides this/],
])("%j is refused beside a push", (set, message) => {
  expect(() => loadScene(pushedParticle(), { set })).toThrow(message);
});

test("Choi's parameters give his tension, thickness and rate of diffusion", () => {
  const set = { "fluid.second.cahn_hilliard": { alpha: 4, beta: 2, epsilon: 16e-4, mobility: 0.03, rho: 5 } };
  const { tension, thickness, mobility } = loadScene(pushedParticle(), { set }).simulation.model.flow.phases;
  expect(thickness).toBeCloseTo(0.02, 12);
  expect(tension).toBeCloseTo((((2 * Math.SQRT2) / 3) * 5 * 16e-4 * 2) / 0.02, 12);
  expect((mobility * 3 * tension) / (2 * Math.SQRT2 * thickness)).toBeCloseTo(0.03 * 4, 12);
});

test("layers at rest press on the floor with their weight, and a wall feels their tension", async () => {
  const { row, fields } = await lastOf(
    twoFluids(
      { density: 3, domain: BOX, refine: 0.4, probes: { low: [0.5, 0.1] } },
      { density: 1, tension: 4, start: { above: 0.5 } },
      { gravity: [0, -1], run: { steps: 2, step: 0.01 } },
    ),
  );
  expect(row.get("low_pressure")).toBeCloseTo(0.5 + 3 * 0.4, 1);
  expect(row.get("bottom_fy") + row.get("top_fy")).toBeCloseTo(-2, 2);
  expect(row.get("left_fx")).toBeCloseTo(4 - (0.125 + 0.25 + 0.375), 1);
  expect([row.get("first_pieces"), row.get("second_pieces")]).toEqual([1, 1]);
  expect(fields[0].fields.map(({ name }) => name).slice(0, 3)).toEqual(["phase", "velocity", "pressure"]);
});

test("a fixed disc that the second fluid wets is pulled by twice σ cos θ at first", async () => {
  const { row } = await lastOf(
    inChannel(
      {},
      { fixed: true, contact_angle: "60 deg" },
      { refine: 0.5 },
      { tension: 2, start: { above: 0.5 } },
      { steps: 1, step: 1e-6 },
    ),
  );
  expect(row.get("capillary_fy")).toBeCloseTo(2, 1);
  expect(row.get("grain0_wetted_length")).toBeCloseTo(Math.PI * 0.15, 2);
});

test.each(["cut", "fitted"])("a push gives a heavy disc its impulse, with the %s coupling", async (coupling) => {
  const mass = 1e6 * Math.PI * 0.15 ** 2;
  const { row } = await lastOf({
    dimensions: 2,
    gravity: [0, 0],
    materials: { heavy: { density: 1e6, young: 1e6 } },
    shapes: { disc: { disc: { radius: 0.15 } } },
    grains: [{ position: [0.5, 0.5], push: { force: [100, 0], from: 0.13, until: 0.43 } }],
    fluid: { density: 1, viscosity: 1, inertia: false, coupling, domain: BOX, refine: 0.3 },
    run: { duration: 0.6, step: 0.1 },
  });
  expect((row.get("grain0_vx") * mass) / 30).toBeCloseTo(1, 2);
});

test("deep layers at rest do not settle in themselves", async () => {
  const { row, fields } = await lastOf(
    twoFluids(
      { density: 1300, domain: { box: { min: [0, 0], max: [0.006, 0.1] } }, spacing: 0.001 },
      { density: 950, tension: 0.02, start: { above: 0.05 } },
      { gravity: [0, -9.81], run: { duration: 3000, step: 300 } },
    ),
  );
  expect(Math.max(...fields[0].fields[0].values.map(Math.abs))).toBeLessThan(1.1);
  expect(row.get("free_energy") / (0.02 * 0.006)).toBeLessThan(1.5);
});

test("a disc half in each fluid is buoyed up by both", async () => {
  const scene = inChannel(
    {},
    { fixed: true },
    { density: 3, refine: 0.5 },
    { density: 1, tension: 1, start: { above: 0.5 } },
    { steps: 2, step: 0.1 },
  );
  const { row } = await lastOf({ ...scene, gravity: [0, -1] });
  expect(row.get("fluid_fy") / (2 * Math.PI * 0.15 ** 2)).toBeCloseTo(1, 1);
});

test("a film on a wall sets the thickness", () => {
  const set = { "fluid.second.start": { below: "0.032 + 0.01 * sin(2 * pi * x)" } };
  expect(loadScene(structuredClone(DROP), { set }).simulation.model.flow.phases.thickness).toBeCloseTo(0.002, 9);
});

test("a drop on a seam is round, and where it was put", async () => {
  const set = { periodic: { x: [0, 1] }, "fluid.refine": 0.5, "fluid.second.start.disc.centre": [0.95, 0.5] };
  const engine = loadScene(structuredClone(DROP), { set }).start(1);
  const row = engine.measure();
  await engine.close();
  expect(row.get("second_x")).toBeCloseTo(0.95, 3);
  expect(row.get("second_deformation")).toBeLessThan(1e-3);
});

test("a bubble goes on from a saved state with the same bits", async () => {
  const loaded = loadScene({ ...risingBubble(0.3), run: { duration: 3, step: 0.1 } });
  const plain = loaded.start(1);
  plain.advance({ steps: 4, time: Infinity });
  const resumed = createEngine(loaded.simulation, { threads: 1, state: structuredClone(plain.save()) });
  for (const engine of [plain, resumed]) engine.advance({ steps: 8, time: Infinity });
  expect(resumed.measure()).toEqual(plain.measure());
  await Promise.all([plain.close(), resumed.close()]);
});
