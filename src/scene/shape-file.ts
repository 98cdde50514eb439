import { existsSync, readFileSync, statSync } from "node:fs";
import { InputError } from "../engine/errors.js";
import type { ByteSource } from "../formats/checkpoint.js";
import { readHarmonics } from "../formats/harmonics.js";
import type { Convention } from "../formats/harmonics-convention.js";
import { MAX_FILE_BYTES } from "../formats/limits.js";
import { MESH_READERS, meshFormatOf } from "../formats/mesh/index.js";
import { scaled } from "../shape/geometry/transform.js";
import { type Harmonics, scaledHarmonics } from "../shape/harmonics/series.js";
import type { TriangleMesh } from "../shape/mesh.js";
import { type HarmonicsOptions, type PreparedShape, prepareHarmonics, prepareMesh } from "../shape/prepare.js";
import { type CleanSurface, cleanSurface } from "../shape/repair/clean.js";
import { repairMesh } from "../shape/repair/repair.js";
import { heldSource } from "./source/file-source.js";

export interface ReadOptions {
  /** Metres for each unit of the file. */
  scale?: number;
  /** Of harmonic coefficients; told from the file unless given. */
  convention?: Convention;
}

export interface ShapeFileOptions extends ReadOptions, HarmonicsOptions {}

/** What a shape file holds, repaired and scaled. */
export type ShapeSource = { repairs: string[]; notes: string[] } & (
  | { kind: "mesh"; mesh: TriangleMesh }
  | { kind: "harmonics"; series: Harmonics; convention: Convention }
);

function unreadable(error: unknown, file: string): InputError {
  const { code } = error as NodeJS.ErrnoException;
  if (code === "ENOENT" || code === "ENOTDIR") {
    return new InputError("there is no such file.", "Check the path. In a scene, it is relative to the scene.", {
      file,
    });
  }
  return new InputError(`the file cannot be read (${code}).`, "Check its path and its permissions.", { file });
}

export function readInputFile(file: string): Uint8Array {
  try {
    const stats = statSync(file);
    if (!stats.isFile()) {
      const kind = stats.isDirectory() ? "a folder" : "a device or a pipe";
      throw new InputError(`this is ${kind}, not a file.`, "Give the path of a file.", { file });
    }
    if (stats.size > MAX_FILE_BYTES) {
      const reason = `the file has ${Math.ceil(stats.size / 1e6)} MB, and the limit is ${MAX_FILE_BYTES / 1e6} MB.`;
      throw new InputError(reason, "Save it in a binary format, or with less in it.", { file });
    }
    return readFileSync(file);
  } catch (error) {
    throw error instanceof InputError ? error : unreadable(error, file);
  }
}

/** For a file that may be too large to hold. */
export const openInputFile = (file: string): ByteSource =>
  existsSync(file) && statSync(file).isFile() ? readable(file) : readInputFile(file);

function readable(file: string): ByteSource {
  try {
    return heldSource(file);
  } catch (error) {
    throw unreadable(error, file);
  }
}

/** Geometry knows no files, so its refusals get their file here. */
export function inFile<T>(file: string, work: () => T): T {
  try {
    return work();
  } catch (error) {
    throw error instanceof InputError ? error.within({ file }) : error;
  }
}

function readShapeBytes(file: string): Uint8Array {
  const bytes = readInputFile(file);
  if (bytes.length === 0) throw new InputError("the file is empty.", "Export the shape again.", { file });
  return bytes;
}

export function readShapeFile(file: string, { scale = 1, convention }: ReadOptions = {}): ShapeSource {
  const bytes = readShapeBytes(file);
  const format = meshFormatOf(bytes, file);
  return inFile(file, (): ShapeSource => {
    if (!format) {
      const read = readHarmonics(bytes, file, convention);
      return { ...read, kind: "harmonics", series: scaledHarmonics(read.series, scale), repairs: [] };
    }
    const { mesh, repairs, remarks } = repairMesh(MESH_READERS[format](bytes, file));
    return { kind: "mesh", mesh: scaled(mesh, scale), repairs, notes: remarks };
  });
}

/** Options that only a series can obey are refused for a mesh, so that none is ignored in silence. */
export function prepareSource(source: ShapeSource, options: ShapeFileOptions): PreparedShape {
  if (source.kind === "harmonics") return prepareHarmonics(source.series, options);
  const misplaced = (["convention", "degree", "sampling"] as const).find((key) => options[key] !== undefined);
  if (misplaced || options.simplify === false) {
    const reason = `${misplaced ?? "direct meshing"} is for spherical harmonics, but this file is a mesh.`;
    throw new InputError(reason, "Leave it out.");
  }
  return prepareMesh(source.mesh, options);
}

/** A grain from a mesh or from harmonic coefficients. The notes tell every repair and choice. */
export function loadShapeFile(file: string, options: ShapeFileOptions = {}): PreparedShape {
  const source = readShapeFile(file, options);
  const shape = inFile(file, () => prepareSource(source, options));
  return { ...shape, notes: [...source.repairs, ...source.notes, ...shape.notes] };
}

/** A wall from a mesh, which may be open. */
export function loadSurfaceFile(file: string, { scale = 1 }: Pick<ReadOptions, "scale"> = {}): CleanSurface {
  const bytes = readShapeBytes(file);
  const format = meshFormatOf(bytes, file);
  if (!format) throw new InputError("this is not a mesh.", "Give an STL, OBJ, PLY or OFF file.", { file });
  const surface = inFile(file, () => cleanSurface(MESH_READERS[format](bytes, file)));
  return { ...surface, mesh: scaled(surface.mesh, scale) };
}
