import type { Annulus, Box, ElementKind, Mesh } from "./mesh.js";
import { type LinearMesh, type LinearSeam, type Rim, toSecondOrder } from "./second-order.js";

type Counts = readonly [number, number];
type PointAt = (column: number, row: number) => number;

/** Diagonals point at the nearest corner of the grid, so that no triangle has two sides on the rim. */
function gridCells([columns, rows]: Counts, at: PointAt, kind: ElementKind, isRing: boolean): number[] {
  const cells: number[] = [];
  for (let row = 0; row < rows; row++) {
    for (let column = 0; column < columns; column++) {
      const [a, b, c, d] = [at(column, row), at(column + 1, row), at(column + 1, row + 1), at(column, row + 1)];
      if (kind === "quadrilaterals") cells.push(a, b, c, d);
      else if (isRing || 2 * column < columns === 2 * row < rows) cells.push(a, b, c, a, c, d);
      else cells.push(a, b, d, b, c, d);
    }
  }
  return cells;
}

function rimOf(count: number, edge: (k: number) => [number, number]): Rim {
  return { ends: Array.from({ length: count }, (_, k) => edge(k)).flat() };
}

/** Even steps, which end exactly at `to`. */
export function evenly(from: number, to: number, steps: number): number[] {
  return Array.from({ length: steps + 1 }, (_, k) => (k === steps ? to : from + ((to - from) * k) / steps));
}

/** The grid of these lines, which ascend. */
export function gridMesh(
  xs: number[],
  ys: number[],
  kind: ElementKind,
  periodic: readonly [boolean, boolean] = [false, false],
): Mesh {
  const [columns, rows] = [xs.length - 1, ys.length - 1];
  const at: PointAt = (column, row) => row * xs.length + column;
  const left = { name: "left", ...rimOf(rows, (k) => [at(0, k + 1), at(0, k)]) };
  const right = { name: "right", ...rimOf(rows, (k) => [at(columns, k), at(columns, k + 1)]) };
  const bottom = { name: "bottom", ...rimOf(columns, (k) => [at(k, 0), at(k + 1, 0)]) };
  const top = { name: "top", ...rimOf(columns, (k) => [at(k + 1, rows), at(k, rows)]) };
  const seams: LinearSeam[] = [
    { axis: 0, period: xs[columns] - xs[0], low: left, high: right },
    { axis: 1, period: ys[rows] - ys[0], low: bottom, high: top },
  ];
  return toSecondOrder({
    kind,
    points: ys.flatMap((y) => xs.flatMap((x) => [x, y])),
    cells: gridCells([columns, rows], at, kind, false),
    boundaries: [...(periodic[0] ? [] : [left, right]), ...(periodic[1] ? [] : [bottom, top])],
    holes: [],
    seams: seams.filter(({ axis }) => periodic[axis]),
  });
}

/** With this many cells along x and y. */
export function boxMesh(box: Box, counts: Counts, kind: ElementKind, periodic?: readonly [boolean, boolean]): Mesh {
  const [xs, ys] = [0, 1].map((axis) => evenly(box.min[axis], box.max[axis], counts[axis]));
  return gridMesh(xs, ys, kind, periodic);
}

/** With this many cells across and around. The radii grow by a constant factor, so all cells have one shape. */
export function annulusMesh({ centre, inner, outer }: Annulus, [across, around]: Counts, kind: ElementKind): Mesh {
  const points: number[] = [];
  for (let ray = 0; ray < around; ray++) {
    const angle = (2 * Math.PI * ray) / around;
    for (let ring = 0; ring <= across; ring++) {
      const radius = ring === across ? outer : inner * (outer / inner) ** (ring / across);
      points.push(centre[0] + radius * Math.cos(angle), centre[1] + radius * Math.sin(angle));
    }
  }
  const at: PointAt = (ring, ray) => (ray % around) * (across + 1) + ring;
  const arcsOf = (radius: number) => Array.from({ length: around }, () => ({ centre, radius }));
  const boundaries: LinearMesh["boundaries"] = [
    { name: "inner", circles: arcsOf(inner), ...rimOf(around, (k) => [at(0, k + 1), at(0, k)]) },
    { name: "outer", circles: arcsOf(outer), ...rimOf(around, (k) => [at(across, k), at(across, k + 1)]) },
  ];
  const cells = gridCells([across, around], at, kind, true);
  return toSecondOrder({ kind, points, cells, boundaries, holes: [], seams: [] });
}
