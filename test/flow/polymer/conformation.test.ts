import fc from "fast-check";
import { expect, test } from "vitest";
import { expm1, logarithm } from "../../../src/fem/form/functions.js";
import { constant } from "../../../src/fem/form/term.js";
import { Anderson } from "../../../src/flow/polymer/anderson.js";
import { conformationOf, logOf, stretching } from "../../../src/flow/polymer/conformation.js";

const between = (min: number, max: number) => fc.double({ min, max, noNaN: true });
/** With equal eigenvalues, and nearly equal ones, among them. */
const logs = fc
  .tuple(between(-3, 3), between(-1, 1), between(-1, 1), fc.constantFrom(0, 1e-9, 1e-3, 1, 3))
  .map(([mean, a, b, size]) => [mean + size * a, size * b, mean - size * a]);
const exponential = (log: number[]) =>
  conformationOf(log.map(constant)).stretch.map(({ value }, part) => value + (part === 1 ? 0 : 1));
const holds = <T>(input: fc.Arbitrary<T>, check: (value: T) => void) =>
  fc.assert(fc.property(input, check), { seed: 9 });

test("the exponential and the logarithm keep eight digits", () => {
  holds(between(-20, 20), (x) => {
    expect(Math.abs(expm1(constant(x)).value - Math.expm1(x))).toBeLessThanOrEqual(
      1e-8 * Math.abs(x) * Math.max(Math.exp(x), 1) + 1e-300,
    );
    expect(logarithm(constant(Math.exp(2 * x))).value).toBeCloseTo(2 * x, 6);
  });
});

test("the conformation has the logarithm that it was made of, and its inverse", () => {
  holds(logs, (log) => {
    const [xx, xy, yy] = exponential(log);
    for (const [part, value] of logOf(xx, xy, yy).entries()) expect(value).toBeCloseTo(log[part], 7);
    const [a, b] = conformationOf(log.map(constant)).shrinkage.map(({ value }) => value);
    expect(xx * (a + 1) + xy * b).toBeCloseTo(1, 7);
  });
  expect(logOf(1, 2, 1)).toBeUndefined();
});

test("the rate of the logarithm gives the conformation the rate L c + c Lᵀ", () => {
  holds(fc.tuple(logs, between(-1, 1), between(-1, 1), between(-1, 1)), ([log, ux, uy, vx]) => {
    const gradient = [[ux, uy].map(constant), [vx, -ux].map(constant)];
    const rates = stretching(log.map(constant), gradient).map(({ value }) => value);
    const [ahead, behind] = [1e-5, -1e-5].map((time) => exponential(log.map((part, at) => part + time * rates[at])));
    const [xx, xy, yy] = exponential(log);
    const exact = [2 * (ux * xx + uy * xy), uy * yy + vx * xx, 2 * (vx * xy - ux * yy)];
    for (const [part, rate] of exact.entries())
      expect(((ahead[part] - behind[part]) / 2e-5 - rate) / (xx + yy)).toBeCloseTo(0, 6);
  });
});

test("Anderson's method solves n linear equations in n + 1 passes, though the passes alone diverge", () => {
  const slopes = [3, -2, 0.1, 5];
  const x = new Float64Array(4);
  const anderson = new Anderson(Float64Array.of(1, 2, 1, 0.5), 10);
  for (let pass = 0; pass < 5; pass++) {
    const change = x.map((value, at) => 1 - slopes[at] * value);
    const correction = anderson.correct(change);
    for (const at of x.keys()) x[at] += change[at] + correction[at];
  }
  for (const [at, slope] of slopes.entries()) expect(x[at]).toBeCloseTo(1 / slope, 9);
});
