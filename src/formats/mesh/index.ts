import type { TriangleMesh } from "../../shape/mesh.js";
import { decodeText } from "../text.js";
import { readObj, writeObj } from "./obj.js";
import { OFF_KEYWORD, readOff } from "./off.js";
import { PLY_KEYWORD, readPly, writePly } from "./ply.js";
import { hasBinaryStlLength, readStl, STL_KEYWORD, writeStl } from "./stl.js";

export const MESH_READERS = { stl: readStl, obj: readObj, ply: readPly, off: readOff };
export const MESH_WRITERS = new Map<string, (mesh: TriangleMesh) => Uint8Array>([
  ["stl", writeStl],
  ["obj", writeObj],
  ["ply", writePly],
]);

export type MeshFormat = keyof typeof MESH_READERS;

const OPENING_BYTES = 1 << 14;

/** In lower case, without its dot. */
export const extensionOf = (file: string): string => /\.([^./\\]*)$/.exec(file)?.[1].toLowerCase() ?? "";

/** Told by the contents where they show it, and otherwise by the file's name. */
export function meshFormatOf(bytes: Uint8Array, file: string): MeshFormat | undefined {
  if (hasBinaryStlLength(bytes)) return "stl";
  const opening = decodeText(bytes.subarray(0, OPENING_BYTES)).replace(/^[ \t]*#.*/gm, "");
  if (PLY_KEYWORD.test(opening)) return "ply";
  if (OFF_KEYWORD.test(opening)) return "off";
  if (STL_KEYWORD.test(opening) && /facet\s+normal/i.test(opening)) return "stl";
  if (/^[ \t]*v[ \t]+[-+.\d]/im.test(opening) && !opening.includes("\0")) return "obj";
  const extension = extensionOf(file);
  return Object.hasOwn(MESH_READERS, extension) ? (extension as MeshFormat) : undefined;
}
