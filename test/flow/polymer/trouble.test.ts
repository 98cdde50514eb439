import { expect, test } from "vitest";
import { InputError, RunError } from "../../../src/index.js";
import { loadScene } from "../../../src/scene/load.js";
import { flowScene } from "../../../validation/cases/flow/scenes.js";

const MODE = { viscosity: 1, relaxation_time: 1 };
const stretched = { velocity: ["x", "-y"] };
const EXTENSION = { boundaries: { left: stretched, right: stretched, top: stretched, bottom: stretched } };

async function lastRow(keys: object, run: object = { duration: 1 }) {
  const domain = { box: { min: [-1, -1], max: [1, 1] } };
  const fluid = { viscosity: 1, inertia: false, domain, spacing: 0.5, probes: { mid: [0, 0] }, ...keys };
  const engine = loadScene(flowScene(fluid, { run })).start(1);
  try {
    while (!engine.finished) engine.advance({ steps: 1000, time: Infinity });
    return engine.measure();
  } finally {
    await engine.close();
  }
}

test.each([
  [/0 is out of range without a polymer/, { viscosity: 0 }],
  [/0 is out of range without a polymer/, { viscosity: "0 Pa s" }],
  [/"giesekus" needs "mobility"/, { polymer: { model: "giesekus", ...MODE } }],
  [/mobility.*has no such number.*giesekus/s, { polymer: { mobility: 0.1, ...MODE } }],
  [/modes\.1.*needs "relaxation_time"/, { polymer: { modes: [MODE, { viscosity: 1 }] } }],
  [/every mode has its own/, { polymer: { viscosity: 2, modes: [MODE] } }],
  [/Maxwell fluid has no solvent/, { polymer: { model: "ucm", ...MODE } }],
  [/no memory/, { polymer: { model: "carreau", power_index: 0.5, stress: { xx: 1 }, ...MODE } }],
  [/no conformation has this stress at \(/, { polymer: { stress: { xy: "2 * x" }, ...MODE } }],
])("a polymer is refused with %s", async (words, keys) => {
  const error = await lastRow(keys).catch((thrown) => thrown);
  expect(error).toBeInstanceOf(InputError);
  expect(error.message).toMatch(words);
});

test("a stretch without bound stops the run, with its place, cause and remedy", async () => {
  const polymer = { viscosity: 1e-7, relaxation_time: 10, stress: { xx: 9e-3 } };
  const error = await lastRow({ ...EXTENSION, polymer }, { steps: 20, step: 0.02 }).catch((thrown) => thrown);
  expect(error).toBeInstanceOf(RunError);
  expect(error.message).toMatch(/lost its meaning at \(.*faster than they relax.*giesekus or fene-p/s);
});

test("a given stress relaxes, in a FENE-P fluid too", async () => {
  const stress = { xx: 3, xy: 1, yy: 0.5 };
  const start = await lastRow({ polymer: { model: "fene-p", extensibility: 10, stress, ...MODE } }, { duration: 1e-7 });
  expect(start.get("mid_polymer_stress_xx")).toBeCloseTo(3, 4);
  expect(start.get("mid_polymer_stress_xy")).toBeCloseTo(1, 4);
  const later = await lastRow({ polymer: { stress, ...MODE } });
  expect(later.get("mid_polymer_stress_xx")).toBeCloseTo(3 / Math.E, 3);
});

test("a strongly thinning fluid that starts in time finds its steady flow at once", async () => {
  const polymer = { model: "carreau", viscosity: 1, relaxation_time: 300, power_index: 0.2 };
  const keys = { viscosity: 0, polymer, spacing: 0.25, boundaries: { top: { velocity: ["1 - x^2", 0] } } };
  const [steady, stepped] = [await lastRow(keys, { until: "steady" }), await lastRow(keys, { steps: 1 })];
  expect(stepped.get("top_fx") / steady.get("top_fx")).toBeCloseTo(1, 5);
});

test("pressures at the ends of a channel drive a steady flow of Oldroyd-B fluid as Poiseuille's", async () => {
  const boundaries = { left: { pressure: 2.2 }, right: "outflow" };
  const row = await lastRow({ viscosity: 0.1, polymer: MODE, spacing: 0.2, boundaries }, { until: "steady" });
  expect(row.get("mid_vx")).toBeCloseTo(0.5, 2);
});

test("a polymer with no relaxation time is a viscous fluid", async () => {
  const lid = { boundaries: { top: { velocity: [1, 0] } } };
  const [plain, added] = await Promise.all([
    lastRow({ ...lid, viscosity: 2 }, { until: "steady" }),
    lastRow({ ...lid, polymer: { viscosity: 1, relaxation_time: 0 } }, { until: "steady" }),
  ]);
  expect(added).toEqual(plain);
});
