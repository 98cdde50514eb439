import { expect, test } from "vitest";
import { loadScene } from "../../../src/scene/load.js";
import { createEngine } from "../../../src/scene/simulation.js";
import { finish, rowsOf, start } from "./support.js";

const RADIUS = 0.01;
const MASS = 1000 * (4 / 3) * Math.PI * RADIUS ** 3;
const SPRINGS = { normal_stiffness: 1e4, shear_stiffness: 4e3, bending_stiffness: 0.3, twisting_stiffness: 0.2 };
const STRONG = { ...SPRINGS, tensile_strength: 1e9 };

const spheres = (grains, run, rest = {}) => ({
  materials: { plain: { density: 1000, friction: 0.5, restitution: 1 } },
  shapes: { ball: { sphere: { radius: RADIUS } } },
  contact: { law: "linear", stiffness: 1e4, shear_stiffness: 4e3 },
  grains,
  run,
  ...rest,
});

/** The second sphere is thrown or spun against a fixed first. */
const pair = (second, bonds, run = { duration: 0.01 }) =>
  spheres([{ fixed: true }, { position: [2 * RADIUS, 0, 0], ...second }], { ...run, bonds });

test("a bonded sphere vibrates along the bond, and twists, at the springs' frequencies", () => {
  const duration = 0.01;
  const { grains } = finish(pair({ velocity: [0.01, 0, 0], spin: [2, 0, 0] }, STRONG, { duration, step: 2e-6 }));
  expect(grains.velocity[3]).toBeCloseTo(0.01 * Math.cos(duration * Math.sqrt(1e4 / MASS)), 5);
  expect(grains.spin[3]).toBeCloseTo(2 * Math.cos(duration * Math.sqrt(0.2 / (0.4 * MASS * RADIUS ** 2))), 3);
});

test("a cantilever of bonded spheres sags by its springs' shear and bending", () => {
  const [count, gravity] = [4, 0.1];
  const chain = { lattice: { spacing: 2 * RADIUS, counts: [count, 1, 1], origin: [2 * RADIUS, 0, 0] } };
  const scene = spheres([{ fixed: true }, chain], { duration: 3, bonds: STRONG }, { gravity: [0, 0, -gravity] });
  scene.materials.plain.restitution = 0.2;
  let sag = 0;
  // Beyond each bond hang n spheres, whose centroid is n radii away; the last is 2 n − 1 away.
  for (let n = 1; n <= count; n++) sag += n * MASS * gravity * (1 / 4e3 + (n * (2 * n - 1) * RADIUS ** 2) / 0.3);
  expect(-finish(scene).grains.position[3 * count + 2] / sag).toBeCloseTo(1, 3);
});

test.each([
  ["tension", (share) => ({ velocity: [share / Math.sqrt(1e4 * MASS), 0, 0] }), { tensile_strength: 1 }],
  [
    "twisting",
    (share) => ({ spin: [(share * 0.01) / Math.sqrt(0.2 * 0.4 * MASS * RADIUS ** 2), 0, 0] }),
    { twisting_strength: 0.01 },
  ],
])("a bond breaks at its strength in %s, and not below", (_, motion, strength) => {
  const bonds = { ...STRONG, ...strength };
  expect(finish(pair(motion(0.98), bonds)).last).toMatchObject({ bonds: 1, broken_bonds: 0, contacts: 1 });
  expect(finish(pair(motion(1.02), bonds)).last).toMatchObject({ bonds: 0, broken_bonds: 1 });
});

test("compression strengthens a bond by (8), and once broken it is a contact with friction", () => {
  // Two discs are held in a frame, a hundredth of a radius too close, and sheared against each other.
  const [push, friction] = [1e4 * 0.01 * RADIUS, 0.05];
  const { rows } = finish({
    dimensions: 2,
    materials: { plain: { friction } },
    shapes: { disc: { disc: { radius: RADIUS } } },
    contact: { law: "linear", stiffness: 1e4, shear_stiffness: 4e3 },
    grains: [{ lattice: { spacing: [3 * RADIUS, 1.99 * RADIUS], counts: [2, 2] } }],
    run: {
      bonds: { tensile_strength: push / 2, shear_strength: 0.1, bending_strength: 1 },
      deform: {
        gradient: [
          [1, 0.005],
          [0, 1],
        ],
        increments: 200,
        boundary: "displacement",
      },
    },
  });
  const sideways = (row) => ((row.piola_xy + row.gradient_xy * -row.piola_yy) * 3 * RADIUS) / 2;
  expect(rows[0].stress_yy).toBeCloseTo((-2 * push) / (3 * RADIUS), 9);
  const lastWhole = rows.findLast((row) => row.bonds === 2);
  expect(sideways(lastWhole) / (0.1 * (1 + 2))).toBeCloseTo(1, 1);
  expect(rows.at(-1)).toMatchObject({ bonds: 0, broken_bonds: 2, contacts: 2 });
  expect(sideways(rows.at(-1)) / (friction * push)).toBeCloseTo(1, 1);
});

const tumbling = (bonds) =>
  spheres(
    [
      { lattice: { spacing: 2 * RADIUS, counts: [7, 7, 6] }, spin: [3, -20, 9] },
      { position: [-0.021, 0.053, 0.048], velocity: [3, 0.2, 0] },
    ],
    { steps: 400, bonds },
  );

function angularMomentum({ position, velocity, spin, id }) {
  return [0, 1, 2].map((axis) => {
    const [a, b] = [(axis + 1) % 3, (axis + 2) % 3];
    const of = (at) =>
      position[at + a] * velocity[at + b] - position[at + b] * velocity[at + a] + 0.4 * RADIUS ** 2 * spin[at + axis];
    return id.reduce((sum, _, row) => sum + of(3 * row), 0);
  });
}

test("a struck block breaks, keeps its angular momentum, and gives the same bits on two threads and after a resume", () => {
  const scene = tumbling({ ...SPRINGS, tensile_strength: 2 });
  const plain = finish(scene);
  expect(plain.last.broken_bonds).toBeGreaterThan(10);
  expect(plain.last.bonds).toBeGreaterThan(100);
  const before = angularMomentum(start(scene).grains());
  for (const [axis, value] of angularMomentum(plain.grains).entries()) expect(value).toBeCloseTo(before[axis], 10);
  expect(finish(scene, 2).grains).toEqual(plain.grains);

  // It is stopped in the very step in which a bond breaks.
  const first = start(scene);
  while (first.measure().get("broken_bonds") < 3) first.advance({ time: Infinity, steps: 1 });
  const resumed = createEngine(loadScene(scene).simulation, { threads: 1, state: first.save() });
  expect(resumed.contacts()).toEqual(first.contacts());
  rowsOf(resumed);
  expect(resumed.grains()).toEqual(plain.grains);
});

test("bonds reach across the sides of a periodic cell, and carry its tension", () => {
  const span = [0, 6 * RADIUS];
  const gradient = [
    [1.001, 0, 0],
    [0, 1, 0],
    [0, 0, 1],
  ];
  const { last } = finish(
    spheres(
      [{ lattice: { spacing: 2 * RADIUS, counts: [3, 3, 3] } }],
      { bonds: STRONG, deform: { gradient, increments: 1 } },
      { periodic: { x: span, y: span, z: span } },
    ),
  );
  expect(last.bonds).toBe(81);
  expect(last.stress_xx / ((1e4 * 0.001) / (2 * RADIUS))).toBeCloseTo(1, 2);
});

test("a gap bonds near grains without a force, and bad bonds are refused", () => {
  const apart = (bonds) => spheres([{}, { position: [2.1 * RADIUS, 0, 0] }], { steps: 50, bonds });
  expect(finish(apart({ strength: "1 MPa" })).engine.warnings.join()).toMatch(/no bond is made/);
  const { last, grains } = finish(apart({ strength: "1 MPa", gap: 0.11 * RADIUS }));
  expect(last.bonds).toBe(1);
  expect(grains.velocity[3]).toBe(0);
  expect(() => start(apart({}))).toThrow(/no strength/);
  expect(() => start(apart({ strength: 1, gap: RADIUS }))).toThrow(/run.bonds.gap.*too wide/);
  const cubes = { ...apart({ strength: 1 }), shapes: { cube: { box: { size: [0.01, 0.01, 0.01] } } }, contact: {} };
  expect(() => start(cubes)).toThrow(/bonds join spheres or discs/);
});
