import fc from "fast-check";
import { expect, test } from "vitest";
import { evaluate } from "../../src/compute/expression.js";
import { Quad } from "../../src/fem/cut/quad.js";
import { cutCell, shareOf } from "../../src/fem/cut/rules.js";
import { Air } from "../../src/flow/extrusion/air.js";
import { developedInflow } from "../../src/flow/extrusion/inflow.js";
import { loadScene } from "../../src/scene/load.js";
import { passing, slit, swelling } from "../../validation/cases/extrusion/scenes.js";
import { follow } from "../../validation/cases/support/follow.js";

const lastOf = async (scene) =>
  (
    await follow(scene, {}, (engine) => ({ row: engine.measure(), fields: engine.fields(), lines: engine.samples() }))
  ).at(-1);

test("a cell's rule covers just what a sheet leaves of it", () => {
  const quad = new Quad().set([0, 0, 1, 0, 1, 1, 0, 1], [0, 1, 2, 3], 0);
  const heights = fc.array(fc.integer({ min: -8, max: 16 }), { minLength: 4, maxLength: 4 });
  const property = fc.property(heights, fc.constantFrom(1, -1), (eighths, side) => {
    const [xs, ys] = [Float64Array.of(-0.5, 0, 0.4, 1), Float64Array.from(eighths, (own) => own / 8)];
    let below = 0;
    for (let x = 0.0005; x < 1; x += 0.001) {
      const at = x < 0.4 ? 1 : 2;
      const height = ys[at] + ((ys[at + 1] - ys[at]) * (x - xs[at])) / (xs[at + 1] - xs[at]);
      below += 0.001 * Math.min(Math.max(height, 0), 1);
    }
    expect(shareOf(cutCell(quad, [new Air([{ xs, ys, side }])]).fluid)).toBeCloseTo(side > 0 ? below : 1 - below, 4);
  });
  fc.assert(property, { seed: 6, numRuns: 300 });
});

test("the developed inflow of a PTT fluid has its closed form, on a slanted inlet", () => {
  // With a wall stress of 1: γ̇ = τ (1 + 2 ε λ² τ²) / η.
  const [epsilon, time] = [0.25, 3];
  const cubic = 2 * epsilon * time ** 2;
  const polymer = { model: "ptt", solvent: 0, modes: [{ viscosity: 1, relaxationTime: time, parameter: epsilon }] };
  const ends = [
    [-0.6, 0.8],
    [0.6, -0.8],
  ];
  const inflow = developedInflow({ ends, areWalls: [true, true] }, 2 * (1 / 3 + cubic / 5), { viscosity: 1, polymer });
  for (const s of [0, 0.3, -0.8, 1]) {
    const speed = (1 - s ** 2) / 2 + (cubic * (1 - s ** 4)) / 4;
    const [u, v] = inflow.map((part) => evaluate(part, [0.6 * s, -0.8 * s, 0]));
    expect(Math.hypot(u - 0.8 * speed, v - 0.6 * speed)).toBeLessThan(1e-3);
  }
});

const JET = swelling(0, { ...slit(1, 2, 0.5), refine: 0.3 }, { duration: 1, step: 0.1 });

test("a whole die swells as its half does, and its frame ends at the surface", async () => {
  const upper = [
    [2, 2],
    [0, 2],
    [0, 1],
    [-1, 1],
  ];
  const points = [...upper, ...upper.map(([x, y]) => [x, -y]).reverse()];
  const sides = ["walls", "walls", "walls", "inlet", "walls", "walls", "walls", "end"];
  const fluid = {
    ...JET.fluid,
    domain: { polygon: { points, sides } },
    boundaries: { end: "outflow", inlet: { flow_rate: 2 } },
    surface: { box: { min: [-2, -1], max: [3, 1] }, pinned: [points[2], points[5]], tension: 0.5 },
    probes: { air: [1, 1.5] },
  };
  const [half, whole] = [await lastOf(JET), await lastOf({ ...JET, fluid })];
  expect(half.row.get("swell_ratio")).toBeGreaterThan(1.05);
  expect(whole.row.get("swell_ratio")).toBeCloseTo(half.row.get("swell_ratio"), 2);
  expect(whole.row.get("air_vx")).toBeNaN();
  expect(new Set(whole.lines[0].columns.get("part")).size).toBe(2);
  const [{ nodes, triangles }] = whole.fields;
  let area = 0;
  for (let at = 0; at < triangles.length; at += 3) {
    const [a, b, c] = [...triangles.subarray(at, at + 3)].map((node) => nodes.subarray(2 * node));
    area += ((b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0])) / 2;
  }
  expect(area).toBeCloseTo(whole.row.get("fluid_area"), 1);
});

test("a surface that reaches a wall stops the run", async () => {
  const low = structuredClone(JET);
  for (const corner of [2, 3]) low.fluid.domain.polygon.points[corner][1] = 1.03;
  await expect(lastOf(low)).rejects.toThrow(/has reached a wall/);
});

const WITH_GRAIN = passing({ weissenberg: 0.2, radius: 0.1, start: -1, duration: 1, fluid: { refine: 0.3 } });

test.each([
  [{ "fluid.surface": { level: 1 } }, /cannot move on cut cells/],
  [{ "fluid.surface.pinned.1": [0, 2] }, /only an end that starts at it/],
  [{ "fluid.surface": { disc: { centre: [2, 1], radius: 0.5 } } }, /a height over x/],
  [{ "fluid.domain.polygon.points.3": [-1, 2] }, /straight above the surface/],
  [{ "fluid.domain.polygon.points.2": [5, 2] }, /only move along y/],
  [{ "fluid.cut": { mesh: "deformed" } }, /does not follow a free surface/],
  [{ "fluid.cut": { method: "fictitious-domain" } }, /fill the air/],
  [{ "grains.0.position": [2, 1] }, /grains stay under the surface/],
  [{ "fluid.boundaries.walls": { flow_rate: 1 } }, /one straight side/],
  [{ "fluid.boundaries.axis": "outflow" }, /"axis" is neither/],
  [{ "fluid.polymer.mobility": 0.9, "fluid.polymer.relaxation_time": 5 }, /stress stops rising/],
])("%j is refused", (set, message) => {
  expect(() => loadScene(structuredClone(WITH_GRAIN), { set }).start(1)).toThrow(message);
});
