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

/** γ Δt and ρ g Δt, with the tension γ. */
export const SKIN: Field = { name: "skin", degree: "uniform", components: 2 };
/** At the end of the step before. */
export const LAST_VELOCITY: Field = { name: "last velocity", degree: "quadratic", components: 2 };

const [byTension, byWeight] = components(SKIN);
const v = testVector(VELOCITY);
const gain = minus(vector(VELOCITY), vector(LAST_VELOCITY));
const alongSurface = (of: Vector): Vector => apply(grad(of), tangent);

/**
 * The pressure outside. The surface was foretold from the last velocity, so it ends the
 * step Δt × `gain` further on. The other two terms are what tension and weight answer to that (after Bänsch 2001), and
 * with them no short wave bounds the step.
 */
export const SURFACE_LOADS = sum(
  freeSurface(),
  overCurve(
    sum(
      times(byTension, times(dot(normal, alongSurface(gain)), dot(normal, alongSurface(v)))),
      times(byWeight, times(dot(normal, gain), dot(normal, v))),
    ),
  ),
);
