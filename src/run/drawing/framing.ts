import {
  add,
  type Box,
  cross,
  distance,
  dot,
  norm,
  normalize,
  scale,
  type Vec3,
  vectorAt,
} from "../../compute/vector.js";
import type { GrainStates } from "../../engine/engine.js";
import { boundsOf, middleOf } from "../../shape/geometry/transform.js";
import type { TriangleMesh } from "../../shape/mesh.js";
import type { Backdrop, SceneryIndex } from "../frames/backdrop.js";
import { posed, type Snapshot } from "../frames/snapshot.js";

/** Unit vectors of a view without perspective. */
export interface Basis {
  right: Vec3;
  up: Vec3;
  /** Towards the eye. */
  back: Vec3;
}

export const WORLD_AXES: Basis = { right: [1, 0, 0], up: [0, 1, 0], back: [0, 0, 1] };

const AZIMUTH = (28 * Math.PI) / 180;
const ELEVATION = (22 * Math.PI) / 180;
/** A wall this many times as large as all the grains together is left out of the frame. */
const VAST = 6;
/** So is a grain this many times as far away as the middle half of the grains is wide. */
const STRAY = 30;
const SAMPLED_GRAINS = 1000;

/** The axis nearest to a direction, so that a tilted gravity leaves the floor level. */
export function nearestAxis(direction: Vec3): Vec3 {
  const sizes = direction.map(Math.abs);
  const axis = sizes.indexOf(Math.max(...sizes));
  const along = (k: number): number => (k === axis ? Math.sign(direction[k]) : 0);
  return [along(0), along(1), along(2)];
}

export function firstView({ dimensions, up }: SceneryIndex): Basis {
  if (dimensions === 2) return { right: [1, 0, 0], up: [0, 1, 0], back: [0, 0, 1] };
  const vertical = nearestAxis(up);
  const across: Vec3 = vertical[0] === 0 ? [1, 0, 0] : [0, 1, 0];
  const level = add(scale(cross(across, vertical), Math.cos(AZIMUTH)), scale(across, Math.sin(AZIMUTH)));
  const back = add(scale(level, Math.cos(ELEVATION)), scale(vertical, Math.sin(ELEVATION)));
  const right = normalize(cross(vertical, back));
  return { right, up: cross(back, right), back };
}

/** The radius of the ball about the origin that holds a mesh. */
export function reachOf({ positions }: TriangleMesh): number {
  let most = 0;
  for (let vertex = 0; vertex < positions.length / 3; vertex++) {
    most = Math.max(most, Math.hypot(...vectorAt(positions, vertex)));
  }
  return most;
}

export const cornersOf = ({ min, max }: Box): Vec3[] =>
  [0, 1, 2, 3, 4, 5, 6, 7].map((bits) => [
    (bits & 1 ? max : min)[0],
    (bits & 2 ? max : min)[1],
    (bits & 4 ? max : min)[2],
  ]);

/**
 * The corners of the periodic cell, numbered as `cornersOf` does; none without a cell. In a direction that does not
 * repeat it has no ends, so it is drawn as far as the grains and any fluid reach.
 */
export function cellCorners({ cell, grains, meshes }: Snapshot): Vec3[] {
  if (!cell) return [];
  const isOpen = cell.edges.map((edge) => norm(edge) === 0);
  const ofGrains = boundsAlong(
    WORLD_AXES,
    withoutStrays(grains),
    grains.size.map((size) => size / 2),
  );
  const filled = union([ofGrains, ...meshes.filter(({ owners }) => !owners).map(({ nodes }) => planarBounds(nodes))]);
  const spans = cornersOf(isSound(filled) ? filled : { min: cell.origin, max: cell.origin });
  return spans.map((span, bits) => {
    const corner = cell.edges.reduce((sum, edge, axis) => (bits & (1 << axis) ? add(sum, edge) : sum), cell.origin);
    const along = (axis: number): number => (isOpen[axis] ? span : corner)[axis];
    return [along(0), along(1), along(2)];
  });
}

export const isSound = ({ min, max }: Box): boolean => [...min, ...max].every(Number.isFinite);
export const diagonalOf = ({ min, max }: Box): number => distance(min, max);
const union = (boxes: Box[]): Box =>
  boundsOf(Float64Array.from(boxes.filter(isSound).flatMap(({ min, max }) => [...min, ...max])));

export const inBasis = ({ right, up, back }: Basis, point: Vec3): Vec3 => [
  dot(point, right),
  dot(point, up),
  dot(point, back),
];

/** The bounds of points along the axes of a basis. With `margins`, each is a ball of that radius. */
function boundsAlong({ right, up, back }: Basis, points: Float64Array, margins?: Float64Array): Box {
  const spans = [right, up, back].map(([x, y, z]) => {
    let [low, high] = [Infinity, -Infinity];
    for (let i = 0; i < points.length / 3; i++) {
      const place = x * points[3 * i] + y * points[3 * i + 1] + z * points[3 * i + 2];
      if (!Number.isFinite(place)) continue;
      low = Math.min(low, place - (margins?.[i] ?? 0));
      high = Math.max(high, place + (margins?.[i] ?? 0));
    }
    return [low, high];
  });
  return { min: [spans[0][0], spans[1][0], spans[2][0]], max: [spans[0][1], spans[1][1], spans[2][1]] };
}

/** The centroids, with NaN for those that an unstable run has thrown far from the rest. */
function withoutStrays({ position, size }: GrainStates): Float64Array {
  const stride = Math.ceil(size.length / SAMPLED_GRAINS);
  const quartiles = [0, 1, 2].map((axis) => {
    const sample = Float64Array.from({ length: size.length / stride }, (_, i) => position[3 * stride * i + axis]);
    const sorted = sample.filter(Number.isFinite).sort();
    return [sorted[Math.floor(sorted.length / 4)], sorted[Math.floor((3 * sorted.length) / 4)]];
  });
  const reach = STRAY * Math.max(size[0], ...quartiles.map(([low, high]) => high - low));
  const isStray = (place: number, i: number): boolean => Math.abs(place - quartiles[i % 3][0]) > reach;
  return position.some(isStray) ? position.map((place, i) => (isStray(place, i) ? Number.NaN : place)) : position;
}

/** What a picture should hold, along the axes of its basis: the grains, their cell, the meshes, the walls near them, and `more`. */
export function frameOf(snapshot: Snapshot, backdrop: Backdrop, basis: Basis, more: Box[] = []): Box {
  const { grains, walls, meshes } = snapshot;
  const ofBox = (box: Box): Box => boundsAlong(basis, Float64Array.from(cornersOf(box).flat()));
  const reaches = backdrop.surfaces.map(reachOf);
  const radii = grains.size.map((size, row) => size * reaches[grains.shape[row]]);
  const contents = union([
    boundsAlong(basis, withoutStrays(grains), radii),
    boundsAlong(basis, Float64Array.from(cellCorners(snapshot).flat())),
    ...meshes.map(({ nodes }) => ofBox(planarBounds(nodes))),
    ...more.map(ofBox),
  ]);
  const wallBounds = backdrop.wallMeshes.flatMap(({ positions }, wall) => {
    if (!walls[wall].present || (backdrop.walls[wall].endless && isSound(contents))) return [];
    const bounds = boundsAlong(basis, posed(positions, walls[wall]));
    return diagonalOf(bounds) > VAST * diagonalOf(contents) && grains.id.length > 100 ? [] : bounds;
  });
  const all = union([contents, ...wallBounds]);
  return isSound(all) && diagonalOf(all) > 0 ? all : { min: [-0.5, -0.5, -0.5], max: [0.5, 0.5, 0.5] };
}

/** The middle of a frame, in the world. */
export function centreOf(frame: Box, { right, up, back }: Basis): Vec3 {
  const [x, y, z] = middleOf(frame);
  return add(add(scale(right, x), scale(up, y)), scale(back, z));
}

/** Of points given as x, y. */
export function planarBounds(nodes: Float64Array): Box {
  let [left, right, bottom, top] = [Infinity, -Infinity, Infinity, -Infinity];
  for (let i = 0; i < nodes.length; i += 2) {
    left = Math.min(left, nodes[i]);
    right = Math.max(right, nodes[i]);
    bottom = Math.min(bottom, nodes[i + 1]);
    top = Math.max(top, nodes[i + 1]);
  }
  return { min: [left, bottom, 0], max: [right, top, 0] };
}
