import fc from "fast-check";
import { expect, test } from "vitest";
import { inner, minus } from "../../../src/fem/form/algebra.js";
import { constant, ZERO } from "../../../src/fem/form/term.js";
import { gridMesh } from "../../../src/fem/mesh/structured.js";
import { lineRule } from "../../../src/fem/quadrature.js";
import { ELASTIC_LAWS, SOLID_LAWS } from "../../../src/fem/solid/laws.js";
import { isochoric, potentialOf, rightCauchyGreen, stressOverStep } from "../../../src/fem/solid/midpoint.js";
import { splinesOn } from "../../../src/flow/immersed/grid/elements.js";
import { Finder } from "../../../src/flow/immersed/grid/finder.js";
import { Kernel } from "../../../src/flow/immersed/grid/kernel.js";
import { gradedLines } from "../../../src/flow/immersed/grid/lines.js";
import { meshSolid } from "../../../src/flow/immersed/solid/meshing.js";
import { areaOfQuad } from "../../../src/flow/immersed/solid/solids.js";
import { BALANCED_GRIP } from "../../../src/flow/immersed/terms/grip.js";
import { centredOutline } from "../../../src/shape/outline/outline.js";
import { randomPolygon } from "../../../src/shape/outline/polygons.js";

const SEEDED = { seed: 11, numRuns: 30 };
const between = (min, max) => fc.integer({ min: 0, max: 1000 }).map((share) => min + ((max - min) * share) / 1000);
const gradient = fc
  .tuple(between(0.7, 1.5), between(-0.4, 0.4), between(-0.4, 0.4), between(0.7, 1.5))
  .map(([xx, xy, yx, yy]) => [[xx, xy].map(constant), [yx, yy].map(constant)]);

test.each(SOLID_LAWS)("the work of the discrete gradient of %s is the change of energy", (law) => {
  const whole = potentialOf(ELASTIC_LAWS[law], constant(1), constant(4));
  fc.assert(
    fc.property(gradient, gradient, fc.constantFrom(whole, isochoric(whole)), (one, other, potential) => {
      const [before, after] = [one, other].map(rightCauchyGreen);
      const work = inner(stressOverStep(potential, before, after, ZERO), minus(after, before)).value / 2;
      expect(work).toBeCloseTo(potential.energy(after).value - potential.energy(before).value, 5);
    }),
    SEEDED,
  );
});

test("the kernel gives a linear flow and its gradient, up to the walls", () => {
  const lines = [
    [0, 1, 2, 3, 4],
    [0, 0.5, 1, 1.5],
  ];
  const mesh = gridMesh(...lines, "quadrilaterals");
  fc.assert(
    fc.property(between(0, 4), between(0, 1.5), fc.constantFrom(1, 2), (x, y, perCell) => {
      const kernel = new Kernel(new Finder(mesh, lines), perCell);
      expect(kernel.find(x, y)).toBe(true);
      const flow = [...kernel.nodes].map((node) => 1 + 2 * mesh.nodes[2 * node] - 3 * mesh.nodes[2 * node + 1]);
      const weighed = (weightOf) => flow.reduce((sum, value, nth) => sum + value * weightOf(nth), 0);
      expect(weighed((nth) => kernel.values[nth])).toBeCloseTo(1 + 2 * x - 3 * y, 12);
      expect(weighed((nth) => kernel.slopes[2 * nth])).toBeCloseTo(2, 12);
      expect(weighed((nth) => kernel.slopes[2 * nth + 1])).toBeCloseTo(-3, 12);
    }),
    { ...SEEDED, numRuns: 200 },
  );
});

test.each([false, true])("splines on uneven lines have no kink (repeating: %s)", (repeats) => {
  const lines = [0, 1, 1.5, 3.5, 4, 7];
  const cells = splinesOn(lines, repeats).map((points, cell) => {
    const [start, middle, end] = points.map((tie) =>
      tie.reduce((sum, [at, weight]) => sum + weight * Math.sin(at * at), 0),
    );
    const width = lines[cell + 1] - lines[cell];
    return {
      start,
      end,
      leaving: (4 * middle - 3 * start - end) / width,
      arriving: (3 * end + start - 4 * middle) / width,
    };
  });
  for (let cell = repeats ? 0 : 1; cell < cells.length; cell++) {
    expect(cells[cell].start).toBeCloseTo(cells.at(cell - 1).end, 12);
    expect(cells[cell].leaving).toBeCloseTo(cells.at(cell - 1).arriving, 12);
  }
});

test("graded lines lie on the lattice, and have all of it where that is asked", () => {
  fc.assert(
    fc.property(between(0, 80), between(1, 20), fc.boolean(), (from, length, isPeriodic) => {
      const demands = [{ from, to: from + length, spacing: 1 }];
      const lines = gradedLines({ ends: [0, 100], cells: 100, isPeriodic, largest: 15, demands });
      expect(lines.every((line, nth) => Number.isInteger(line) && (nth === 0 || line > lines[nth - 1]))).toBe(true);
      for (let line = Math.ceil(from); line <= from + length; line++) expect(lines).toContain(line);
      expect(lines.length).toBeLessThan(length + 30);
    }),
    SEEDED,
  );
});

test("any outline gets upright elements with its own area", () => {
  fc.assert(
    fc.property(fc.nat(1000), fc.integer({ min: 3, max: 14 }), between(0.08, 0.3), (seed, corners, spacing) => {
      const polygon = randomPolygon({ seed, corners, elongation: 0.6, irregularity: 0.3, convex: seed % 2 === 0 });
      for (const outline of [undefined, centredOutline(polygon, 1)]) {
        const { points, quads } = meshSolid(outline, 1, spacing);
        const areas = Array.from({ length: quads.length / 4 }, (_, quad) => areaOfQuad(points, quads, quad));
        expect(Math.min(...areas)).toBeGreaterThan(0);
        expect(areas.reduce((sum, area) => sum + area)).toBeCloseTo(Math.PI / 4, 12);
      }
    }),
    SEEDED,
  );
});

const CELLS = 12;
/** The shapes of a cell at s, with their slopes, and how far on the next cell's first is. */
const LINE_ELEMENTS = {
  q1q1: { stride: 1, values: (s) => [1 - s, s], slopes: () => [-1, 1] },
  q2q1: {
    stride: 2,
    values: (s) => [(1 - s) * (1 - 2 * s), 4 * s * (1 - s), s * (2 * s - 1)],
    slopes: (s) => [4 * s - 3, 4 - 8 * s, 4 * s - 1],
  },
  nurbs: {
    stride: 1,
    values: (s) => [(1 - s) ** 2 / 2, 0.5 + s - s * s, (s * s) / 2],
    slopes: (s) => [s - 1, 1 - 2 * s, s],
  },
};

/** Where a unit shear flow over a body that ends at `wall` seems to come to rest, less `wall`. */
function shiftOfWall({ stride, values, slopes }, grip, wall) {
  const size = stride * (CELLS - 1) + values(0).length;
  const rows = Array.from({ length: size }, () => Array(size + 1).fill(0));
  for (let cell = 0; cell < CELLS; cell++) {
    const covered = Math.min(Math.max(wall - cell, 0), 1);
    for (const { at, weight } of lineRule(3)) {
      const [own, rates] = [values(covered * at), slopes(at)];
      for (const i of own.keys())
        for (const j of own.keys())
          rows[stride * cell + i][stride * cell + j] +=
            weight * (rates[i] * rates[j] + grip * covered * own[i] * own[j]);
    }
  }
  const top = stride * (CELLS - 1);
  for (const [nth, value] of values(1).entries()) rows[top + nth][size] = value;
  for (const [pivot, row] of rows.entries())
    for (const [other, changed] of rows.entries())
      if (other !== pivot)
        rows[other] = changed.map((value, column) => value - (changed[pivot] / row[pivot]) * row[column]);
  const speed = values(1).reduce(
    (sum, value, nth) => sum + (value * rows[top + nth][size]) / rows[top + nth][top + nth],
    0,
  );
  return CELLS - speed - wall;
}

test.each(Object.keys(LINE_ELEMENTS))("the grip of %s leaves a wall where it is, in the mean", (element) => {
  const meanShift = (grip) =>
    Array.from({ length: 20 }, (_, nth) => shiftOfWall(LINE_ELEMENTS[element], grip, 6 + (nth + 0.5) / 20) / 20).reduce(
      (sum, shift) => sum + shift,
    );
  expect(Math.abs(meanShift(BALANCED_GRIP[element]))).toBeLessThan(1e-3);
  expect(meanShift(1e6)).toBeGreaterThan(0.3);
});
