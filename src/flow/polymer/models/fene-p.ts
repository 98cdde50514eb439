import { minus, over, sum } from "../../../fem/form/algebra.js";
import { constant, max, negate, ONE, type Term } from "../../../fem/form/term.js";
import { type Conformation, scaled, shifted } from "../conformation.js";
import type { Model } from "./model.js";

/** Nearer than this to full extension, f goes on along its tangent, so that an iterate may overshoot. */
const LEAST_SLACK = constant(1e-3);

/** f − 1 */
function stiffening({ extension }: Conformation, extensibility: Term): Term {
  const used = over(extension, minus(extensibility, constant(3)));
  const slack = max(minus(ONE, used), LEAST_SLACK);
  return over(sum(minus(ONE, slack), over(minus(sum(slack, used), ONE), slack)), slack);
}

/** P = f c − I is the stress too, with f = (L² − 3) / (L² − tr c) and the extensibility L² (Bird et al. 1980). */
export const feneP: Model = {
  relaxation: (c, extensibility) => shifted(c.shrinkage, negate(stiffening(c, extensibility))),
  stress(c, extensibility) {
    const excess = stiffening(c, extensibility);
    return shifted(scaled(sum(ONE, excess), c.stretch), excess);
  },
  springAt: (trace, extensibility) => 1 + trace / extensibility,
};
