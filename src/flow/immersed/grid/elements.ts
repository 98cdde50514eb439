// The fluid's three elements. Bilinear functions and quadratic splines both lie within the biquadratic ones, so each is
// a set of ties on the one mesh, and every form, boundary and output serves all three.
import type { Constraints, Tie } from "../../../fem/constraints.js";
import {
  apply,
  areaRatio,
  div,
  divOfRows,
  dot,
  grad,
  minus,
  over,
  overArea,
  scalar,
  slope,
  square,
  sum,
  testScalar,
  testVector,
  times,
  vector,
} from "../../../fem/form/algebra.js";
import { type Field, sampleOf, sampleTerm } from "../../../fem/form/field.js";
import { cached, constant, sqrt, substitution, type Term, ZERO } from "../../../fem/form/term.js";
import { type Integral, overMesh } from "../../../fem/integral.js";
import { REFERENCE } from "../../../fem/mesh/mapping.js";
import { type ElementKind, elementCount, type Mesh } from "../../../fem/mesh/mesh.js";
import { inArea, lineRule } from "../../../fem/quadrature.js";
import type { Space } from "../../../fem/space.js";
import {
  balance,
  DENSITY,
  inertialForce,
  navierStokes,
  PRESSURE,
  RATE,
  type Rheology,
  stokes,
  VELOCITY,
} from "../../forms.js";
import type { FlowSetup } from "../../setup.js";
import type { FluidElement } from "../setup.js";
import type { Lines } from "./finder.js";

/** With which the bodies hold the fluid, on each unit of area [Pa s/m²]. */
export const GRIP: Field = { name: "grip", degree: "linear", components: 1 };

/** The share of the area round a corner that a body covers which may close a passage. */
export const SEAL: Field = { name: "seal", degree: "linear", components: 1 };
/** The bulk viscosity where such a body covers all, over the fluid's own. */
const SEALING_BULK = 3000;

/** In the viscous limit the weight of the residual is h² over this many µ. The splines need less of it. */
const VISCOUS_LIMIT = { q1q1: 12, nurbs: 48 };
/** Keeps the slope of a speed finite at rest. */
const NEARLY_NOUGHT = 1e-200;

/**
 * With SUPG, PSPG and LSIC (Tezduyar and Osawa 2000). PSPG would let a jump of pressure drive fluid through a body, so
 * its weight also falls with the body's grip, as in a porous medium.
 */
function stabilisedFlow(element: "q1q1" | "nurbs", { stress, viscosity }: Rheology): Term {
  const [u, v, rho] = [vector(VELOCITY), testVector(VELOCITY), scalar(DENSITY)];
  const passing = times(rho, u);
  const force = inertialForce(passing);
  const residual = minus(force, divOfRows(stress));
  const cellArea = times(4, areaRatio);
  const squaredFlux = sum(dot(passing, passing), constant(NEARLY_NOUGHT));
  const rates = [times(rho, scalar(RATE)), over(times(VISCOUS_LIMIT[element], viscosity), cellArea), scalar(GRIP)];
  const weight = over(1, sqrt(sum(over(times(4, squaredFlux), cellArea), ...rates.map(square))));
  const tests = minus(apply(grad(v), passing), slope(testScalar(PRESSURE)));
  const bulk = times(0.5, sqrt(times(squaredFlux, cellArea)));
  return overArea(sum(balance(force, stress), times(weight, dot(residual, tests)), times(times(bulk, div(u)), div(v))));
}

/** Under a body that swells, div u is not nought. Temam's (1968) term then keeps convection from making energy. */
function flowForm(element: FluidElement, kind: ElementKind, inertia: boolean, rheology: Rheology): Term {
  const u = vector(VELOCITY);
  const skew = overArea(times(times(times(0.5, scalar(DENSITY)), div(u)), dot(u, testVector(VELOCITY))));
  if (element !== "q2q1") return sum(stabilisedFlow(element, rheology), skew);
  // Upwinding weighs a residual that lacks the bodies' force, and would make energy under them. Their grip switches it off.
  const gripped = { ...rheology, viscosity: sum(rheology.viscosity, times(scalar(GRIP), areaRatio)) };
  return inertia ? sum(navierStokes(kind, false, false, gripped), skew) : stokes(rheology);
}

const cornerViews = new Map<Field, Field>();
const TWO_BY_TWO = lineRule(2).flatMap((a) => lineRule(2).map((b) => inArea(2 * a.at - 1, 2 * b.at - 1, 1)));

/** The same form on the corners alone, which is all that bilinear functions on straight cells need. */
const onCorners = substitution((leaf) => {
  const sample = sampleOf(leaf);
  if (sample?.field.degree !== "quadratic") return leaf;
  if (Math.max(...sample.orders) > 1) return ZERO;
  const view = (field: Field): Field => ({
    ...field,
    name: `${field.name} at corners`,
    degree: "linear",
    cornersOf: field,
  });
  return sampleTerm({ ...sample, field: cached(cornerViews, sample.field, view) });
});

export function flowIntegral(
  element: FluidElement,
  mesh: Mesh,
  { inertia, domain }: FlowSetup,
  rheology: Rheology,
): Integral {
  const form = flowForm(element, mesh.kind, inertia, rheology);
  if (element !== "q1q1" || domain.kind !== "box") return overMesh(form, mesh);
  return { ...overMesh(onCorners(form), mesh), ruleOf: () => TWO_BY_TWO };
}

/** A continuous pressure conserves mass badly across a jump. So near a body that bears one, div u is penalised. */
export function sealIntegral(mesh: Mesh, { viscosity }: Rheology): Integral {
  const bulk = times(SEALING_BULK, times(viscosity, scalar(SEAL)));
  return overMesh(overArea(times(times(bulk, div(vector(VELOCITY))), div(testVector(VELOCITY)))), mesh);
}

/** For each node of a quadrilateral that is no corner, the corners that it lies between. */
const BETWEEN = [
  [0, 1],
  [1, 2],
  [2, 3],
  [3, 0],
  [0, 1, 2, 3],
];

function tieVelocity(constraints: Constraints, space: Space, node: number, to: Tie): void {
  for (const axis of [0, 1]) {
    const index = space.indexOf(VELOCITY, node, axis);
    if (constraints.isFree(index))
      constraints.tie(
        index,
        to.map(([first, weight]) => [first + axis, weight]),
      );
  }
}

function tieToCorners(constraints: Constraints, space: Space): void {
  for (let element = 0; element < elementCount(space.mesh); element++) {
    for (const [nth, corners] of BETWEEN.entries()) {
      const firsts = corners.map((corner) => space.indexOf(VELOCITY, space.nodeOf(element, corner)));
      tieVelocity(
        constraints,
        space,
        space.nodeOf(element, 4 + nth),
        firsts.map((first) => [first, 1 / corners.length]),
      );
    }
  }
}

const isPeriodic = ({ seams }: Mesh, axis: number): boolean => seams.some((seam) => seam.axis === axis);

/** Along x and y. */
export const controlCounts = (mesh: Mesh, lines: Lines): number[] =>
  lines.map(({ length }, axis) => (isPeriodic(mesh, axis) ? length - 1 : length + 1));

/** Cox and de Boor's quadratic splines at the start, middle and end of each cell, as controls and their weights. */
export function splinesOn(lines: number[], repeats: boolean): Tie[][] {
  const cells = lines.length - 1;
  const widthOf = (cell: number): number => {
    const own = repeats ? (cell + cells) % cells : cell;
    return own < 0 || own === cells ? 0 : lines[own + 1] - lines[own];
  };
  return Array.from({ length: cells }, (_, cell) => {
    const [before, own, after] = [cell - 1, cell, cell + 1].map(widthOf);
    const [first, last] = [own / (before + own), own / (own + after)];
    const rows = [
      [first, 1 - first, 0],
      [first / 4, 1 - (first + last) / 4, last / 4],
      [0, 1 - last, last],
    ];
    return rows.map((weights) =>
      weights.flatMap((weight, nth): Tie => (weight ? [[repeats ? (cell + nth) % cells : cell + nth, weight]] : [])),
    );
  });
}

/** Where each control value belongs, which is where a guess at it is read. */
export function controlPlaces(mesh: Mesh, lines: Lines): Float64Array {
  const [xs, ys] = lines.map((own, axis) => {
    const middles = own.slice(1).map((end, cell) => (own[cell] + end) / 2);
    return isPeriodic(mesh, axis)
      ? [middles[middles.length - 1], ...middles.slice(0, -1)]
      : [own[0], ...middles, own[own.length - 1]];
  });
  return Float64Array.from(ys.flatMap((y) => xs.flatMap((x) => [x, y])));
}

/** Nodes that a boundary decides keep their own values. */
function tieToSplines(constraints: Constraints, space: Space, lines: Lines, firstControl: number): void {
  const { mesh } = space;
  const [alongX, alongY] = lines.map((own, axis) => splinesOn(own, isPeriodic(mesh, axis)));
  const [width] = controlCounts(mesh, lines);
  for (let element = 0; element < elementCount(mesh); element++) {
    const [column, row] = [element % alongX.length, Math.floor(element / alongX.length)];
    for (const [local, [xi, eta]] of REFERENCE.quadrilaterals.entries()) {
      const tie = alongY[row][eta + 1].flatMap(([j, byY]) =>
        alongX[column][xi + 1].map(([i, byX]) => [firstControl + 2 * (j * width + i), byX * byY] as const),
      );
      tieVelocity(constraints, space, space.nodeOf(element, local), tie);
    }
  }
}

export function tieElements(
  element: FluidElement,
  constraints: Constraints,
  space: Space,
  splines: { lines?: Lines; firstControl: number },
): void {
  if (element === "q1q1") tieToCorners(constraints, space);
  else if (element === "nurbs") tieToSplines(constraints, space, splines.lines as Lines, splines.firstControl);
}
