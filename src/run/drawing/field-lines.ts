// Contours, arrows and streamlines of fields on a mesh of triangles.
import type { Box } from "../../compute/vector.js";
import type { FieldMesh } from "../../engine/fields.js";
import type { Range } from "./colours.js";
import type { Locator, Pair } from "./locator.js";
import { roundDown } from "./numbers.js";
import type { Segments } from "./strokes.js";

const CONTOURS_WANTED = 8;
const STEPS_PER_CELL = 3;
const SHORTEST_STREAMLINE = 5 * STEPS_PER_CELL;

const piece = (from: Pair, to: Pair): number[] => [from[0], from[1], 0, to[0], to[1], 0];
const moved = (from: Pair, by: Pair, factor: number): Pair => [from[0] + factor * by[0], from[1] + factor * by[1]];

/** The difference between the values of neighbouring contours. */
export const contourStep = ({ low, high }: Range): number => roundDown((high - low) / CONTOURS_WANTED);

/** The lines on which the values are multiples of the step, within the range. */
export function contours({ nodes, triangles }: FieldMesh, values: Float64Array, range: Range): Segments {
  const step = contourStep(range);
  const ends: number[] = [];
  // A field that is even but for rounding has no contours.
  if (!(step > 1e-12 * Math.abs(range.high))) return new Float64Array();
  for (let first = 0; first < triangles.length; first += 3) {
    const [a, b, c] = [values[triangles[first]], values[triangles[first + 1]], values[triangles[first + 2]]];
    const highest = Math.min(Math.max(a, b, c), range.high);
    for (let n = Math.floor(Math.max(Math.min(a, b, c), range.low) / step) + 1; n * step <= highest; n++) {
      const level = n * step;
      for (let k = 0; k < 3; k++) {
        const [from, to] = [triangles[first + k], triangles[first + ((k + 1) % 3)]];
        if (values[from] < level === values[to] < level) continue;
        const part = (level - values[from]) / (values[to] - values[from]);
        const along = (axis: number): number => (1 - part) * nodes[2 * from + axis] + part * nodes[2 * to + axis];
        ends.push(along(0), along(1), 0);
      }
    }
  }
  return Float64Array.from(ends);
}

/** Square cells over the part of a mesh that lies in a window. */
class Lattice {
  readonly columns: number;
  readonly count: number;
  private readonly corner: Pair;

  constructor(
    mesh: Box,
    window: Box,
    readonly spacing: number,
  ) {
    const low = (axis: number): number => Math.max(mesh.min[axis], window.min[axis]);
    const length = (axis: number): number => Math.min(mesh.max[axis], window.max[axis]) - low(axis);
    const cells = (axis: number): number => Math.max(0, Math.ceil(length(axis) / spacing)) || 0;
    const start = (axis: number): number => low(axis) + (length(axis) - cells(axis) * spacing) / 2;
    this.corner = [start(0), start(1)];
    this.columns = cells(0);
    this.count = cells(0) * cells(1);
  }

  centre(cell: number): Pair {
    return moved(this.corner, [(cell % this.columns) + 0.5, Math.floor(cell / this.columns) + 0.5], this.spacing);
  }

  /** −1 outside. */
  cellAt(point: Pair): number {
    const column = Math.floor((point[0] - this.corner[0]) / this.spacing);
    const cell = column + this.columns * Math.floor((point[1] - this.corner[1]) / this.spacing);
    return column >= 0 && column < this.columns && cell >= 0 && cell < this.count ? cell : -1;
  }
}

/** The two barbs at a tip, for a head that reaches back by `back`. */
function head(tip: Pair, back: Pair): number[] {
  const base = moved(tip, back, 1);
  return [-0.4, 0.4].flatMap((side) => piece(tip, moved(base, [-back[1], back[0]], side)));
}

/** Arrows centred on a lattice. One as long as the spacing stands for `full`, and none is longer. */
export function arrows(locator: Locator, vectors: Float64Array, window: Box, spacing: number, full: number): Segments {
  const lattice = new Lattice(locator.bounds, window, 1.15 * spacing);
  const ends: number[] = [];
  for (let cell = 0; cell < lattice.count; cell++) {
    const centre = lattice.centre(cell);
    const vector = locator.vectorAt(vectors, centre);
    if (!vector || !(Math.hypot(...vector) > 0.02 * full)) continue;
    const arrow = moved([0, 0], vector, spacing / Math.max(full, Math.hypot(...vector)));
    const tip = moved(centre, arrow, 0.5);
    ends.push(...piece(moved(centre, arrow, -0.5), tip), ...head(tip, moved([0, 0], arrow, -0.3)));
  }
  return Float64Array.from(ends);
}

/** Lines along the vectors, about a spacing apart: each ends where it nears another (Jobard and Lefer, 1997). */
export function streamlines(locator: Locator, vectors: Float64Array, window: Box, spacing: number): Segments {
  const lattice = new Lattice(locator.bounds, window, spacing / 3);
  const step = lattice.spacing / STEPS_PER_CELL;
  /** For each cell, the line that passed through it and how far along it was. */
  const visits = new Map<number, { seed: number; steps: number }>();

  function heading(point: Pair): Pair | undefined {
    const vector = locator.vectorAt(vectors, point);
    const speed = vector ? Math.sqrt(vector[0] * vector[0] + vector[1] * vector[1]) : 0;
    return vector && speed > 0 ? [vector[0] / speed, vector[1] / speed] : undefined;
  }

  /** By the midpoint rule. */
  function trace(seed: number, sign: number): Pair[] {
    const points = [lattice.centre(seed)];
    for (let steps = 0; ; steps += sign) {
      const point = points[points.length - 1];
      const cell = lattice.cellAt(point);
      const visit = visits.get(cell) ?? { seed, steps };
      if (cell < 0 || visit.seed !== seed || Math.abs(steps - visit.steps) > 3 * STEPS_PER_CELL) return points;
      visits.set(cell, visit);
      const first = heading(point);
      const middle = first && heading(moved(point, first, (sign * step) / 2));
      if (!middle) return points;
      points.push(moved(point, middle, sign * step));
    }
  }

  const ends: number[] = [];
  const near = [-2, -1, 0, 1, 2];
  for (let seed = 0; seed < lattice.count; seed++) {
    if (near.some((row) => near.some((column) => visits.has(seed + row * lattice.columns + column)))) continue;
    const points = [...trace(seed, -1).reverse(), ...trace(seed, 1).slice(1)];
    if (points.length < SHORTEST_STREAMLINE) {
      for (const cell of points.map((point) => lattice.cellAt(point))) {
        if (visits.get(cell)?.seed === seed) visits.delete(cell);
      }
      continue;
    }
    for (let i = 1; i < points.length; i++) ends.push(...piece(points[i - 1], points[i]));
    const middle = points.length >> 1;
    ends.push(...head(points[middle], moved(points[middle - 2], points[middle], -1)));
  }
  return Float64Array.from(ends);
}
