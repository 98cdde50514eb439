// What to say when the equations cannot be solved.
import { RunError } from "../engine/errors.js";
import { rounded } from "../engine/words.js";
import type { Goal } from "../fem/newton.js";
import type { Vec2 } from "../shape/outline/outline.js";
import { NotFiniteError, SingularMatrixError } from "../sparse/index.js";
import type { Fluid } from "./fluid.js";
import { placeInWords } from "./formulas.js";
import { solveThinning } from "./polymer/thinning.js";

/** Of the conformation's greatest eigenvalue: chains a thousand times as long as at rest. */
const MOST_STRETCH = 1e6;

/** Returns whether Newton's method converged. Equations that no iteration could solve end the run. */
export function trySolving(fluid: Fluid, goal: Goal): boolean {
  const { factoredAt, solver } = fluid.system;
  try {
    if (fluid.setup.polymer?.model === "carreau") return solveThinning(fluid, goal);
    return (fluid.polymer ?? fluid.phases ?? fluid.newton).solve(goal);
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

/** Ends a run in which the polymer is stretched beyond all meaning. */
export function checkConformation(fluid: Fluid, time: number): void {
  const { stretch, place } = fluid.polymer?.mostStretched() ?? {};
  if (!place || !stretch || stretch < MOST_STRETCH) return;
  throw new RunError(
    `The polymer's conformation has lost its meaning ${spotInWords(fluid, place)}, at t = ${rounded(time, 6)} s: it is ` +
      `${stretch.toExponential(0)} times that at rest. The flow stretches the chains faster than they relax, or the mesh ` +
      "cannot follow a thin layer of stress.",
    polymerRemedy(fluid),
  );
}

export function polymerRemedy({ setup: { polymer } }: Fluid): string {
  if (polymer?.model === "carreau")
    return "Give the solvent some `viscosity`, raise `power_index`, or raise `fluid.refine`.";
  const isBoundless = polymer?.model === "oldroyd-b" || polymer?.model === "ucm";
  const model = isBoundless
    ? "Take a model that bounds the stretch, such as giesekus or fene-p; or shorten"
    : "Shorten";
  return `${model} the relaxation time, slow the flow, or raise \`fluid.refine\`.`;
}

/** Where the last iteration was furthest from a solution. */
export const troubleSpot = (fluid: Fluid): string =>
  spotInWords(fluid, fluid.polymer?.troublePlace() ?? fluid.placeOfGreatest(fluid.newton.excess));

/** With the boundary that is nearest, if one is near. */
function spotInWords({ mesh, parts, scales, setup, cutting }: Fluid, [x, y]: Vec2): string {
  let nearest = { distance: scales.width / 10, words: "" };
  for (const { key, name, edges } of parts) {
    for (const node of edges.nodes) {
      const distance = Math.hypot(mesh.nodes[2 * node] - x, mesh.nodes[2 * node + 1] - y);
      if (distance < nearest.distance) nearest = { distance, words: `, near ${name ? `the boundary ${name}` : key}` };
    }
  }
  for (const { key, position, size } of cutting ? setup.bodies : []) {
    const distance = Math.hypot(position[0] - x, position[1] - y) - size / 2;
    if (distance < nearest.distance) nearest = { distance, words: `, near ${key}` };
  }
  return `at ${placeInWords([x, y])}${nearest.words}`;
}
