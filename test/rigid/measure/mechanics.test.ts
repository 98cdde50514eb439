import { expect, test } from "vitest";
import { Random } from "../../../src/compute/random.js";
import { add, normalize, scale } from "../../../src/compute/vector.js";
import { Measurer } from "../../../src/rigid/measure/index.js";
import { QUANTITIES } from "../../../src/rigid/measure/requests.js";
import { DENSITY, lattice, measure, touching } from "./states.js";

const MASS = (DENSITY * Math.PI) / 6;
const periodic = [0, 1, 2].map(() => [-0.5, 3.5]);
const cell = lattice([4, 4, 4]);
/** Pushes of 1, 2 and 6 N along x, y and z. */
const pushes = touching(cell, { periodic, forceOf: ([x, y, z]) => [x, 2 * y, 6 * z] });

function expectReadings(readings, expected, digits = 10) {
  for (const [name, value] of Object.entries(expected)) expect(readings[name], name).toBeCloseTo(value, digits);
}

test("a periodic cubic lattice", () => {
  expectReadings(measure({ quantities: ["coordination", "forces", "fabric", "stress"] }, cell, pushes, { periodic }), {
    coordination: 6,
    coordination_mechanical: 6,
    rattler_share: 0,
    normal_force_mean: 3,
    normal_force_greatest: 6,
    tangential_force_greatest: 0,
    strong_share: 1 / 3,
    fabric_xx: 1 / 3,
    fabric_xy: 0,
    anisotropy: 0,
    stress_xx: -1,
    stress_yy: -2,
    stress_zz: -6,
    stress_yz: 0,
    pressure: 3,
    deviator: Math.sqrt((1 + 16 + 25) / 2),
  });
});

test("a region that cuts grains and a periodic boundary has the lattice's stress", () => {
  const region = { box: { min: [2.2, 0.1, -1.3], max: [4.2, 3.1, 0.7] } };
  const readings = measure({ quantities: ["stress", "coordination"], region }, cell, pushes, { periodic });
  expectReadings(readings, { stress_xx: -1, stress_zz: -6, coordination: 6 }, 2);
});

test("a sheared square lattice of discs", () => {
  const discs = lattice([4, 4]);
  const scene = { dimensions: 2, periodic: periodic.slice(0, 2) };
  const contacts = touching(discs, { ...scene, forceOf: ([x, y]) => [4 * x - y, 2 * y - x, 0] });
  const readings = measure({ quantities: ["stress", "forces", "fabric"] }, discs, contacts, scene);
  expectReadings(readings, { stress_xx: -4, stress_yy: -2, stress_xy: 1, pressure: 3, deviator: Math.sqrt(8) });
  expectReadings(readings, {
    tangential_force_mean: 1,
    tangential_force_greatest: 1,
    strong_share: 0.5,
    fabric_yy: 0.5,
  });
  expect(Object.keys(readings).filter((name) => /_.?z$/.test(name))).toEqual([]);
});

test("a wall's contact counts for the grain and its stress, but is no force between grains", () => {
  const grains = [...lattice([1, 1, 3]), { position: [5, 0, 0] }];
  const floor = { first: 0, second: -1, arm: [0, 0, -0.5], branch: [0, 0, -0.5], normal: [0, 0, 1], force: [0, 0, 9] };
  const region = { box: { min: [-1, -1, -1], max: [9, 1, 4] } };
  const readings = measure({ quantities: ["coordination", "forces", "stress"], region }, grains, [
    floor,
    ...touching(grains),
  ]);
  expectReadings(readings, { coordination: 5 / 4, coordination_mechanical: 2, rattler_share: 0.5 });
  expectReadings(readings, { normal_force_greatest: 1, strong_share: 0, stress_zz: -(4.5 + 2) / 100 });
});

test.each([2, 3])("in %d dimensions the anisotropy is that of the normals' distribution", (dimensions) => {
  // E ∝ 1 + a cos 2θ, and E ∝ 1 + aᵢⱼ nᵢ nⱼ with aᵢⱼ = a diag(2, −1, −1) / 3, whose √(3/2 aᵢⱼ aᵢⱼ) is a.
  const density = ([x]) => 1 + 0.6 * (dimensions === 2 ? 2 * x * x - 1 : x * x - 1 / 3);
  const random = new Random(1);
  const normals = Array.from({ length: 1e5 }, () =>
    normalize([random.normal(), random.normal(), dimensions === 2 ? 0 : random.normal()]),
  );
  const contacts = normals
    .filter((n) => random.uniform(0, 1.6) < density(n))
    .map((normal) => ({ first: 0, second: 1, normal }));
  const { anisotropy } = measure({ quantities: ["fabric"] }, lattice([2, 1, 1]), contacts, { dimensions });
  expect(Math.abs(anisotropy - 0.6)).toBeLessThan(0.04);
});

test("the kinetic stress comes from the motion about the mean, and the flow from the mean", () => {
  const gas = lattice([4, 4, 4], undefined, ([i]) => ({ velocity: add([7, 0, -2], scale([0, 3, 0], (-1) ** i)) }));
  const readings = measure({ quantities: ["stress", "flow"] }, gas, [], { periodic });
  expectReadings(readings, { stress_xx: 0, stress_yy: -9 * MASS, pressure: 3 * MASS, pressure_kinetic: 3 * MASS }, 8);
  expectReadings(readings, { mass: 64 * MASS, vx: 7, vy: 0, flux_z: -2 * MASS }, 8);
});

test("a stream's mean rate through a plane is its flux times the area, also on a periodic boundary", () => {
  const meanRate = (request) => {
    const rates = Array.from({ length: 50 }, (_, step) => {
      const stream = lattice([4, 4, 4], undefined, ([x, y, z]) => ({
        position: [x, y, z + (step + 0.5) / 50 - 0.5],
        velocity: [1, 0, -2],
      }));
      return measure({ quantities: ["flow"], ...request }, stream, [], { periodic }).mass_rate;
    });
    return rates.reduce((sum, rate) => sum + rate) / rates.length;
  };
  expect(meanRate({ through: { point: [0, 0, 3.5], normal: [0, 0, -1] } }) / (2 * 16 * MASS)).toBeCloseTo(1, 3);
  const region = { box: { min: [0.5, 0.5, 1.19], max: [2.5, 3.5, 1.21] } };
  expect(meanRate({ through: { point: [0, 0, 1.2], normal: [0, 0, 1] }, region }) / (2 * 6 * MASS)).toBeCloseTo(-1, 3);
});

test("the columns are the same with grains or none, and no name ends with another", () => {
  for (const region of [undefined, { ball: { centre: [1, 1, 1], radius: 1 } }]) {
    const empty = measure({ quantities: QUANTITIES, region }, []);
    const names = Object.keys(empty);
    expect(Object.keys(measure({ quantities: QUANTITIES, region }, cell, pushes))).toEqual(names);
    expect(names.filter((name) => names.some((other) => name.endsWith(`_${other}`)))).toEqual([]);
    expect(empty).toMatchObject({
      coordination: Number.NaN,
      mixing: Number.NaN,
      mass: 0,
      porosity: region ? 1 : Number.NaN,
    });
    expect(Object.values(empty).filter((value) => Math.abs(value) === Infinity)).toEqual([]);
  }
});

test("no state is fetched without a request", () => {
  const refuse = () => expect.unreachable();
  expect(new Measurer({}).row({ grains: refuse, contacts: refuse, touches: refuse }).size).toBe(0);
});
