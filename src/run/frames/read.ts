// The inverse of write.ts. The viewer runs it in the browser.
import { quaternionAt } from "../../compute/quaternion.js";
import { vectorAt } from "../../compute/vector.js";
import type { CellState } from "../../engine/engine.js";
import type { FieldMesh } from "../../engine/fields.js";
import type { Fields, PolyData, Values } from "../../formats/vtk.js";
import { DamagedFile } from "../../formats/vtk-read.js";
import type { TriangleMesh } from "../../shape/mesh.js";
import type { SceneryIndex, WallMesh } from "./backdrop.js";
import type { Chains, Snapshot } from "./snapshot.js";

function required<T extends Values>(fields: Fields | undefined, name: string, kind: new () => T, components = 1): T {
  const field = fields?.[name];
  if (field?.values instanceof kind && field.components === components) return field.values;
  throw new DamagedFile(`lacks the field ${name}`);
}

export function readSurface({ positions, triangles }: PolyData): TriangleMesh {
  if (!triangles) throw new DamagedFile("has no triangles");
  return { positions, triangles };
}

export function readWalls(data: PolyData, count: number): WallMesh[] {
  const { positions, segments = new Uint32Array(), triangles = new Uint32Array() } = data;
  const owner = required(data.cellFields, "wall", Uint32Array);
  const segmentCount = segments.length / 2;
  return Array.from({ length: count }, (_, wall) => {
    const own = {
      segments: segments.filter((_, i) => owner[i >> 1] === wall),
      triangles: triangles.filter((_, i) => owner[segmentCount + Math.floor(i / 3)] === wall),
    };
    // Each wall's points lie together.
    const used = [...own.segments, ...own.triangles];
    const first = used.reduce((least, point) => Math.min(least, point), positions.length / 3);
    const last = used.reduce((most, point) => Math.max(most, point), -1);
    return {
      positions: positions.slice(3 * first, 3 * last + 3),
      segments: own.segments.map((point) => point - first),
      triangles: own.triangles.map((point) => point - first),
    };
  });
}

function readCell(fields: Fields | undefined): CellState | undefined {
  if (!fields?.cell_edges) return undefined;
  const edges = required(fields, "cell_edges", Float64Array, 3);
  const origin = vectorAt(required(fields, "cell_origin", Float64Array, 3), 0);
  return { origin, edges: [0, 1, 2].map((edge) => vectorAt(edges, edge)) };
}

export function readPoints({ positions, pointFields, globalFields }: PolyData, scenery: SceneryIndex): Snapshot {
  const grains = {
    id: required(pointFields, "id", Uint32Array),
    shape: required(pointFields, "shape", Uint32Array),
    material: required(pointFields, "material", Uint32Array),
    size: required(pointFields, "size", Float64Array),
    position: positions,
    orientation: required(pointFields, "orientation", Float64Array, 4),
    velocity: required(pointFields, "velocity", Float64Array, 3),
    spin: required(pointFields, "spin", Float64Array, 3),
    force: required(pointFields, "force", Float64Array, 3),
  };
  const shifts = required(globalFields, "wall_shift", Float64Array, 3);
  const turns = required(globalFields, "wall_orientation", Float64Array, 4);
  const walls = Array.from(required(globalFields, "wall_present", Uint32Array), (present, wall) => ({
    present: present !== 0,
    shift: vectorAt(shifts, wall),
    orientation: quaternionAt(turns, wall),
  }));
  if (walls.length !== scenery.walls.length || grains.shape.some((shape) => shape >= scenery.shapes.length)) {
    throw new DamagedFile("names shapes or walls that this run does not have");
  }
  const [time] = required(globalFields, "TimeValue", Float64Array);
  return { time, grains, walls, meshes: [], cell: readCell(globalFields) };
}

export function readChains({ positions, cellFields }: PolyData): Chains {
  return {
    first: required(cellFields, "first", Int32Array),
    second: required(cellFields, "second", Int32Array),
    force: required(cellFields, "force", Float64Array, 3),
    ends: positions,
  };
}

const withoutDepth = (triples: Float64Array): Float64Array => triples.filter((_, i) => i % 3 !== 2);

export function readMesh(data: PolyData, name: string): FieldMesh {
  const { id, ...others } = data.pointFields ?? {};
  const fields = Object.entries(others).map(([name, { components, unit = "" }]) => {
    const values = required(data.pointFields, name, Float64Array, components);
    return { name, unit, values: components === 3 ? withoutDepth(values) : values };
  });
  const { positions, triangles } = readSurface(data);
  const owners = id && required(data.pointFields, "id", Uint32Array);
  return { name, nodes: withoutDepth(positions), triangles, edges: data.segments, owners, fields };
}
