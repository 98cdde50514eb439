import { norm } from "./geometry/curve.js";
import { type LinearMesh, putOnCircle, type Rim, SideIndex } from "./second-order.js";

/** Two triangles become one quadrilateral only if the sines of all its angles are above this: 30° to 150°. */
const LEAST_SINE = 0.5;
/** A move may lower the least sine round a point, but not below this. */
const GOOD_SINE = 0.8;
const RELAXATIONS = 4;

/** Of the angle at `corner`: negative if the path through the three turns to the right. */
function sineAt(points: ArrayLike<number>, before: number, corner: number, after: number): number {
  const inX = points[2 * corner] - points[2 * before];
  const inY = points[2 * corner + 1] - points[2 * before + 1];
  const outX = points[2 * after] - points[2 * corner];
  const outY = points[2 * after + 1] - points[2 * corner + 1];
  return (inX * outY - inY * outX) / (norm(inX, inY) * norm(outX, outY));
}

/** Rounded, so that ties fall alike in any units. */
function leastSine(points: ArrayLike<number>, a: number, b: number, c: number, d: number): number {
  const least = Math.min(
    sineAt(points, a, b, c),
    sineAt(points, b, c, d),
    sineAt(points, c, d, a),
    sineAt(points, d, a, b),
  );
  return Math.fround(least);
}

/** Joins pairs of triangles, the squarest first. The rest stay triangles. */
function pairUp(points: ArrayLike<number>, cells: ArrayLike<number>, index: SideIndex): number[][] {
  const candidates: { sine: number; first: number; second: number; corners: number[] }[] = [];
  const apexOf = (side: number): number => cells[side % 3 === 0 ? side + 2 : side - 1];
  for (let side = 0; side < cells.length; side++) {
    const twin = index.find(index.endOf(side), cells[side]);
    if (twin < side) continue;
    const corners = [cells[side], apexOf(twin), cells[twin], apexOf(side)];
    const sine = leastSine(points, corners[0], corners[1], corners[2], corners[3]);
    if (sine > LEAST_SINE)
      candidates.push({ sine, first: Math.floor(side / 3), second: Math.floor(twin / 3), corners });
  }
  const isTaken = new Uint8Array(cells.length / 3);
  const polygons: number[][] = [];
  for (const { first, second, corners } of candidates.sort((a, b) => b.sine - a.sine)) {
    if (isTaken[first] || isTaken[second]) continue;
    isTaken[first] = isTaken[second] = 1;
    polygons.push(corners);
  }
  for (const [cell, taken] of isTaken.entries()) {
    if (!taken) polygons.push([cells[3 * cell], cells[3 * cell + 1], cells[3 * cell + 2]]);
  }
  return polygons;
}

/** Joins triangles in pairs, and cuts every cell into quadrilaterals round its centre. The spacing is halved. */
export function toQuadrilaterals(mesh: LinearMesh): LinearMesh {
  const index = new SideIndex(mesh.cells, 3, mesh.points.length / 2);
  const points = Array.from(mesh.points);
  const addMean = (of: number[]): number => {
    for (const axis of [0, 1]) points.push(of.reduce((sum, point) => sum + points[2 * point + axis], 0) / of.length);
    return points.length / 2 - 1;
  };
  const middles = new Int32Array(mesh.cells.length).fill(-1);
  const middleOf = (start: number, end: number): number => {
    const side = Math.max(index.find(start, end), index.find(end, start));
    if (middles[side] < 0) middles[side] = addMean([start, end]);
    return middles[side];
  };

  const fixed = new Set<number>();
  const halved = ({ ends, circles }: Rim, isReversed = false): Rim => {
    const halves: number[] = [];
    for (let k = 0; k < ends.length; k += 2) {
      const middle = middleOf(ends[k], ends[k + 1]);
      const circle = circles?.[k / 2];
      if (circle) putOnCircle(points, middle, circle);
      if (isReversed) halves.push(middle, ends[k + 1], ends[k], middle);
      else halves.push(ends[k], middle, middle, ends[k + 1]);
      fixed.add(ends[k]).add(middle);
    }
    return { ends: halves, circles: circles?.flatMap((circle) => [circle, circle]) };
  };
  const boundaries = mesh.boundaries.map((rim) => ({ name: rim.name, ...halved(rim) }));
  const holes = mesh.holes.map((rim) => halved(rim));
  const seams = mesh.seams.map((seam) => ({ ...seam, low: halved(seam.low), high: halved(seam.high, true) }));

  const cells: number[] = [];
  for (const corners of pairUp(mesh.points, mesh.cells, index)) {
    const around = corners.map((corner, k) => middleOf(corner, corners[(k + 1) % corners.length]));
    const centre = addMean(around);
    for (const [k, corner] of corners.entries()) cells.push(corner, around[k], centre, around.at(k - 1) as number);
  }
  relax(points, cells, fixed);
  return { kind: "quadrilaterals", points, cells, boundaries, holes, seams };
}

/** Moves each inner point to the mean of its neighbours, unless that spoils an angle. */
function relax(points: number[], cells: number[], fixed: Set<number>): void {
  const leaving: number[][] = Array.from({ length: points.length / 2 }, () => []);
  for (const [side, point] of cells.entries()) leaving[point].push(side);
  const worstOf = (sides: number[]): number => {
    let worst = 1;
    for (const side of sides) {
      const first = side - (side % 4);
      worst = Math.min(worst, leastSine(points, cells[first], cells[first + 1], cells[first + 2], cells[first + 3]));
    }
    return worst;
  };
  for (let round = 0; round < RELAXATIONS; round++) {
    for (const [point, sides] of leaving.entries()) {
      if (fixed.has(point)) continue;
      const before = worstOf(sides);
      const old = points.slice(2 * point, 2 * point + 2);
      for (const axis of [0, 1]) {
        let sum = 0;
        for (const side of sides) sum += points[2 * cells[side % 4 === 3 ? side - 3 : side + 1] + axis];
        points[2 * point + axis] = sum / sides.length;
      }
      if (worstOf(sides) < Math.min(before, GOOD_SINE)) [points[2 * point], points[2 * point + 1]] = old;
    }
  }
}
