// What a polymer adds to the flow's stress.
import {
  apply,
  components,
  dot,
  grad,
  isotropic,
  minus,
  product,
  scalar,
  sum,
  type Tensor,
  tangent,
  times,
  vector,
} from "../../fem/form/algebra.js";
import type { Field } from "../../fem/form/field.js";
import { negate } from "../../fem/form/term.js";
import { NEWTONIAN, type Rheology, transposed, VELOCITY } from "../forms.js";
import { twoFluids } from "../phases/forms.js";
import type { FlowSetup } from "../setup.js";
import { inPlane } from "./conformation.js";
import { carreau } from "./models/carreau.js";

/** xx, xy and yy, of all modes together. */
export const POLYMER_STRESS: Field = { name: "polymer stress", degree: "linear", components: 3 };
/** G: the projections of ∂u/∂x = −∂v/∂y, ∂u/∂y and ∂v/∂x. */
export const GRADIENT: Field = { name: "gradient", degree: "linear", components: 3 };
/** θ and A [Pa s]: what the polymer resists a change of ∇u within one step with, at rest and by its stretch. */
export const STEP_VISCOSITY: Field = { name: "step viscosity", degree: "uniform", components: 1 };
export const STIFFNESS: Field = { name: "stiffness", degree: "linear", components: 3 };

export function projectedGradient(): Tensor {
  const [ux, uy, vx] = components(GRADIENT);
  return [
    [ux, uy],
    [vx, negate(ux)],
  ];
}

/**
 * τ + θ (δ + δᵀ) + δ A, with δ = ∇u − G. While G and τ are those of an earlier velocity, the terms in δ foretell the
 * stress of the new one: the semi-implicit stress. Once they are its own, what is left is DEVSS-G's stabilisation.
 */
function elastic(): Rheology {
  const gradient = grad(vector(VELOCITY));
  const [stress, stiffness] = [POLYMER_STRESS, STIFFNESS].map((field) => inPlane(components(field)));
  const theta = scalar(STEP_VISCOSITY);
  const change = minus(gradient, projectedGradient());
  const foretold = sum(stress, times(theta, sum(change, transposed(change))));
  // In developed flow, p − τ is even across the stream, with the τ that acts across it.
  const across = isotropic(dot(tangent, apply(stress, tangent)));
  return {
    stress: sum(NEWTONIAN.stress, foretold, product(change, stiffness)),
    viscosity: sum(NEWTONIAN.viscosity, theta, times(0.5, sum(stiffness[0][0], stiffness[1][1]))),
    passed: minus(sum(NEWTONIAN.passed, foretold), sum(times(theta, gradient), across)),
    given: [POLYMER_STRESS, GRADIENT, STEP_VISCOSITY, STIFFNESS],
    isUniform: true,
  };
}

export function rheologyOf({ polymer, phases }: Pick<FlowSetup, "polymer" | "phases">): Rheology {
  if (phases) return twoFluids();
  if (!polymer) return NEWTONIAN;
  return polymer.model === "carreau" ? carreau() : elastic();
}
