import fc from "fast-check";
import { expect, test } from "vitest";
import { InputError } from "../../src/engine/errors.js";
import { loadScene } from "../../src/scene/load.js";

const Z = [0, 0, 1];
const ends = { from: [0, 0, 0], to: [0, 0, 1] };

const SOLID = {
  gravity: [0, 0, -10],
  materials: { a: { rolling_friction: 0.1, surface_energy: 0.1 } },
  shapes: {
    ball: { sphere: { radius: 0.01 } },
    nut: { nut: { width: 0.02, bore: 0.01, triangles: 48 }, facets: [{ facing: Z, within: 1, friction_factor: 2 }] },
  },
  grains: [
    {
      shape: "ball",
      rate: 0.1,
      start: 0.1,
      over: 1,
      region: { cylinder: { ...ends, radius: 0.2 } },
      size: { lognormal: { median: 0.01, spread: 1.1 }, by: "mass", min: 0.009 },
    },
    {
      shape: "ball",
      count: 9,
      region: { sphere: { radius: 0.2 } },
      size: { list: [{ size: 0.01, share: 1 }, { size: 0.02 }] },
    },
    {
      shape: "nut",
      motion: [
        { spin: 1, axis: Z, until: 1 },
        { table: { time: [0, 1], x: [0, 1] }, repeat: true },
      ],
    },
  ],
  walls: [
    {
      cone: { ...ends, radii: [0.1, 0.3], caps: [true, false], sides: 8 },
      motion: { belt: 1 },
      rigid: true,
      stages: ["one"],
    },
    { box: { min: [-1, -1, -1], max: [1, 1, 1] }, motion: { vibrate: Z, frequency: 2, phase: 1 }, pivot: Z },
  ],
  outlets: [{ below: -1 }, { below: { point: Z, normal: Z } }],
  periodic: { x: [-1, 1] },
  contact: { law: "facet-pressure", stiffness: 1e9, viscous_friction: 1 },
  run: [{ name: "one", duration: 2 }],
};

const FLAT = {
  dimensions: 2,
  shapes: {
    a: { random_polygon: { variants: 2, corners: [4, 6], size: 0.01 } },
    b: {
      polygon: {
        points: [
          [0, 0],
          [0.1, 0],
          [0, 0.1],
        ],
      },
    },
    c: { regular_polygon: { corners: 5, edge: 0.01 } },
    d: { disc: { radius: 0.01 } },
  },
  grains: [
    { shape: ["a", "c"], lattice: { spacing: [0.1, 0.1], counts: [2, 2] }, angle: "random", spin: 1 },
    {
      shape: "d",
      rate: 1,
      region: { disc: { centre: [0, 0], radius: 0.5 } },
      size: { normal: { mean: 0.02, deviation: 0.001 } },
    },
    { shape: "b", position: [0, 1], fixed: true },
  ],
  walls: [
    {
      line: {
        points: [
          [0, 0],
          [1, 0],
          [1, 1],
        ],
        closed: true,
      },
      motion: { formula: { angle: "t" }, about: [0, 1] },
    },
    { circle: { radius: 1, sides: 8 } },
    { plane: { normal: [0, 1] } },
  ],
  run: { duration: 1 },
};

const pathsIn = (value, path = []) =>
  typeof value === "object"
    ? Object.entries(value).flatMap(([key, item]) => [[...path, key].join("."), ...pathsIn(item, [...path, key])])
    : [];

function hasNaN(value) {
  return typeof value === "object" && value !== null ? Object.values(value).some(hasNaN) : Number.isNaN(value);
}

const HOSTILE = [null, 0, -1, 3, 1e300, -1e300, 1e-300, "", "x", "1 kg", true, [], {}, [0, 0], [0, 0, 0], [[1]], [{}]];

test.each([SOLID, FLAT])("a damaged value gives a refusal or a setup of numbers, and never a crash (%#)", (scene) => {
  expect(loadScene(scene).grainCount).toBeGreaterThan(3);
  const property = fc.property(fc.constantFrom(...pathsIn(scene)), fc.constantFrom(...HOSTILE), (path, value) => {
    try {
      expect(hasNaN(loadScene(scene, { set: { [path]: value } }).simulation.model)).toBe(false);
    } catch (error) {
      if (!(error instanceof InputError) || /undefined|NaN/.test(error.message)) throw error;
    }
  });
  fc.assert(property, { seed: 1, numRuns: 400 });
});
