import { expect, test } from "vitest";
import { loadScene } from "../../src/scene/load.js";
import { creeping, giesekus, sheared } from "../../validation/cases/cut/scenes.js";
import { follow } from "../../validation/cases/support/follow.js";

const lastOf = async (scene) =>
  (
    await follow(scene, {}, (engine) => ({ row: engine.measure(), grains: engine.grains(), fields: engine.fields() }))
  ).at(-1);

const SHEAR = sheared({ at: [[0.45, 0.2]], length: 1, fluid: { refine: 0.5 }, run: { steps: 6, step: 0.1 } });

test.each([
  [{ "fluid.coupling": "fitted", "fluid.cut": {} }, /settings of the cut coupling/],
  [{ "fluid.elements": "triangles" }, /cut cells are quadrilaterals/],
  [{ "fluid.cut": { method: "fictitious-domain" }, "fluid.inertia": true }, /add its inertia/],
  [{ "fluid.cut": { ale_order: 1 }, "grains.0.fixed": true }, /no ALE scheme/],
  [{ "fluid.refine": 3000 }, /unknowns/],
])("%j is refused", (set, message) => {
  expect(() => loadScene(structuredClone(SHEAR), { set }).start(1)).toThrow(message);
});

test("a disc crosses the seam alike whether the mesh drifts with it or not, by every method", async () => {
  const own = await lastOf(SHEAR);
  for (const cut of [{ mesh: "uniform" }, { mesh: "deformed" }, { method: "multipliers", ale_order: 1 }]) {
    const { grains } = await lastOf({ ...SHEAR, fluid: { ...SHEAR.fluid, cut } });
    expect(grains.position[0]).toBeCloseTo(own.grains.position[0], 3);
    expect(grains.spin[2]).toBeCloseTo(own.grains.spin[2], 2);
  }
  expect(own.grains.position[0]).toBeLessThan(0);
});

test("the frame of a mesh that has drifted fills the box but for the disc", async () => {
  const [{ nodes, triangles, fields }] = (await lastOf(SHEAR)).fields;
  let area = 0;
  for (let at = 0; at < triangles.length; at += 3) {
    const [a, b, c] = [...triangles.subarray(at, at + 3)].map((node) => nodes.subarray(2 * node));
    area += ((b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0])) / 2;
  }
  expect(area).toBeCloseTo(1 - Math.PI / 100, 3);
  expect(nodes.every((place) => Math.abs(place) < 0.5 + 1e-12)).toBe(true);
  expect(fields[0].values.every((part) => Math.abs(part) < 0.51)).toBe(true);
});

test("a heavy disc lands on the floor, which then bears its weight less the buoyancy", async () => {
  const scene = creeping(
    0.1,
    [{ position: [0.03, 0.11] }],
    { density: 1, viscosity: 0.01, refine: 0.5, domain: { box: { min: [-0.3, 0], max: [0.3, 0.5] } } },
    { gravity: [0, -10], materials: { solid: { density: 3, young: 1e4 } }, run: { duration: 0.8, step: 0.02 } },
  );
  const { row, grains } = await lastOf(scene);
  expect(grains.position[1]).toBeCloseTo(0.1, 3);
  expect(row.get("fluid_fy") / (Math.PI / 10)).toBeCloseTo(1, 1);
  expect(row.get("contacts")).toBe(1);
});

test("a disc in the middle of a turning drum turns with it", async () => {
  const fluid = {
    domain: { annulus: { inner_radius: 0, outer_radius: 1 } },
    boundaries: { outer: { spin: 1 } },
    refine: 0.5,
  };
  const { grains } = await lastOf(
    creeping(0.2, [{ position: [0, 0] }], { ...fluid, ...giesekus(1) }, { run: { steps: 5, step: 0.1 } }),
  );
  expect(grains.spin[2]).toBeCloseTo(1, 2);
});

test("fixed discs that overlap are refused, and one that is thinner than three cells is warned of", async () => {
  const fixed = () => sheared({ at: [], fluid: { spacing: 0.25 }, run: { until: "steady" } });
  const engineOf = (...xs) =>
    loadScene({ ...fixed(), grains: xs.map((x) => ({ position: [x, 0], fixed: true })) }).start(1);
  expect(() => engineOf(0, 0.1)).toThrow(/grains/);
  const engine = engineOf(0);
  expect(engine.warnings.join()).toMatch(/less than 3 cells thick/);
  await engine.close();
});

test.each([
  ["a piston", 0, 0.005],
  ["a plate with slits", 0.1, 0.1],
])("%s pushes a disc as on a fitted mesh", async (_, start, tolerance) => {
  const speedWith = async (coupling) => {
    const domain = { box: { min: [0, 0], max: [1.4, 1] } };
    const walls = [{ plane: { point: [start, 0], normal: [1, 0] }, motion: { slide: [0.1, 0] } }];
    const fluid = { coupling, refine: 0.7, domain, boundaries: { right: "outflow" } };
    const scene = creeping(0.1, [{ position: [0.5, 0.5] }], fluid, { walls, run: { steps: 4, step: 0.1 } });
    return (await lastOf(scene)).grains.velocity[0];
  };
  expect(Math.abs((await speedWith("cut")) / (await speedWith("fitted")) - 1)).toBeLessThan(tolerance);
});
