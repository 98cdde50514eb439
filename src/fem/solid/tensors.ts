// Formulas of a deformation gradient F in plane strain.
import { dot, inner, isotropic, minus, type Tensor, times, transpose } from "../form/algebra.js";
import { multiply, negate, ONE, subtract, type Term } from "../form/term.js";

export const IDENTITY = isotropic(ONE);

/** A B */
export function composed(a: Tensor, b: Tensor): Tensor {
  const [left, right] = transpose(b);
  return [
    [dot(a[0], left), dot(a[0], right)],
    [dot(a[1], left), dot(a[1], right)],
  ];
}

/** J */
export const volumeRatio = (f: Tensor): Term => subtract(multiply(f[0][0], f[1][1]), multiply(f[0][1], f[1][0]));

/** J F⁻ᵀ, which is ∂J/∂F. */
export const cofactor = (f: Tensor): Tensor => [
  [f[1][1], negate(f[1][0])],
  [negate(f[0][1]), f[0][0]],
];

/** E = (FᵀF − I)/2 */
export const greenStrain = (f: Tensor): Tensor => times(0.5, minus(composed(transpose(f), f), IDENTITY));

export const squaredNorm = (a: Tensor): Term => inner(a, a);
