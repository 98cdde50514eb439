// Transcendental functions, from the four operations and the root alone. So they have no branch, are differentiated
// like any formula, and give the same bits on every machine.
import { minus, over, square, sum, times } from "./algebra.js";
import { constant, ONE, sqrt, type Term } from "./term.js";

const factorial = (n: number): number => (n > 1 ? n * factorial(n - 1) : 1);

/** Σ coefficient(n) xⁿ over the first `count` powers, by Horner's rule. */
function series(x: Term, count: number, coefficient: (n: number) => number): Term {
  let result = constant(coefficient(count - 1));
  for (let n = count - 2; n >= 0; n--) result = sum(constant(coefficient(n)), times(x, result));
  return result;
}

/** eˣ − 1, to eight digits where |x| < 20, and to rounding near 0. */
export function expm1(x: Term): Term {
  const halvings = 6;
  const small = times(2 ** -halvings, x);
  let result = times(
    small,
    series(small, 8, (n) => 1 / factorial(n + 1)),
  );
  for (let turn = 0; turn < halvings; turn++) result = times(result, sum(constant(2), result));
  return result;
}

/** ln x, to eight digits from 10⁻²⁰ to 10²⁰. */
export function logarithm(x: Term): Term {
  const halvings = 7;
  let root = x;
  for (let turn = 0; turn < halvings; turn++) root = sqrt(root);
  const ratio = over(minus(root, ONE), sum(root, ONE));
  return times(
    times(2 ** (halvings + 1), ratio),
    series(square(ratio), 6, (n) => 1 / (2 * n + 1)),
  );
}

/** Functions of r that are smooth in r², and so need no special case at r = 0. */
export interface Hyperbolics {
  /** (cosh r − 1) / r² */
  cosh: Term;
  /** sinh r / r */
  sinh: Term;
  /** (r coth r − 1) / r² */
  coth: Term;
}

/** Of r², to eight digits where r < 20. They are summed for a sixteenth of r, which is then doubled four times. */
export function hyperbolics(squared: Term): Hyperbolics {
  const halvings = 4;
  let small = times(4 ** -halvings, squared);
  const sinhRest = series(small, 6, (n) => 1 / factorial(2 * n + 3));
  let cosh = series(small, 7, (n) => 1 / factorial(2 * n + 2));
  let sinh = sum(ONE, times(small, sinhRest));
  /** (cosh r − sinh r / r) / r² */
  let difference = minus(cosh, sinhRest);
  for (let turn = 0; turn < halvings; turn++) {
    const whole = sum(ONE, times(small, cosh));
    difference = times(0.25, sum(times(whole, difference), square(sinh)));
    cosh = times(0.5, square(sinh));
    sinh = times(sinh, whole);
    small = times(4, small);
  }
  return { cosh, sinh, coth: over(difference, sinh) };
}
