// The flow engine's own Jacobians, on meshes of about a given number of unknowns.
import { Constraints, type Tie } from "../../src/fem/constraints.js";
import { System } from "../../src/fem/system.js";
import { placeOf } from "../../src/flow/boundary/rim.js";
import { Fluid } from "../../src/flow/fluid.js";
import { VELOCITY } from "../../src/flow/forms.js";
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

/** Discs on a shaken lattice that fill 55% of a square with an open top. */
function bed(side: number): Scene {
  const spacing = 0.12;
  const place = (index: number, seed: number): number => spacing * (index + 0.6 + 0.06 * Math.sin(seed * seed));
  const width = spacing * (side + 0.2);
  return {
    ...DISC,
    grains: Array.from({ length: side * side }, (_, grain) => ({
      shape: "disc",
      position: [place(grain % side, 2 * grain), place(Math.floor(grain / side), 2 * grain + 1)],
      fixed: true,
    })),
    fluid: {
      density: 1,
      viscosity: 0.001,
      domain: { box: { min: [0, 0], max: [width, width] } },
      boundaries: { top: "outflow" },
      velocity: ["0.01 * y", "0.01 * x"],
    },
  };
}

/** Lets each body move rigidly. Its unknowns are the velocity of its leftmost node, and the rise of its rightmost. */
function freeBodies({ space, mesh, system }: Fluid): Constraints {
  const constraints = new Constraints(space.solvedSize);
  const free = new Set(system.unknowns.indices);
  for (const hole of mesh.holes) {
    const nodes = [...new Set(hole.nodes)].sort((one, other) => placeOf(mesh, one)[0] - placeOf(mesh, other)[0]);
    const ends = [nodes[0], nodes[nodes.length - 1]];
    const [[left, level], [right]] = ends.map((node) => placeOf(mesh, node));
    const drift = space.indexOf(VELOCITY, ends[0], 0);
    const [leftRise, rightRise] = ends.map((node) => space.indexOf(VELOCITY, node, 1));
    for (const node of nodes) {
      const [x, y] = placeOf(mesh, node);
      const moved = (by: number, arm: number): Tie => [
        [by, 1],
        [rightRise, arm / (right - left)],
        [leftRise, -arm / (right - left)],
      ];
      [moved(drift, level - y), moved(leftRise, x - left)].forEach((tie, axis) => {
        const index = space.indexOf(VELOCITY, node, axis);
        free.add(index);
        if (![drift, leftRise, rightRise].includes(index)) constraints.tie(index, tie);
      });
    }
  }
  for (let index = 0; index < space.solvedSize; index++) if (!free.has(index)) constraints.give(index);
  return constraints;
}

/** Of a time step of `side`² free, weightless grains, whose rows are dense. */
export function bedJacobian(side: number, step = 0.01): SparseMatrix {
  const fluid = fluidOf(bed(side), 1);
  fluid.setInertia(fluid.setup.density, 1 / step);
  const { assembler } = new System(fluid.space, freeBodies(fluid), fluid.bulk, { symmetric: false });
  assembler.values.set(fluid.values);
  return assembler.jacobian();
}
