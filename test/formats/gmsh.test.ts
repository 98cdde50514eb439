import { existsSync, readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { adoptMesh } from "../../src/fem/mesh/foreign.js";
import { readGmsh } from "../../src/formats/gmsh/read.js";
import { checkMesh, pointOf } from "../fem/mesh-checks.js";
import { CELLS, gmshSample } from "./gmsh-samples.js";
import { bytesOf } from "./support.js";

const SHARED = "../shared/data/meshes";
const load = (bytes) => adoptMesh(readGmsh(bytes, "a.msh"));
const namesOf = ({ boundaries }) => boundaries.map(({ name }) => name);
const TEXT = gmshSample(2.2, false, 2).toString();
const edited = (from, to) => bytesOf(TEXT.replace(from, to));
const withElement = (row) => bytesOf(TEXT.replace("$Elements\n4\n", `$Elements\n5\n${row}\n`));

test.each([
  [2.2, false, true],
  [2.2, true, true],
  [4.1, false, true],
  [4.1, true, true],
  [4.1, true, false],
])("version %s (binary: %s, little-endian: %s) is read with each type of element", (version, isBinary, isLittle) => {
  for (const type of Object.keys(CELLS).map(Number)) {
    const { mesh, notes } = load(gmshSample(version, isBinary, type, isLittle));
    expect(mesh.kind).toBe([2, 9].includes(type) ? "triangles" : "quadrilaterals");
    // A parabola's segment is two thirds of its box.
    expect(checkMesh(mesh).area).toBeCloseTo(type > 3 ? 1 + 0.2 / 3 : 1, 13);
    expect(namesOf(mesh)).toEqual(["the lid", "7", "right", "bottom"]);
    expect(pointOf(mesh, mesh.boundaries[0].nodes[0])).toEqual([1, 1]);
    expect(notes).toEqual([]);
  }
});

test("a file from Windows, or with an element in two groups, is the same mesh", () => {
  const { mesh } = load(bytesOf(TEXT));
  expect(load(Buffer.from(`\ufeff${TEXT.replaceAll("\n", "\r\n")}`, "utf16le")).mesh).toEqual(mesh);
  expect(load(withElement("9 2 2 6 1 10 20 30")).mesh).toEqual(mesh);
});

test("a named line inside the mesh is no boundary, and a note says so", () => {
  const { mesh, notes } = load(withElement("9 1 2 8 1 10 30"));
  expect(namesOf(mesh)).not.toContain("8");
  expect(notes).toEqual(['"8" leaves out its edges that are not on the rim.']);
});

test.each([
  ["of version 4.0", edited("2.2 0", "4 0"), /version "4"/],
  ["that is a script", bytesOf("Point(1) = {0, 0, 0};"), /no Gmsh mesh/],
  ["with a solid", withElement("9 4 2 1 1 10 20 30 40"), /solid elements/],
  ["with an unknown node", withElement("9 2 2 1 1 10 20 35"), /a.msh:\d+: an element has the node 35/],
  ["with too low a count", edited("$Elements\n4", "$Elements\n3"), /does not end where/],
  ["out of the plane", edited("30 1 1 0", "30 1 1 1"), /plane of constant z/],
  ["that folds over", edited("40 0 1 0", "40 2 1 0"), /overlap/],
  ["with a flat element", edited("40 0 1 0", "40 0.5 0.5 0"), /overlap|flat/],
])("a file %s is refused", (_, bytes, reason) => {
  expect(() => load(bytes)).toThrow(reason);
});

test.skipIf(!existsSync(SHARED)).each([
  ["square", ["left", "right", "top", "bottom"], 1, 1e-12],
  ["annulus", ["exter", "inter"], 0.24 * Math.PI, 0.03],
  ["quadratic_tri", ["walls"], Math.PI / 4, 1e-4],
])("%s.msh, as Gmsh wrote it, has its names and area (needs ../shared)", (name, names, area, tolerance) => {
  const { mesh } = load(readFileSync(`${SHARED}/${name}.msh`));
  expect(namesOf(mesh)).toEqual(names);
  expect(Math.abs(checkMesh(mesh).area / area - 1)).toBeLessThan(tolerance);
});

test.skipIf(!existsSync(SHARED))("a binary mesh from elsewhere is sound (needs ../shared)", () => {
  expect(checkMesh(load(readFileSync(`${SHARED}/cylinder_stokes.msh`)).mesh).sharpest).toBeGreaterThan(15);
});
