import fc from "fast-check";
import { expect, test } from "vitest";
import { add, scale } from "../../../src/compute/vector.js";
import { cellsOf } from "../../../src/rigid/facets/cells.js";
import { FacetedSurface, heightOver } from "../../../src/rigid/facets/faces.js";
import { plainMesh } from "../../../src/rigid/facets/plain-mesh.js";
import { box, cylinder, nut, platonic, subdividedIcosahedron, tetromino } from "../../../src/shape/builtin.js";
import { pairHalfEdges } from "../../../src/shape/geometry/half-edges.js";
import { solidOf } from "../../../src/shape/mass.js";
import { triangleCount, vertexCount } from "../../../src/shape/mesh.js";
import { areaOf } from "../../../src/shape/repair/triangles.js";
import { RING } from "../support.js";
import { gridSlab } from "./support.js";

const RADIUS = 4;

test("triangles in one plane merge into one facet", () => {
  for (const { surface } of [box([1, 2, 3]), gridSlab(1, 10).solid]) {
    expect(cellsOf(new FacetedSurface(surface, RADIUS)).map(({ sides }) => sides.length >= 4)).toEqual(
      Array(6).fill(true),
    );
  }
});

test("a nut's face makes six facets, each with a bay along the bore", () => {
  const { facets } = new FacetedSurface(plainMesh(nut({ width: 2 }).surface, RADIUS).surface, RADIUS);
  const onTop = facets.filter(({ face }) => face.normal[2] > 0.5);
  expect(onTop).toHaveLength(6);
  expect(onTop.flatMap(({ bay }) => bay)).toHaveLength(57);
});

test.each([
  ["a slab", gridSlab(1, 10).solid, 8],
  ["a T", tetromino("T", 1), 16],
  ["a nut", nut({ width: 2 }), 2 * (6 + 57)],
  ["a faceted ball", subdividedIcosahedron(1, 1), 42],
])("the plain mesh of %s is the same solid, with only its true corners", (_, { surface, mass }, corners) => {
  const plain = plainMesh(surface, RADIUS).surface;
  expect(vertexCount(plain)).toBe(corners);
  expect(() => pairHalfEdges(plain.triangles, corners)).not.toThrow();
  expect(solidOf(plain).mass.volume).toBeCloseTo(mass.volume, 12);
  expect(solidOf(plain).mass.area).toBeCloseTo(mass.area, 12);
});

test("a plain mesh keeps the area that has each factor", () => {
  const { surface } = gridSlab(1, 6).solid;
  const areaWith = (mesh, friction) =>
    friction.reduce((sum, factor, at) => sum + (factor === 2 ? areaOf(mesh, at) : 0), 0);
  const keepsArea = fc.property(fc.array(fc.nat(71), { maxLength: 60 }), (chosen) => {
    const friction = Float64Array.from({ length: triangleCount(surface) }, (_, at) => (chosen.includes(at) ? 2 : 1));
    const plain = plainMesh(surface, RADIUS, { friction, stiffness: friction.map(() => 1) });
    expect(areaWith(plain.surface, plain.facets.friction)).toBeCloseTo(areaWith(surface, friction), 12);
    expect(solidOf(plain.surface).mass.area).toBeCloseTo(16, 12);
  });
  fc.assert(keepsArea, { seed: 1, numRuns: 10 });
});

test.each([
  ["a plate", box([1, 2, 0.4])],
  ["an icosahedron", platonic("icosahedron", 1)],
  ["a faceted ball", subdividedIcosahedron(1, 2)],
  ["a cylinder", cylinder(1, 1, 50)],
  ["an L", tetromino("L", 1)],
  ["a T", tetromino("T", 1)],
  ["a Z", tetromino("Z", 1)],
  ["a ring", RING],
  ["a nut", nut({ width: 2 })],
  ["a nut in few triangles", plainMesh(nut({ width: 2 }).surface, RADIUS)],
])("each point just under the surface of %s lies in one cell", (_, solid) => {
  const surface = new FacetedSurface(solid.surface, RADIUS);
  const cells = cellsOf(surface);
  const share = fc.integer({ min: 1, max: 1e6 }).map((whole) => (whole * Math.SQRT2) % 1);
  const triangle = fc.nat(surface.faceOf.length - 1);
  const isInOne = fc.property(triangle, share, share, share, (at, across, along, deep) => {
    const onFace = add(scale(surface.span(3 * at), across), scale(surface.span(3 * at + 1), across * along));
    const point = add(add(surface.start(3 * at), onFace), scale(surface.faceOf[at].normal, -0.15 * deep));
    const isIn = (margin) => (cell) => {
      const isBehind = (plane) => heightOver(plane, point) < margin;
      const isShallow = heightOver(cell.facet.face, point) > -0.2;
      return (
        isShallow &&
        [cell.facet.face, ...cell.sides].every(isBehind) &&
        (cell.shore.length === 0 || cell.shore.some(isBehind))
      );
    };
    return cells.some(isIn(1e-9)) && cells.filter(isIn(-1e-9)).length <= 1;
  });
  fc.assert(isInOne, { seed: 1, numRuns: 500 });
});
