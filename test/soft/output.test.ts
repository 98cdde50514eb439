import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { readPolyData } from "../../src/formats/vtk-read.js";
import { run } from "../../src/index.js";
import { deformedSurfaces } from "../../src/run/frames/deformed.js";
import { readMesh } from "../../src/run/frames/read.js";
import { readResults } from "../../validation/simulate.js";
import { scratch } from "../run/scratch.js";

const strip = (min, max) => ({ box: { min, max } });

function lastFrame(out: string, kind: string) {
  const names = readdirSync(join(out, "frames")).filter((name) => name.startsWith(kind));
  return readPolyData(readFileSync(join(out, "frames", names.sort().at(-1))));
}

test("frames hold the stress and strain of a block in simple shear, and the deformed surface", async () => {
  const out = join(scratch(), "run");
  const hold = (y) => ({ region: strip([-1, y - 1e-3], [1, y + 1e-3]), motion: { slide: [y, 0] } });
  // The upright sides carry the tractions of the even state, so that it is the solution.
  const side = (x) => ({ region: strip([x - 1e-6, -1], [x + 1e-6, 1]), traction: [0, 2e6 * x], factor: "t" });
  await run(
    {
      dimensions: 2,
      materials: { gel: { young: 2.6e6, poisson: 0.3, density: 1e-3, damping_time: 0 } },
      shapes: { block: { rectangle: { size: [1, 1] } } },
      grains: [
        { position: [5, 0] },
        { soft: { nodes: 30, holds: [hold(-0.5), hold(0.5)], loads: [side(-0.5), side(0.5)] } },
      ],
      run: { duration: 0.5, step: 0.05 },
      output: { frames: "surfaces" },
    },
    { out },
  );
  const mesh = readMesh(lastFrame(out, "fields-soft"), "soft");
  const shear = 0.5;
  const stretch = Math.asinh(shear / 2) / Math.hypot(shear / 2, 1);
  const expected = {
    stress_xx: 1e6 * shear ** 2,
    stress_xy: 1e6 * shear,
    pressure: -5e5 * shear ** 2,
    strain_xy: stretch,
    strain_yy: (-stretch * shear) / 2,
  };
  for (const [name, value] of Object.entries(expected)) {
    const { values } = mesh.fields.find((field) => field.name === name);
    for (const own of values) expect(own / value, name).toBeCloseTo(1, 2);
  }
  expect([...deformedSurfaces([mesh]).keys()]).toEqual([1]);
  const nearXs = lastFrame(out, "surfaces").positions.filter((x, at) => at % 3 === 0 && x < 3);
  expect(Math.max(...nearXs)).toBeCloseTo(0.75, 9);
  expect(readFileSync(join(out, "report.html"), "utf8")).toContain("greatest_shear_stress");
  // The hull of both is 5.5 + 0.75 long at the bottom, and 5.5 + 0.25 at the top.
  expect(readResults(out).series.solid_fraction.at(-1)).toBeCloseTo(2 / 6, 2);
});

test("a crushed grain stops the run with its id, the place and the step, and the output is kept", async () => {
  const out = join(scratch(), "run");
  const crushing = run(
    {
      dimensions: 2,
      materials: { foam: { young: 1e6, poisson: 0.3, law: "st-venant-kirchhoff" } },
      shapes: { small: { disc: { radius: 0.1 } }, large: { disc: { radius: 1 } } },
      grains: [
        { shape: "small", position: [-3, -0.8], soft: { nodes: 12 } },
        { shape: "large", position: [4, 0], soft: { nodes: 30 } },
      ],
      walls: [
        { plane: { point: [0, -1], normal: [0, 1] } },
        { plane: { point: [0, 1], normal: [0, -1] }, motion: { slide: [0, -0.1] } },
      ],
      run: { duration: 16 },
    },
    { out },
  );
  await expect(crushing).rejects.toThrow(/Grain 1 is crushed at \([34]\.?\d*, \S+\) m in step \d+/);
  const { summary, series } = readResults(out);
  expect(summary.status).toBe("failed");
  expect(series.time.at(-1)).toBeGreaterThan(5);
});
