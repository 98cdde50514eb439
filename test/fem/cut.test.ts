import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { Carry } from "../../src/fem/cut/carry.js";
import { Cover } from "../../src/fem/cut/cover.js";
import { Finder } from "../../src/fem/cut/finder.js";
import { Images } from "../../src/fem/cut/images.js";
import { Quad } from "../../src/fem/cut/quad.js";
import { solidOf } from "../../src/fem/cut/solids.js";
import { deformGrid } from "../../src/fem/mesh/deform.js";
import { firstInverted } from "../../src/fem/mesh/mapping.js";
import { refineQuadrilaterals } from "../../src/fem/mesh/quadtree.js";
import { boxMesh } from "../../src/fem/mesh/structured.js";
import { outlineProperties } from "../../src/shape/outline/outline.js";

const SETTINGS = { seed: 9, numRuns: 25 };
const BOX = { kind: "box", min: [0, 0], max: [1, 1] };
const between = (min, max) => fc.double({ min, max, noNaN: true });
/** Many lie on a grid line. */
const place = fc.oneof(
  between(0, 1),
  fc.integer({ min: 0, max: 16 }).map((line) => line / 16),
);

const disc = (x, y, radius) => ({
  hole: { centre: [x, y], radius },
  centre: [x, y],
  radius,
  area: Math.PI * radius ** 2,
});

function star(x, y, radii, angle) {
  const turnOf = (corner) => angle + (2 * Math.PI * corner) / radii.length;
  const points = radii.flatMap((radius, at) => [x + radius * Math.cos(turnOf(at)), y + radius * Math.sin(turnOf(at))]);
  const outline = { points: Float64Array.from(points) };
  return { hole: { outline }, centre: [x, y], radius: Math.max(...radii), area: outlineProperties(outline).area };
}

const bodies = fc.oneof(
  fc.tuple(place, place, fc.oneof(between(0.15, 0.3), fc.constant(0.25))).map((each) => disc(...each)),
  fc
    .tuple(place, place, fc.array(between(0.1, 0.3), { minLength: 3, maxLength: 30 }), between(0, 7))
    .map((each) => star(...each)),
  fc.tuple(place, place).map(([x, y]) => star(x, y, Array(4).fill(Math.SQRT2 / 8), Math.PI / 4)),
);

/** On a box that repeats both ways, and is refined at the rims. */
function coverOf(all, isSkewed = false) {
  const placed = all.map(({ hole, centre, radius }) => ({ solid: solidOf(hole, radius), centre, radius }));
  const images = new Images(placed, [BOX.min, BOX.max], [1, 1]);
  const even = boxMesh(BOX, [8, 8], "quadrilaterals", [true, true]);
  const tree = refineQuadrilaterals(
    isSkewed ? deformGrid(even, (x, y) => 1 + 3 * x * y) : even,
    (nodes, cells, first) => {
      const { x, y, reach, width } = new Quad().set(nodes, cells, first);
      let isNear = false;
      images.near(x, y, reach, (_, distance) => (isNear ||= distance > -reach));
      return isNear && width > 0.04;
    },
  );
  const cover = new Cover(
    tree,
    images,
    all.map(() => 0),
  );
  cover.cut(placed.map(({ solid }) => solid));
  return cover;
}

function fluidArea(cover) {
  let area = 0;
  for (const [element, rule] of cover.rules.entries()) {
    const quad = cover.quadOf(element);
    for (const { xi, eta, weight } of rule) area += weight * quad.areaRatio(xi, eta);
  }
  return area;
}

describe("a cut mesh", () => {
  test("has the fluid's area, and a closed rim that encloses the body's", () => {
    fc.assert(
      fc.property(bodies, fc.boolean(), (body, isSkewed) => {
        const cover = coverOf([body], isSkewed);
        expect(firstInverted(cover.mesh)).toBe(-1);
        expect(cover.rules.flat().every(({ weight }) => weight > 0)).toBe(true);
        expect(fluidArea(cover)).toBeCloseTo(1 - body.area, 6);
        const points = cover.meetings.flatMap(({ rim, shift }) =>
          rim.map((point) => ({ ...point, x: point.x - shift[0] })),
        );
        expect(points.reduce((sum, { normalY }) => sum + normalY, 0)).toBeCloseTo(0, 8);
        expect(points.reduce((sum, { x, normalX }) => sum - x * normalX, 0)).toBeCloseTo(body.area, 8);
      }),
      SETTINGS,
    );
  });

  test("has the area between two discs that nearly touch", () => {
    fc.assert(
      fc.property(between(0, 7), between(0, 0.02), (angle, gap) => {
        const [dx, dy] = [Math.cos(angle), Math.sin(angle)].map((part) => part * (0.4 + gap));
        const cover = coverOf([disc(0.3, 0.4, 0.2), disc(0.3 + dx, 0.4 + dy, 0.2)]);
        expect(fluidArea(cover)).toBeCloseTo(1 - 0.08 * Math.PI, 6);
      }),
      SETTINGS,
    );
  });

  test("carries a parabola exactly, whatever the nodes of slivers and solids hold", () => {
    const parabola = (x, y) => 1 + x - 2 * y + x * y + 3 * x * x;
    fc.assert(
      fc.property(between(0.45, 0.55), between(0, 7), (x, angle) => {
        const cover = coverOf([disc(x, 0.5, 0.25)]);
        const { nodes } = cover.mesh;
        const field = cover.soundness.map((soundness, node) =>
          soundness < 1 ? 1e9 : parabola(...nodes.subarray(2 * node, 2 * node + 2)),
        );
        const points = [0.235, 0.25, 0.3, 0.4].flatMap((radius) => [
          x + radius * Math.cos(angle),
          0.5 + radius * Math.sin(angle),
        ]);
        const carried = new Carry(cover, new Finder(cover.tree), Float64Array.from(points)).quadratic(field, 1);
        for (const [at, value] of carried.entries())
          expect(value).toBeCloseTo(parabola(points[2 * at], points[2 * at + 1]), 9);
      }),
      SETTINGS,
    );
  });
});
