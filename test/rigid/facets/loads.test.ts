import { describe, expect, test } from "vitest";
import { fromAxisAngle, IDENTITY, multiply } from "../../../src/compute/quaternion.js";
import { Random } from "../../../src/compute/random.js";
import { add, distance, norm, normalize, scale, vectorAt, ZERO } from "../../../src/compute/vector.js";
import { box, cylinder, nut, platonic, subdividedIcosahedron, tetromino } from "../../../src/shape/builtin.js";
import { CONCAVE, CONVEX, CUBE, ELASTIC, expectClose, FLOOR, grain, RING } from "../support.js";
import { AXES, trianglesOf } from "../twin.js";
import { descentOf, gridSlab, probe, SHARE, touchingPair } from "./support.js";
import { HALF_SPACE, planesOf, pressAllPairs } from "./twin.js";

const [X, Y, Z] = AXES;
const ON_FLOOR = { walls: [FLOOR] };
const ON_EDGE = fromAxisAngle(X, Math.PI / 4);
const ON_CORNER = fromAxisAngle(normalize([1, -1, 0]), Math.acos(1 / Math.sqrt(3)));
const POLYHEDRA = [...CONVEX, CUBE, platonic("icosahedron", 1), platonic("octahedron", 1)];
const PRISMS = [tetromino("Z", 1), tetromino("T", 1), tetromino("L", 1), RING];

/** Its lowest point lies this far under z = 0. */
function sunk(solid, orientation, depth, [x, y] = [0, 0]) {
  const heights = trianglesOf(grain(solid, { orientation })).flatMap((corners) => corners.map((corner) => corner[2]));
  return grain(solid, { orientation, position: [x, y, -Math.min(...heights) - depth] });
}

describe("a unit cube sunk into a plane", () => {
  const depth = 0.01;
  /** Facets at the angle θ to the plane push with this share of k V. */
  const yielding = (cosine) => cosine / (SHARE + (1 - SHARE) * cosine);
  test.each([
    ["an edge", ON_EDGE, yielding(Math.SQRT1_2) * depth ** 2, 3],
    ["a corner", ON_CORNER, yielding(1 / Math.sqrt(3)) * (Math.sqrt(3) / 2) * depth ** 3, 4],
    ["a face", IDENTITY, depth, 2],
  ])("on %s has the closed form's force and energy", (name, orientation, reference, power) => {
    const { force, torque, energy, contacts } = probe([sunk(CUBE, orientation, depth)], ON_FLOOR)();
    // The ends of an edge and the rim of a face carry less, over a width of the order of the depth.
    const tolerance = name === "a corner" ? 1e-8 : 1.1 * depth;
    expectClose(force, [0, 0, reference], tolerance * reference);
    expectClose(torque, ZERO, 1e-8 * reference);
    expect(Math.abs((energy * power) / (reference * depth) - 1)).toBeLessThan(tolerance);
    expect(contacts).toBe(1);
  });

  test("on a rigid one carries the whole overlap itself", () => {
    const materials = [ELASTIC, { ...ELASTIC, young: Number.POSITIVE_INFINITY }];
    const { force } = probe([sunk(CUBE, ON_CORNER, depth)], { materials, walls: [{ ...FLOOR, material: 1 }] })();
    expectClose(force, [0, 0, depth ** 3 / 2], 1e-8 * depth ** 3);
  });

  test("takes its stiffness from E* and its size, unless one is given", () => {
    const cube = sunk(CUBE, IDENTITY, 1e-6);
    const { force } = probe([cube], { ...ON_FLOOR, contact: { law: "facet-pressure" } })();
    expect(force[2] / ((1e-6 * ELASTIC.young) / (1 - ELASTIC.poisson ** 2) / cube.size)).toBeCloseTo(1, 5);
  });

  test("mixes its facets' stiffness with the plane's as springs in series", () => {
    const { positions, triangles } = CUBE.surface;
    const isBottom = (at) => vectorAt(triangles, at).every((vertex) => positions[3 * vertex + 2] < 0);
    const stiffness = Float64Array.from({ length: 12 }, (_, at) => (isBottom(at) ? 3 : 1));
    const solid = { ...CUBE, facets: { stiffness, friction: new Float64Array(12).fill(1) } };
    const push = (orientation) => probe([sunk(solid, orientation, 1e-6)], ON_FLOOR)().force[2] / 1e-6;
    expect(push(IDENTITY)).toBeCloseTo(1 / (SHARE / 3 + 1 - SHARE), 5);
    expect(push(fromAxisAngle(X, Math.PI))).toBeCloseTo(1, 5);
  });
});

test("a finely faceted ball approaches the force π k R δ² of the paper's (19)", () => {
  const depth = 0.05;
  const ball = grain(subdividedIcosahedron(1, 4), { position: [0, 0, 1 - depth] });
  const { force, contacts } = probe([ball], ON_FLOOR)();
  expect(Math.abs(force[2] / (Math.PI * depth ** 2 * (1 - depth / 3)) - 1)).toBeLessThan(0.05);
  expect(contacts).toBe(1);
});

describe.each([1e-6, 1, 1e3])("at a size of %d m", (unit) => {
  test("random convex pairs agree with the twin", () => {
    const random = new Random(3, Math.log10(unit) + 6);
    for (let trial = 0; trial < 6; trial++) {
      const [first, second] = touchingPair(random, POLYHEDRA, unit, trial % 2 ? 0.2 : 0.03);
      const { force, torque } = probe([first, second])();
      const twin = pressAllPairs(planesOf(first), planesOf(second), SHARE, first.position, 10 * unit);
      expectClose(force, twin.force, 1e-6 * norm(twin.force));
      expectClose(torque, twin.torque, 1e-6 * norm(twin.force) * unit);
    }
  });
});

test("a stiffer wall moves the contact planes as in the twin", () => {
  const random = new Random(4);
  const materials = [ELASTIC, { ...ELASTIC, young: 4 * ELASTIC.young }];
  for (const solid of POLYHEDRA) {
    const one = sunk(solid, random.orientation(), 0.1);
    const { force } = probe([one], { materials, walls: [{ ...FLOOR, material: 1 }] })();
    expectClose(force, pressAllPairs(planesOf(one), HALF_SPACE, 0.8, one.position, 10).force, 1e-7 * norm(force));
    expect(Math.hypot(force[0], force[1])).toBeLessThan(1e-7 * force[2]);
  }
});

test.each([
  ["convex shapes", POLYHEDRA, 1e-6],
  ["prisms with reflex corners", PRISMS, 1e-6],
  ["a cylinder and the nut", [cylinder(1, 2, 98), nut({ width: 1 })], 1e-6],
  ["spiky balls", CONCAVE.slice(0, 2), 0.05],
])("between %s the loads are the gradient of the energy", (_, solids, tolerance) => {
  const random = new Random(5);
  const errors = Array.from({ length: 12 }, () => {
    const grains = touchingPair(random, solids, 1, 0.05);
    const at = probe(grains);
    const { force, torque } = at();
    const descent = descentOf(at, grains[0]);
    return Math.max(distance(force, descent.force), distance(torque, descent.torque)) / norm(force);
  });
  expect(Math.max(...errors)).toBeLessThan(tolerance);
});

test("where the bays of two nuts cross, the loads are the gradient of the energy", () => {
  const solid = nut({ width: 1 });
  const random = new Random(7);
  const at = probe([grain(solid, { position: Z }), grain(solid)]);
  for (let trial = 0; trial < 12; trial++) {
    const position = [random.uniform(-0.4, 0.4), random.uniform(-0.4, 0.4), random.uniform(0.48, 0.5)];
    const orientation = multiply(fromAxisAngle(X, random.uniform(0, 0.06)), fromAxisAngle(Z, random.uniform(0, 1)));
    const near = (change) => at({ position, orientation, ...change });
    const { force, torque } = near();
    const descent = descentOf(near, { position, orientation, size: 1 });
    expectClose(force, descent.force, 1e-6 * norm(force));
    expectClose(torque, descent.torque, 1e-6 * norm(force));
  }
});

describe("the triangles of a flat wall do not matter", () => {
  const poses = [IDENTITY, ON_EDGE, ON_CORNER, fromAxisAngle(normalize([1, 2, 0]), 1e-4)];
  test.each([
    ["2", gridSlab(5, 1)],
    ["200", gridSlab(5, 10)],
    ["200, out of flat as a file's digits leave them", gridSlab(5, 10, (x, y) => 1e-7 * Math.sin(7 * x + 3 * y * y))],
    ["2, a thousand times the grain", gridSlab(500, 1)],
  ])("%s", (_, slab) => {
    for (const orientation of poses) {
      for (const place of [ZERO, [0.5, 0.5], [1, 0.3], [0.37, -0.21]]) {
        const cube = sunk(CUBE, orientation, 0.01, place);
        const [onMesh, onPlane] = [probe([cube, slab])(), probe([cube], ON_FLOOR)()];
        expectClose(onMesh.force, onPlane.force, 1e-4 * norm(onPlane.force));
        expectClose(onMesh.torque, onPlane.torque, 1e-4 * norm(onPlane.force));
        expect(onMesh.contacts).toBe(1);
      }
    }
  });
});

test("a groove gives two contacts, and a ring one", () => {
  const groove = gridSlab(4, 2, (x) => Math.abs(x));
  const { force, contacts } = probe([grain(CUBE, { position: [0, 0, 0.99] }), groove])();
  expect(contacts).toBe(2);
  expectClose(normalize(force), Z, 1e-9);
  const ring = probe([sunk(RING, IDENTITY, 1e-6)], ON_FLOOR)();
  expect(ring.contacts).toBe(1);
  expect(ring.force[2] / (1e-6 * RING.mass.volume)).toBeCloseTo(1, 5);
});

test("the far side of a thin plate is never pressed", () => {
  const plate = grain(box([4, 4, 0.02]), { position: [0, 0, -0.01] });
  const cube = sunk(CUBE, ON_CORNER, 0.015);
  expectClose(probe([cube, plate])().force, probe([cube], ON_FLOOR)().force, 1e-13);
});

describe("the force is continuous", () => {
  const depth = 0.01;
  const stacked = [0, 0, 1 - depth];
  /** Halves the step with the greatest change again and again: a jump would outlast that. */
  function greatestJump(forceAt) {
    const forces = Array.from({ length: 201 }, (_, index) => forceAt(index / 100 - 1));
    const bends = forces.slice(1).map((force, index) => distance(force, forces[index]));
    const jumps = [bends.indexOf(Math.max(...bends)), 99, 100].map((index) => {
      let [low, high] = [index / 100 - 1, (index + 1) / 100 - 1];
      while (high - low > 1e-11) {
        const middle = (low + high) / 2;
        if (distance(forceAt(low), forceAt(middle)) > distance(forceAt(middle), forceAt(high))) high = middle;
        else low = middle;
      }
      return distance(forceAt(low), forceAt(high));
    });
    return Math.max(...jumps) / Math.max(...forces.map(norm));
  }

  test.each([
    ["shift", (by) => ({ position: add(stacked, [0.02 * by, 0, 0]) })],
    ["shift askew", (by) => ({ position: add(stacked, [by, 0.7 * by, 0]) })],
    ["twist", (by) => ({ orientation: fromAxisAngle(Z, 0.05 * by) })],
    ["tilt", (by) => ({ orientation: fromAxisAngle(Y, 0.05 * by) })],
  ])("as aligned grains %s", (_, pose) => {
    for (const solid of [CUBE, PRISMS[0], RING]) {
      const at = probe([grain(solid, { position: stacked }), grain(solid)]);
      expect(greatestJump((by) => at(pose(by)).force)).toBeLessThan(1e-6);
    }
  });

  test("and even, as a corner crosses a concave face", () => {
    const corner = sunk(CUBE, multiply(fromAxisAngle(Z, 0.3), ON_CORNER), depth);
    const reference = probe([corner], ON_FLOOR)().force;
    const at = probe([corner, grain(PRISMS[1], { position: [0, 0, -0.5] })]);
    // Along the bar of the T, which lies from y = −0.75 to 0.25, and up its stem.
    for (let step = -140; step <= 140; step++) {
      for (const [x, y] of [
        [step / 100, 0.2],
        [0.45, step / 200],
      ]) {
        expectClose(at({ position: add(corner.position, [x, y, 0]) }).force, reference, 1e-6 * reference[2]);
      }
    }
  });
});

test("scaling by a power of two scales the loads exactly", () => {
  const grains = touchingPair(new Random(6), PRISMS, 1, 0.1);
  const doubled = grains.map((one) => ({ ...one, size: 2 * one.size, position: scale(one.position, 2) }));
  expect(probe(doubled)().force).toEqual(scale(probe(grains)().force, 8));
});

test("a contact of more facets than the first lists hold is found whole", () => {
  const rough = gridSlab(5, 40, (x, y) => 1e-8 * Math.sin(7 * x + 3 * y * y));
  const plate = sunk(box([9, 9, 1]), IDENTITY, 0.01);
  const reference = probe([plate], ON_FLOOR)().force;
  expectClose(probe([plate, rough])().force, reference, 1e-5 * reference[2]);
});
