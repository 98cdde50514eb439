// A frame that ranks have written in pieces, as one file again.
import { mergeRows, packRows } from "../../compute/mpi/tables.js";
import { type Fields, type PolyData, sequence } from "../../formats/vtk.js";
import { DamagedFile } from "../../formats/vtk-read.js";

/** For grains, which are points, and for contacts, which are segments with two points of their own. */
export function joinedFrame(pieces: PolyData[]): PolyData {
  const [first] = pieces;
  if (!first || first.triangles) throw new DamagedFile("cannot be joined from its pieces");
  const [kind, corners] = first.segments ? (["cellFields", 2] as const) : (["pointFields", 1] as const);
  // The first field is the id by which the rows ascend.
  const fields = Object.entries(first[kind] ?? {});
  const widths = {
    ...Object.fromEntries(fields.map(([name, { components }]) => [name, components])),
    positions: 3 * corners,
  };
  const tables = pieces.map((piece) => {
    const columns = fields.map(([name]) => {
      if (!piece[kind]?.[name]) throw new DamagedFile(`lacks the field ${name}`);
      return [name, piece[kind][name].values];
    });
    return { ...Object.fromEntries(columns), positions: piece.positions };
  });
  const packs = tables.map((table) => packRows(table, widths, sequence(table.positions.length / widths.positions)));
  const merged = mergeRows<string, (typeof tables)[number]>(tables[0], widths, packs);
  const joined: Fields = Object.fromEntries(fields.map(([name, field]) => [name, { ...field, values: merged[name] }]));
  const segments = first.segments && sequence(merged.positions.length / 3);
  return { positions: merged.positions, segments, [kind]: joined, globalFields: first.globalFields };
}
