import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { Fluid } from "../../src/flow/fluid.js";
import { loadScene } from "../../src/scene/load.js";
import { multiply } from "../../src/sparse/index.js";
import { fixedDisc, flowScene, UNIT_BOX } from "../../validation/cases/flow/scenes.js";

const OPEN = { boundaries: { left: { pressure: "1 + y" }, right: "outflow", top: "slip" } };
const SCENES = {
  "open boundaries": [OPEN, {}],
  "a flow rate": [{ flow_rate: 1 }, { periodic: { x: [0, 1] } }],
  "creeping flow": [{ ...OPEN, inertia: false }, {}],
  "a Carreau fluid": [
    { ...OPEN, polymer: { model: "carreau", viscosity: 0.02, relaxation_time: 0.3, power_index: 0.5 } },
    {},
  ],
};

const noise = (length: number, seed: number) =>
  Float64Array.from(
    fc.sample(fc.noBias(fc.integer({ min: -1e6, max: 1e6 })), { seed, numRuns: length }),
    (n) => n / 1e6,
  );
const norm = (values: Float64Array) => Math.hypot(...values);

describe.each(["triangles", "quadrilaterals"])("on curved %s", (elements) => {
  // The random flow has backflow, and Péclet numbers on both sides of the critical one.
  test.each(Object.entries(SCENES))("the Jacobian with %s agrees with finite differences", async (_, [keys, rest]) => {
    const entry = { density: 1, viscosity: 0.01, domain: UNIT_BOX, spacing: 0.25, elements, ...keys };
    const scene = flowScene(entry, { ...fixedDisc(0.2, 0.45, 0.5), ...rest });
    const fluid = new Fluid(loadScene(scene).simulation.model.flow, { threads: 1 });
    const { system, setup } = fluid;
    const { count } = system.unknowns;
    fluid.drive(0);
    fluid.setInertia(setup.inertia ? 1 : 0, 3, noise(fluid.velocity.length, 1));
    system.move(noise(count, 2), 1);

    const jacobian = system.assembler.jacobian();
    const times = (vector: Float64Array) => {
      const product = new Float64Array(count);
      multiply(jacobian, vector, product);
      return product;
    };
    const [direction, step] = [noise(count, 3), 1e-6];
    const [ahead, behind] = [step, -2 * step].map((move) => {
      const residual = new Float64Array(count);
      system.move(direction, move);
      system.unknowns.reduce(system.assembler.residual(), residual);
      return residual;
    });
    const exact = times(direction);
    expect(norm(exact.map((slope, row) => slope - (ahead[row] - behind[row]) / (2 * step)))).toBeLessThan(
      1e-7 * norm(exact),
    );

    // The solver is promised that creeping flow is symmetric.
    const other = noise(count, 4);
    const dot = (a: Float64Array, b: Float64Array) => a.reduce((sum, value, row) => sum + value * b[row], 0);
    expect(Math.abs(dot(other, exact) - dot(direction, times(other))) < 1e-10 * norm(exact)).toBe(!setup.inertia);
    await system.close();
  });
});
