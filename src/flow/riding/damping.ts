// A splash or a jet that is finer than the mesh can defeat Newton's method. More viscosity for one step gets past it.
import type { Fluid } from "../fluid.js";
import { PRESSURE, VISCOSITY } from "../forms.js";

/** The Reynolds numbers on the spacing at the surface or the grains that are tried in turn. Each blurs less than that spacing in a step. */
const CELL_REYNOLDS = [30, 10, 3];

export const DAMPED_WARNING =
  "A splash or a jet was too fine for the mesh, so single steps were taken with more viscosity. Compare with a greater fluid.refine.";

/** `solve` starts afresh each time, and returns undefined if it fails. `speed` is the flow's greatest. */
export function solveDamped<Result>(
  fluid: Fluid,
  speed: number,
  spacing: number,
  solve: () => Result | undefined,
): Result | undefined {
  const { setup, space, values } = fluid;
  if (!setup.inertia) return undefined;
  const inertial = (setup.density * speed * spacing) / setup.refine;
  const own = values[space.indexOf(VISCOSITY)];
  let result: Result | undefined;
  for (const reynolds of CELL_REYNOLDS) {
    values[space.indexOf(VISCOSITY)] = Math.max(own, inertial / reynolds);
    space.part(values, PRESSURE).fill(0);
    result = solve();
    if (result) break;
  }
  values[space.indexOf(VISCOSITY)] = own;
  return result;
}
