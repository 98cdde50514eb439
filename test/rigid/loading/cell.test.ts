import fc from "fast-check";
import { expect, test } from "vitest";
import { applied, determinant, inverseOf, product } from "../../../src/compute/matrix.js";
import { add, norm, ZERO } from "../../../src/compute/vector.js";
import { check } from "../../../src/index.js";
import { simulate } from "../../../validation/simulate.js";
import { scratch } from "../../run/scratch.js";
import { total } from "../../scene/support.js";
import { CUBE, grain, setupOf, systemOf } from "../support.js";

const between = (min, max) => fc.double({ min, max, noNaN: true });
const WHOLES = [-1, 0, 1].flatMap((x) => [-1, 0, 1].flatMap((y) => [-1, 0, 1].map((z) => [x, y, z])));

test("remapping keeps the lattice of images, and finds the nearest image of a near point", () => {
  const { cell } = systemOf(setupOf([grain(CUBE)], { periodic: [0, 1, 2].map(() => [0, 20]) }));
  const triple = (min, max) => fc.tuple(between(min, max), between(min, max), between(min, max));
  const property = fc.property(triple(15, 25), triple(-150, 150), triple(-2, 2), (sides, leans, way) => {
    const edges = [sides[0], leans[0], leans[1], 0, sides[1], leans[2], 0, 0, sides[2]];
    cell.restore(Float64Array.from([...edges, ...cell.gradient, ...cell.rate]));
    cell.remap();
    const change = product(inverseOf(edges), cell.edges);
    for (const entry of change) expect(entry).toBeCloseTo(Math.round(entry), 9);
    expect(determinant(change)).toBeCloseTo(1, 9);
    for (const axis of cell.axes) expect(cell.width(axis)).toBeGreaterThan(Math.min(...sides) / 2);
    for (const wholes of WHOLES)
      expect(norm(cell.wayBetween(ZERO, add(way, applied(edges, wholes))))).toBeCloseTo(norm(way), 9);
  });
  fc.assert(property, { seed: 1, numRuns: 100 });
});

const BAR = { box: { size: [0.7, 0.8, 1] } };
const SQUARE = {
  polygon: {
    points: [
      [0, 0],
      [1, 0],
      [1, 1],
      [0, 1],
    ],
  },
};

test.each([
  ["hertz-mindlin", 3, { sphere: { radius: 0.5 } }, 3],
  ["linear", 3, { sphere: { radius: 0.5 } }, 3],
  ["facet-pressure", 3, { sphere: { radius: 0.5 } }, 3],
  ["facet-pressure", 3, BAR, 4],
  ["overlap-volume", 3, BAR, 4],
  ["linear", 2, { disc: { radius: 0.5 } }, 3],
  ["overlap-area", 2, SQUARE, 5],
])(
  "under %s in %i dimensions, the work of the stress on a lattice of %o is its elastic energy",
  async (law, dimensions, shape, side) => {
    const axes = [..."xyz"].slice(0, dimensions);
    const stretches = [0.9997, 0.9998, 0.9996];
    const gradient = axes.map((_, row) => axes.map((_, column) => (row === column ? stretches[row] : 0)));
    const scene = {
      dimensions,
      contact: { law },
      shapes: { shape },
      grains: [{ lattice: { spacing: 1, counts: shape === BAR ? [1, 1, side] : axes.map(() => side) } }],
      periodic: Object.fromEntries(axes.map((axis) => [axis, [0, side]])),
      run: { deform: { gradient, increments: 3 } },
    };
    const { series } = await simulate(scene, scratch(), { threads: 1 });
    const workIn = (row) => {
      const now = axes.map((axis) => series[`gradient_${axis}${axis}`][row]);
      const volume = now.reduce((sofar, stretch) => sofar * stretch * side, 1);
      return (
        volume *
        total(
          axes.map((axis, index) => (series[`stress_${axis}${axis}`][row] * (stretches[index] - 1)) / 3 / now[index]),
        )
      );
    };
    // Simpson's rule over the last two increments.
    const work = (workIn(1) + 4 * workIn(2) + workIn(3)) / 3;
    expect(work).toBeGreaterThan(0);
    expect((series.elastic_energy[3] - series.elastic_energy[1]) / work).toBeCloseTo(1, 2);
  },
);

const SAMPLE = {
  shapes: { bead: { sphere: { radius: "1 mm" } } },
  grains: [{ count: 200 }],
  run: { prepare: { pressure: "1 kPa" } },
};

test.each([
  [{ gravity: [0, 0, -9.81] }, /gravity.*nothing would carry the weight/s],
  [{ walls: [{ plane: { normal: [0, 0, 1] } }] }, /walls.*no boundary/s],
  [{ grains: [{ count: 2 }] }, /too narrow|too short/],
  [{ grains: [{ position: [0, 0, 0] }] }, /periodic.*has none/s],
  [{ run: { triaxial: { strain: 0 } } }, /would do nothing/],
  [{ run: { prepare: { pressure: 1, packing: "loose", friction: 0.2 } } }, /packing.*friction/s],
  [{ fluid: { density: 1000, viscosity: 1 } }, /fluid/],
])("a cell with %j is refused", async (change, message) => {
  await expect(check({ ...SAMPLE, ...change })).rejects.toThrow(message);
});
