// A scene's start and a shape, each made into one frame that never touches the disk.
import { basename } from "node:path";
import { Readable } from "node:stream";
import { IDENTITY } from "../../compute/quaternion.js";
import { type Box, scale, subtract } from "../../compute/vector.js";
import { joinPieces } from "../../formats/vtk.js";
import { measureSolid } from "../../scene/describe-shape.js";
import { loadScene, type SceneOptions } from "../../scene/load.js";
import { loadShapeFile, type ShapeFileOptions } from "../../scene/shape-file.js";
import { boundsOf, scaled, translated } from "../../shape/geometry/transform.js";
import { massProperties } from "../../shape/mass.js";
import { equivalentDiameter } from "../../shape/mesh.js";
import { regionBounds } from "../../shape/region.js";
import { isSound } from "../drawing/framing.js";
import { typeset } from "../drawing/numbers.js";
import { lengthText, withUnit } from "../drawing/units.js";
import { NAMES } from "../folder.js";
import { type Backdrop, backdropOf, SCENERY_FORMAT } from "../frames/backdrop.js";
import { chainsOf, MOST_CHAINS, type Snapshot, snapshotOf } from "../frames/snapshot.js";
import { backdropFiles, snapshotFiles } from "../frames/write.js";
import type { ViewIndex } from "./protocol.js";
import type { Source } from "./source.js";

type Description = Pick<ViewIndex, "kind" | "title" | "warnings" | "facts" | "inMetres">;

function stillSource(description: Description, backdrop: Backdrop, snapshot: Snapshot): Source {
  const frame = snapshotFiles(snapshot, 0).map(({ name, pieces }) => [name, joinPieces(pieces)] as const);
  const files = new Map(
    [...backdropFiles(backdrop), ...frame].map(([name, bytes]) => [`${NAMES.frames}/${name}`, bytes]),
  );
  const edition = String(Date.now());
  const index: ViewIndex = {
    ...description,
    stamp: edition,
    edition,
    frames: [{ number: 0, time: snapshot.time }],
    meshes: snapshot.meshes.map(({ name }) => name),
    curves: [],
    report: false,
  };
  return { index: () => index, file: (path) => (files.has(path) ? Readable.from([files.get(path)]) : undefined) };
}

export async function sceneSource(file: string, options: SceneOptions): Promise<Source> {
  const { simulation, grainCount, start } = loadScene(file, options);
  const backdrop = backdropOf(simulation);
  const engine = start(1);
  try {
    const snapshot = snapshotOf(engine);
    snapshot.chains = chainsOf(engine.contacts(MOST_CHAINS), snapshot.grains);
    const { grains, batches } = simulation.model.setup;
    const sizes = Float64Array.from(
      [grains, ...batches.map((batch) => batch.grains)].flat(),
      ({ size }) => size,
    ).sort();
    const span = new Set([sizes[0], sizes[sizes.length - 1]].map(lengthText));
    const measured = (name: string, box: Box): string[][] =>
      isSound(box)
        ? [[name, subtract(box.max, box.min).slice(0, backdrop.dimensions).map(lengthText).join(" × ")]]
        : [];
    const facts = [
      ["grains", `${snapshot.grains.id.length} at the start, ${grainCount} in all`],
      ...(sizes.length > 0 ? [["their size", [...span].join(" to ")]] : []),
      ...backdrop.walls.flatMap(({ name, endless }, wall) =>
        endless ? [] : measured(name, boundsOf(backdrop.wallMeshes[wall].positions)),
      ),
      ...backdrop.regions.flatMap(({ name, region }) => measured(`region of ${name}`, regionBounds(region))),
      ...(simulation.model.engine === "flow"
        ? ["elements", "unknowns"].map((name) => [name, String(engine.choices[`fluid.${name}`].value)])
        : [["time step", `${typeset(engine.step, 3)} s`]]),
    ];
    const warnings = [...simulation.warnings, ...engine.warnings];
    return stillSource({ kind: "scene", title: basename(file), warnings, facts, inMetres: true }, backdrop, snapshot);
  } finally {
    await engine.close();
  }
}

/** The original and the simplified mesh, as two grains at the origin. The viewer moves them apart. */
export function shapeSource(file: string, options: ShapeFileOptions): Source {
  const { original, surface, mass, notes } = loadShapeFile(file, options);
  const size = equivalentDiameter(mass.volume);
  const inMetres = options.scale !== undefined;
  const names = ["original", "simplified"];
  const backdrop: Backdrop = {
    format: SCENERY_FORMAT,
    dimensions: 3,
    up: [0, 0, 1],
    shapes: names.map((name) => ({ name, round: false })),
    materials: [""],
    walls: [],
    regions: [],
    surfaces: [original, surface].map((mesh) => scaled(translated(mesh, scale(mass.centroid, -1)), 1 / size)),
    wallMeshes: [],
  };
  const still = new Float64Array(6);
  const grains = {
    id: Uint32Array.of(0, 1),
    shape: Uint32Array.of(0, 1),
    material: Uint32Array.of(0, 0),
    size: Float64Array.of(size, size),
    orientation: Float64Array.of(...IDENTITY, ...IDENTITY),
    position: still,
    velocity: still,
    spin: still,
    force: still,
  };
  const figures = [measureSolid({ surface: original, mass }), measureSolid({ surface, mass: massProperties(surface) })];
  const named = (name: string, unit: string): string => withUnit(name, inMetres ? unit : "");
  const facts = [
    ["", ...names],
    ["vertices", ...figures.map(({ vertices }) => String(vertices))],
    ["triangles", ...figures.map(({ triangles }) => String(triangles))],
    [named("volume", "m³"), ...figures.map(({ volume }) => typeset(volume))],
    [named("area", "m²"), ...figures.map(({ area }) => typeset(area))],
    [named("size", "m"), ...figures.map(({ size }) => typeset(size))],
  ];
  const description: Description = { kind: "shape", title: basename(file), warnings: notes, facts, inMetres };
  return stillSource(description, backdrop, { time: 0, grains, walls: [], meshes: [] });
}
