import { existsSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, expect, test } from "vitest";
import { evaluate } from "../../src/compute/expression.js";
import { check, run } from "../../src/index.js";
import { loadScene } from "../../src/scene/load.js";
import { gmshSample } from "../formats/gmsh-samples.js";

const folder = mkdtempSync(join(tmpdir(), "grainworks-"));
afterAll(() => rmSync(folder, { recursive: true }));
const file = join(folder, "square.msh");
writeFileSync(file, gmshSample(4.1, true, 3));

const SCENE = {
  dimensions: 2,
  shapes: { post: { disc: { radius: 0.1 } } },
  fluid: {
    viscosity: "2000 cP",
    inertia: false,
    spacing: 0.25,
    domain: { box: { min: [0, 0], max: [2, 1] } },
    boundaries: { left: { velocity: ["4 * y * (1 - y)", "0 mm/s"] }, right: "outflow" },
  },
  run: { until: "steady" },
};
const POST = { position: [1, 0.5], fixed: true };
// biome-ignore format: three corners
const WEDGE = { points: [[0, 0], [4, 0], [0, 2]], sides: ["fluid", "right", "left"] };
const flowOf = (set) => loadScene(structuredClone(SCENE), { set }).simulation.model.flow;
const table = (path) => {
  const [names, ...rows] = readFileSync(path, "utf8")
    .trim()
    .split("\n")
    .map((line) => line.split(","));
  return rows.map((cells) => Object.fromEntries(names.map((name, k) => [name, cells[k]])));
};

test("a polygon's sides keep their names whichever way it runs", () => {
  // biome-ignore format: clockwise
  const polygon = { points: [[0, 0], [0, 1], [2, 1], [2, 0]], sides: ["left", "lid", "right", "floor"] };
  const { outline, sides } = flowOf({ "fluid.domain": { polygon } }).domain;
  const starts = Object.fromEntries(sides.map((name, k) => [name, [...outline.points.subarray(2 * k, 2 * k + 2)]]));
  expect(starts).toEqual({ floor: [0, 0], right: [2, 0], lid: [2, 1], left: [0, 1] });
});

test("a spinning wall turns about its own centre", () => {
  const domain = { annulus: { centre: [1, 2], inner_radius: 1, outer_radius: 2 } };
  const { velocity } = flowOf({ "fluid.domain": domain, "fluid.boundaries": { inner: { spin: "3 * t" } } }).boundaries
    .inner;
  expect(velocity.map((part) => evaluate(part, [1.6, 2.8, 2]))).toEqual([expect.closeTo(-4.8), expect.closeTo(3.6)]);
});

test("a spinning wall turns about a point that is given", () => {
  const { velocity } = flowOf({ "fluid.boundaries.top": { spin: 2, about: [1, 3] } }).boundaries.top;
  expect(velocity.map((part) => evaluate(part, [1.5, 1, 0]))).toEqual([4, 1]);
});

test("a polygonal grain is turned and placed", () => {
  const grains = [{ ...POST, angle: "90 deg" }];
  const { points } = flowOf({ "shapes.post": { rectangle: { size: [0.4, 0.2] } }, grains }).bodies[0].outline;
  expect(Math.max(...points.filter((_, k) => k % 2 === 0))).toBeCloseTo(1.1, 14);
  expect(Math.max(...points.filter((_, k) => k % 2 === 1))).toBeCloseTo(0.7, 14);
});

test.each([
  [{ "fluid.boundaries.rigth": "slip" }, /boundaries.rigth: .*\n.*Did you mean "right"/],
  [{ "fluid.boundaries.right": "outlet" }, /Did you mean "outflow"/],
  [{ "fluid.boundaries.left": "inflow" }, /Write { velocity/],
  [{ "fluid.domain": { polygon: WEDGE }, grains: [POST] }, /"fluid" would share the column fluid_fx/],
  [{ "fluid.boundaries.top": { spin: 1 } }, /Add `about`/],
  [{ "fluid.boundaries.left.velocity": ["1 kg", 0] }, /not a unit of a speed/],
  [{ "fluid.boundaries.left.velocity": ["z", 0] }, /variables here are x, y and t/],
  [{ "fluid.boundaries.right": null }, /fluid/],
  [{ "fluid.immersed": { method: "ispm" } }, /under the immersed coupling/],
  [{ "fluid.polymer": {} }, /fluid.polymer: the mod/],
  [{ "fluid.velocity": [1, 0] }, /does not depend on its start/],
  [{ "fluid.flow_rate": 1 }, /repeats along x, and this one does not/],
  [{ "fluid.refine": 1000 }, /,000,000 unknowns/],
  [{ "fluid.probes": { mid: [1, 0.5] }, measure: [{ name: "mid", what: "flow" }] }, /columns of the probe "mid"/],
  [{ "fluid.probes": { far: [5, 5] } }, /fluid.probes.far/],
  [{ "fluid.lines": { "../up": { from: [0, 0], to: [1, 1] } } }, /cannot name a file/],
  [{ "fluid.domain": { file } }, /keeps its own elements/],
  [{ periodic: { x: [0, 2] } }, /left and right are no boundaries/],
  [{ periodic: { y: [0, 2] } }, /not that of the fluid's box/],
  [{ dimensions: 3 }, /fluid: this is for two dimensions/],
  [{ grains: [{ position: [1, 0.5] }] }, /followed in time/],
  [{ grains: [{ ...POST, position: [1, 0.05] }] }, /grains.0: .* crosses the boundary "bottom"/],
  [{ grains: [POST, POST] }, /grains.1: .* the body of grains.0/],
  [{ walls: [{ plane: { normal: [0, 1] } }] }, /cannot use "walls"/],
  [{ contact: { law: "linear" } }, /cannot use "contact"/],
  [{ "run.until": "rest" }, /Use until: steady/],
  [{ "run.step": 1 }, /solved directly/],
  [{ fluid: null, grains: [POST] }, /only a flow becomes steady/],
])("%j is refused", async (set, reason) => {
  await expect(check(structuredClone(SCENE), { set })).rejects.toMatchObject({
    name: "InputError",
    message: expect.stringMatching(reason),
  });
});

test("a dry scene takes no solver", async () => {
  const set = { fluid: null, grains: [POST], run: { steps: 1 } };
  await expect(check(structuredClone(SCENE), { set, solver: "mumps" })).rejects.toThrow(/takes no solver/);
});

test("Poiseuille's flow reaches the probes, lines and frames, and a new run clears only its own lines", async () => {
  const out = join(folder, "run");
  const set = {
    "fluid.probes": { middle: [1, 0.5] },
    "fluid.lines": { across: { from: [1, 0], to: [1, 1.25], points: 6 } },
  };
  await run(structuredClone(SCENE), { out, set, threads: 1 });
  // The pressure falls by 8 µ U / H² along each metre.
  expect(Number(table(join(out, "series.csv")).at(-1).middle_pressure)).toBeCloseTo(16, 6);
  const speeds = table(join(out, "lines/across.csv")).map(({ vx }) => vx && Number(vx));
  expect(speeds).toEqual([...[0, 0.75, 1, 0.75, 0].map((speed) => expect.closeTo(speed, 7)), ""]);
  expect(readdirSync(join(out, "frames")).filter((name) => name.startsWith("fields"))).toHaveLength(1);

  writeFileSync(join(out, "lines/mine.csv"), "a,b\n");
  await run(structuredClone(SCENE), { out, set: { grains: [POST] }, threads: 1, force: true });
  expect(readdirSync(join(out, "lines"))).toEqual(["mine.csv"]);
  const [post] = table(join(out, "grains.csv"));
  expect(Number(post.fluid_fx)).toBeGreaterThan(0);
  expect(Number(post.fluid_pressure_fx) + Number(post.fluid_friction_fx)).toBeCloseTo(Number(post.fluid_fx), 9);
  expect(flowOf({ grains: [{ from: join(out, "grains.csv"), fixed: true }] }).bodies[0].position).toEqual([1, 0.5]);
});

test("the torque on a spinning hole is about its own centre", async () => {
  const out = join(folder, "rod");
  const corner = (k) => [5 + 2 * Math.cos((Math.PI * k) / 32), 3 + 2 * Math.sin((Math.PI * k) / 32)];
  const holes = { rod: { disc: { centre: [5, 3], radius: 1 } } };
  const domain = { polygon: { points: Array.from({ length: 64 }, (_, k) => corner(k)), holes } };
  // The uniform force is borne by the pressure alone. It pushes the rod, and so would turn it about any other point.
  const fluid = { viscosity: 1, inertia: false, spacing: 0.3, force: [0, 7], domain, boundaries: { rod: { spin: 1 } } };
  await run({ ...SCENE, fluid }, { out, threads: 1 });
  const last = table(join(out, "series.csv")).at(-1);
  expect(Number(last.rod_fy)).toBeCloseTo(-7 * Math.PI, 1);
  // Couette's torque: 4π µ ω a² b² / (b² − a²).
  expect(Number(last.rod_torque) / ((-16 * Math.PI) / 3)).toBeCloseTo(1, 2);
  expect(Number(last.rod_pressure_torque)).toBeCloseTo(0, 2);
});

test("a Gmsh file is scaled, refined and copied into the run folder", async () => {
  const out = join(folder, "gmsh");
  const boundaries = { "the lid": { velocity: [1, 0] }, 7: "outflow", right: "outflow" };
  const fluid = {
    inertia: false,
    domain: { file, unit: "mm" },
    refine: 3,
    boundaries,
    probes: { low: ["0.5 mm", "0.25 mm"] },
  };
  const { choices } = await run({ ...SCENE, fluid }, { out, threads: 1 });
  expect(choices["fluid.elements"].value).toBe("9 quadrilaterals");
  expect(Number(table(join(out, "series.csv")).at(-1).low_vx)).toBeCloseTo(0.25, 7);
  expect(existsSync(join(out, "inputs/square.msh"))).toBe(true);
});
