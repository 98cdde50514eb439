// Reads back what vtk.ts writes, and no other dialect of VTK.
import { APPENDED_HEAD, APPENDED_TAIL, ARRAY_TYPES, type Fields, LENGTH_BYTES, type PolyData } from "./vtk.js";

/** Its message ends a sentence that begins with the file's name. */
export class DamagedFile extends Error {}

const MOST_HEAD_BYTES = 1 << 16;
const ARRAY =
  /<DataArray type="(\w+)" Name="([^"]*)" NumberOfComponents="(\d+)" NumberOfTuples="(\d+)" [^>]*offset="(\d+)"(?:><InformationKey[^>]*>([^<]*))?/g;

const decode = (bytes: Uint8Array): string => new TextDecoder().decode(bytes);
const unescapeMarkup = (text: string): string => text.replace(/&#(\d+);/g, (_, code) => String.fromCharCode(code));

function readSection(head: string, tag: string, data: Uint8Array, tuples?: number): Fields {
  const text = new RegExp(`<${tag}>(.*?)</${tag}>`, "s").exec(head)?.[1] ?? "";
  const view = new DataView(data.buffer, data.byteOffset, data.length);
  const entries = [...text.matchAll(ARRAY)].map(([, type, name, width, count, offset, unit]) => {
    if (!Object.hasOwn(ARRAY_TYPES, type)) throw new DamagedFile(`has numbers of the unknown type ${type}`);
    const kind = ARRAY_TYPES[type as keyof typeof ARRAY_TYPES];
    const components = Number(width);
    const start = Number(offset) + LENGTH_BYTES;
    const length = (tuples ?? Number(count)) * components * kind.BYTES_PER_ELEMENT;
    if (start + length > data.length || view.getUint32(start - LENGTH_BYTES, true) !== length) {
      throw new DamagedFile(`has the wrong length of ${name}`);
    }
    // A copy, since typed arrays must be aligned.
    const values = new kind(new Uint8Array(data.subarray(start, start + length)).buffer);
    return [unescapeMarkup(name), { values, components, unit: unit && unescapeMarkup(unit) }];
  });
  return Object.fromEntries(entries);
}

export function readPolyData(bytes: Uint8Array): PolyData {
  const opening = decode(bytes.subarray(0, MOST_HEAD_BYTES));
  if (!"<?xml".startsWith(opening.slice(0, 5))) throw new DamagedFile("is not a VTK file");
  if (decode(bytes.subarray(-APPENDED_TAIL.length)) !== APPENDED_TAIL) throw new DamagedFile("is cut short");
  const headEnd = opening.indexOf(APPENDED_HEAD);
  if (headEnd < 0) throw new DamagedFile("has no data");
  const head = opening.slice(0, headEnd + APPENDED_HEAD.length);
  const data = bytes.subarray(new TextEncoder().encode(head).length, -APPENDED_TAIL.length);

  const countOf = (tag: string): number => Number(new RegExp(`NumberOf${tag}="(\\d+)"`).exec(head)?.[1] ?? 0);
  const points = countOf("Points");
  const { position } = readSection(head, "Points", data, points);
  if (!(position?.values instanceof Float64Array) || position.components !== 3) throw new DamagedFile("has no points");

  function cells(tag: string, corners: number): Uint32Array | undefined {
    const values = readSection(head, tag, data).connectivity?.values;
    if (!values) return undefined;
    const whole = values instanceof Uint32Array && values.length === corners * countOf(tag);
    if (!whole || values.some((point) => point >= points)) throw new DamagedFile("has cells without points");
    return values;
  }

  return {
    positions: position.values,
    triangles: cells("Polys", 3),
    segments: cells("Lines", 2),
    pointFields: readSection(head, "PointData", data, points),
    cellFields: readSection(head, "CellData", data, countOf("Verts") + countOf("Lines") + countOf("Polys")),
    globalFields: readSection(head, "FieldData", data),
  };
}

/** The whole entries of a collection, which may be half-written. */
export function readCollection(text: string): { time: number; part: number; file: string }[] {
  const entries = text.matchAll(/<DataSet timestep="([^"]+)" part="(\d+)" file="([^"]+)"\/>/g);
  return Array.from(entries, ([, time, part, file]) => ({ time: Number(time), part: Number(part), file }));
}

/** The files that a .pvtp of ours names. */
export const readPieceIndex = (text: string): string[] =>
  Array.from(text.matchAll(/<Piece Source="([^"]*)"\/>/g), ([, file]) => file);
