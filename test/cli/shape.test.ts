import { mkdtempSync, readFileSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { Command } from "commander";
import { afterAll, expect, test, vi } from "vitest";
import { addShapeCommand } from "../../src/cli/commands/shape.js";
import { writeObj } from "../../src/formats/mesh/obj.js";
import { box } from "../../src/shape/builtin.js";
import { translated } from "../../src/shape/geometry/transform.js";
import { sphereMesh } from "../../src/shape/sphere-mesh.js";

const folder = mkdtempSync(join(tmpdir(), "grainworks-"));
afterAll(() => rmSync(folder, { recursive: true }));
const at = (name) => join(folder, name);
const BRICK = writeObj(translated(box([1, 2, 3]).surface, [5, 0, 0]));
writeFileSync(at("brick.obj"), BRICK);
writeFileSync(at("ball.obj"), writeObj(translated(sphereMesh(1500), [5, 0, 0])));
writeFileSync(at("ball.shape"), "0 0 2 0\n");

async function shape(name, ...flags) {
  const printed = vi.spyOn(console, "log").mockImplementation(() => {});
  vi.spyOn(console, "error").mockImplementation(() => {});
  const program = new Command().exitOverride().configureOutput({ writeErr: () => {} });
  addShapeCommand(program);
  try {
    await program.parseAsync(["shape", at(name), ...flags], { from: "user" });
    return printed.mock.calls.join("\n");
  } finally {
    vi.restoreAllMocks();
  }
}
const json = async (name, ...flags) => JSON.parse(await shape(name, "--json", ...flags));
const near = (values, digits = 12) => values.map((value) => expect.closeTo(value, digits));

test("a brick's figures are those of its closed forms, in its own units or in metres", async () => {
  const brick = await json("brick.obj");
  expect(brick).toMatchObject({ vertices: 8, triangles: 12, centroid: near([5, 0, 0]), inertia: near([2.5, 5, 6.5]) });
  expect([brick.volume, brick.area, brick.convexity, brick.flatness]).toEqual(near([6, 22, 1, 0.5]));
  expect(brick.original).toBeUndefined();
  expect((await json("brick.obj", "--unit", "mm")).volume).toBeCloseTo(6e-9, 20);
  expect(await shape("brick.obj", "--unit", "cm")).toMatch(/^area \(m²\) +0.0022$/m);
});

test("with --vertices the figures are those of the mesh that is written", async () => {
  const simple = await json("ball.obj", "--vertices", "40", "--placement", "endpoint", "--out", at("simple.ply"));
  expect([simple.vertices, simple.original.vertices]).toEqual([40, 1500]);
  expect(simple.volume).toBeLessThan(0.95 * simple.original.volume);
  expect(await json("simple.ply")).toMatchObject({ volume: simple.volume, inertia: simple.inertia, repairs: [] });
});

test("a series is measured by quadrature, and so is the original of a direct mesh", async () => {
  const exact = expect.closeTo((32 * Math.PI) / 3, 10);
  expect(await json("ball.shape")).toMatchObject({ volume: exact, convention: "shtools", degree: 0 });
  const direct = await json("ball.shape", "--vertices", "50", "--no-simplify");
  expect(direct).toMatchObject({ vertices: 50, original: { volume: exact } });
  expect(direct.volume).toBeLessThan(0.95 * direct.original.volume);
});

test.each([
  ["fit.dat", "nist"],
  ["fit.shape", "shtools"],
])("a series that is fitted to a mesh reads back from %s", async (name, convention) => {
  const fit = await json("ball.obj", "--degree", "4", "--out", at(name));
  expect([fit.volume / fit.original.volume, ...fit.origin]).toEqual(near([1, 5, 0, 0], 3));
  expect(await json(name)).toMatchObject({ convention, degree: 4, volume: expect.closeTo(fit.volume, 12) });
});

test("the input is never overwritten, under any of its names", async () => {
  symlinkSync(at("brick.obj"), at("link.obj"));
  for (const [input, out] of [
    ["brick.obj", `${folder}/./brick.obj`],
    ["brick.obj", at("link.obj")],
    ["link.obj", at("brick.obj")],
  ]) {
    await expect(shape(input, "--unit", "mm", "--out", out)).rejects.toThrow(/overwrite the input/);
  }
  expect(new Uint8Array(readFileSync(at("brick.obj")))).toEqual(BRICK);
});

test.each([
  [["--out", at("a.xyz")], /does not tell a format/],
  [["--out", at("none/a.stl")], /folder does not exist/],
  [["--out", at("a.dat")], /--degree/],
  [["--placement", "edge"], /--vertices/],
  [["--convention", "nist"], /this file is a mesh/],
  [["--vertices", "3"], /4 or more/],
  [["--unit", "kg"], /not a unit of a length/],
])("flags that cannot be obeyed are refused (%#)", async (flags, message) => {
  await expect(shape("brick.obj", ...flags)).rejects.toThrow(message);
});
