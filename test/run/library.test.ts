import { spawnSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import * as library from "../../src/index.js";
import { scratch } from "./scratch.js";

test("the library exports these names and no others", () => {
  expect(Object.keys(library).sort()).toEqual([
    "InputError",
    "RunError",
    "calibrate",
    "check",
    "describeShape",
    "materialPoint",
    "resume",
    "run",
    "sweep",
  ]);
});

test("a shape file is described in metres", async () => {
  const file = join(scratch(), "corner.off");
  writeFileSync(file, "OFF\n4 4 0\n0 0 0\n1 0 0\n0 1 0\n0 0 1\n3 0 2 1\n3 0 1 3\n3 0 3 2\n3 1 2 3\n");
  const { vertices, volume, centroid } = await library.describeShape(file, { unit: "mm" });
  expect(vertices).toBe(4);
  expect(volume * 1e9).toBeCloseTo(1 / 6, 12);
  expect(centroid[0]).toBeCloseTo(0.25e-3, 15);
});

test("the example on the library's page runs", () => {
  const [, example] = /```js\n(.*?)```/s.exec(readFileSync("docs/library.md", "utf8"));
  const script = example.replace('"runs/die"', JSON.stringify(scratch()));
  const { stdout, stderr } = spawnSync(process.execPath, ["--input-type=module", "-e", script], { encoding: "utf8" });
  expect([stderr, stdout]).toEqual(["", expect.stringMatching(/^finished \d+/)]);
});
