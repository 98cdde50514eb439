// The flow engine's own Jacobians, on meshes of about a given number of unknowns.
import { Fluid } from "../../src/flow/fluid.js";
import type { Scene } from "../../src/index.js";
import { loadScene } from "../../src/scene/load.js";
import type { SparseMatrix } from "../../src/sparse/index.js";

const PARABOLA = "1.2 * y * (0.41 - y) / 0.41^2";
const DISC = { shapes: { disc: { disc: { radius: 0.05 } } }, dimensions: 2, run: { until: "steady" } } as const;

/** Schäfer and Turek's channel at Re 20 if its length is 2.2. A square one fills in more. */
export function channel(length: number, inertia = true): Scene {
  return {
    ...DISC,
    grains: [{ shape: "disc", position: [0.2, 0.2], fixed: true }],
    fluid: {
      density: 1,
      viscosity: 0.001,
      inertia,
      domain: { box: { min: [0, 0], max: [length, 0.41] } },
      boundaries: { left: { velocity: [PARABOLA, 0] }, right: "outflow" },
      ...(inertia ? { velocity: [PARABOLA, 0] } : {}),
    },
  };
}

function fluidOf(scene: Scene, refine: number): Fluid {
  const { model } = loadScene(scene, { set: { "fluid.refine": refine } }).simulation;
  if (model.engine !== "flow") throw new Error("The scene has no fluid.");
  return new Fluid(model.flow, { threads: 1 });
}

const TRIAL_REFINEMENT = 2;

export function jacobianOf(scene: Scene, unknowns: number): SparseMatrix {
  const trial = fluidOf(scene, TRIAL_REFINEMENT).system.unknowns.count;
  const fluid = fluidOf(scene, TRIAL_REFINEMENT * Math.sqrt(unknowns / trial));
  fluid.setInertia(fluid.setup.inertia ? fluid.setup.density : 0);
  fluid.drive(0);
  return { ...fluid.system.assembler.jacobian(), symmetric: !fluid.setup.inertia };
}
