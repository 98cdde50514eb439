// The elastic laws over one step in time, by the discrete gradient (Gonzalez 2000): its work is just the change of energy.
import { inner, minus, over, square, sum, type Tensor, times, transpose } from "../form/algebra.js";
import { constant, sqrt, type Term, ZERO } from "../form/term.js";
import { type ElasticLaw, piolaStress } from "./laws.js";
import { cofactor, composed, IDENTITY, squaredNorm, volumeRatio } from "./tensors.js";

/** Below this change of C the correction fades. It is then of the third order, and would be lost in rounding. */
const SLIGHT_CHANGE = 1e-3;

/** A solid, by functions of C = FᵀF. */
export interface Potential {
  /** W [Pa] */
  energy(c: Tensor): Term;
  /** S = 2 ∂W/∂C */
  stress(c: Tensor): Tensor;
}

export const rightCauchyGreen = (f: Tensor): Tensor => composed(transpose(f), f);

const inverse = (a: Tensor): Tensor => times(over(1, volumeRatio(a)), transpose(cofactor(a)));

/** An F that has this C, by Cholesky's method. */
function rootOf(c: Tensor): Tensor {
  const first = sqrt(c[0][0]);
  const mixed = over(c[0][1], first);
  return [
    [first, mixed],
    [ZERO, sqrt(minus(c[1][1], square(mixed)))],
  ];
}

export function potentialOf(law: ElasticLaw, mu: Term, lambda: Term): Potential {
  return {
    energy(c) {
      const f = rootOf(c);
      return sum(times(mu, law.shearEnergy(f)), times(lambda, law.dilationEnergy(law.dilation(f))));
    },
    stress: (c) => composed(inverse(rootOf(c)), piolaStress(law, rootOf(c), mu, lambda)),
  };
}

/** The same solid, blind to changes of its area: it has the energy of C / J. */
export function isochoric(whole: Potential): Potential {
  const perArea = (c: Tensor): Term => over(1, sqrt(volumeRatio(c)));
  return {
    energy: (c) => whole.energy(times(perArea(c), c)),
    stress(c) {
      const stress = whole.stress(times(perArea(c), c));
      return times(perArea(c), minus(stress, times(times(0.5, inner(stress, c)), inverse(c))));
    },
  };
}

export const together = (one: Potential, other: Potential): Potential => ({
  energy: (c) => sum(one.energy(c), other.energy(c)),
  stress: (c) => sum(one.stress(c), other.stress(c)),
});

/** S from one C to the next, such that S : ΔC / 2 = ΔW. `damping` times the change of S is added. */
export function stressOverStep({ energy, stress }: Potential, before: Tensor, after: Tensor, damping: Term): Tensor {
  const change = minus(after, before);
  const middle = stress(times(0.5, sum(before, after)));
  const defect = minus(times(2, minus(energy(after), energy(before))), inner(middle, change));
  const correction = times(over(defect, sum(squaredNorm(change), constant(SLIGHT_CHANGE ** 2))), change);
  return sum(middle, correction, times(damping, minus(stress(after), stress(before))));
}

/** dF/dt = l F by the midpoint rule, where `strain` is l Δt. A spin stays a pure rotation. */
export function carried(f: Tensor, strain: Tensor): Tensor {
  const half = times(0.5, strain);
  return composed(composed(inverse(minus(IDENTITY, half)), sum(IDENTITY, half)), f);
}

export function cauchyStress({ stress }: Potential, f: Tensor): Tensor {
  return times(over(1, volumeRatio(f)), composed(composed(f, stress(rightCauchyGreen(f))), transpose(f)));
}
