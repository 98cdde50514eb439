import { ALONE, type Ranks } from "../../compute/mpi/ranks.js";
import { quaternionAt, rotate } from "../../compute/quaternion.js";
import { add, scale, vectorAt } from "../../compute/vector.js";
import type { Engine } from "../../engine/engine.js";
import type { FieldMesh } from "../../engine/fields.js";
import { encodeText } from "../../formats/text.js";
import {
  type Field,
  type PolyData,
  polyDataPieces,
  sequence,
  type Values,
  writePieceIndex,
  writePolyData,
} from "../../formats/vtk.js";
import type { Simulation } from "../../scene/simulation.js";
import { type TriangleMesh, vertexCount } from "../../shape/mesh.js";
import { type Backdrop, backdropOf, type WallMesh } from "./backdrop.js";
import { deformedSurfaces } from "./deformed.js";
import { type FrameKind, frameFile, frameIndex, framePiece, SCENERY_FILE, shapeFile, WALLS_FILE } from "./names.js";
import { type Chains, chainsOf, MOST_CHAINS, posed, type Snapshot, snapshotOf, withDepth } from "./snapshot.js";

export interface FrameFile {
  name: string;
  /** Views of the snapshot, which follow each other in the file. */
  pieces: Uint8Array[];
  /** Whether frames.pvd lists it. */
  listed: boolean;
}

const scalars = (values: Values): Field => ({ values, components: 1 });
const vectors = (values: Values): Field => ({ values, components: 3 });

/** The cells of many meshes, renumbered for their joined points, and the index of the mesh that each came from. */
function joinCells(parts: TriangleMesh[], cells: Uint32Array[], corners: number): [Uint32Array, Uint32Array] {
  const joined = new Uint32Array(cells.reduce((sum, list) => sum + list.length, 0));
  const part = new Uint32Array(joined.length / corners);
  let [firstVertex, at] = [0, 0];
  for (const [index, list] of cells.entries()) {
    part.fill(index, at / corners, (at + list.length) / corners);
    for (const vertex of list) joined[at++] = firstVertex + vertex;
    firstVertex += vertexCount(parts[index]);
  }
  return [joined, part];
}

function joinMeshes(parts: TriangleMesh[]): TriangleMesh & { part: Uint32Array } {
  const positions = new Float64Array(parts.reduce((sum, mesh) => sum + mesh.positions.length, 0));
  let at = 0;
  for (const mesh of parts) {
    positions.set(mesh.positions, at);
    at += mesh.positions.length;
  }
  const lists = parts.map((mesh) => mesh.triangles);
  const [triangles, part] = joinCells(parts, lists, 3);
  return { positions, triangles, part };
}

function wallData(walls: WallMesh[]): PolyData {
  const { part, ...mesh } = joinMeshes(walls);
  const lists = walls.map((wall) => wall.segments);
  const [segments, segmentPart] = joinCells(walls, lists, 2);
  return { ...mesh, segments, cellFields: { wall: scalars(Uint32Array.from([...segmentPart, ...part])) } };
}

/** A point for each grain, the pose of each wall, and the cell. */
function pointData({ grains, walls, cell }: Snapshot): PolyData {
  return {
    positions: grains.position,
    pointFields: {
      id: scalars(grains.id),
      shape: scalars(grains.shape),
      material: scalars(grains.material),
      size: scalars(grains.size),
      orientation: { values: grains.orientation, components: 4 },
      velocity: vectors(grains.velocity),
      spin: vectors(grains.spin),
      force: vectors(grains.force),
    },
    globalFields: {
      wall_present: scalars(Uint32Array.from(walls, ({ present }) => Number(present))),
      wall_shift: vectors(Float64Array.from(walls.flatMap(({ shift }) => shift))),
      wall_orientation: { values: Float64Array.from(walls.flatMap(({ orientation }) => orientation)), components: 4 },
      ...(cell && {
        cell_origin: vectors(Float64Array.from(cell.origin)),
        cell_edges: vectors(Float64Array.from(cell.edges.flat())),
      }),
    },
  };
}

function chainData({ first, second, ends, force }: Chains): PolyData {
  const cellFields = { first: scalars(first), second: scalars(second), force: vectors(force) };
  return { positions: ends, segments: sequence(2 * first.length), cellFields };
}

/** The true surface of each grain, with a few fields to colour it by. */
function surfaceData({ grains, meshes }: Snapshot, surfaces: TriangleMesh[]): PolyData {
  const deformed = deformedSurfaces(meshes);
  const placed = Array.from(grains.shape, (shape, grain) => {
    const own = deformed.get(grains.id[grain]);
    if (own) return own;
    const surface = surfaces[shape];
    const [centroid, turn] = [vectorAt(grains.position, grain), quaternionAt(grains.orientation, grain)];
    const positions = new Float64Array(surface.positions.length);
    for (let vertex = 0; vertex < vertexCount(surface); vertex++) {
      const arm = scale(vectorAt(surface.positions, vertex), grains.size[grain]);
      positions.set(add(centroid, rotate(turn, arm)), 3 * vertex);
    }
    return { positions, triangles: surface.triangles };
  });
  const { part, ...mesh } = joinMeshes(placed);
  const speeds = grains.size.map((_, grain) => Math.hypot(...vectorAt(grains.velocity, grain)));
  const cellFields = {
    id: scalars(part.map((grain) => grains.id[grain])),
    shape: scalars(part.map((grain) => grains.shape[grain])),
    material: scalars(part.map((grain) => grains.material[grain])),
    speed: scalars(Float64Array.from(part, (grain) => speeds[grain])),
  };
  return { ...mesh, cellFields };
}

function meshData({ name, nodes, triangles, edges, owners, fields }: FieldMesh): PolyData {
  if (!/^[a-z]+$/.test(name)) throw new Error(`The name of a mesh of fields must be lower-case letters: ${name}`);
  const entries = fields.map(({ name, unit, values }): [string, Field] => {
    const field = values.length === nodes.length ? vectors(withDepth(values)) : scalars(values);
    return [name, { ...field, unit }];
  });
  if (owners) entries.push(["id", scalars(owners)]);
  return { positions: withDepth(nodes), triangles, segments: edges, pointFields: Object.fromEntries(entries) };
}

/** The files that all frames share, by name. The index comes last: a viewer that finds it finds the rest. */
export function backdropFiles({ surfaces, wallMeshes, ...index }: Backdrop): [string, Uint8Array][] {
  return [
    ...surfaces.map((surface, shape): [string, Uint8Array] => [shapeFile(shape), writePolyData(surface)]),
    [WALLS_FILE, writePolyData(wallData(wallMeshes))],
    [SCENERY_FILE, encodeText(`${JSON.stringify(index)}\n`)],
  ];
}

/**
 * The files of one frame. With a backdrop, the surfaces of the grains and walls are among them.
 * One of many ranks has pieces, and the first also their indices and the walls.
 */
export function snapshotFiles(
  snapshot: Snapshot,
  frame: number,
  backdrop?: Backdrop,
  ranks: Ranks = ALONE,
): FrameFile[] {
  const { time, walls, meshes, chains } = snapshot;
  function file(kind: FrameKind, data: PolyData, listed: boolean): FrameFile {
    // ParaView takes the time of a series of files from this field.
    const globalFields = { TimeValue: scalars(Float64Array.of(time)), ...data.globalFields };
    return { name: frameFile(kind, frame), pieces: polyDataPieces({ ...data, globalFields }), listed };
  }
  function divided(kind: FrameKind, data: PolyData, listed: boolean): FrameFile[] {
    const whole = file(kind, data, listed);
    if (ranks.size === 1) return [whole];
    const piece = { ...whole, name: framePiece(whole.name, ranks.rank), listed: false };
    if (ranks.rank > 0) return [piece];
    const names = Array.from({ length: ranks.size }, (_, rank) => framePiece(whole.name, rank));
    return [piece, { name: frameIndex(whole.name), pieces: [writePieceIndex(data, names)], listed }];
  }
  const files = divided("grains", pointData(snapshot), true);
  if (chains) files.push(...divided("contacts", chainData(chains), false));
  if (backdrop) {
    const none = new Uint32Array();
    const moved = backdrop.wallMeshes.map((wall, index) =>
      walls[index].present
        ? { ...wall, positions: posed(wall.positions, walls[index]) }
        : { positions: new Float64Array(), triangles: none, segments: none },
    );
    files.push(...divided("surfaces", surfaceData(snapshot, backdrop.surfaces), true));
    if (ranks.rank === 0) files.push(file("walls", wallData(moved), false));
  }
  return [...files, ...meshes.map((mesh) => file(`fields-${mesh.name}`, meshData(mesh), true))];
}

/** Turns the states of one simulation into files. */
export class FrameWriter {
  private readonly backdrop: Backdrop;

  constructor(
    private readonly simulation: Simulation,
    private readonly ranks: Ranks = ALONE,
  ) {
    this.backdrop = backdropOf(simulation);
  }

  shared(): [string, Uint8Array][] {
    return backdropFiles(this.backdrop);
  }

  frame(engine: Engine, frame: number): FrameFile[] {
    const snapshot = snapshotOf(engine);
    const chains = chainsOf(engine.contacts(MOST_CHAINS), snapshot.grains);
    const withSurfaces = this.simulation.output.frames === "surfaces";
    return snapshotFiles({ ...snapshot, chains }, frame, withSurfaces ? this.backdrop : undefined, this.ranks);
  }
}
