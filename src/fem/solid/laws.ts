// Elastic laws in plane strain, as formulas for any weak form or kernel. Each has the energy μ W(F) + λ U(m(F)) per
// reference volume. The second part stands alone, so that a method can average m and keep from locking.
import { minus, over, square, sum, type Tensor, times, trace } from "../form/algebra.js";
import { constant, ONE, sqrt, type Term } from "../form/term.js";
import { cofactor, composed, greenStrain, squaredNorm, volumeRatio } from "./tensors.js";

export const SOLID_LAWS = ["neo-hookean", "st-venant-kirchhoff"] as const;
export type SolidLaw = (typeof SOLID_LAWS)[number];

export interface ElasticLaw {
  /** W */
  shearEnergy(f: Tensor): Term;
  /** ∂W/∂F */
  shearStress(f: Tensor): Tensor;
  /** m, which is the change of volume at small strain. */
  dilation(f: Tensor): Term;
  /** ∂m/∂F */
  dilationSlope(f: Tensor): Tensor;
  /** U */
  dilationEnergy(m: Term): Term;
  /** dU/dm */
  tension(m: Term): Term;
}

/** As 16 artanh z, with z from the eighth root. It is good to 1e-11 from 0.01 to 100. */
function logarithm(x: Term): Term {
  const root = sqrt(sqrt(sqrt(x)));
  const z = over(minus(root, ONE), sum(root, ONE));
  const series = [17, 15, 13, 11, 9, 7, 5, 3, 1].map((odd) => constant(16 / odd));
  return times(
    z,
    series.reduce((tail, next) => sum(next, times(square(z), tail))),
  );
}

export const ELASTIC_LAWS: Record<SolidLaw, ElasticLaw> = {
  /** W = (F:F − 2)/2 − ln J and U = (J² − 1)/4 − (ln J)/2 (Ciarlet, 1988), with m = J − 1. */
  "neo-hookean": {
    shearEnergy: (f) => minus(times(0.5, squaredNorm(f)), sum(ONE, logarithm(volumeRatio(f)))),
    shearStress: (f) => minus(f, times(over(1, volumeRatio(f)), cofactor(f))),
    dilation: (f) => minus(volumeRatio(f), ONE),
    dilationSlope: cofactor,
    dilationEnergy: (m) => times(0.5, minus(sum(m, times(0.5, square(m))), logarithm(sum(ONE, m)))),
    tension: (m) => times(0.5, sum(m, over(m, sum(ONE, m)))),
  },
  /** W = E:E and U = m²/2, with m = tr E. */
  "st-venant-kirchhoff": {
    shearEnergy: (f) => squaredNorm(greenStrain(f)),
    shearStress: (f) => composed(f, times(2, greenStrain(f))),
    dilation: (f) => trace(greenStrain(f)),
    dilationSlope: (f) => f,
    dilationEnergy: (m) => times(0.5, square(m)),
    tension: (m) => m,
  },
};

/** The first Piola–Kirchhoff stress [Pa]. */
export function piolaStress(law: ElasticLaw, f: Tensor, mu: Term | number, lambda: Term | number): Tensor {
  return sum(times(mu, law.shearStress(f)), times(times(lambda, law.tension(law.dilation(f))), law.dilationSlope(f)));
}

/** [Pa] */
export const lameConstants = (young: number, poisson: number): { mu: number; lambda: number } => ({
  mu: young / (2 * (1 + poisson)),
  lambda: (young * poisson) / ((1 + poisson) * (1 - 2 * poisson)),
});
