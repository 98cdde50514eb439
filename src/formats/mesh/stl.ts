import { cross, norm, scale, subtract, type Vec3, vectorAt, ZERO } from "../../compute/vector.js";
import { InputError } from "../../engine/errors.js";
import { grouped } from "../../engine/words.js";
import { boundsOf } from "../../shape/geometry/transform.js";
import { type TriangleMesh, triangleCount } from "../../shape/mesh.js";
import { diagonalOf } from "../../shape/repair/triangles.js";
import { weldEqual } from "../../shape/repair/weld.js";
import { checkCount, MAX_TRIANGLES } from "../limits.js";
import { formatNumber } from "../number.js";
import { Scanner } from "../scanner.js";
import { decodeText, encodeText, quoted, withoutTitle } from "../text.js";
import { EXPORT_AGAIN, MeshBuilder } from "./builder.js";

export const STL_KEYWORD = /^[^\S\n]*(?:solid|facet)/im;

const COUNT_AT = 80;
const HEADER_BYTES = 84;
const VECTOR_BYTES = 12;
/** A normal, three corners and two spare bytes. */
const FACET_BYTES = 50;
/** How far rounding may move a vertex, as a share of the size of the mesh. */
const ROUNDING = 1e-7;
/** More would pass the limit on the size of a file. */
const MOST_TEXT_FACETS = 1.3e6;
const PASSED_OVER = new Set(["solid", "endsolid", "facet", "outer", "end", "color"]);

const viewOf = (bytes: Uint8Array): DataView => new DataView(bytes.buffer, bytes.byteOffset, bytes.length);

/** The length is the only sure sign: many binary files begin with "solid" too. */
export function hasBinaryStlLength(bytes: Uint8Array): boolean {
  if (bytes.length < HEADER_BYTES) return false;
  return bytes.length === HEADER_BYTES + FACET_BYTES * viewOf(bytes).getUint32(COUNT_AT, true);
}

function readBinary(bytes: Uint8Array, file: string): TriangleMesh {
  if (bytes.length < HEADER_BYTES) throw new InputError("the file is too short to be an STL.", EXPORT_AGAIN, { file });
  const view = viewOf(bytes);
  const held = Math.floor((bytes.length - HEADER_BYTES) / FACET_BYTES);
  // Programs that write as they go may leave the count at zero.
  const count = view.getUint32(COUNT_AT, true) || held;
  checkCount(count, MAX_TRIANGLES, "triangles", { file });
  const surplus = bytes.subarray(HEADER_BYTES + FACET_BYTES * count);
  if (count > held || (count < held && surplus.some((byte) => byte !== 0))) {
    const reason = `the header promises ${grouped(count)} triangles, but the file holds ${grouped(held)}.`;
    throw new InputError(reason, EXPORT_AGAIN, { file });
  }
  const positions = new Float64Array(9 * count);
  for (let facet = 0; facet < count; facet++) {
    const corners = HEADER_BYTES + FACET_BYTES * facet + VECTOR_BYTES;
    for (let k = 0; k < 9; k++) {
      const value = view.getFloat32(corners + 4 * k, true);
      if (!Number.isFinite(value)) {
        throw new InputError(`triangle ${facet + 1} has the coordinate ${value}.`, EXPORT_AGAIN, { file });
      }
      positions[9 * facet + k] = value;
    }
  }
  return { positions, triangles: new Uint32Array(3 * count).map((_, corner) => corner) };
}

function readText(text: string, file: string): TriangleMesh {
  const scanner = new Scanner(withoutTitle(text, STL_KEYWORD), file, EXPORT_AGAIN);
  const mesh = new MeshBuilder(file);
  let corners = 0;
  while (scanner.nextLine()) {
    // Some programs put a whole facet on one line.
    while (scanner.hasWord()) {
      const word = scanner.word().toLowerCase();
      if (word === "vertex") {
        mesh.addCorner(mesh.vertexCount);
        mesh.addVertex(scanner.number("x"), scanner.number("y"), scanner.number("z"));
        corners++;
      } else if (word === "endloop" || word === "endfacet") {
        if (corners === 0) continue;
        if (corners < 3) scanner.fail(`this facet has only ${corners} of its 3 vertices.`);
        mesh.endFace(scanner.line);
        corners = 0;
      } else if (word === "facet" || word === "outer") {
        if (corners > 0) scanner.fail("a facet begins before the last one has ended.");
        if (!/vertex/i.test(scanner.rest())) break;
        while (scanner.hasWord() && scanner.word().toLowerCase() !== "loop");
      } else if (PASSED_OVER.has(word) || word.startsWith("solid") || word.startsWith("endsolid")) break;
      else scanner.fail(`${quoted(word)} is not a word of an STL file.`);
    }
  }
  if (corners > 0) scanner.fail("the file ends in the middle of a facet.");
  return mesh.finish();
}

function isText(bytes: Uint8Array): boolean {
  if (hasBinaryStlLength(bytes)) return false;
  const opening = decodeText(bytes.subarray(0, 1024));
  return (STL_KEYWORD.test(opening) || /^\s*#/.test(opening)) && !/[^\P{Cc}\s]/u.test(opening);
}

/** Text or binary, with any number of solids. The format repeats every vertex, so equal ones are merged here. */
export function readStl(bytes: Uint8Array, file: string): TriangleMesh {
  return weldEqual(isText(bytes) ? readText(decodeText(bytes), file) : readBinary(bytes, file));
}

function facetAt({ positions, triangles }: TriangleMesh, facet: number): Vec3[] {
  const [a, b, c] = vectorAt(triangles, facet).map((vertex) => vectorAt(positions, vertex));
  const normal = cross(subtract(b, a), subtract(c, a));
  return [norm(normal) > 0 ? scale(normal, 1 / norm(normal)) : ZERO, a, b, c];
}

function writeText(mesh: TriangleMesh): Uint8Array {
  const lines = ["solid grain"];
  for (let facet = 0; facet < triangleCount(mesh); facet++) {
    const [normal, ...corners] = facetAt(mesh, facet).map((vector) => vector.map(formatNumber).join(" "));
    lines.push(`facet normal ${normal}\nouter loop\nvertex ${corners.join("\nvertex ")}\nendloop\nendfacet`);
  }
  return encodeText(`${lines.join("\n")}\nendsolid grain\n`);
}

function writeBinary(mesh: TriangleMesh): Uint8Array {
  const count = triangleCount(mesh);
  const bytes = new Uint8Array(HEADER_BYTES + FACET_BYTES * count);
  const view = viewOf(bytes);
  bytes.set(encodeText("Binary STL written by Grainworks".padEnd(COUNT_AT)));
  view.setUint32(COUNT_AT, count, true);
  for (let facet = 0; facet < count; facet++) {
    for (const [row, vector] of facetAt(mesh, facet).entries()) {
      const at = HEADER_BYTES + FACET_BYTES * facet + VECTOR_BYTES * row;
      for (let k = 0; k < 3; k++) view.setFloat32(at + 4 * k, vector[k], true);
    }
  }
  return bytes;
}

/** Binary, unless its single precision would blur a mesh that lies far from the origin; then text, at full precision. */
export function writeStl(mesh: TriangleMesh): Uint8Array {
  const allowed = ROUNDING * diagonalOf(boundsOf(mesh.positions));
  const blurs = mesh.positions.some((value) => Math.abs(Math.fround(value) - value) > allowed);
  return blurs && triangleCount(mesh) <= MOST_TEXT_FACETS ? writeText(mesh) : writeBinary(mesh);
}
