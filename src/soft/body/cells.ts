// Integration. Within each triangle the shape functions are replaced by the quadratic through their values at its nodes
// and middles, which three points integrate. That is what makes the patch test exact.
import { cellCount, type Template, withMiddles } from "./template.js";

/** Of a cell's six places, at these shares of its three nodes. */
export function cellWeights([a, b, c]: readonly number[]): number[] {
  return [a * (2 * a - 1), b * (2 * b - 1), c * (2 * c - 1), 4 * a * b, 4 * b * c, 4 * c * a];
}

/** The same along the second share and along the third, as the first gives way. */
export function cellSlopes([a, b, c]: readonly number[]): number[][] {
  return [
    [1 - 4 * a, 4 * b - 1, 0, 4 * (a - b), 4 * c, -4 * c],
    [1 - 4 * a, 0, 4 * c - 1, -4 * b, 4 * b, 4 * (a - c)],
  ];
}

const POINTS = [0, 1, 2].map((k) => [0, 1, 2].map((node) => (node === k ? 2 / 3 : 1 / 6)));
export const POINT_WEIGHTS = POINTS.map(cellWeights);
const POINT_SLOPES = POINTS.map(cellSlopes);

/** Point k of a cell has the index 3 × cell + k. */
export interface IntegrationPoints {
  areas: Float64Array;
  /** x, y */
  places: Float64Array;
  /** For each point, x and y of the gradient of each of its cell's six places. */
  gradients: Float64Array;
}

/** x and y of a weighted sum of a cell's places. */
export function overCell(cells: Int32Array, cell: number, places: Float64Array, weights: number[]): [number, number] {
  let [x, y] = [0, 0];
  for (let i = 0; i < 6; i++) {
    x += weights[i] * places[2 * cells[6 * cell + i]];
    y += weights[i] * places[2 * cells[6 * cell + i] + 1];
  }
  return [x, y];
}

export function integrationPoints(template: Pick<Template, "nodes" | "middles" | "cells">): IntegrationPoints {
  const count = 3 * cellCount(template);
  const all = withMiddles(template, template.nodes);
  const [areas, places, gradients] = [1, 2, 12].map((numbers) => new Float64Array(numbers * count));
  for (let point = 0; point < count; point++) {
    const cell = Math.floor(point / 3);
    const [alongB, alongC] = POINT_SLOPES[point % 3];
    const [bx, by] = overCell(template.cells, cell, all, alongB);
    const [cx, cy] = overCell(template.cells, cell, all, alongC);
    const determinant = bx * cy - by * cx;
    areas[point] = determinant / 6;
    places.set(overCell(template.cells, cell, all, POINT_WEIGHTS[point % 3]), 2 * point);
    for (let i = 0; i < 6; i++) {
      gradients[12 * point + 2 * i] = (cy * alongB[i] - by * alongC[i]) / determinant;
      gradients[12 * point + 2 * i + 1] = (bx * alongC[i] - cx * alongB[i]) / determinant;
    }
  }
  return { areas, places, gradients };
}
