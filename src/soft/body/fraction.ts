// The share of their room that deformed grains fill.
import { quaternionAt, rotate } from "../../compute/quaternion.js";
import { add, scale, vectorAt } from "../../compute/vector.js";
import type { CellState, GrainStates, WallState } from "../../engine/engine.js";
import { centredOutline, outlineProperties } from "../../shape/outline/outline.js";
import type { SoftSetup } from "../setup.js";
import type { SoftGrain } from "./survey.js";
import type { Template } from "./template.js";

/** The points x with normal · x ≤ level. */
interface HalfPlane {
  x: number;
  y: number;
  level: number;
}

/** The sides of the hull, and of a rigid disc in it. */
const SIDES = 96;
/** A plane within so many sizes of a grain bounds the room. */
const TOUCHING = 0.01;
const DIRECTIONS = Array.from({ length: SIDES }, (_, side) => (2 * Math.PI * side) / SIDES).map((angle) => [
  Math.cos(angle),
  Math.sin(angle),
]);

/** Within the boundary's spline: each side adds a parabola's segment to the polygon. */
export function deformedArea({ boundaryCount, middles }: Template, places: Float64Array): number {
  let area = 0;
  for (let side = 0; side < boundaryCount; side++) {
    const next = (side + 1) % boundaryCount;
    const [x, y] = [places[2 * side], places[2 * side + 1]];
    const [dx, dy] = [places[2 * next] - x, places[2 * next + 1] - y];
    let bulge = 0;
    for (let term = middles.starts[side]; term < middles.starts[side + 1]; term++) {
      const node = middles.nodes[term];
      bulge += middles.weights[term] * ((places[2 * node] - x) * dy - (places[2 * node + 1] - y) * dx);
    }
    area += ((x - places[0]) * dy - (y - places[1]) * dx) / 2 + (2 / 3) * bulge;
  }
  return area;
}

function rigidRim({ shapes }: SoftSetup, grains: GrainStates, row: number): Float64Array {
  const shape = shapes[grains.shape[row]];
  const unit =
    "outline" in shape ? centredOutline(shape.outline, 1).points : DIRECTIONS.flat().map((value) => value / 2);
  const [turn, centre] = [quaternionAt(grains.orientation, row), vectorAt(grains.position, row)];
  const rim = new Float64Array(unit.length);
  for (let at = 0; at < unit.length; at += 2) {
    rim.set(add(centre, scale(rotate(turn, [unit[at], unit[at + 1], 0]), grains.size[row])).slice(0, 2), at);
  }
  return rim;
}

function reachAlong(rims: Float64Array[], x: number, y: number): number {
  let reach = -Infinity;
  for (const rim of rims)
    for (let at = 0; at < rim.length; at += 2) reach = Math.max(reach, x * rim[at] + y * rim[at + 1]);
  return reach;
}

function clipped(polygon: number[][], { x, y, level }: HalfPlane): number[][] {
  return polygon.flatMap((from, corner) => {
    const to = polygon[(corner + 1) % polygon.length];
    const [start, end] = [from, to].map((point) => x * point[0] + y * point[1] - level);
    const crossing =
      start * end < 0 ? [from.map((value, axis) => value + ((to[axis] - value) * start) / (start - end))] : [];
    return start <= 0 ? [from, ...crossing] : crossing;
  });
}

const areaOf = (polygon: number[][]): number => outlineProperties({ points: Float64Array.from(polygon.flat()) }).area;

/** The room between the planes that the grains touch, if those close it in; otherwise the grains' convex hull. */
function roomOf(rims: Float64Array[], planes: HalfPlane[], size: number, solid: number): number {
  const [right, top, left, bottom] = [0, 1, 2, 3].map((quarter) => {
    const [x, y] = DIRECTIONS[(quarter * SIDES) / 4];
    return (x + y) * reachAlong(rims, x, y);
  });
  const margin = right - left + (top - bottom);
  const [x0, x1, y0, y1] = [left - margin, right + margin, bottom - margin, top + margin];
  const vast = [
    [x0, y0],
    [x1, y0],
    [x1, y1],
    [x0, y1],
  ];
  const touched = planes.filter(({ x, y, level }) => reachAlong(rims, x, y) > level - TOUCHING * size);
  const room = touched.reduce(clipped, vast);
  if (room.every(([x, y]) => x > x0 && x < x1 && y > y0 && y < y1)) return areaOf(room);
  const hull = DIRECTIONS.map(([x, y]) => ({ x, y, level: reachAlong(rims, x, y) })).reduce(clipped, vast);
  // A lone grain's spline bulges beyond the hull of its nodes.
  return Math.max(areaOf(hull), solid);
}

/** In a cell that repeats along one axis only, the room reaches as far across it as the grains do. */
export function solidFraction(
  setup: SoftSetup,
  soft: readonly Pick<SoftGrain, "id" | "places">[],
  grains: GrainStates,
  walls: WallState[],
  cell?: CellState,
): number {
  const templateOf = (id: number): Template => setup.templates[setup.templateOf[id]];
  const rigid = [...grains.id.keys()].filter((row) => setup.templateOf[grains.id[row]] < 0);
  const solid =
    soft.reduce((sum, { id, places }) => sum + deformedArea(templateOf(id), places), 0) +
    rigid.reduce((sum, row) => sum + (Math.PI / 4) * grains.size[row] ** 2, 0);
  const [first, second] = cell?.edges.filter(([x, y]) => x !== 0 || y !== 0) ?? [];
  if (second) return solid / Math.abs(first[0] * second[1] - first[1] * second[0]);
  const rims = [
    ...soft.map(({ id, places }) => places.subarray(0, 2 * templateOf(id).boundaryCount)),
    ...rigid.map((row) => rigidRim(setup, grains, row)),
  ];
  if (first) return solid / (reachAlong(rims, -first[1], first[0]) + reachAlong(rims, first[1], -first[0]));
  const planes = setup.walls.flatMap((wall, index) => {
    const { present, shift, orientation } = walls[index];
    return (present ? wall.planes : []).map(({ point, normal }): HalfPlane => {
      const [[x, y], [px, py]] = [rotate(orientation, normal), add(rotate(orientation, point), shift)];
      return { x: -x, y: -y, level: -(x * px + y * py) };
    });
  });
  return solid / roomOf(rims, planes, grains.size[0], solid);
}
