import { expect, test } from "vitest";
import { simulate } from "../../../validation/simulate.js";
import { scratch } from "../../run/scratch.js";

const ran = (scene) => simulate({ dimensions: 2, gravity: [0, -9.81], ...scene }, scratch(), { threads: 1 });
const TANK = { box: { min: [0, 0], max: [0.15, 0.12] } };

test("a grain above the surface falls freely, and bears no load", async () => {
  const { series, grains } = await ran({
    materials: { wood: { density: 600, young: 1e6 } },
    shapes: { block: { rectangle: { size: [0.04, 0.02] } } },
    grains: [{ position: [0.075, 0.1] }],
    fluid: { viscosity: 2, core: 0.72, refine: 0.5, domain: TANK, surface: { level: 0.06 } },
    run: { duration: 0.06, step: 0.005 },
    output: { every: 0.005 },
  });
  expect(grains[0].velocity[1]).toBeCloseTo(-9.81 * 0.06, 6);
  for (const force of series.fluid_fy) expect(force).toBeCloseTo(0, 9);
});

test("a run warns of fixed grains that are sunk in the floor", async () => {
  const { summary } = await ran({
    shapes: { disc: { disc: { radius: 0.01 } } },
    grains: [{ position: [0.05, 0], fixed: true }, { position: [0.1, 0.06] }],
    fluid: { viscosity: 2, refine: 0.3, domain: TANK },
    run: { steps: 1 },
  });
  expect(summary.warnings.join()).toMatch(/as if 1 of the fixed or driven grains, such as grains.0/);
});

test("a grain that sinks slowly beside a heavy one is not at rest", async () => {
  const { summary } = await ran({
    materials: { light: { density: 1001, young: 1e5 }, heavy: { density: 8000, young: 1e5 } },
    shapes: { disc: { disc: { radius: 0.0025 } } },
    grains: [
      { material: "heavy", position: [-0.01, 0.0026] },
      { material: "light", position: [0.01, 0.03] },
    ],
    fluid: { viscosity: 1, refine: 0.3, domain: { box: { min: [-0.02, 0], max: [0.02, 0.04] } } },
    run: { until: "rest", duration: 1.2 },
  });
  expect(summary.warnings.join()).toMatch(/before the grains were at rest/);
});
