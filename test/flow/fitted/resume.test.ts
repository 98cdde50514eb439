import { expect, test } from "vitest";
import { loadScene } from "../../../src/scene/load.js";
import { createEngine } from "../../../src/scene/simulation.js";

const WIDTH = 0.0165;
const ROWS = { lattice: { spacing: 5.5e-3, counts: [3, 3], origin: [2.75e-3, 2.75e-3] }, velocity: [0.02, -0.03] };
const DISC = { disc: { radius: 2.5e-3 } };
const U = [0, 0, 4, 0, 4, 4, 3, 4, 3, 1, 1, 1, 1, 4, 0, 4].map((length) => 1.3e-3 * length);
const pairs = (numbers) => numbers.flatMap((x, at) => (at % 2 ? [] : [[x, numbers[at + 1]]]));

const sceneWith = ({ fluid, ...rest }) => ({
  dimensions: 2,
  gravity: [0, -9.81],
  materials: { solid: { density: 2500, young: 1e5, friction: 0.3 } },
  shapes: { grain: { regular_polygon: { corners: 6, radius: 2.5e-3 } } },
  grains: [ROWS],
  fluid: { viscosity: 0.02, domain: { box: { min: [0, 0], max: [WIDTH, 0.025] } }, ...fluid },
  run: { steps: 24, step: 4e-3 },
  ...rest,
});

const VARIANTS = {
  "discs in creeping flow": { shapes: { grain: DISC }, fluid: { inertia: false } },
  "Gear's integrator, on quadrilaterals": { integrator: "gear", fluid: { elements: "quadrilaterals", core: 0.72 } },
  "concave grains in water": {
    shapes: { grain: { polygon: { points: pairs(U) } } },
    fluid: { viscosity: 1e-3, refine: 0.5 },
  },
  "a flow rate through a seam": { periodic: { x: [0, WIDTH] }, fluid: { flow_rate: 2e-3, core: 0.8 } },
  "driven and fixed grains": {
    grains: [
      ROWS,
      { position: [4e-3, 0.02], motion: [{ slide: [0, -0.04] }, { spin: 5 }] },
      { position: [0.012, 0.02], fixed: true },
    ],
  },
  "grains that come and go": {
    gravity: [0, 0],
    grains: [
      { ...ROWS, velocity: [0, 0.2] },
      { count: 2, start: 0.04, over: 0.04, region: { box: { min: [0, 0], max: [WIDTH, 7e-3] } } },
    ],
    outlets: [{ region: { box: { min: [-1, 0.026], max: [1, 1] } } }],
    fluid: { boundaries: { bottom: { velocity: [0, 0.2] }, top: "outflow" } },
  },
};

test.each(Object.entries(VARIANTS))("a resume changes no bit: %s", async (_, variant) => {
  const { simulation } = loadScene(sceneWith(variant));
  const unbroken = createEngine(simulation, { threads: 1 });
  unbroken.advance({ steps: 16, time: Infinity });
  const resumed = createEngine(simulation, { threads: 1, state: unbroken.save() });
  expect(resumed.measure()).toEqual(unbroken.measure());
  const paused = unbroken.grains().position.slice();
  for (const engine of [unbroken, resumed]) engine.advance({ steps: 8, time: Infinity });
  expect(unbroken.finished).toBe(true);
  expect(unbroken.grains().position).not.toEqual(paused);
  expect(resumed.grains()).toEqual(unbroken.grains());
  expect(resumed.measure()).toEqual(unbroken.measure());
  await Promise.all([unbroken.close(), resumed.close()]);
});
