import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { fromAxisAngle, rotate } from "../../../src/compute/quaternion.js";
import { Random } from "../../../src/compute/random.js";
import { box } from "../../../src/shape/builtin/polyhedra.js";
import { tetromino } from "../../../src/shape/builtin/prisms.js";
import { translated } from "../../../src/shape/geometry/transform.js";
import { solidOf } from "../../../src/shape/mass.js";
import { equivalentDiameter } from "../../../src/shape/mesh.js";
import { bedPorosity, chained, lattice, measure, ROUND, shifted } from "./states.js";

const CUBIC = 1 - Math.PI / 6;
const SQUARE = 1 - Math.PI / 4;
const FLAT = { dimensions: 2 };
/** Off its centroid, as a file may have it. */
const CUBE = { name: "cube", ...solidOf(translated(box([2, 2, 2]).surface, [5, 0, 1])) };
/** Three squares in an L, with its centroid at (5/6, 5/6). */
const ELL = { name: "ell", outline: { points: Float64Array.of(0, 0, 2, 0, 2, 1, 1, 1, 1, 2, 0, 2) } };

const porosity = (region, grains, scene) => measure({ quantities: ["porosity"], region }, grains, [], scene).porosity;
function near(value, reference, tolerance) {
  expect(Math.abs(value - reference)).toBeLessThan(tolerance);
}
const cube = (min, side) => ({ box: { min, max: min.map((low) => low + side) } });

describe("in a region", () => {
  test("whole cells of a lattice of spheres, wherever they begin", () => {
    const place = fc.double({ min: 0, max: 1, noNaN: true });
    const grains = lattice([6, 6, 6]);
    fc.assert(
      fc.property(fc.tuple(place, place, place), (min) => near(porosity(cube(min, 3), grains), CUBIC, 1e-3)),
      { seed: 1, numRuns: 5 },
    );
  });

  test("grains that are wholly inside count exactly", () => {
    expect(porosity(cube([-1, -1, -1], 4), lattice([3, 3, 3]))).toBeCloseTo(1 - (27 * Math.PI) / 6 / 64, 14);
  });

  test("the bulk density is the mass inside over the volume", () => {
    const found = measure(
      { quantities: ["bulk_density", "flow"], region: cube([-1, -1, -1], 4) },
      lattice([3, 3, 3]),
      [],
    );
    expect((64 * found.bulk_density) / found.mass).toBeCloseTo(1, 12);
  });

  test("a ball takes a lens out of a sphere, and a cylinder a core", () => {
    const grain = [{ position: [0, 0, 0], size: 2 }];
    near(porosity({ ball: { centre: [1, 0, 0], radius: 1 } }, grain), 1 - 5 / 16, 2e-3);
    const core = ((4 * Math.PI) / 3) * (1 - 0.75 ** 1.5);
    near(porosity({ cylinder: { from: [-2, 0, 0], to: [2, 0, 0], radius: 0.5 } }, grain), 1 - core / Math.PI, 2e-3);
  });

  test("a region far smaller than a grain sees its surface", () => {
    const grain = [{ position: [0, 0, 0], size: equivalentDiameter(1) }];
    near(porosity(cube([0.4975, 0, 0], 0.01), grain, { shapes: [CUBE] }), 0.75, 5e-3);
    near(porosity(cube([0, 0, 0], 0.01), grain, { shapes: [CUBE] }), 0, 1e-9);
  });

  test("a turned cube loses its edge to a box", () => {
    const grain = [
      { position: [0, 0, 0], size: equivalentDiameter(1), orientation: fromAxisAngle([0, 0, 1], Math.PI / 4) },
    ];
    const region = { box: { min: [Math.SQRT1_2 - 0.5, -1, -1], max: [Math.SQRT1_2 + 0.5, 1, 1] } };
    near(porosity(region, grain, { shapes: [CUBE] }), 1 - 0.25 / 4, 1e-3);
  });

  test("a concave mesh is shared out between two boxes", () => {
    const grain = [{ position: [0.1, 0, 0], orientation: new Random(4).orientation() }];
    const scene = { shapes: [{ name: "T", ...tetromino("T", 1) }] };
    const solid = [-4, 0].map((x) => 64 * (1 - porosity(cube([x, -2, -2], 4), grain, scene)));
    expect(Math.min(...solid)).toBeGreaterThan(0.1);
    expect(solid[0] + solid[1]).toBeCloseTo(Math.PI / 6, 10);
  });

  test("discs, and a concave polygon that is turned", () => {
    near(porosity({ box: { min: [0.3, 0.1, 0], max: [4.3, 3.1, 0] } }, lattice([6, 6]), FLAT), SQUARE, 1e-4);
    const grain = [
      {
        position: [-5 / 6, 5 / 6, 0],
        size: 2 * Math.sqrt(3 / Math.PI),
        orientation: fromAxisAngle([0, 0, 1], Math.PI / 2),
      },
    ];
    const region = { box: { min: [-3, 0.5, 0], max: [-0.5, 3, 0] } };
    near(porosity(region, grain, { ...FLAT, shapes: [ELL] }), 1 - 1.25 / 6.25, 1e-4);
  });

  test("across the corner of a periodic cell", () => {
    const periodic = [0, 1, 2].map(() => [-0.2, 3.8]);
    near(porosity(cube([2.6, 2.7, -1.3], 2), lattice([4, 4, 4]), { periodic }), CUBIC, 1e-3);
    near(porosity(cube([-0.2, -0.2, -0.2], 4), lattice([4, 4, 4]), { periodic }), CUBIC, 1e-9);
  });
});

describe("inside a bed", () => {
  test("a block of spheres, whatever flies above it or lies far away", () => {
    const block = lattice([24, 24, 24]);
    const far = shifted(lattice([2, 1, 1]), [1e4, 0, -1e5]);
    near(bedPorosity([...block, ...far, { position: [3, 3, 26] }], chained([...block, ...far])), CUBIC, 2e-3);
  });

  test("two tilted balls of close packing, one above the other", () => {
    const turn = new Random(2).orientation();
    const ball = shifted(lattice([21, 21, 21]), [-10, -10, -10])
      .filter(({ position: [x, y, z] }) => (x + y + z) % 2 === 0 && Math.hypot(x, y, z) < 10)
      .map(({ position }) => ({ position: rotate(turn, position), size: Math.SQRT2 }));
    near(bedPorosity([...ball, ...shifted(ball, [0, 0, 32])]), 1 - Math.PI / Math.sqrt(18), 5e-3);
  });

  test("a shaft through the bed is not void", () => {
    const fromAxis = ({ position: [x, y] }) => Math.hypot(x - 7.5, y - 7.5);
    const grains = lattice([16, 16, 8], undefined, () => ({ size: equivalentDiameter(1) })).filter(
      (g) => fromAxis(g) > 2,
    );
    const onShaft = grains.flatMap((grain, first) => {
      const normal = [grain.position[0] - 7.5, grain.position[1] - 7.5, 0].map((x) => x / fromAxis(grain));
      return fromAxis(grain) < 2.6 ? [{ first, second: -1, normal, arm: normal.map((x) => -x / 2) }] : [];
    });
    near(bedPorosity(grains, [...chained(grains), ...onShaft], { shapes: [CUBE] }), 0, 1e-9);
  });

  test("a boulder among fines counts in full", () => {
    const size = equivalentDiameter(1);
    const fines = lattice([30, 30, 30], undefined, () => ({ size })).filter(({ position }) =>
      position.some((x) => x < 12 || x > 17),
    );
    const grains = [...fines, { position: [14.5, 14.5, 14.5], size: 6 * size }];
    near(bedPorosity(grains, undefined, { shapes: [CUBE] }), 0, 1e-9);
  });

  test("a bed that is periodic and only two grains wide", () => {
    const periodic = [[-0.1, 1.9], [0, 2], null];
    near(bedPorosity(lattice([2, 2, 40]), undefined, { periodic }), CUBIC, 4e-3);
  });

  test("discs and polygons", () => {
    near(bedPorosity(lattice([60, 60]), undefined, FLAT), SQUARE, 2e-3);
    const ells = lattice([100, 100], [2, 2], () => ({ size: 2 * Math.sqrt(3 / Math.PI) }));
    near(bedPorosity(ells, undefined, { ...FLAT, shapes: [ELL] }), 0.25, 3e-3);
  });

  test("a periodic cell is exact", () => {
    expect(bedPorosity(lattice([3, 3, 3]), [], { periodic: [0, 1, 2].map(() => [0, 3]) })).toBeCloseTo(CUBIC, 14);
  });

  test("there is none in a gas, a thin layer or an empty scene", () => {
    expect(bedPorosity(lattice([8, 8, 8]), [])).toBeNull();
    expect(bedPorosity(lattice([20, 20, 2]))).toBeNull();
    expect(bedPorosity([], [])).toBeNull();
  });

  test("a change of scale by a power of two changes no bit", () => {
    const at = (size) =>
      bedPorosity(
        lattice([7, 7, 7], [size, size, size], () => ({ size })),
        undefined,
        { shapes: [ROUND] },
      );
    expect(at(2 ** -20)).toBe(at(1));
  });
});
