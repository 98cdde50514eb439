import { InputError } from "../../engine/errors.js";
import { type TriangleMesh, triangleCount, vertexCount } from "../../shape/mesh.js";
import { Scanner } from "../scanner.js";
import { decodeText, encodeText, withoutTitle } from "../text.js";
import { EXPORT_AGAIN, MeshBuilder } from "./builder.js";
import { isCornerList, type PlyElement, type PlyType, readPlyHeader } from "./ply-header.js";

export const PLY_KEYWORD = /^[^\S\n]*ply[^\S\n]*$/im;

const MAX_HEADER_BYTES = 1 << 20;
const END_OF_STRIP = -1;

/** The values of the body in order, whether text or binary. */
interface Values {
  next(type: PlyType): number;
  /** Passes over a value, which may be "nan". */
  skip(type: PlyType): void;
  /** 0 in a binary file. */
  line(): number;
  fail(reason: string): never;
  finish(): void;
}

function textValues(scanner: Scanner): Values {
  const advance = () => scanner.hasWord() || scanner.needLine("all that its header promises");
  return {
    next() {
      advance();
      return scanner.number("a value");
    },
    skip() {
      advance();
      scanner.word();
    },
    line: () => scanner.line,
    fail: (reason) => scanner.fail(reason),
    finish() {
      if (scanner.hasWord() || scanner.nextLine()) scanner.fail("the file holds more than its header promises.");
    },
  };
}

function binaryValues(body: Uint8Array, littleEndian: boolean, file: string): Values {
  const view = new DataView(body.buffer, body.byteOffset, body.length);
  let at = 0;
  const fail = (reason: string): never => {
    throw new InputError(reason, EXPORT_AGAIN, { file });
  };
  const skip = (type: PlyType) => {
    at += type.bytes;
    if (at > body.length) fail("the file ends before all that its header promises.");
  };
  return {
    next(type) {
      skip(type);
      return type.get(view, at - type.bytes, littleEndian);
    },
    skip,
    line: () => 0,
    fail,
    finish() {
      if (decodeText(body.subarray(at)).trim() !== "") fail("the file holds more than its header promises.");
    },
  };
}

/** Every second triangle of a strip is listed backwards. */
function readStrips(values: Values, type: PlyType, length: number, mesh: MeshBuilder): void {
  let [a, b, run] = [0, 0, 0];
  for (let i = 0; i < length; i++) {
    const c = values.next(type);
    run = c === END_OF_STRIP ? 0 : run + 1;
    if (run >= 3 && a !== b && b !== c && c !== a) {
      for (const corner of run % 2 === 1 ? [a, b, c] : [b, a, c]) mesh.addCorner(corner);
      mesh.endFace(values.line());
    }
    [a, b] = [b, c];
  }
}

function readElement({ name, count, properties }: PlyElement, values: Values, mesh: MeshBuilder): void {
  const axes = properties.map((property) => (name === "vertex" ? ["x", "y", "z"].indexOf(property.name) : -1));
  const cornerList = properties.findIndex(isCornerList);
  const point = [0, 0, 0];
  for (let item = 0; item < count; item++) {
    for (let p = 0; p < properties.length; p++) {
      const { type, length: lengthType } = properties[p];
      if (!lengthType) {
        if (axes[p] >= 0) point[axes[p]] = values.next(type);
        else values.skip(type);
        continue;
      }
      const length = values.next(lengthType);
      if (!Number.isInteger(length) || length < 0) values.fail(`a list has the length ${length}.`);
      if (p === cornerList && name === "face") {
        for (let k = 0; k < length; k++) mesh.addCorner(values.next(type));
        mesh.endFace(values.line());
      } else if (p === cornerList && name === "tristrips") readStrips(values, type, length, mesh);
      else for (let k = 0; k < length; k++) values.skip(type);
    }
    if (name === "vertex") mesh.addVertex(point[0], point[1], point[2]);
  }
}

/** The length of the header, if a binary body follows it. Its last line ends as its first one does. */
function binaryHeaderBytes(bytes: Uint8Array): number | undefined {
  const opening = new TextDecoder("latin1").decode(bytes.subarray(0, MAX_HEADER_BYTES));
  const end = /^[ \t]*end_header[ \t]*(?:\r\n|\r|\n)/im.exec(opening);
  if (!end || !/^[ \t]*format\s+binary/im.test(opening.slice(0, end.index))) return undefined;
  const endsInBareReturn = /^ply\r[^\n]/i.test(opening) && end[0].endsWith("\r\n");
  return end.index + end[0].length - (endsInBareReturn ? 1 : 0);
}

/** Text or binary of either byte order, with its elements in any order. */
export function readPly(bytes: Uint8Array, file: string): TriangleMesh {
  const headerBytes = binaryHeaderBytes(bytes);
  const text = withoutTitle(decodeText(bytes.subarray(0, headerBytes)), PLY_KEYWORD);
  const scanner = new Scanner(text, file, EXPORT_AGAIN);
  const { format, elements } = readPlyHeader(scanner);
  const values =
    format === "ascii"
      ? textValues(scanner)
      : binaryValues(bytes.subarray(headerBytes ?? bytes.length), format === "binary_little_endian", file);
  const mesh = new MeshBuilder(file);
  for (const element of elements) readElement(element, values, mesh);
  values.finish();
  return mesh.finish();
}

/** Binary, at full precision. */
export function writePly(mesh: TriangleMesh): Uint8Array {
  const header = encodeText(
    [
      "ply",
      "format binary_little_endian 1.0",
      "comment Written by Grainworks",
      `element vertex ${vertexCount(mesh)}`,
      ...[..."xyz"].map((axis) => `property double ${axis}`),
      `element face ${triangleCount(mesh)}`,
      "property list uchar int vertex_indices",
      "end_header\n",
    ].join("\n"),
  );
  const bytes = new Uint8Array(
    header.length + mesh.positions.byteLength + mesh.triangles.byteLength + triangleCount(mesh),
  );
  const view = new DataView(bytes.buffer);
  bytes.set(header);
  let at = header.length;
  for (const coordinate of mesh.positions) {
    view.setFloat64(at, coordinate, true);
    at += Float64Array.BYTES_PER_ELEMENT;
  }
  for (let corner = 0; corner < mesh.triangles.length; corner++) {
    if (corner % 3 === 0) view.setUint8(at++, 3);
    view.setInt32(at, mesh.triangles[corner], true);
    at += Int32Array.BYTES_PER_ELEMENT;
  }
  return bytes;
}
