// The weak forms on a free surface that cuts the mesh. With neither weight nor tension there are none.
import {
  apply,
  components,
  dot,
  grad,
  minus,
  normal,
  overCurve,
  sum,
  tangent,
  testVector,
  times,
  type Vector,
  vector,
} from "../../fem/form/algebra.js";
import type { Field } from "../../fem/form/field.js";
import { freeSurface, VELOCITY } from "../forms.js";

/** The tension γ, then γ Δt and ρ g Δt. */
export const SKIN: Field = { name: "skin", degree: "uniform", components: 3 };
/** At the end of the step before. */
export const LAST_VELOCITY: Field = { name: "last velocity", degree: "quadratic", components: 2 };

const [tension, byTension, byWeight] = components(SKIN);
const v = testVector(VELOCITY);
const gain = minus(vector(VELOCITY), vector(LAST_VELOCITY));
const alongSurface = (of: Vector): Vector => apply(grad(of), tangent);

/**
 * The pressure outside, and the tension as γ t · ∂v/∂s. The surface was foretold from the last velocity, so it ends the
 * step Δt × `gain` further on. The last two terms are what tension and weight answer to that (after Bänsch 2001), and
 * with them no short wave bounds the step.
 */
export const SURFACE_LOADS = sum(
  freeSurface(),
  overCurve(
    sum(
      times(tension, dot(tangent, alongSurface(v))),
      times(byTension, times(dot(normal, alongSurface(gain)), dot(normal, alongSurface(v)))),
      times(byWeight, times(dot(normal, gain), dot(normal, v))),
    ),
  ),
);

/** At an end, as one point whose tangent is the way that the tension pulls. */
export const END_PULL = overCurve(times(-1, times(tension, dot(tangent, v))));
