// Plasticity at finite strain, with F = Fe Fp and a flow that keeps the area (after Simo, 1988). In the plane the
// return to the yield surface has a closed form and derives from a potential, so its tangent is symmetric.
import { isotropic, minus, over, square, sum, type Tensor, times, trace, transpose } from "../form/algebra.js";
import { constant, max, ONE, sqrt, type Term } from "../form/term.js";
import { ELASTIC_LAWS, type ElasticLaw } from "./laws.js";
import { cofactor, composed, volumeRatio } from "./tensors.js";

export interface PlasticState {
  /** (FpᵀFp)⁻¹, whose determinant is 1. */
  metric: Tensor;
  /** The equivalent plastic strain. */
  strain: Term;
}

/** Each over the shear modulus. */
export interface Strength {
  yieldStress: Term;
  hardening: Term;
}

/** Von Mises' yield stress over the shear stress of a flow in plane strain. */
const ROOT_3 = Math.sqrt(3);

function returnMapping(f: Tensor, before: PlasticState, { yieldStress, hardening }: Strength) {
  const perVolume = over(1, volumeRatio(f));
  const pulled = composed(f, before.metric);
  /** The elastic Fe Feᵀ / J, if nothing flowed. Its deviator is the Kirchhoff stress's over μ. */
  const trial = times(perVolume, composed(pulled, transpose(f)));
  const mean = times(0.5, trace(trial));
  const squaredShear = sum(square(minus(trial[0][0], mean)), square(trial[0][1]));
  const limit = times(1 / ROOT_3, sum(yieldStress, times(hardening, before.strain)));
  const shear = sqrt(max(squaredShear, square(limit)));
  const flow = over(minus(shear, limit), sum(ONE, times(1 / 3, hardening)));
  const kept = minus(ONE, over(flow, shear));
  const newMean = sqrt(sum(ONE, times(square(kept), squaredShear)));
  const elastic = sum(times(kept, minus(trial, isotropic(mean))), isotropic(newMean));
  return {
    stress: times(times(kept, perVolume), minus(pulled, times(mean, cofactor(f)))),
    energy: minus(newMean, constant(1)),
    after: {
      metric: times(perVolume, composed(transpose(cofactor(f)), composed(elastic, cofactor(f)))),
      strain: sum(before.strain, times(1 / ROOT_3, flow)),
    },
  };
}

/** The law of one step from this state. Its W leaves the volume alone, so U takes the modulus λ + μ. */
export const plasticLaw = (before: PlasticState, strength: Strength): ElasticLaw => ({
  ...ELASTIC_LAWS["neo-hookean"],
  shearEnergy: (f) => returnMapping(f, before, strength).energy,
  shearStress: (f) => returnMapping(f, before, strength).stress,
});

export const plasticStateAt = (f: Tensor, before: PlasticState, strength: Strength): PlasticState =>
  returnMapping(f, before, strength).after;
