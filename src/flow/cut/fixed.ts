import { LinearSolver } from "../../sparse/index.js";
import type { Fitting } from "../fluid.js";
import { scalesOf } from "../scales.js";
import type { FlowOptions, FlowSetup } from "../setup.js";
import { Cutting } from "./cutting.js";

/** For bodies that cut the mesh and do not move. */
export function fixedCut(setup: FlowSetup, { threads, solver = "embedded" }: FlowOptions): Fitting {
  const scales = scalesOf(setup);
  const { bodies } = setup;
  const [field, stiffness, load] = ["motion", "inertia", "push"].map((name) => ({
    name,
    degree: "uniform" as const,
    components: 3 * bodies.length,
  }));
  const cutting = new Cutting(setup, scales, field, Array(bodies.length).fill(0), solver);
  return {
    mesh: cutting.cover.mesh,
    scales,
    solver: new LinearSolver({ kind: solver, threads }),
    lumps: { field, stiffness, load },
    given: [],
    isStill: true,
    cutting,
    tie(constraints, space) {
      for (let part = 0; part < field.components; part++) constraints.give(space.indexOf(field, 0, part));
    },
  };
}
