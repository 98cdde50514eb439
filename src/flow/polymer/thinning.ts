import type { Goal } from "../../fem/newton.js";
import type { Fluid } from "../fluid.js";
import { THINNING } from "./models/carreau.js";

/** The shares of the relaxation time that lead from the Newtonian flow to a strongly thinned one. */
const SHARES = [0, ...[7, 6, 5, 4, 3, 2, 1].map((power) => 4 ** -power)];
/** Of its first correction, what a solve on the way may leave. */
const LEFT = 1e-2;

/** For a Carreau fluid. Newton's method overshoots from a flow that is far off, and then comes to it by degrees. */
export function solveThinning({ newton, values, space }: Fluid, goal: Goal): boolean {
  const before = values.slice();
  if (newton.solve(goal)) return true;
  values.set(before);
  const time = space.indexOf(THINNING, 0, 1);
  for (const share of SHARES) {
    values[time] = share * before[time];
    newton.solve({ ...goal, isStale: true, tolerance: (first) => Math.max(LEFT * first, goal.tolerance(first)) });
  }
  values[time] = before[time];
  return newton.solve({ ...goal, isStale: true });
}
