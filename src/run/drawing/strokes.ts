// Lines that the viewer and the report both draw.
import { add, type Box, cross, dot, normalize, scale, subtract, type Vec3, vectorAt } from "../../compute/vector.js";
import { type TriangleMesh, triangleCount, vertexCount } from "../../shape/mesh.js";
import type { Region } from "../../shape/region.js";
import type { Backdrop, WallMesh } from "../frames/backdrop.js";
import type { Snapshot } from "../frames/snapshot.js";
import { colour } from "./colours.js";
import type { Strokes } from "./field-marks.js";
import { cellCorners, cornersOf, diagonalOf, nearestAxis } from "./framing.js";

/** x, y, z of both ends of each straight piece. */
export type Segments = Float64Array;

/** Faces that meet at more than 25° make a crease. */
const CREASE = Math.cos((25 * Math.PI) / 180);
const CIRCLE_SIDES = 48;
const CELL_COLOUR = colour("#b5179e");

export function segmentsBetween(positions: Float64Array, points: Uint32Array): Segments {
  const ends = new Float64Array(3 * points.length);
  for (let i = 0; i < ends.length; i++) ends[i] = positions[3 * points[Math.floor(i / 3)] + (i % 3)];
  return ends;
}

/** The rims and creases of a surface, as pairs of vertices. */
export function outlineOf(mesh: TriangleMesh): Uint32Array {
  const count = vertexCount(mesh);
  const unpaired = new Map<number, Vec3>();
  const creases: number[] = [];
  for (let triangle = 0; triangle < triangleCount(mesh); triangle++) {
    const corners = vectorAt(mesh.triangles, triangle);
    const [a, b, c] = corners.map((vertex) => vectorAt(mesh.positions, vertex));
    const normal = normalize(cross(subtract(b, a), subtract(c, a)));
    for (const [k, from] of corners.entries()) {
      const to = corners[(k + 1) % 3];
      const key = Math.min(from, to) * count + Math.max(from, to);
      const other = unpaired.get(key);
      if (!unpaired.delete(key)) unpaired.set(key, normal);
      if (other && dot(other, normal) < CREASE) creases.push(key);
    }
  }
  return Uint32Array.from([...creases, ...unpaired.keys()].flatMap((key) => [Math.floor(key / count), key % count]));
}

export const wallLines = (wall: WallMesh): Uint32Array => (wall.segments.length > 0 ? wall.segments : outlineOf(wall));

/** Every side of every triangle, as pairs of vertices. */
export function sidesOf(triangles: Uint32Array): Uint32Array {
  return new Uint32Array(2 * triangles.length).map((_, i) => {
    const corner = i >> 1;
    return triangles[corner - (corner % 3) + ((corner + (i & 1)) % 3)];
  });
}

/** The sides that no other triangle has, as pairs of vertices. All triangles run the same way round. */
export function rimOf(triangles: Uint32Array, vertices: number): Uint32Array {
  const endOf = (side: number): number => triangles[side % 3 === 2 ? side - 2 : side + 1];
  // The sides that leave each vertex form a chain.
  const first = new Int32Array(vertices).fill(-1);
  const next = new Int32Array(triangles.length);
  for (let side = 0; side < triangles.length; side++) {
    next[side] = first[triangles[side]];
    first[triangles[side]] = side;
  }
  const rim: number[] = [];
  for (let side = 0; side < triangles.length; side++) {
    let twin = first[endOf(side)];
    while (twin >= 0 && endOf(twin) !== triangles[side]) twin = next[twin];
    if (twin < 0) rim.push(triangles[side], endOf(side));
  }
  return Uint32Array.from(rim);
}

function circle(centre: Vec3, first: Vec3, second: Vec3): Vec3[] {
  const at = (side: number): Vec3 => {
    const angle = (2 * Math.PI * side) / CIRCLE_SIDES;
    return add(centre, add(scale(first, Math.cos(angle)), scale(second, Math.sin(angle))));
  };
  return Array.from({ length: CIRCLE_SIDES }, (_, side) => [at(side), at(side + 1)]).flat();
}

/** Two arms of this length, square to a direction and to each other. The first lies in the x–y plane if it does. */
function armsAcross(direction: Vec3, length: number): [Vec3, Vec3] {
  const first = normalize(cross(direction, nearestAxis(direction)[2] === 0 ? [0, 0, 1] : [1, 0, 0]));
  return [scale(first, length), scale(cross(normalize(direction), first), length)];
}

/** Both ends of each edge of a box, upright or sheared; or of a parallelogram, given only the first four corners. */
const edgesBetween = (corners: Vec3[]): Vec3[] =>
  corners.flatMap((corner, bits) =>
    [1, 2, 4].flatMap((bit) => (bits & bit || bit >= corners.length ? [] : [corner, corners[bits | bit]])),
  );

/** The outline of the periodic cell. */
export function cellStrokes(snapshot: Snapshot, { dimensions }: Backdrop): Strokes {
  const corners = cellCorners(snapshot);
  const drawn = dimensions === 2 ? corners.slice(0, 4).map(([x, y]): Vec3 => [x, y, 0]) : corners;
  return { ends: Float64Array.from(edgesBetween(drawn).flat()), width: 1.2, colour: CELL_COLOUR };
}

function regionEnds(region: Region, flat: boolean, scene: Box): Vec3[] {
  if ("box" in region) return edgesBetween(cornersOf(region.box));
  if ("ball" in region) {
    const { centre, radius } = region.ball;
    const [x, y, z]: Vec3[] = [
      [radius, 0, 0],
      [0, radius, 0],
      [0, 0, radius],
    ];
    return flat ? circle(centre, x, y) : [...circle(centre, x, y), ...circle(centre, y, z), ...circle(centre, z, x)];
  }
  if ("behind" in region) {
    const { point, normal } = region.behind;
    const [u, v] = armsAcross(normal, diagonalOf(scene) / 2);
    return flat ? [subtract(point, u), add(point, u)] : circle(point, u, v);
  }
  const { from, to, radius } = region.cylinder;
  const [u, v] = armsAcross(subtract(to, from), radius);
  const sides = [u, v, scale(u, -1), scale(v, -1)].flatMap((arm) => [add(from, arm), add(to, arm)]);
  return [...circle(from, u, v), ...circle(to, u, v), ...sides];
}

export const regionLines = (region: Region, flat: boolean, scene: Box): Segments =>
  Float64Array.from(regionEnds(region, flat, scene).flat());
