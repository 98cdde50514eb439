import fc from "fast-check";
import { expect, test } from "vitest";
import { generateMesh } from "../../../src/fem/mesh/generate.js";
import { MeshMotion } from "../../../src/fem/mesh/motion.js";
import { Transfer } from "../../../src/fem/mesh/transfer.js";
import { LinearSolver } from "../../../src/sparse/index.js";
import { checkMesh } from "../../fem/mesh-checks.js";

const RUNS = { seed: 7, numRuns: 15 };
const between = (min, max) => fc.integer({ min: 0, max: 1000 }).map((at) => min + ((max - min) * at) / 1000);
const kinds = fc.constantFrom("triangles", "quadrilaterals");
const solver = new LinearSolver();

const square = ([x, y], half) => ({
  outline: { points: new Float64Array([-1, -1, 1, -1, 1, 1, -1, 1].map((sign, at) => sign * half + (at % 2 ? y : x))) },
});

const meshWith = (hole, kind, periodic = false) =>
  generateMesh({
    domain: { kind: "box", min: [0, 0], max: [1, 1] },
    holes: [hole],
    sizes: { largest: 0.2, aroundHoles: 16 },
    kind,
    periodic: [periodic, periodic],
  });

function shiftsOf(mesh, edges, shift) {
  const shifts = new Float64Array(mesh.nodes.length);
  for (const { nodes } of edges) for (const node of nodes) shifts.set(shift, 2 * node);
  return shifts;
}

test("a mesh whose whole rim is shifted goes with it, even across seams", () => {
  fc.assert(
    fc.property(kinds, fc.boolean(), between(0, 1), between(-3, 3), (kind, periodic, x, shift) => {
      const mesh = meshWith({ centre: [periodic ? x : 0.5, 0.4], radius: 0.2 }, kind, periodic);
      const motion = new MeshMotion(mesh, solver);
      const places = motion.placesFor(shiftsOf(mesh, [...mesh.boundaries, ...mesh.holes], [shift, 2 * shift]));
      const misses = places.map((place, at) => Math.abs(place - mesh.nodes[at] - shift * (1 + (at % 2))));
      // The factors are kept in single precision.
      expect(Math.max(...misses)).toBeLessThan(1e-4);
      expect(motion.isSound(places)).toBe(true);
    }),
    RUNS,
  );
});

test("a moved mesh that is called sound is a true mesh of the same area, and one that is crushed is not", () => {
  let sound = 0;
  fc.assert(
    fc.property(kinds, fc.boolean(), between(-0.15, 0.15), between(-0.15, 0.15), (kind, isRound, dx, dy) => {
      const mesh = meshWith(isRound ? { centre: [0.5, 0.5], radius: 0.15 } : square([0.5, 0.5], 0.15), kind);
      const motion = new MeshMotion(mesh, solver);
      expect(motion.isSound(motion.placesFor(shiftsOf(mesh, mesh.holes, [0.34, dy])))).toBe(false);
      const nodes = motion.placesFor(shiftsOf(mesh, mesh.holes, [dx, dy]));
      if (!motion.isSound(nodes)) return;
      sound++;
      expect(checkMesh({ ...mesh, nodes }).area).toBeCloseTo(checkMesh(mesh).area, 12);
    }),
    RUNS,
  );
  expect(sound).toBeGreaterThan(3);
});

const sample = (points, field) =>
  Float64Array.from({ length: points.length }, (_, at) => field(points[at & ~1], points[at | 1])[at % 2]);

test("a transfer keeps quadratic vectors and linear numbers", () => {
  fc.assert(
    fc.property(kinds, kinds, between(0.25, 0.3), between(-2, 2), (kind, otherKind, half, bend) => {
      const [from, to] = [meshWith(square([0.5, 0.5], 0.2), kind), meshWith(square([0.52, 0.47], half), otherKind)];
      const field = (x, y) => [1 + x - bend * x * y, y * y + bend * x * x];
      const transfer = new Transfer(from, to.nodes);
      const exact = sample(to.nodes, field);
      const misses = transfer.vectors(sample(from.nodes, field)).map((value, at) => Math.abs(value - exact[at]));
      expect(Math.max(...misses)).toBeLessThan(1e-9);

      const plane = ({ nodes, corners }) =>
        Float64Array.from({ length: corners }, (_, at) => 2 + bend * nodes[2 * at] - nodes[2 * at + 1]);
      const found = new Float64Array(to.corners);
      transfer.linear(plane(from), found);
      expect(Math.max(...plane(to).map((value, at) => Math.abs(value - found[at])))).toBeLessThan(1e-9);
    }),
    RUNS,
  );
});

test("a transfer finds points in any period, and those that a hole has covered", () => {
  fc.assert(
    fc.property(kinds, between(0, 1), between(-3, 3), between(-3, 3), (kind, centre, x, y) => {
      const mesh = meshWith({ centre: [centre, 0.9], radius: 0.15 }, kind, true);
      const field = (x, y) => [Math.sin(2 * Math.PI * x), Math.cos(2 * Math.PI * y)];
      const points = new Float64Array([x, y, centre + 0.14, 0.9]);
      const found = new Transfer(mesh, points).vectors(sample(mesh.nodes, field));
      const depth = 0.15 - Math.hypot(...[x - centre, y - 0.9].map((way) => way - Math.round(way)));
      const reaches = [Math.max(depth, 0), 0.01].map((depth) => 0.03 + 4 * Math.PI * depth);
      for (const [at, value] of sample(points, field).entries())
        expect(Math.abs(found[at] - value)).toBeLessThan(reaches[at >> 1]);
    }),
    RUNS,
  );
});
