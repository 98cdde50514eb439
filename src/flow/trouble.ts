// What to say when the equations cannot be solved.
import { RunError } from "../engine/errors.js";
import type { Goal } from "../fem/newton.js";
import { NotFiniteError, SingularMatrixError } from "../sparse/index.js";
import type { Fluid } from "./fluid.js";
import { placeInWords } from "./formulas.js";

/** Returns whether Newton's method converged. Equations that no iteration could solve end the run. */
export function trySolving(fluid: Fluid, goal: Goal): boolean {
  try {
    return fluid.newton.solve(goal);
  } catch (error) {
    if (error instanceof NotFiniteError) return false;
    if (!(error instanceof SingularMatrixError)) throw error;
    if (fluid.system.solver.counts.factorisations > 1) return false;
    throw new RunError(
      "The boundaries leave the flow or its pressure undetermined, as in a passage that is closed or one element wide.",
      "Check that a flow rate has a way through, or raise `fluid.refine`.",
    );
  }
}

/** Where the last iteration was furthest from a solution, and the boundary that is nearest to it. */
export function troubleSpot(fluid: Fluid): string {
  const { mesh, parts, newton, scales } = fluid;
  const [x, y] = fluid.placeOfGreatest(newton.excess);
  let nearest = { distance: scales.width / 10, words: "" };
  for (const { key, name, edges } of parts) {
    for (const node of edges.nodes) {
      const distance = Math.hypot(mesh.nodes[2 * node] - x, mesh.nodes[2 * node + 1] - y);
      if (distance < nearest.distance) nearest = { distance, words: `, near ${name ? `the boundary ${name}` : key}` };
    }
  }
  return `at ${placeInWords([x, y])}${nearest.words}`;
}
