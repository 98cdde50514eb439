// The weak form of incompressible flow. The pressure is that beyond the hydrostatic.
import {
  apply,
  areaRatio,
  div,
  divOfRows,
  dot,
  grad,
  inner,
  isotropic,
  minus,
  normal,
  over,
  overArea,
  overCurve,
  scalar,
  square,
  sum,
  type Tensor,
  tangent,
  testScalar,
  testVector,
  times,
  transpose,
  type Vector,
  vector,
} from "../fem/form/algebra.js";
import type { Field } from "../fem/form/field.js";
import { max, negate, ONE, sqrt, type Term, ZERO } from "../fem/form/term.js";
import type { ElementKind } from "../fem/mesh/mesh.js";

export const VELOCITY: Field = { name: "velocity", degree: "quadratic", components: 2 };
export const PRESSURE: Field = { name: "pressure", degree: "linear", components: 1 };
/** Over one period along x and y. */
export const DROP: Field = { name: "drop", degree: "uniform", components: 2 };
export const UNKNOWN_FIELDS = [VELOCITY, PRESSURE, DROP];

/** The force on a unit of volume, less ρ times the part of ∂u/∂t that earlier steps give. */
export const LOAD: Field = { name: "load", degree: "quadratic", components: 2 };
/** Beyond the open boundaries. */
export const OUTER_PRESSURE: Field = { name: "outer pressure", degree: "quadratic", components: 1 };
/** The flow rates along x and y, each over the width that it passes through. */
export const MEAN_VELOCITY: Field = { name: "mean velocity", degree: "uniform", components: 2 };
export const VISCOSITY: Field = { name: "viscosity", degree: "uniform", components: 1 };
export const DENSITY: Field = { name: "density", degree: "uniform", components: 1 };
/** α [1/s] in ∂u/∂t = α u + what earlier steps give. */
export const RATE: Field = { name: "rate", degree: "uniform", components: 1 };
export const GIVEN_FIELDS = [LOAD, OUTER_PRESSURE, MEAN_VELOCITY, VISCOSITY, DENSITY, RATE];
export const WALL_FRICTION: Field = { name: "wall friction", degree: "uniform", components: 1 };

/** Of the nodes, on a mesh that moves. */
export const MESH_VELOCITY: Field = { name: "mesh velocity", degree: "quadratic", components: 2 };

/** Outside a free surface, beyond the hydrostatic, and with the jump that its tension makes. */
export const SURFACE_PRESSURE: Field = { name: "surface pressure", degree: "quadratic", components: 1 };

/** The Péclet number ρ |u| h / 2µ, on the distance h between nodes, above which the flow is stabilised. */
const CRITICAL_PECLET = 2;
/** h² over `areaRatio`, in a regular element. */
const SPACING_SQUARED = { triangles: 1 / Math.sqrt(12), quadrilaterals: 1 };

const [u, v] = [vector(VELOCITY), testVector(VELOCITY)];
const [p, q] = [scalar(PRESSURE), testScalar(PRESSURE)];
const rho = scalar(DENSITY);

/** How the fluid's stress follows from the fields. */
export interface Rheology {
  /** The whole, with the pressure. */
  stress: Tensor;
  /** The viscosity that a sudden change of the flow meets. It is never 0. */
  viscosity: Term;
  /** The part of the stress that passes an open boundary freely. */
  passed: Tensor;
  /** Beyond GIVEN_FIELDS. */
  given: Field[];
  /** Whether the viscosity is the same everywhere. */
  isUniform: boolean;
  mixture?: Mixture;
}

/** What a second fluid adds. */
export interface Mixture {
  unknown: Field[];
  /** Theirs, to be integrated over the fluid. */
  equations: Term;
  density: Term;
  /** The mass that passes by diffusion. */
  flux: Vector;
  /** On a unit of volume, beside LOAD. */
  force: Vector;
}

/** Aᵀ − (div u) I. With it a viscous stress has no trace, though div u vanishes only in the mean. */
export const transposed = (gradient: Tensor): Tensor => minus(transpose(gradient), isotropic(div(u)));

export function viscous(viscosity: Term): Rheology {
  const passed = times(viscosity, transposed(grad(u)));
  const stress = minus(times(viscosity, sum(grad(u), transposed(grad(u)))), isotropic(p));
  return { stress, viscosity, passed, given: [], isUniform: true };
}

export const NEWTONIAN = viscous(scalar(VISCOSITY));

const massFlux = times(rho, u);
/** ρ (∂u/∂t + (c·∇)u) − f, where ρ c is the mass that passes the nodes. */
export const inertialForce = (passing: Vector, mixture?: Mixture): Vector =>
  minus(sum(times(scalar(RATE), times(mixture?.density ?? rho, u)), apply(grad(u), passing)), loadWith(mixture));
const loadWith = (mixture?: Mixture): Vector => (mixture ? sum(vector(LOAD), mixture.force) : vector(LOAD));

export const balance = (force: Vector, sigma: Tensor): Term =>
  minus(sum(dot(force, v), inner(sigma, grad(v))), times(q, div(u)));

export const stokes = ({ stress, mixture } = NEWTONIAN): Term =>
  overArea(sum(balance(times(-1, loadWith(mixture)), stress), mixture?.equations ?? ZERO));

/**
 * Streamline upwinding (Brooks and Hughes 1982) and a penalty on div u. Both weigh a residual, so the exact solution
 * feels neither, and both fade smoothly to nothing at the critical Péclet number.
 */
function stabilisation(kind: ElementKind, passing: Vector, isCarried: boolean, rheology: Rheology): Term {
  const { stress, viscosity, mixture } = rheology;
  const h = sqrt(times(SPACING_SQUARED[kind], areaRatio));
  const critical = over(times(2 * CRITICAL_PECLET, viscosity), h);
  const flux = sqrt(max(dot(passing, passing), square(critical)));
  const length = times(times(0.5, h), square(minus(ONE, over(critical, flux))));
  const residual = minus(inertialForce(passing, mixture), divOfRows(stress));
  // Where the mesh goes with the fluid, little passes and its direction is erratic. The step then bounds the weight.
  const bounded = isCarried ? sqrt(sum(square(flux), square(times(times(rho, scalar(RATE)), h)))) : flux;
  return sum(
    dot(times(over(length, bounded), residual), apply(grad(v), passing)),
    times(times(times(length, flux), div(u)), div(v)),
  );
}

/** On a mesh that moves, ∂u/∂t is taken at a node (Donea et al. 1982). One that a free surface moves `isCarried`. */
export function navierStokes(kind: ElementKind, isMoving = false, isCarried = false, rheology = NEWTONIAN): Term {
  const { stress, mixture } = rheology;
  const carried = times(mixture?.density ?? rho, isMoving ? minus(u, vector(MESH_VELOCITY)) : u);
  const passing = mixture ? sum(carried, mixture.flux) : carried;
  return overArea(
    sum(
      balance(inertialForce(passing, mixture), stress),
      stabilisation(kind, passing, isCarried, rheology),
      mixture?.equations ?? ZERO,
    ),
  );
}

/**
 * µ ∂u/∂n − p n = −p₀ n, which developed flow obeys and σ n = −p₀ n does not. The term with div u changes nothing in the
 * limit, but keeps Stokes's matrix symmetric. `braked` is the velocity that loses the energy which backflow brings in.
 */
function openBoundary(braked: Vector, { passed }: Rheology): Term {
  const inflow = max(negate(dot(massFlux, normal)), ZERO);
  const resistance = sum(times(scalar(OUTER_PRESSURE), normal), times(times(0.5, inflow), braked));
  return overCurve(dot(minus(resistance, apply(passed, normal)), v));
}

/** For an opening that no stress passes. */
export const tractionFree = (rheology: Rheology): Rheology => ({ ...rheology, passed: isotropic(ZERO) });

export const outflow = (rheology = NEWTONIAN): Term => openBoundary(u, rheology);
/** Fluid is meant to come in here, so only its sideways motion is braked. */
export const givenPressure = (rheology = NEWTONIAN): Term => openBoundary(times(dot(u, tangent), tangent), rheology);

/** σ n = −p₀ n, with the whole stress. */
export const freeSurface = (): Term => overCurve(times(scalar(SURFACE_PRESSURE), dot(normal, v)));

/** Navier's condition, on a wall that nothing passes. */
export const rubbing = (): Term => overCurve(times(scalar(WALL_FRICTION), dot(u, v)));

/** On the high side of a seam: the jump in traction, and the flow rate as the equation of the pressure drop. */
export function seam(axis: 0 | 1, velocity = u, test = v): Term {
  const shortfall = minus(times(vector(MEAN_VELOCITY)[axis], normal[axis]), dot(velocity, normal));
  return overCurve(minus(times(testVector(DROP)[axis], shortfall), times(vector(DROP)[axis], dot(test, normal))));
}
