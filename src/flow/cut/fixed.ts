import { refuseClashes } from "../../fem/mesh/geometry/clashes.js";
import { layOut } from "../../fem/mesh/geometry/layout.js";
import type { Vec2 } from "../../shape/outline/outline.js";
import { LinearSolver } from "../../sparse/index.js";
import type { Fitting } from "../fluid.js";
import { holeOf } from "../meshing.js";
import { type Scales, scalesOf } from "../scales.js";
import type { FlowOptions, FlowSetup } from "../setup.js";
import { Cutting } from "./cutting.js";
import { placedOf } from "./surroundings.js";

/** Nothing would keep a gap between two fixed bodies. One may reach through a wall, as half of it does at a line of symmetry. */
function refuseOverlaps({ bodies, periodic }: FlowSetup, { min, max }: Scales): void {
  const reach = bodies.map(placedOf).reduce((most, { radius }) => Math.max(most, 2 * radius), 0);
  const widened = ([x, y]: Vec2, by: number): Vec2 => [periodic?.[0] ? x : x + by, periodic?.[1] ? y : y + by];
  const box = { kind: "box", min: widened(min, -reach), max: widened(max, reach) } as const;
  refuseClashes(layOut(box, bodies.map(holeOf), periodic?.map(Boolean)));
}

/** For bodies that cut the mesh and do not move. */
export function fixedCut(setup: FlowSetup, { threads, solver = "embedded" }: FlowOptions): Fitting {
  const scales = scalesOf(setup);
  refuseOverlaps(setup, scales);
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
