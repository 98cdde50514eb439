import { distanceTo, encloses } from "./geometry/curve.js";
import { layOut } from "./geometry/layout.js";
import type { Mesh, Polygon } from "./mesh.js";
import { toSecondOrder } from "./second-order.js";
import { evenly } from "./structured.js";

/** Of a cell, in columns and rows: its corners, and the cell beyond each side. */
const CORNERS = [
  [0, 0],
  [1, 0],
  [1, 1],
  [0, 1],
];
const NEIGHBOURS = [
  [0, -1],
  [1, 0],
  [0, 1],
  [-1, 0],
];

/** The cells of a grid that lie in a polygon whose sides all run along the axes. Undefined for any other polygon. */
export function rectilinearMesh(polygon: Polygon, spacing: number): Mesh | undefined {
  const { loops, parts } = layOut(polygon, []);
  const sides = loops.flat();
  if (sides.some(({ from, to, arc }) => arc || (from[0] !== to[0] && from[1] !== to[1]))) return undefined;
  const [xs, ys] = [0, 1].map((axis) => {
    const stops = [...new Set(sides.map(({ from }) => from[axis]))].sort((a, b) => a - b);
    return stops.flatMap((to, at) =>
      at === 0 ? to : evenly(stops[at - 1], to, Math.max(Math.ceil((to - stops[at - 1]) / spacing - 1e-6), 1)).slice(1),
    );
  });
  const isInside = (column: number, row: number): boolean => {
    const [x, y] = [(xs[column] + xs[column + 1]) / 2, (ys[row] + ys[row + 1]) / 2];
    return Number.isFinite(x + y) && loops.every((loop, index) => encloses(loop, x, y) === (index === 0));
  };
  const points: number[] = [];
  const numbers = new Int32Array(xs.length * ys.length).fill(-1);
  const pointAt = (column: number, row: number): number => {
    const at = row * xs.length + column;
    if (numbers[at] < 0) numbers[at] = points.push(xs[column], ys[row]) / 2 - 1;
    return numbers[at];
  };
  const cells: number[] = [];
  const rims = new Map(sides.map(({ part }): [string, number[]] => [parts[part].name, []]));
  for (let row = 0; row < ys.length - 1; row++) {
    for (let column = 0; column < xs.length - 1; column++) {
      if (!isInside(column, row)) continue;
      const corners = CORNERS.map(([right, up]) => pointAt(column + right, row + up));
      cells.push(...corners);
      for (const [side, [right, up]] of NEIGHBOURS.entries()) {
        if (isInside(column + right, row + up)) continue;
        const ends = [corners[side], corners[(side + 1) % 4]];
        const [x, y] = [0, 1].map((axis) => (points[2 * ends[0] + axis] + points[2 * ends[1] + axis]) / 2);
        const { part } = sides.reduce((best, each) => (distanceTo(each, x, y) < distanceTo(best, x, y) ? each : best));
        rims.get(parts[part].name)?.push(...ends);
      }
    }
  }
  const boundaries = Array.from(rims, ([name, ends]) => ({ name, ends }));
  return toSecondOrder({ kind: "quadrilaterals", points, cells, boundaries, holes: [], seams: [] });
}
