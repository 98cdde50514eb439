import { afterAll, expect, test } from "vitest";
import { materialPoint } from "../../../src/index.js";
import { DISCS, PRESSURE } from "./support.js";

const UNSTRAINED = [
  [1, 0],
  [0, 1],
];
const SHEARED = [
  [1, 0.02],
  [0, 1],
];

const first = await materialPoint(DISCS);
afterAll(() => first.close());

test("a lattice of discs has the tangent of its springs", async () => {
  const [stiffness, spacing] = [1e8, 0.999];
  const point = await materialPoint({
    dimensions: 2,
    materials: { smooth: { friction: 0 } },
    contact: { law: "linear", stiffness },
    shapes: { disc: { disc: { radius: 0.5 } } },
    grains: [{ lattice: { spacing, counts: [3, 3] } }],
    periodic: { x: [0, 3 * spacing], y: [0, 3 * spacing] },
    run: { deform: { gradient: UNSTRAINED, increments: 1 } },
  });
  const { piola, tangent } = point.evaluate(UNSTRAINED);
  await point.close();
  const stress = (-stiffness * (1 - spacing)) / spacing;
  expect(piola[0][0] / stress).toBeCloseTo(1, 6);
  expect(tangent[0][0][0][0] / stiffness).toBeCloseTo(1, 3);
  expect(tangent[0][0][1][1] / stiffness).toBeCloseTo(0, 3);
  // A row that leans only turns its force.
  expect(tangent[1][0][1][0] / stress).toBeCloseTo(1, 2);
});

test("the tangent predicts the stress after a small step in every component of F", () => {
  const point = first.copy();
  const { piola, tangent } = point.evaluate(UNSTRAINED);
  const step = [
    [-2e-5, 1.5e-5],
    [-0.5e-5, -1e-5],
  ];
  const after = point.evaluate(step.map((row, i) => row.map((value, j) => value + UNSTRAINED[i][j]))).piola;
  const scale = Math.abs(after[0][0] - piola[0][0]);
  for (const [i, j] of [
    [0, 0],
    [0, 1],
    [1, 0],
    [1, 1],
  ]) {
    const predicted = tangent[i][j].flat().reduce((sum, entry, index) => sum + entry * step.flat()[index], 0);
    expect(Math.abs(after[i][j] - piola[i][j] - predicted) / scale).toBeLessThan(0.05);
  }
});

test("a rotation turns the stress with it", () => {
  const point = first.copy();
  const [cos, sin] = [Math.cos(0.3), Math.sin(0.3)];
  const [[xx, xy], [, yy]] = point.evaluate(UNSTRAINED).stress;
  const turned = point.evaluate([
    [cos, -sin],
    [sin, cos],
  ]).stress;
  expect(turned[0][0] / PRESSURE).toBeCloseTo((cos * cos * xx - 2 * cos * sin * xy + sin * sin * yy) / PRESSURE, 2);
  expect(turned[0][1] / PRESSURE).toBeCloseTo((cos * sin * (xx - yy) + (cos * cos - sin * sin) * xy) / PRESSURE, 2);
});

test("a trial leaves no trace, and a commit does, in its own point alone", () => {
  const [point, other] = [first.copy(), first.copy()];
  const before = point.evaluate(UNSTRAINED).stress;
  point.evaluate(SHEARED);
  point.rollBack();
  point.commit();
  expect(point.evaluate(UNSTRAINED).stress).toEqual(before);
  point.evaluate(SHEARED);
  point.commit();
  expect(Math.abs(point.evaluate(UNSTRAINED).stress[0][1] - before[0][1])).toBeGreaterThan(0.01 * PRESSURE);
  expect(other.evaluate(UNSTRAINED).stress).toEqual(before);
});

test("a wrong F, and a scene without a cell, are refused", async () => {
  expect(() => first.evaluate([[1, 0, 0]])).toThrow(/2 × 2/);
  expect(() =>
    first.evaluate([
      [0, 0],
      [0, 0],
    ]),
  ).toThrow(/no volume/);
  await expect(materialPoint({ ...DISCS, grains: [{}], run: { steps: 1 } })).rejects.toThrow(/periodic cell/);
});
