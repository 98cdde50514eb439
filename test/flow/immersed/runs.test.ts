import { expect, test } from "vitest";
import { check } from "../../../src/index.js";
import { loadScene } from "../../../src/scene/load.js";
import { createEngine } from "../../../src/scene/simulation.js";

const BOX = { box: { min: [0, 0], max: [1, 1] } };
const sceneWith = (grains, fluid = {}, rest = {}) => ({
  dimensions: 2,
  materials: { gel: { density: 1000, young: 1e4, poisson: 0.3 } },
  shapes: { body: { disc: { radius: 0.15 } } },
  grains,
  fluid: { viscosity: 100, coupling: "immersed", domain: BOX, refine: 0.4, ...fluid },
  run: { steps: 6, step: 0.1 },
  ...rest,
});
const MIDDLE = { position: [0.5, 0.5] };
const SHEAR = { boundaries: { top: { velocity: [0.5, 0] }, bottom: { velocity: [-0.5, 0] } } };
const PERIODIC = { periodic: { x: [0, 1] } };

async function lastRow(scene) {
  const engine = loadScene(scene).start(1);
  try {
    while (!engine.finished) engine.advance({ steps: 100, time: Infinity });
    return Object.fromEntries(engine.measure());
  } finally {
    await engine.close();
  }
}

test("a rigid disc across the seam of a shear cell spins as one in its middle does", async () => {
  const spinAt = async (x) =>
    (
      await lastRow(
        sceneWith(
          [{ position: [x, 0.5], rigid: true }],
          { ...SHEAR, inertia: false, refine: 1, spacing: 0.1 },
          PERIODIC,
        ),
      )
    ).grain0_spin;
  const [middle, across] = [await spinAt(0.5), await spinAt(0)];
  expect(middle).toBeGreaterThan(-0.5);
  expect(middle).toBeLessThan(-0.45);
  expect(across / middle).toBeCloseTo(1, 4);
});

test("a soft disc in a drum turns with it", async () => {
  const drum = {
    domain: { annulus: { inner_radius: 0, outer_radius: 0.5 } },
    boundaries: { outer: { spin: 1 } },
    inertia: false,
  };
  const row = await lastRow(sceneWith([{ position: [0.2, 0] }], drum));
  expect(row.grain0_spin).toBeCloseTo(1, 1);
  expect(Math.atan2(row.grain0_y, row.grain0_x)).toBeCloseTo(0.6, 1);
});

test("a driven disc feels the drag of a fixed one in the opposite stream", async () => {
  const fluid = (speed) => ({
    inertia: false,
    boundaries: { top: { velocity: [speed, 0] }, bottom: { velocity: [speed, 0] } },
  });
  const driven = await lastRow(sceneWith([{ ...MIDDLE, motion: { slide: [-1, 0] } }], fluid(0), PERIODIC));
  const fixed = await lastRow(sceneWith([{ ...MIDDLE, fixed: true }], fluid(1), PERIODIC));
  expect(driven.grain0_x).toBeCloseTo(0.9, 12);
  expect(driven.fluid_fx / fixed.fluid_fx).toBeCloseTo(1, 1);
});

test("a light disc rises as fast as one that is as much heavier sinks", async () => {
  const speedAt = async (density) =>
    (
      await lastRow(
        sceneWith(
          [MIDDLE],
          {},
          { gravity: [0, -0.1], materials: { gel: { density, young: 1e6 } }, run: { steps: 12, step: 0.25 } },
        ),
      )
    ).grain0_vy;
  expect((await speedAt(50)) / (await speedAt(1950))).toBeCloseTo(-1, 1);
});

const beam = (soft, material, immersed) =>
  sceneWith(
    [
      {
        ...MIDDLE,
        soft: {
          holds: [{ name: "clamp", region: { box: { min: [0, 0], max: [0.2, 1] } } }],
          probes: { tip: [0.8, 0.5] },
          ...soft,
        },
      },
    ],
    { viscosity: 1, inertia: false, refine: 1, immersed: { cells: [16, 16], ...immersed } },
    {
      shapes: { body: { rectangle: { size: [0.6, 0.05] } } },
      materials: { gel: material },
      run: { steps: 8, step: 1 },
    },
  );
/** P L³ / 3 E I */
const BENDING = (-4 * 0.6 ** 3) / (1e6 * 0.05 ** 3);
const pushed = (force) => ({ loads: [{ region: { box: { min: [0.8, 0], max: [1, 1] } }, force }] });

test("a clamped beam bends as Euler and Bernoulli say, and its clamp bears the load", async () => {
  const row = await lastRow(beam(pushed([0, -1]), { young: 1e6, poisson: 0, damping_time: 0.5 }));
  expect(row.tip_uy / BENDING).toBeCloseTo(1, 1);
  expect(row.clamp_fy).toBeCloseTo(-1, 2);
});

test("a clamp of ISPM bears the load too", async () => {
  const row = await lastRow(
    beam(
      pushed([0, -1]),
      { young: 1e6, poisson: 0, damping_time: 0.5 },
      { method: "ispm", element: "q1q1", cells: [32, 32] },
    ),
  );
  expect(row.clamp_fy).toBeCloseTo(-1, 1);
  expect(row.tip_uy / BENDING).toBeCloseTo(1, 0.5);
});

test("a clamped bar that starts on the floor does not sink through it", async () => {
  const soft = { holds: [{ region: { box: { min: [0, 0], max: [0.2, 1] } } }], probes: { tip: [0.8, 0] } };
  const bar = {
    shapes: { body: { rectangle: { size: [0.6, 0.1] } } },
    materials: { gel: { density: 3000, young: 1e4 } },
  };
  const row = await lastRow(
    sceneWith([{ position: [0.5, 0.05], soft }], {}, { ...bar, gravity: [0, -1], run: { steps: 8, step: 1 } }),
  );
  expect(row.contacts).toBe(1);
  expect(row.tip_uy).toBeGreaterThan(0);
});

test("a driven plate that starts on a clamped block presses it down", async () => {
  const soft = { holds: [{ region: { box: { min: [0, -1], max: [1, 0] } } }], probes: { lid: [0.5, 0.3] } };
  const grains = [
    { shape: "block", position: [0.5, 0.15], soft },
    { shape: "plate", position: [0.5, 0.35], motion: { slide: [0, -0.01] } },
  ];
  const shapes = { block: { rectangle: { size: [0.3, 0.3] } }, plate: { rectangle: { size: [0.5, 0.1] } } };
  const row = await lastRow(sceneWith(grains, { viscosity: 1 }, { shapes, run: { steps: 6, step: 1 } }));
  expect(row.lid_uy).toBeLessThan(-0.06);
  expect(row.lid_uy).toBeGreaterThan(-0.08);
});

test("a soft disc of a tenth of the fluid's density springs back, and gains no energy", async () => {
  const materials = { gel: { density: 100, young: 1e4, poisson: 0.4 } };
  const grains = [{ ...MIDDLE, soft: { stretch: [1.3, 1 / 1.3] } }];
  const energyAfter = async (steps) => {
    const row = await lastRow(sceneWith(grains, { viscosity: 1 }, { materials, run: { steps } }));
    return row.kinetic_energy + row.fluid_kinetic_energy + row.elastic_energy;
  };
  expect(await energyAfter(16)).toBeLessThan(await energyAfter(1));
});

test("a membrane across a channel lets hardly anything through", async () => {
  const holds = [0, 1].map((y) => ({ region: { box: { min: [0, y - 1e-6], max: [1, y + 1e-6] } } }));
  const fluid = { inertia: false, refine: 1, boundaries: { left: { pressure: 1200 }, right: { pressure: 0 } } };
  const rest = {
    shapes: { body: { rectangle: { size: [0.1, 1] } } },
    materials: { gel: { young: 1e9, damping_time: 0.5 } },
  };
  const row = await lastRow(
    sceneWith([{ ...MIDDLE, soft: { holds } }], fluid, { ...rest, run: { steps: 4, step: 2 } }),
  );
  // The open channel would pass 1 m²/s.
  expect(Math.abs(row.right_flow_rate)).toBeLessThan(0.002);
});

test("an element that is crushed is named with its grain and step", async () => {
  const loads = [{ pressure: 2e4, factor: "t" }];
  const materials = { gel: { young: 1e4, poisson: 0, law: "st-venant-kirchhoff" } };
  const scene = sceneWith(
    [{ ...MIDDLE, soft: { loads } }],
    { boundaries: { top: "outflow" } },
    { materials, run: { steps: 30, step: 0.1 } },
  );
  await expect(lastRow(scene)).rejects.toThrow(/Element \d+ of grain 0 \(grains.0\) is inverted at .* in step \d+/);
});

const POLYMER = { viscosity: 50, polymer: { viscosity: 50, relaxation_time: 1 }, inertia: false };

test("a polymer slows a disc's spin as it does on cut cells", async () => {
  const rest = { ...PERIODIC, materials: { gel: { density: 100, young: 1e5 } }, run: { steps: 12, step: 0.2 } };
  const spinUnder = async (coupling) =>
    (await lastRow(sceneWith([MIDDLE], { ...SHEAR, ...POLYMER, coupling, refine: 0.6 }, rest))).grain0_spin;
  const [immersed, cut] = [await spinUnder("immersed"), await spinUnder("cut")];
  expect(cut).toBeGreaterThan(-0.44);
  expect(immersed / cut).toBeCloseTo(1, 1.2);
});

test("a resume changes no bit in a polymer, on meshes that are graded anew", async () => {
  const fluid = {
    ...POLYMER,
    domain: { box: { min: [0, 0], max: [6, 1] } },
    boundaries: { top: { velocity: [1, 0] } },
  };
  const loaded = loadScene(sceneWith([MIDDLE], fluid, { periodic: { x: [0, 6] }, run: { steps: 14, step: 0.2 } }));
  const first = loaded.start(1);
  const linesOf = (engine) => String(engine.stepper.background.finder.lines);
  const lines = linesOf(first);
  first.advance({ steps: 5, time: Infinity });
  const second = createEngine(loaded.simulation, { threads: 1, state: structuredClone(first.save()) });
  const linesAtPause = linesOf(second);
  for (const engine of [first, second]) engine.advance({ steps: 9, time: Infinity });
  expect(new Set([lines, linesAtPause, linesOf(second)]).size).toBe(3);
  expect(second.measure()).toEqual(first.measure());
  await Promise.all([first.close(), second.close()]);
});

test("a soft grain brings the coupling, and leaves the others rigid", async () => {
  const scene = sceneWith([{ position: [0.25, 0.5], soft: true }, { position: [0.75, 0.5] }], { coupling: "fitted" });
  expect((await check(scene)).choices["fluid.coupling"].value).toBe("immersed");
  const engine = loadScene(scene).start(1);
  expect([...new Set(engine.fields()[1].owners)]).toEqual([0]);
  await engine.close();
});

const RING = { annulus: { inner_radius: 0, outer_radius: 1 } };
test.each([
  [sceneWith([MIDDLE], { core: 0.8 }), /fluid.core: this does not go with immersed grains/],
  [
    sceneWith([MIDDLE], { domain: RING, immersed: { method: "ispm" } }),
    /immersed.method: this needs a mesh of straight lines/,
  ],
  [sceneWith([MIDDLE], { spacing: 0.1, immersed: { cells: [8, 8] } }), /already gives the mesh/],
  [sceneWith([MIDDLE], { refine: 1000 }), /elements to suit the fluid's mesh/],
  [sceneWith([{ ...MIDDLE, soft: true, rigid: true }]), /either soft or rigid/],
  [sceneWith([MIDDLE], {}, { materials: { gel: { poisson: 0.5 } } }), /some give in its volume/],
  [sceneWith([MIDDLE], {}, { materials: { gel: { yield_stress: 1 } } }), /they are elastic/],
  [sceneWith([{ ...MIDDLE, soft: { probes: { far: [0.9, 0.9] } } }]), /probes.far: this point is not on the grain/],
  [
    sceneWith([{ ...MIDDLE, soft: { holds: [{ region: { disc: { radius: 0.1 } } }] } }]),
    /holds.0.region: no free node/,
  ],
  [sceneWith([MIDDLE, { position: [0.6, 0.5] }]), /overlaps grain/],
  [sceneWith([MIDDLE, { ...MIDDLE, size: 0.03 }], { refine: 0.3 }), /grain 1 overlaps grain 0/],
  [sceneWith([{ position: [0.1, 0.5] }]), /overlaps the fluid's boundary "left"/],
])("refusal %#", async (scene, message) => {
  await expect(check(scene)).rejects.toThrow(message);
});
