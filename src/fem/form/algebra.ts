// The words in which a weak form is written.
import { alongEta, alongXi, type Field, PLACE, POINT, sampleTerm } from "./field.js";
import { add, constant, divide, multiply, negate, ONE, sqrt, subtract, type Term, ZERO } from "./term.js";

export type Vector = readonly [Term, Term];
/** By rows. */
export type Tensor = readonly [Vector, Vector];
export type Value = Term | Vector | Tensor;

const isScalar = (value: Value): value is Term => !Array.isArray(value);
const asTerm = (value: Term | number): Term => (typeof value === "number" ? constant(value) : value);

function pairwise<V extends Value>(combine: (a: Term, b: Term) => Term, a: V, b: V): V {
  if (isScalar(a)) return combine(a, b as Term) as V;
  const [one, other] = [a as readonly Value[], b as readonly Value[]];
  return one.map((part, index) => pairwise(combine, part, other[index])) as unknown as V;
}

export const sum = <V extends Value>(...values: V[]): V => values.reduce((a, b) => pairwise(add, a, b));
export const minus = <V extends Value>(a: V, b: V): V => pairwise(subtract, a, b);
export const over = (a: Term | number, b: Term | number): Term => divide(asTerm(a), asTerm(b));
export const square = (a: Term): Term => multiply(a, a);

export function times<V extends Value>(factor: Term | number, value: V): V {
  return pairwise((part) => multiply(asTerm(factor), part), value, value);
}

export const dot = (a: Vector, b: Vector): Term => add(multiply(a[0], b[0]), multiply(a[1], b[1]));
/** A : B */
export const inner = (a: Tensor, b: Tensor): Term => add(dot(a[0], b[0]), dot(a[1], b[1]));
/** A v */
export const apply = (a: Tensor, v: Vector): Vector => [dot(a[0], v), dot(a[1], v)];
/** A B */
export const product = (a: Tensor, b: Tensor): Tensor => [apply(transpose(b), a[0]), apply(transpose(b), a[1])];
/** a ⊗ b */
export const outer = (a: Vector, b: Vector): Tensor => [times(a[0], b), times(a[1], b)];
export const trace = (a: Tensor): Term => add(a[0][0], a[1][1]);
export const transpose = (a: Tensor): Tensor => [
  [a[0][0], a[1][0]],
  [a[0][1], a[1][1]],
];
/** s I */
export const isotropic = (s: Term): Tensor => [
  [s, ZERO],
  [ZERO, s],
];

const componentOf = (field: Field, component: number, isTest: boolean): Term =>
  sampleTerm({ field, component, isTest, orders: [0, 0] });

export const scalar = (field: Field): Term => componentOf(field, 0, false);
export const vector = (field: Field): Vector => [componentOf(field, 0, false), componentOf(field, 1, false)];
export const components = (field: Field, isTest = false): Term[] =>
  Array.from({ length: field.components }, (_, component) => componentOf(field, component, isTest));
export const testScalar = (field: Field): Term => componentOf(field, 0, true);
export const testVector = (field: Field): Vector => [componentOf(field, 0, true), componentOf(field, 1, true)];

const inReference = (s: Term): Vector => [alongXi(s), alongEta(s)];

/** ∂(x, y)/∂(ξ, η) */
const map: Tensor = [inReference(vector(PLACE)[0]), inReference(vector(PLACE)[1])];
/** The element's area over the reference cell's, at the point. */
export const areaRatio = subtract(multiply(map[0][0], map[1][1]), multiply(map[0][1], map[1][0]));
const inverseTransposed = times<Tensor>(over(ONE, areaRatio), [
  [map[1][1], negate(map[1][0])],
  [negate(map[0][1]), map[0][0]],
]);

/** The rates of ξ and η of a point that moves with this velocity. */
export const acrossCell = (velocity: Vector): Vector => apply(transpose(inverseTransposed), velocity);

/** Of any formula. It is exact on curved elements, and may be nested. */
export const slope = (s: Term): Vector => apply(inverseTransposed, inReference(s));
/** Row i is the slope of component i, so that `apply(grad(u), w)` is (w·∇)u. */
export const grad = (v: Vector): Tensor => [slope(v[0]), slope(v[1])];
export const div = (v: Vector): Term => trace(grad(v));
export const divOfRows = (a: Tensor): Vector => [div(a[0]), div(a[1])];

const alongCurve = apply(map, [POINT.tangentXi, POINT.tangentEta]);
const stretch = sqrt(dot(alongCurve, alongCurve));

/** Of a curve that has the domain on its left. */
export const tangent = times(over(1, stretch), alongCurve);
export const normal: Vector = [tangent[1], negate(tangent[0])];

/** ∫ … dA. A weak form is linear in its test functions. */
export const overArea = (integrand: Term): Term => times(times(POINT.weight, areaRatio), integrand);
/** ∫ … ds */
export const overCurve = (integrand: Term): Term => times(times(POINT.weight, stretch), integrand);
