import { minus, sum, times } from "./form/algebra.js";
import { type Degree, POINT } from "./form/field.js";
import { ONE, partial, type Term } from "./form/term.js";
import type { ElementKind } from "./mesh/mesh.js";

const { xi, eta } = POINT;

/** For each node of a quadrilateral, its place along ξ and along η: 0 is low, 1 is high and 2 is the middle. */
const GRID = [
  [0, 0],
  [1, 0],
  [1, 1],
  [0, 1],
  [2, 0],
  [1, 2],
  [2, 1],
  [0, 2],
  [2, 2],
];

const atCorner = (own: Term): Term => times(own, minus(times(2, own), ONE));
const atMiddle = (one: Term, other: Term): Term => times(4, times(one, other));

function triangleBases(): Record<Degree, Term[]> {
  const linear = [minus(minus(ONE, xi), eta), xi, eta];
  const middles = linear.map((own, side) => atMiddle(own, linear[(side + 1) % 3]));
  return { uniform: [ONE], linear, quadratic: [...linear.map(atCorner), ...middles] };
}

function quadrilateralBases(): Record<Degree, Term[]> {
  const linear = [xi, eta].map((s) => [times(0.5, minus(ONE, s)), times(0.5, sum(ONE, s))]);
  const quadratic = linear.map(([low, high]) => [atCorner(low), atCorner(high), atMiddle(low, high)]);
  return {
    uniform: [ONE],
    linear: GRID.slice(0, 4).map(([i, j]) => times(linear[0][i], linear[1][j])),
    quadratic: GRID.map(([i, j]) => times(quadratic[0][i], quadratic[1][j])),
  };
}

const BASES = { triangles: triangleBases(), quadrilaterals: quadrilateralBases() };
const ALONG = [partial(xi), partial(eta)];

/** Lagrange's shape functions in the order of an element's nodes, differentiated so many times along ξ and η. */
export function basisOf(kind: ElementKind, degree: Degree, orders: readonly number[] = [0, 0]): Term[] {
  let basis = BASES[kind][degree];
  for (const [axis, order] of orders.entries()) {
    for (let turn = 0; turn < order; turn++) basis = basis.map((shape) => ALONG[axis](shape));
  }
  return basis;
}
