import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { applied, determinant, inverseOf } from "../../src/compute/matrix.js";
import { subtract, vectorAt } from "../../src/compute/vector.js";
import { readLammpsDump } from "../../src/formats/lammps/dump.js";
import { run } from "../../src/index.js";
import { scratch } from "../run/scratch.js";

test("a dump's box follows a cell that is compacted and sheared", async () => {
  const out = scratch();
  const scene = {
    shapes: { ball: { sphere: { radius: 1e-3 } } },
    grains: [{ count: 40, size: { uniform: [1.5e-3, 2.5e-3] } }],
    run: [{ prepare: { pressure: 1e5 } }, { simple_shear: { strain: 0.05 } }],
    output: { dump: true, frames: "none" },
  };
  await run(scene, { out });
  const { porosity } = JSON.parse(readFileSync(join(out, "summary.json"), "utf8"));
  const { box, edges, positions, sizes } = readLammpsDump(readFileSync(join(out, "grains.dump")), "grains.dump");
  const solid = sizes.reduce((sum, size) => sum + (Math.PI / 6) * size ** 3, 0);
  expect(1 - solid / determinant(edges)).toBeCloseTo(porosity, 6);
  const shares = [...sizes].flatMap((_, row) => applied(inverseOf(edges), subtract(vectorAt(positions, row), box.min)));
  expect(shares.filter((share) => share < 0 || share > 1)).toEqual([]);
});
