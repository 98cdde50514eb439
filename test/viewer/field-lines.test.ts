import { expect, test } from "vitest";
import { arrows, contours, streamlines } from "../../src/run/drawing/field-lines.js";
import { Locator } from "../../src/run/drawing/locator.js";
import { fieldColouring } from "../../src/run/drawing/quantities.js";
import { rimOf } from "../../src/run/drawing/strokes.js";
import { bernoulli, pastCylinder, ring } from "./runs.js";

const EVERYWHERE = { min: [-9, -9, 0], max: [9, 9, 0] };
const pieces = (ends) => Array.from({ length: ends.length / 6 }, (_, i) => [...ends.subarray(6 * i, 6 * i + 6)]);

test("the contours of the radius are whole circles", () => {
  const mesh = ring(pastCylinder, Math.hypot);
  const found = pieces(contours(mesh, mesh.fields[1].values, { low: 1.05, high: 2.95 }));
  const length = found.reduce((sum, [x, y, , u, v]) => sum + Math.hypot(u - x, v - y), 0);
  // Radii of 1.2, 1.4, … 2.8.
  expect(length / (2 * Math.PI * 18)).toBeCloseTo(1, 2);
  for (const [x, y] of found) expect(5 * Math.hypot(x, y)).toBeCloseTo(Math.round(5 * Math.hypot(x, y)), 1);
});

/** The most that the stream function changes along a streamline past the cylinder, on a mesh of so many rings. */
function drift(rings) {
  const mesh = ring(pastCylinder, bernoulli, [rings, 4 * rings]);
  const psi = (x, y) => y * (1 - 1 / (x * x + y * y));
  const lines = [];
  let end = "";
  for (const [x, y, , u, v] of pieces(streamlines(new Locator(mesh), mesh.fields[0].values, EVERYWHERE, 0.3))) {
    if (end !== `${x} ${y}`) lines.push([]);
    lines.at(-1).push(psi(x, y));
    end = `${u} ${v}`;
  }
  expect(lines.filter((line) => line.length > 50).length).toBeGreaterThan(12);
  return Math.max(...lines.filter((line) => line.length > 2).map((line) => Math.max(...line) - Math.min(...line)));
}

test("streamlines keep their stream function, to second order in the mesh's spacing", () => {
  expect(Math.log2(drift(12) / drift(24))).toBeCloseTo(2, 0);
});

test("closed streamlines end, and arrows show the vector at their middle", () => {
  const mesh = ring((x, y) => [-y, x], Math.hypot);
  const [locator, { values }] = [new Locator(mesh), mesh.fields[0]];
  const length = pieces(streamlines(locator, values, EVERYWHERE, 0.3)).length * (0.3 / 9);
  const ringArea = 8 * Math.PI;
  expect(length / (ringArea / 0.3)).toBeCloseTo(1, 0);
  const shafts = pieces(arrows(locator, values, EVERYWHERE, 0.3, 3)).filter((_, i) => i % 3 === 0);
  expect(shafts.length).toBeGreaterThan(150);
  for (const [x, y, , u, v] of shafts) {
    expect([u - x, v - y]).toEqual([expect.closeTo(-0.05 * (y + v), 9), expect.closeTo(0.05 * (x + u), 9)]);
  }
  expect(locator.vectorAt(values, [0.5, 0])).toBeUndefined();
});

test("a ring's rim is its two circles", () => {
  const { nodes, triangles } = ring(pastCylinder, () => 0);
  const radii = Array.from(rimOf(triangles, nodes.length / 2), (node) =>
    Math.hypot(nodes[2 * node], nodes[2 * node + 1]).toFixed(9),
  );
  expect(radii).toHaveLength(2 * 2 * 96);
  expect(new Set(radii.map(Number))).toEqual(new Set([1, 3]));
});

test("the scale of vorticity passes over a peak that has many nodes and little area", () => {
  const mesh = ring(pastCylinder, (x, y) => (Math.hypot(x, y) < 1.5 ? 100 : x));
  // The inner half of the rings shrinks to a speck.
  const nodes = mesh.nodes.map((value, k) =>
    Math.hypot(mesh.nodes[k & ~1], mesh.nodes[k | 1]) < 2 ? value / 1000 : value,
  );
  const highOf = (name) => fieldColouring(name, [{ ...mesh, nodes, fields: [{ ...mesh.fields[1], name }] }]).scale.high;
  expect([highOf("pressure"), highOf("vorticity")]).toEqual([100, expect.closeTo(3, 0)]);
});
