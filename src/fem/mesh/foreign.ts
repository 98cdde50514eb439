import { InputError } from "../../engine/errors.js";
import type { Vec2 } from "../../shape/outline/outline.js";
import { BOX_SIDES } from "./geometry/layout.js";
import { firstInverted } from "./mapping.js";
import { boxRoundPoints, CORNERS, type ElementKind, type Mesh, NODES } from "./mesh.js";
import { inSpaceOrder } from "./ordering.js";
import { type LinearMesh, placeCentres, SideIndex, toSecondOrder } from "./second-order.js";

/** A mesh as another program wrote it. Cells may run either way round, or be given twice. */
export interface ForeignMesh {
  /** x, y of each. Some may be unused. */
  points: number[];
  /** Side k leaves corner k. Those of the first order have no middles. */
  cells: { corners: number[]; middles: number[] }[];
  /** Both ends of each edge. */
  groups: { name: string; ends: number[] }[];
}

/** The name of the edges that no group has, and that lie on no side of the mesh's box. */
export const OTHER_WALLS = "walls";
/** As a share of the mesh's width. */
const ON_SIDE = 1e-9;
const REMEDY = "Mend the mesh in the program that made it.";

const placeOf = (points: ArrayLike<number>, point: number): string =>
  `(${[0, 1].map((axis) => Number(points[2 * point + axis].toPrecision(4))).join(", ")})`;

function twiceArea(points: number[], corners: number[]): number {
  const [x, y] = [0, 1].map((axis) =>
    corners.map((corner) => points[2 * corner + axis] - points[2 * corners[0] + axis]),
  );
  return corners.slice(2).reduce((sum, _, k) => sum + x[k + 1] * y[k + 2] - y[k + 1] * x[k + 2], 0);
}

/** Along the diagonal that leaves the larger least triangle. */
function halves(points: number[], [a, b, c, d]: number[]): number[][] {
  // biome-ignore format: the two ways
  const [first, second] = [[[a, b, c], [a, c, d]], [[b, c, d], [b, d, a]]];
  const least = (pair: number[][]): number => Math.min(...pair.map((corners) => twiceArea(points, corners)));
  return least(first) >= 0.999 * least(second) ? first : second;
}

/** Each cell once and anticlockwise. Where the kinds are mixed, all become triangles. */
function soundCells({ points, cells }: ForeignMesh): { kind: ElementKind; polygons: number[][] } {
  const distinct = new Map(cells.map(({ corners }) => [String(corners.toSorted((a, b) => a - b)), corners]));
  const polygons = [...distinct.values()].map((corners) =>
    twiceArea(points, corners) < 0 ? corners.toReversed() : corners,
  );
  if (polygons.every(({ length }) => length === 4)) return { kind: "quadrilaterals", polygons };
  return {
    kind: "triangles",
    polygons: polygons.flatMap((cell) => (cell.length === 4 ? halves(points, cell) : [cell])),
  };
}

/** Checks a mesh, names all of its rim and raises it to the second order. The notes say what was decided. */
export function adoptMesh(foreign: ForeignMesh): { mesh: Mesh; notes: string[] } {
  const { kind, polygons } = soundCells(foreign);
  const notes: string[] = [];
  if (kind === "triangles" && foreign.cells.some(({ corners }) => corners.length === 4)) {
    notes.push("The mesh has both kinds of element, so its quadrilaterals are cut into triangles.");
  }
  const renumbered = new Int32Array(foreign.points.length / 2).fill(-1);
  const originals: number[] = [];
  const cells = polygons.flat().map((point) => {
    if (renumbered[point] < 0) renumbered[point] = originals.push(point) - 1;
    return renumbered[point];
  });
  const points = originals.flatMap((point) => foreign.points.slice(2 * point, 2 * point + 2));
  const groups = foreign.groups.map(({ name, ends }) => ({ name, ends: ends.map((point) => renumbered[point]) }));
  const linear: LinearMesh = { kind, points, cells, boundaries: [], holes: [], seams: [] };
  linear.boundaries = nameRim(linear, groups, boxOf(foreign), notes);
  const mesh = toSecondOrder(inSpaceOrder(linear));
  bendSides(mesh, foreign, originals);

  const inverted = firstInverted(mesh);
  if (inverted < 0) return { mesh, notes };
  const place = placeOf(mesh.nodes, mesh.elements[inverted * NODES[kind]]);
  throw new InputError(`the element at ${place} is flat, concave or turned inside out.`, REMEDY);
}

function bendSides(mesh: Mesh, { points, cells }: ForeignMesh, originals: number[]): void {
  const keyOf = (a: number, b: number): number => Math.min(a, b) * points.length + Math.max(a, b);
  const given = new Map<number, number>();
  for (const { corners, middles } of cells) {
    for (const [k, middle] of middles.entries())
      given.set(keyOf(corners[k], corners[(k + 1) % corners.length]), middle);
  }
  const { elements, nodes, kind } = mesh;
  const corners = CORNERS[kind];
  for (let first = 0; given.size > 0 && first < elements.length; first += NODES[kind]) {
    for (let k = 0; k < corners; k++) {
      const middle = given.get(keyOf(originals[elements[first + k]], originals[elements[first + ((k + 1) % corners)]]));
      if (middle !== undefined) nodes.set(points.slice(2 * middle, 2 * middle + 2), 2 * elements[first + corners + k]);
    }
  }
  if (kind === "quadrilaterals") placeCentres(nodes, elements);
}

/** An edge in several groups goes to the smallest. One in none is named after the side of the box that it lies on. */
function nameRim(
  { kind, points, cells }: LinearMesh,
  groups: ForeignMesh["groups"],
  box: [Vec2, Vec2],
  notes: string[],
) {
  const index = new SideIndex(cells, CORNERS[kind], points.length / 2);
  const names = new Map<number, string | undefined>();
  const places = new Set<string>();
  const where = (...ends: number[]): string => String(ends.map((end) => [points[2 * end], points[2 * end + 1]]));
  let slit: number | undefined;
  for (let side = 0; side < cells.length; side++) {
    const [start, end] = [cells[side], index.endOf(side)];
    if (index.find(start, end) !== side) throw new InputError(`elements overlap at ${placeOf(points, start)}.`, REMEDY);
    if (index.find(end, start) >= 0) continue;
    names.set(side, undefined);
    places.add(where(start, end));
    if (places.has(where(end, start))) slit = start;
  }
  if (slit !== undefined) {
    notes.push(`Elements meet at ${placeOf(points, slit)} without sharing nodes, so a thin wall stands between them.`);
  }

  for (const { name, ends } of groups.toSorted((a, b) => a.ends.length - b.ends.length)) {
    const lost = new Set<string>();
    for (let k = 0; k < ends.length; k += 2) {
      const [a, b] = [ends[k], ends[k + 1]];
      const side = a < 0 || b < 0 ? -1 : Math.max(index.find(a, b), index.find(b, a));
      if (!names.has(side)) lost.add("are not on the rim");
      else if ((names.get(side) ?? name) !== name) lost.add(`also belong to "${names.get(side)}"`);
      else names.set(side, name);
    }
    if (lost.size > 0) notes.push(`"${name}" leaves out its edges that ${[...lost].join(", or ")}.`);
  }

  const taken = new Set(groups.map(({ name }) => name));
  const sideOfBox = boxSideFinder(points, box);
  const rims = new Map<string, number[]>([...taken, ...BOX_SIDES].map((name) => [name, []]));
  for (const [side, given] of names) {
    const [start, end] = [cells[side], index.endOf(side)];
    const onBox = sideOfBox(start, end);
    let name = given ?? (onBox && !taken.has(onBox) ? onBox : OTHER_WALLS);
    while (given === undefined && taken.has(name)) name = `other_${name}`;
    const ends = rims.get(name) ?? [];
    ends.push(start, end);
    rims.set(name, ends);
  }
  return [...rims].flatMap(([name, ends]) => (ends.length > 0 ? { name, ends } : []));
}

/** With the middles of the sides, so that a curved edge is not taken to lie along the box. */
function boxOf({ points, cells }: ForeignMesh): [Vec2, Vec2] {
  const used = new Set(cells.flatMap(({ corners, middles }) => [...corners, ...middles]));
  return boxRoundPoints([...used].flatMap((point) => points.slice(2 * point, 2 * point + 2)));
}

function boxSideFinder(
  points: ArrayLike<number>,
  [min, max]: [Vec2, Vec2],
): (start: number, end: number) => string | undefined {
  const levels = [min[0], max[0], min[1], max[1]];
  const margin = ON_SIDE * Math.max(levels[1] - levels[0], levels[3] - levels[2]);
  const isOn = (point: number, side: number): boolean =>
    Math.abs(points[2 * point + (side >> 1)] - levels[side]) <= margin;
  return (start, end) => BOX_SIDES.find((_, side) => isOn(start, side) && isOn(end, side));
}
