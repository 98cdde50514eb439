import { components, grad, inner, scalar, square, sum, times, vector } from "../../../fem/form/algebra.js";
import type { Field } from "../../../fem/form/field.js";
import { expm1, logarithm } from "../../../fem/form/functions.js";
import { constant, ONE } from "../../../fem/form/term.js";
import { type Rheology, transposed, VELOCITY, VISCOSITY, viscous } from "../../forms.js";
import type { Mode } from "../setup.js";

/** η_p, λ and the power index n. */
export const THINNING: Field = { name: "thinning", degree: "uniform", components: 3 };

/** η = η_s + η_p (1 + λ² γ̇²)^((n − 1)/2), with γ̇² = 2 D : D. It has no memory (Carreau 1972). */
export function carreau(): Rheology {
  const [viscosity, time, index] = components(THINNING);
  const twice = sum(grad(vector(VELOCITY)), transposed(grad(vector(VELOCITY))));
  const base = sum(ONE, times(times(0.5, square(time)), inner(twice, twice)));
  const share = sum(ONE, expm1(times(times(0.5, sum(index, constant(-1))), logarithm(base))));
  return { ...viscous(sum(scalar(VISCOSITY), times(viscosity, share))), given: [THINNING], isUniform: false };
}

/** The polymer's part of the viscosity, at this γ̇². */
export const thinned = ({ viscosity, relaxationTime, parameter }: Mode, squaredRate: number): number =>
  viscosity * (1 + relaxationTime ** 2 * squaredRate) ** ((parameter - 1) / 2);
