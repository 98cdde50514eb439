// What to say when the equations cannot be solved.
import { RunError } from "../engine/errors.js";
import type { Goal } from "../fem/newton.js";
import type { Vec2 } from "../shape/outline/outline.js";
import { NotFiniteError, SingularMatrixError } from "../sparse/index.js";
import type { Fluid } from "./fluid.js";
import { placeInWords } from "./formulas.js";

/** Returns whether Newton's method converged. Equations that no iteration could solve end the run. */
export function trySolving(fluid: Fluid, goal: Goal): boolean {
  const { factoredAt, solver } = fluid.system;
  try {
    return fluid.newton.solve(goal);
  } catch (error) {
    if (error instanceof NotFiniteError) return false;
    if (!(error instanceof SingularMatrixError)) throw error;
    // If earlier factors served, the fault is in the iteration and not in the scene.
    if (factoredAt.length > 0 || solver.counts.iterations > 0) return false;
    const place = fluid.placeOfUnknown(error.unknowns[0]);
    throw new RunError(
      `The boundaries leave the flow or its pressure undetermined${place ? ` ${spotInWords(fluid, place)}` : ""}, ` +
        "as in a passage that is closed or one element wide.",
      "Check that a flow rate has a way through, or raise `fluid.refine`.",
    );
  }
}

/** Where the last iteration was furthest from a solution. */
export const troubleSpot = (fluid: Fluid): string => spotInWords(fluid, fluid.placeOfGreatest(fluid.newton.excess));

/** With the boundary that is nearest, if one is near. */
function spotInWords({ mesh, parts, scales }: Fluid, [x, y]: Vec2): string {
  let nearest = { distance: scales.width / 10, words: "" };
  for (const { key, name, edges } of parts) {
    for (const node of edges.nodes) {
      const distance = Math.hypot(mesh.nodes[2 * node] - x, mesh.nodes[2 * node + 1] - y);
      if (distance < nearest.distance) nearest = { distance, words: `, near ${name ? `the boundary ${name}` : key}` };
    }
  }
  return `at ${placeInWords([x, y])}${nearest.words}`;
}
