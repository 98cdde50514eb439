import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { Constraints, Unknowns } from "../../src/fem/constraints.js";
import { History } from "../../src/fem/history.js";
import { REFERENCE } from "../../src/fem/mesh/mapping.js";
import { Newton } from "../../src/fem/newton.js";
import { CELL_RULE, inArea } from "../../src/fem/quadrature.js";
import { shapesAt } from "../../src/fem/sampler.js";

const seeded = { seed: 6, numRuns: 50 };
const between = (min: number, max: number) => fc.double({ min, max, noNaN: true });
const factorial = (n: number): number => (n < 2 ? 1 : n * factorial(n - 1));
const total = (values: Iterable<number>) => [...values].reduce((sum, value) => sum + value, 0);

describe.each(["triangles", "quadrilaterals"] as const)("%s", (kind) => {
  test("the rule is exact to degree 5", () => {
    const onLine = (power: number) => (power % 2 ? 0 : 2 / (power + 1));
    for (let i = 0; i <= 5; i++) {
      for (let j = 0; i + j <= 5; j++) {
        const exact =
          kind === "triangles" ? (factorial(i) * factorial(j)) / factorial(i + j + 2) : onLine(i) * onLine(j);
        expect(total(CELL_RULE[kind].map(({ xi, eta, weight }) => weight * xi ** i * eta ** j))).toBeCloseTo(exact, 13);
      }
    }
  });

  test("the shape functions give back any quadratic, and its slopes", () => {
    const numbers = fc.array(between(-1, 1), { minLength: 8, maxLength: 8 });
    const property = fc.property(numbers, ([a, b, c, d, e, f, x, y]) => {
      const at = (s: number, t: number) => a + b * s + c * t + d * s * s + e * s * t + f * t * t;
      const { value, xi, eta } = shapesAt(kind, inArea(x, y, 0)).quadratic;
      const weighed = (weights: Float64Array) => total(REFERENCE[kind].map(([s, t], node) => weights[node] * at(s, t)));
      expect(weighed(value)).toBeCloseTo(at(x, y), 11);
      expect(weighed(xi)).toBeCloseTo(b + 2 * d * x + e * y, 11);
      expect(weighed(eta)).toBeCloseTo(c + e * x + 2 * f * y, 11);
    });
    fc.assert(property, seeded);
  });
});

test("with any steps, the differences are exact for a parabola and the estimate gives a cubic's error", () => {
  const property = fc.property(between(0.1, 2), between(0.1, 2), between(0.1, 2), (first, second, step) => {
    const end = first + second + step;
    const [square, cube] = [2, 3].map((power) => {
      const history = new History();
      history.restart(Float64Array.of(0));
      history.push(Float64Array.of(first ** power), first);
      history.push(Float64Array.of((first + second) ** power), second);
      const [known, predicted] = [new Float64Array(1), new Float64Array(1)];
      const rate = history.rate(step, known);
      history.predict(step, predicted);
      const solved = (power * end ** (power - 1) - known[0]) / rate;
      return { solved, predicted: predicted[0], share: history.errorShare(step) };
    });
    expect(square.solved).toBeCloseTo(end ** 2, 10);
    expect(square.predicted).toBeCloseTo(end ** 2, 10);
    expect(cube.share * (cube.solved - cube.predicted)).toBeCloseTo(cube.solved - end ** 3, 9);
  });
  fc.assert(property, seeded);
});

test("through chains of ties, reducing is the transpose of moving", () => {
  const constraints = new Constraints(5);
  constraints.give(0);
  constraints.tie(3, [
    [0, 5],
    [1, 2],
    [2, -1],
  ]);
  constraints.tie(4, [[3, 3]]);
  const unknowns = new Unknowns(constraints);
  const values = Float64Array.of(1, 0, 0, 0, 0);
  unknowns.move(values, Float64Array.of(1, 10), 1);
  expect([...values]).toEqual([1, 1, 10, -3, -9]);
  const reduced = new Float64Array(2);
  unknowns.reduce(Float64Array.of(7, 0, 0, 1, 10), reduced);
  expect([...reduced]).toEqual([62, -31]);
});

describe("Newton's method", () => {
  function solve(residual: (x: number) => number, slope: (x: number) => number, start: number) {
    const state = { x: start, slope: 0 };
    const equations = {
      factor: () => Object.assign(state, { slope: slope(state.x) }),
      excess: (result: Float64Array) => result.fill(residual(state.x) / state.slope),
      move: (change: Float64Array, scale: number) => Object.assign(state, { x: state.x + scale * change[0] }),
    };
    const goal = { tolerance: () => 1e-12, mostFactorisations: 12 };
    return { converged: new Newton(equations, Float64Array.of(1)).solve(goal), x: state.x };
  }

  test("the line search finds the arctangent's root, from where full steps fly off", () => {
    const property = fc.property(between(1.4, 6), (start) => {
      const { converged, x } = solve(Math.atan, (at) => 1 / (1 + at * at), start);
      expect(converged).toBe(true);
      expect(x).toBeCloseTo(0, 10);
    });
    fc.assert(property, seeded);
  });

  test("a lucky first step does not end it early", () => {
    // A slope that is wrong by a tenth, and a start from which the first step nearly lands on the root.
    const state = { x: 1 };
    const equations = {
      factor: () => {},
      excess: (result: Float64Array) => result.fill(state.x > 0.5 ? state.x - 1e-6 : 0.9 * state.x),
      move: (change: Float64Array, scale: number) => Object.assign(state, { x: state.x + scale * change[0] }),
    };
    new Newton(equations, Float64Array.of(1)).solve({ tolerance: () => 1e-10, mostFactorisations: 1 });
    expect(Math.abs(state.x)).toBeLessThan(1e-10);
  });

  test("it owns up where there is no root", () => {
    const parabola = (x: number) => x * x + 1;
    expect(solve(parabola, (x) => 2 * x, 0.7).converged).toBe(false);
  });
});
