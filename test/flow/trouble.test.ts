import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { InputError, RunError } from "../../src/index.js";
import { loadScene } from "../../src/scene/load.js";
import { flowScene, UNIT_BOX } from "../../validation/cases/flow/scenes.js";

const lid = (speed: number | string) => ({ boundaries: { top: { velocity: [speed, 0] } } });
const REPEATS = { periodic: { x: [0, 1] } };
const TRIANGLE = {
  polygon: {
    points: [
      [0, 0],
      [1, 0],
      [0, 1],
    ],
  },
};

async function errorOf(keys: object, rest: object = {}) {
  let engine: ReturnType<ReturnType<typeof loadScene>["start"]> | undefined;
  try {
    engine = loadScene(
      flowScene({ density: 1, viscosity: 0.01, domain: UNIT_BOX, spacing: 0.25, ...keys }, rest),
    ).start(1);
    while (!engine.finished) engine.advance({ steps: 1000, time: Infinity });
  } catch (error) {
    return error;
  } finally {
    await engine?.close();
  }
}

test.each([
  [/left: 1 m²\/s flows in and 0 m²\/s flows out.*no way out/, { boundaries: { left: { velocity: [1, 0] } } }, {}],
  [/nothing holds the fluid back/, { boundaries: { top: "slip", bottom: "slip" }, pressure_drop: 1 }, REPEATS],
  [/so coarse that the fluid cannot move/, { domain: TRIANGLE, spacing: 5 }, {}],
  [/top: the formula has no finite value at/, lid("sqrt(x - 0.5)"), {}],
  [/about 2,[5-8]00,000 unknowns and need [\d.]+ GB/, { spacing: 2e-3 }, {}],
])("a flow is refused with %s", async (words, keys, rest) => {
  const error = await errorOf(keys, rest);
  expect(error).toBeInstanceOf(InputError);
  expect(error.message).toMatch(words);
});

test.each([
  [
    /beyond a Reynolds number of \d+.*diverges at \(.*`duration`/s,
    { ...lid(1), viscosity: 1e-7, spacing: undefined, refine: 0.25 },
    {},
  ],
  [
    /diverges at \(.*step of 100 s.*Shorten `step`/s,
    { ...lid(1), viscosity: 1e-8, spacing: 0.1 },
    { run: { duration: 1e3, step: 100 } },
  ],
  [/diverges at \(.*t = 0\.4\d+ s.*grows without bound/s, lid("1 / (0.5 - t)^2"), { ...REPEATS, run: { duration: 1 } }],
])("a run stops with %s", async (words, keys, rest) => {
  const error = await errorOf(keys, rest);
  expect(error).toBeInstanceOf(RunError);
  expect(error.message).toMatch(words);
});

test("a pocket of one element is named as the place where the pressure is undetermined", async () => {
  const corners = [
    [0, 0],
    [1, 0],
    [1, 1],
    [0, 1],
    [0.5, 0.5],
    [5, 0],
    [6, 0],
    [5, 1],
  ];
  const triangles = ["1 2 5", "2 3 5", "3 4 5", "4 1 5", "6 7 8"];
  const section = (name: string, rows: string[]) => [`$${name}`, rows.length, ...rows, `$End${name}`];
  const folder = mkdtempSync(join(tmpdir(), "grainworks-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const file = join(folder, "pocket.msh");
  const lines = [
    "$MeshFormat\n2.2 0 8\n$EndMeshFormat",
    ...section(
      "Nodes",
      corners.map(([x, y], node) => `${node + 1} ${x} ${y} 0`),
    ),
    ...section(
      "Elements",
      triangles.map((nodes, element) => `${element + 1} 2 0 ${nodes}`),
    ),
  ];
  writeFileSync(file, `${lines.join("\n")}\n`);
  const error = await errorOf({ domain: { file }, spacing: undefined, force: ["y", 0] });
  expect(error).toBeInstanceOf(RunError);
  expect(error.message).toMatch(/pressure undetermined at \([56], [01]\) m/);
});
