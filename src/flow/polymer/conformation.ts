// The conformation c = exp ψ, and how a flow changes its logarithm ψ (Fattal and Kupferman 2004).
//
// With ψ = m I + Δ, where Δ has no trace and Δ² = r² I, all of it is smooth in r². No eigenvector is needed, and equal
// eigenvalues are no special case.
import { minus, square, sum, type Tensor, times } from "../../fem/form/algebra.js";
import { expm1, type Hyperbolics, hyperbolics } from "../../fem/form/functions.js";
import { negate, ONE, type Term, ZERO } from "../../fem/form/term.js";

/** xx, xy and yy; and zz, for a model that stretches across the plane too. */
export type Symmetric = readonly Term[];

/** As differences from rest, which keep their digits in a slow flow. */
export interface Conformation {
  /** c − I */
  stretch: Symmetric;
  /** c⁻¹ − I */
  shrinkage: Symmetric;
  /** tr (c − I) */
  extension: Term;
}

const isDiagonal = (component: number): boolean => component !== 1;

export const scaled = (factor: Term, a: Symmetric): Symmetric => a.map((part) => times(factor, part));
export const plus = (a: Symmetric, b: Symmetric): Symmetric => a.map((part, component) => sum(part, b[component]));
/** A + s I */
export const shifted = (a: Symmetric, s: Term): Symmetric =>
  a.map((part, component) => (isDiagonal(component) ? sum(part, s) : part));
export const inPlane = ([xx, xy, yy]: Symmetric): Tensor => [
  [xx, xy],
  [xy, yy],
];

/** m, Δ's entries xx and xy, r², and the functions of r. */
function split([xx, xy, yy]: Symmetric): Hyperbolics & Record<"mean" | "a" | "b" | "squared", Term> {
  const a = times(0.5, minus(xx, yy));
  const squared = sum(square(a), square(xy));
  return { mean: times(0.5, sum(xx, yy)), a, b: xy, squared, ...hyperbolics(squared) };
}

export function conformationOf(log: Symmetric): Conformation {
  const { mean, a, b, squared, cosh, sinh } = split(log);
  /** exp(±ψ) − I = e^±m (cosh r I ± Δ sinh r / r) − I */
  const exponential = (sign: number): Symmetric => {
    const growth = expm1(times(sign, mean));
    const size = sum(ONE, growth);
    const even = sum(growth, times(size, times(squared, cosh)));
    const [alongA, alongB] = times(times(sign, times(size, sinh)), [a, b] as const);
    return [sum(even, alongA), alongB, minus(even, alongA), ...log.slice(3).map((zz) => expm1(times(sign, zz)))];
  };
  const stretch = exponential(1);
  return { stretch, shrinkage: exponential(-1), extension: sum(stretch[0], stretch[2], stretch[3] ?? ZERO) };
}

/**
 * Dψ/Dt without relaxation, in a flow whose gradient has no trace: W ψ − ψ W + 2 D∥ + 2 (r coth r) D⊥, where D∥ is
 * the part of the rate of strain that has the axes of ψ.
 */
export function stretching(log: Symmetric, [[alongX, uy], [vx]]: Tensor): Symmetric {
  const { a, b, coth } = split(log);
  const shear = times(0.5, sum(uy, vx));
  const turning = sum(minus(uy, vx), times(times(2, coth), minus(times(alongX, b), times(shear, a))));
  const xx = sum(times(2, alongX), times(turning, b));
  return [xx, minus(times(2, shear), times(turning, a)), negate(xx), ...log.slice(3).map(() => ZERO)];
}

/** The logarithm of xx, xy and yy, or undefined if they are not positive definite. */
export function logOf(xx: number, xy: number, yy: number): number[] | undefined {
  const [mean, half] = [(xx + yy) / 2, (xx - yy) / 2];
  const radius = Math.hypot(half, xy);
  if (!(mean > radius)) return undefined;
  const middle = (Math.log(mean + radius) + Math.log(mean - radius)) / 2;
  const slope = radius > 0 ? Math.atanh(radius / mean) / radius : 0;
  return [middle + slope * half, slope * xy, middle - slope * half];
}
