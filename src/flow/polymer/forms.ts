// The weak forms of one mode: the transport of ψ = log c, and what is projected onto the same linear functions.

import { twistOf, untwisted } from "../../fem/cut/ghost.js";
import {
  acrossCell,
  apply,
  components,
  dot,
  grad,
  minus,
  normal,
  outer,
  over,
  overArea,
  overCurve,
  scalar,
  slope,
  square,
  sum,
  type Tensor,
  tangent,
  times,
  vector,
} from "../../fem/form/algebra.js";
import type { Field } from "../../fem/form/field.js";
import { cached, max, negate, sqrt, type Term, ZERO } from "../../fem/form/term.js";
import type { ElementKind } from "../../fem/mesh/mesh.js";
import { RATE, VELOCITY } from "../forms.js";
import { conformationOf, type Symmetric, stretching } from "./conformation.js";
import type { Model } from "./models/model.js";
import { projectedGradient } from "./rheology.js";

/** 1/λ, the model's own number, and the α + 1/λ that weighs the upwinding and the inlets. */
export const MODE: Field = { name: "mode", degree: "uniform", components: 3 };
/** The velocity less the mesh's. */
export const PASSING: Field = { name: "passing", degree: "quadratic", components: 2 };

/** The developed state weighs this much more than what the stream brings back to an inflow. */
const INFLOW_WEIGHT = 100;

export interface ModeForms {
  log: Field;
  /** What earlier steps give to ∂ψ/∂t = α ψ + known. */
  known: Field;
  transport(kind: ElementKind): Term;
  inflow: Term;
  /** Its Jacobian is the mass matrix. Where ψ = 0, its residual is the load of G. */
  gradient: Term;
  /** What cut cells add to the transport, and to the mass matrix. */
  ghosts: Record<"transport" | "gradient", Term>;
  /** The load of the stress over the modulus. */
  stress: Term;
}

/** (2 |u| / h)², with the element's length h along the stream. */
function squaredCrossingRate(kind: ElementKind): Term {
  const [xi, eta] = acrossCell(vector(PASSING));
  const own = sum(square(xi), square(eta));
  return kind === "quadrilaterals" ? own : times(2, sum(own, square(sum(xi, eta))));
}

function formsOf(model: Model): ModeForms {
  const [log, known] = ["log", "known log"].map(
    (name): Field => ({ name, degree: "linear", components: model.springAt ? 4 : 3 }),
  );
  const [psi, tests, past] = [components(log), components(log, true), components(known)];
  const [relaxationRate, parameter, ownRate] = components(MODE);
  const passing = vector(PASSING);
  const c = conformationOf(psi);
  const relaxation = model.relaxation(c, parameter);

  /** The equation at a point, but for convection. */
  const local = (gradient: Tensor): Symmetric =>
    stretching(psi, gradient).map((rate, at) =>
      minus(sum(times(scalar(RATE), psi[at]), past[at]), sum(rate, times(relaxationRate, relaxation[at]))),
    );
  const tested = (parts: Symmetric, by: Symmetric = tests): Term =>
    sum(...parts.map((part, at) => times(part, by[at])));
  const alongStream = (part: Term): Term => dot(passing, slope(part));

  // Fluid that comes in has been sheared as it is at the inlet, all the way there.
  const shear = times(dot(normal, apply(grad(passing), tangent)), outer(normal, tangent));
  const inflow = over(times(INFLOW_WEIGHT, max(negate(dot(passing, normal)), ZERO)), ownRate);
  const [[ux, uy], [vx, vy]] = grad(vector(VELOCITY));
  const crossingRate = sqrt(squaredCrossingRate("quadrilaterals"));
  return {
    log,
    known,
    transport(kind) {
      // Streamline upwinding (Brooks and Hughes 1982). The step and the relaxation bound it where the fluid is slow.
      const delay = over(1, sqrt(sum(squaredCrossingRate(kind), square(ownRate))));
      const residual = local(projectedGradient()).map((part, at) => sum(part, alongStream(psi[at])));
      const upwind = tests.map((test) => sum(test, times(delay, alongStream(test))));
      return overArea(tested(residual, upwind));
    },
    inflow: overCurve(times(inflow, tested(local(shear)))),
    gradient: overArea(sum(tested(psi), tested([times(0.5, minus(ux, vy)), uy, vx]))),
    ghosts: {
      transport: untwisted(
        psi.map((part, at) =>
          sum(times(ownRate, twistOf(part)), twistOf(past[at]), times(crossingRate, twistOf(part))),
        ),
        tests,
      ),
      gradient: untwisted(psi.map(twistOf), tests),
    },
    stress: overArea(tested((model.stress?.(c, parameter) ?? c.stretch).slice(0, 3))),
  };
}

const known = new Map<Model, ModeForms>();

/** Made once for each model, so that they are compiled once. */
export const modeForms = (model: Model): ModeForms => cached(known, model, formsOf);
