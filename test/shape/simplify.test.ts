import fc from "fast-check";
import { expect, test } from "vitest";
import { IDENTITY } from "../../src/compute/quaternion.js";
import { Random } from "../../src/compute/random.js";
import { vectorAt } from "../../src/compute/vector.js";
import { revolve } from "../../src/shape/builtin/revolve.js";
import { cylinder, nut, platonic } from "../../src/shape/builtin.js";
import { extentAlong } from "../../src/shape/descriptors.js";
import { solidAngle } from "../../src/shape/geometry/solid-angle.js";
import { scaled, stretched } from "../../src/shape/geometry/transform.js";
import { massProperties } from "../../src/shape/mass.js";
import { vertexCount } from "../../src/shape/mesh.js";
import { prepareMesh } from "../../src/shape/prepare.js";
import { WEIGHTINGS } from "../../src/shape/simplify/quadrics.js";
import { PLACEMENTS, simplify } from "../../src/shape/simplify/simplify.js";
import { sphereMesh } from "../../src/shape/sphere-mesh.js";
import { simplification } from "../../validation/cases/scanned/simplification.js";
import {
  bowl,
  eulerCharacteristic,
  expectClosedManifold,
  expectNear,
  expectSound,
  insideOut,
  joined,
  mapped,
  placed,
  runs,
  seeds,
  spikyBall,
  voxels,
} from "./solids.js";

const options = fc.record({
  placement: fc.constantFrom(...PLACEMENTS),
  weighting: fc.constantFrom(...WEIGHTINGS),
  keepVolume: fc.boolean(),
});

const sieve = () => voxels(7, (x, y, z) => z < 2 && (x % 2 === 0 || y % 2 === 0));

const AWKWARD = {
  "a spiky ball": (seed) => spikyBall(300, seed, 0.6),
  "a thin bowl": () => bowl(0.01, 10, 20),
  "a thin hollow ball": () => joined(sphereMesh(200), insideOut(scaled(sphereMesh(170), 0.96))),
  "a plate with nine holes": sieve,
  "a needle of slivers": (seed) => stretched(spikyBall(200, seed, 0.1), [1000, 1, 0.1]),
  "a twisted blade": (seed) =>
    mapped(stretched(spikyBall(400, seed, 0.02), [1, 0.02, 1]), ([x, y, z]) => [x, y + 0.2 * x * z, z]),
};

test.each(Object.keys(AWKWARD))("%s stays manifold and never crosses itself, under any options", (name) => {
  const check = (seed, vertices, chosen) => {
    const original = placed(AWKWARD[name](seed), seed % 2 ? new Random(seed).orientation() : IDENTITY);
    const { surface, notes } = prepareMesh(original, { vertices, ...chosen });
    expectSound(surface);
    expect(eulerCharacteristic(surface)).toBe(eulerCharacteristic(original));
    expect(massProperties(surface).volume).toBeGreaterThan(0);
    if (vertices >= 100 || vertexCount(surface) <= vertices) expect(vertexCount(surface)).toBe(vertices);
    else expect(notes[0]).toContain(`to ${vertexCount(surface)} vertices, not ${vertices}`);
  };
  fc.assert(fc.property(seeds, fc.integer({ min: 4, max: 150 }), options, check), runs(12));
});

test("a ball reaches a tetrahedron under any options", () => {
  const check = (seed, chosen) => {
    expect(vertexCount(simplify(spikyBall(100, seed, 0.3), 4, chosen).mesh)).toBe(4);
  };
  fc.assert(fc.property(seeds, options, check), runs(40));
});

test("the constraint keeps the volume, and the grain keeps the original's mass properties", () => {
  const original = spikyBall(2000, 3, 0.02);
  for (const placement of PLACEMENTS) {
    const { surface, mass } = prepareMesh(original, { vertices: 50, placement, keepVolume: true });
    expect(mass).toEqual(massProperties(original));
    expectNear(massProperties(surface).volume, mass.volume, 1e-12);
  }
});

test("on a ball the placements rank as Feng says, and the endpoint one invents no vertex", () => {
  const ball = sphereMesh(2000);
  const [endpoint, edge, optimal] = PLACEMENTS.map(
    (placement) => simplify(ball, 100, { placement, keepVolume: false }).mesh,
  );
  expect(massProperties(optimal).volume).toBeGreaterThan(massProperties(edge).volume);
  expect(massProperties(optimal).volume).toBeGreaterThan(massProperties(endpoint).volume);
  const known = new Set(ball.positions);
  expect(endpoint.positions.every((value) => known.has(value))).toBe(true);
});

test.each([
  ["a cube", () => true, 8],
  ["an angle", (x, y) => x < 3 || y < 3, 12],
  ["a frame", (x, y) => x < 2 || x > 5 || y < 2 || y > 5, 16],
])("the flat faces of %s shrink to its corners", (_, filled, corners) => {
  for (const turn of [IDENTITY, new Random(1).orientation()]) {
    const { surface, mass } = prepareMesh(placed(voxels(8, filled), turn), { vertices: corners });
    expectSound(surface);
    expect(vertexCount(surface)).toBe(corners);
    expectNear(massProperties(surface).area, mass.area, 1e-6);
    expectNear(massProperties(surface).inertia[0], mass.inertia[0], 1e-6);
  }
});

test("long fans and edges of no length are contracted", () => {
  const rod = simplify(cylinder(1, 50, 600).surface, 24).mesh;
  expectSound(rod);
  expectNear(massProperties(rod).inertia[2], cylinder(1, 50, 600).mass.inertia[2], 0.01);
  const snapped = mapped(
    voxels(8, () => true),
    (point) => point.map((part) => 2 * Math.round(part / 2)),
  );
  const cube = simplify(snapped, 8).mesh;
  expectSound(cube);
  expectNear(massProperties(cube).area, 6 * 64, 1e-6);
});

test("a thin tube grows no spikes along its own wall", () => {
  const profile = [
    [1, 0],
    [1, 1],
    [0.98, 1],
    [0.98, 0],
    [1, 0],
  ].map(([radius, z]) => ({ radius, z }));
  const { positions, triangles } = revolve(profile, 40);
  const tube = { positions: positions.slice(0, 3 * 160), triangles: triangles.map((vertex) => vertex % 160) };
  const { mesh } = simplify(tube, 60);
  expectSound(mesh);
  expect(extentAlong(mesh, [0, 0, 1])).toBeLessThan(1.5);
});

test("small cavities under the skin stay inside", () => {
  const tiny = insideOut(platonic("tetrahedron", 0.004).surface);
  const spots = scaled(sphereMesh(30), 0.97).positions;
  const centres = Array.from({ length: 30 }, (_, i) => vectorAt(spots, i));
  const original = joined(sphereMesh(600), ...centres.map((centre) => placed(tiny, IDENTITY, centre)));
  const { mesh } = simplify(original, 4 * 30 + 25);
  expectSound(mesh);
  for (const centre of centres) expect(solidAngle(mesh.positions, mesh.triangles, centre)).toBeCloseTo(0, 6);
});

test("pieces that already overlap, or are pinched together, are still simplified", () => {
  const pair = joined(sphereMesh(500), placed(sphereMesh(400), IDENTITY, [1, 0, 0]));
  const { surface, notes } = prepareMesh(pair, { vertices: 40 });
  expectClosedManifold(surface);
  expect(vertexCount(surface)).toBe(40);
  expect(notes.join()).toMatch(/crosses or touches itself/);
  const pinched = simplify(
    voxels(6, (x, y, z) => x < 3 === y < 3 && y < 3 === z < 3),
    16,
  ).mesh;
  expectClosedManifold(pinched);
  expectNear(massProperties(pinched).area, 108, 1e-6);
});

test("the result scales exactly, and keeps its volume far from the origin", () => {
  const mesh = bowl(0.05, 12, 24);
  for (const factor of [2 ** -30, 1024]) {
    expect(simplify(scaled(mesh, factor), 60).mesh).toEqual(scaled(simplify(mesh, 60).mesh, factor));
  }
  const far = simplify(placed(mesh, IDENTITY, [1e6, 1e6, 1e6]), 60).mesh;
  expectNear(massProperties(far).volume, massProperties(mesh).volume, 1e-6);
});

test("what cannot be done is said", () => {
  const ring = nut({ width: 1 }).surface;
  expect(prepareMesh(ring, { vertices: 5 }).notes[0]).toMatch(/not 5: .* the hole through it/);
  expect(prepareMesh(ring, { vertices: 500 }).notes[0]).toMatch(/Kept all 222/);
  expect(() => prepareMesh(ring, { vertices: 3 })).toThrow(/whole number from 4/);
  expect(() => simplify({ ...ring, triangles: ring.triangles.slice(3) }, 50)).toThrow(/not a closed surface/);
});

test("the validation case passes", async () => {
  const checks = await simplification.run({ full: false, folder: "" });
  expect(checks.filter((check) => !check.passed)).toEqual([]);
  expect(checks).toHaveLength(14);
});
