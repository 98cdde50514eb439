import { encodeText } from "./text.js";

export const ARRAY_TYPES = { Float64: Float64Array, UInt32: Uint32Array, Int32: Int32Array };
export type Values = Float64Array | Uint32Array | Int32Array;

export interface Field {
  values: Values;
  components: number;
  unit?: string;
}

/** By name. */
export type Fields = Record<string, Field>;

/** Triangles and segments or, with neither, a cloud of points. */
export interface PolyData {
  positions: Float64Array;
  triangles?: Uint32Array;
  /** Two points for each. */
  segments?: Uint32Array;
  pointFields?: Fields;
  /** For the segments, and then for the triangles. */
  cellFields?: Fields;
  /** Of the data set as a whole. */
  globalFields?: Fields;
}

export const LENGTH_BYTES = 4;
export const APPENDED_HEAD = '<AppendedData encoding="raw">\n_';
export const APPENDED_TAIL = "\n</AppendedData>\n</VTKFile>\n";
const XML_DECLARATION = '<?xml version="1.0"?>\n';

/** Safe as the text or a quoted attribute of XML and HTML. */
export const escapeMarkup = (text: string): string => text.replace(/[&<>"']/g, (mark) => `&#${mark.charCodeAt(0)};`);

/** first, first + step, … */
export function sequence(length: number, first = 0, step = 1): Uint32Array {
  const terms = new Uint32Array(length);
  for (let index = 0; index < length; index++) terms[index] = first + step * index;
  return terms;
}

function cellKinds({ positions, triangles, segments }: PolyData) {
  // A point is drawn only if it is also a cell, of one corner.
  const vertices = triangles || segments ? undefined : sequence(positions.length / 3);
  return [
    { tag: "Verts", corners: 1, connectivity: vertices },
    { tag: "Lines", corners: 2, connectivity: segments },
    { tag: "Polys", corners: 3, connectivity: triangles },
  ].flatMap(({ tag, corners, connectivity }) =>
    connectivity ? { tag, corners, connectivity, count: connectivity.length / corners } : [],
  );
}

const typeOf = (values: Values) => Object.entries(ARRAY_TYPES).find(([, kind]) => values instanceof kind)?.[0];

function arrayElement(name: string, { values, components, unit }: Field, offset: number): string {
  const type = typeOf(values);
  const shape = `NumberOfComponents="${components}" NumberOfTuples="${values.length / components}"`;
  const opening = `<DataArray type="${type}" Name="${escapeMarkup(name)}" ${shape} format="appended" offset="${offset}"`;
  if (!unit) return `${opening}/>`;
  const label = `<InformationKey name="UNITS_LABEL" location="vtkDataArray">${escapeMarkup(unit)}</InformationKey>`;
  return `${opening}>${label}</DataArray>`;
}

/**
 * VTK's XML PolyData (.vtp), with the arrays appended as raw little-endian bytes, each after its length.
 * The pieces are views of the arrays.
 */
export function polyDataPieces(data: PolyData): Uint8Array[] {
  const appended: Values[] = [];
  let offset = 0;

  function section(tag: string, fields: Fields = {}): string[] {
    const arrays = Object.entries(fields).map(([name, field]) => {
      const element = arrayElement(name, field, offset);
      appended.push(field.values);
      offset += LENGTH_BYTES + field.values.byteLength;
      return element;
    });
    return arrays.length > 0 ? [`<${tag}>`, ...arrays, `</${tag}>`] : [];
  }

  const kinds = cellKinds(data);
  const counts = kinds.map(({ tag, count }) => `NumberOf${tag}="${count}"`).join(" ");
  const head = encodeText(
    [
      `${XML_DECLARATION}<VTKFile type="PolyData" version="1.0" byte_order="LittleEndian" header_type="UInt32">`,
      "<PolyData>",
      ...section("FieldData", data.globalFields),
      `<Piece NumberOfPoints="${data.positions.length / 3}" ${counts}>`,
      ...section("Points", { position: { values: data.positions, components: 3 } }),
      ...section("PointData", data.pointFields),
      ...section("CellData", data.cellFields),
      ...kinds.flatMap(({ tag, corners, connectivity, count }) =>
        section(tag, {
          connectivity: { values: connectivity, components: 1 },
          offsets: { values: sequence(count, corners, corners), components: 1 },
        }),
      ),
      "</Piece>",
      "</PolyData>",
      APPENDED_HEAD,
    ].join("\n"),
  );
  const arrays = appended.flatMap(({ buffer, byteOffset, byteLength }) => {
    const length = new Uint8Array(LENGTH_BYTES);
    new DataView(length.buffer).setUint32(0, byteLength, true);
    return [length, new Uint8Array(buffer, byteOffset, byteLength)];
  });
  return [head, ...arrays, encodeText(APPENDED_TAIL)];
}

/** VTK's parallel PolyData (.pvtp): the names of files that have the fields of this one, and are read as one. */
export function writePieceIndex({ positions, pointFields, cellFields }: PolyData, files: string[]): Uint8Array {
  function section(tag: string, fields: Fields = {}): string[] {
    const arrays = Object.entries(fields).map(
      ([name, { values, components }]) =>
        `<PDataArray type="${typeOf(values)}" Name="${escapeMarkup(name)}" NumberOfComponents="${components}"/>`,
    );
    return arrays.length > 0 ? [`<${tag}>`, ...arrays, `</${tag}>`] : [];
  }
  return encodeText(
    [
      `${XML_DECLARATION}<VTKFile type="PPolyData" version="1.0" byte_order="LittleEndian" header_type="UInt32">`,
      '<PPolyData GhostLevel="0">',
      ...section("PPoints", { position: { values: positions, components: 3 } }),
      ...section("PPointData", pointFields),
      ...section("PCellData", cellFields),
      ...files.map((file) => `<Piece Source="${escapeMarkup(file)}"/>`),
      "</PPolyData>",
      "</VTKFile>\n",
    ].join("\n"),
  );
}

export function joinPieces(pieces: Uint8Array[]): Uint8Array {
  const bytes = new Uint8Array(pieces.reduce((sum, piece) => sum + piece.length, 0));
  let at = 0;
  for (const piece of pieces) {
    bytes.set(piece, at);
    at += piece.length;
  }
  return bytes;
}

export const writePolyData = (data: PolyData): Uint8Array => joinPieces(polyDataPieces(data));

/** A collection (.pvd) is its head, an entry for each file, and its tail. */
export const COLLECTION_HEAD = `${XML_DECLARATION}<VTKFile type="Collection" version="1.0">\n<Collection>\n`;
export const COLLECTION_TAIL = "</Collection>\n</VTKFile>\n";

export const collectionEntry = (time: number, part: number, file: string): string =>
  `<DataSet timestep="${time}" part="${part}" file="${file}"/>\n`;
