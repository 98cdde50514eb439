import { expect, test } from "vitest";
import type { Scene } from "../../../src/index.js";
import { loadScene } from "../../../src/scene/load.js";

type Fluid = NonNullable<Scene["fluid"]>;

const BOX: Fluid["domain"] = { box: { min: [0, 0], max: [1, 1] } };

const sceneOf = (fluid: Partial<Fluid>, rest: Partial<Scene> = {}): Scene => ({
  dimensions: 2,
  gravity: [0, -1],
  grains: [],
  fluid: { density: 1, viscosity: 0.1, domain: BOX, surface: { level: 0.5 }, refine: 0.4, ...fluid },
  run: { duration: 1 },
  ...rest,
});

async function lastRow(scene: Scene): Promise<Record<string, number>> {
  const engine = loadScene(scene).start(1);
  try {
    while (!engine.finished) engine.advance({ time: Infinity, steps: 100 });
    return Object.fromEntries(engine.measure());
  } finally {
    await engine.close();
  }
}

test("a pool at rest stays so, and its pressure is that of its depth", async () => {
  const row = await lastRow(sceneOf({ probes: { deep: [0.5, 0.1], air: [0.5, 0.9] } }, { run: { steps: 10 } }));
  expect(row.fluid_kinetic_energy).toBeLessThan(1e-20);
  expect(row.deep_pressure).toBeCloseTo(0.4, 10);
  expect(row.bottom_fy).toBeCloseTo(-0.5, 10);
  expect(row.air_pressure).toBeNaN();
});

test("the surface's step is of the second order", async () => {
  const surface = { level: "0.5 + 0.05 * cos(pi * x)", gauges: { wall: 0 } };
  const heights: number[] = [];
  for (const step of [0.04, 0.02, 0.01]) {
    heights.push((await lastRow(sceneOf({ surface }, { run: { duration: 0.8, step } }))).wall_height);
  }
  expect(Math.log2((heights[0] - heights[1]) / (heights[1] - heights[2]))).toBeGreaterThan(1.8);
});

test("an opening has the air's pressure, or one above it", async () => {
  const held = await lastRow(sceneOf({ boundaries: { bottom: { pressure: 0.5 } } }, { run: { steps: 10 } }));
  expect(held.fluid_area).toBeCloseTo(0.5, 10);
  const boundaries = { bottom: "outflow", left: "slip", right: "slip" } as const;
  const falling = await lastRow(sceneOf({ boundaries }, { run: { duration: 0.6 } }));
  expect(falling.surface_max_y).toBeCloseTo(0.5 - 0.6 ** 2 / 2, 3);
});

/** A cup that is filled from below, with a ledge round its brim. */
const overflowing = (pinned?: [number, number][]): Scene =>
  sceneOf(
    {
      domain: {
        polygon: {
          points: [
            [0, 0],
            [1, 0],
            [1, 1],
            [3, 1],
            [3, 2],
            [0, 2],
          ],
          sides: ["inlet", "walls", "ledge", "walls", "walls", "axis"],
        },
      },
      boundaries: { inlet: { velocity: [0, 0.1] }, axis: "slip" },
      surface: { level: 0.9, pinned },
    },
    { run: { duration: 3 } },
  );

test("an end goes round the brim of a cup, unless it is pinned there", async () => {
  const [spilt, held] = [await lastRow(overflowing()), await lastRow(overflowing([[1, 1]]))];
  for (const row of [spilt, held]) expect(row.fluid_area).toBeCloseTo(0.9 + 0.1 * 3, 2);
  // Only a wet ledge bears a force.
  expect(held.ledge_fy).toBe(0);
  expect(Math.abs(spilt.ledge_fy)).toBeGreaterThan(0);
  expect(held.surface_min_y).toBe(1);
  expect(spilt.surface_min_y).toBe(1);
});

test("a vessel that has run empty stops the run", async () => {
  const boundaries = { bottom: "outflow", left: "slip", right: "slip" } as const;
  await expect(lastRow(sceneOf({ boundaries }, { run: { duration: 2 } }))).rejects.toThrow(/No liquid is left/);
});

test.each<[RegExp, Partial<Fluid>, Partial<Scene>?]>([
  [/fluid.surface: no part of the surface/, { surface: { level: 2 } }],
  [/fluid.surface: no part of the surface/, { surface: { disc: { centre: [3, 3], radius: 1 } } }],
  [/fluid.surface.level: the formula has no finite value/, { surface: { level: "sqrt(x - 0.5)" } }],
  [/exclude each other/, { surface: { level: 0.5, disc: { radius: 1 } } }],
  [/pinned.0: this point is not on a wall/, { surface: { level: 0.5, pinned: [[0.5, 0.5]] } }],
  [/gauges.far: this is outside/, { surface: { level: 0.5, gauges: { far: 2 } } }],
  [/contact_angle: this has no effect/, { surface: { level: 0.5, contact_angle: 1 } }],
  [/quadrilaterals with a free surface/, { elements: "quadrilaterals" }],
  [/a direction that repeats/, {}, { periodic: { x: [0, 1] } }],
  [/followed for a given time/, {}, { run: { until: "rest" } }],
  [/the mesh would have about/, { spacing: 1e-6 }],
])("a scene is refused with %s", (message, fluid, rest) => {
  expect(() => loadScene(sceneOf(fluid, rest)).start(1)).toThrow(message);
});
