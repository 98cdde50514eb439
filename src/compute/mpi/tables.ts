// Tables by columns, whose rows ascend by the first column and lie on many ranks.
import type { Ranks } from "./ranks.js";
import { exchange } from "./talk.js";

type Column = Float64Array | Uint32Array | Int32Array;

/** How many numbers a row has in each column. The first has one, and orders the rows. */
export type Widths<Name extends string> = Record<Name, number>;

/** These rows, one after another. */
export function packRows<Name extends string>(
  table: Record<Name, Column>,
  widths: Widths<Name>,
  rows: ArrayLike<number>,
): Float64Array {
  const columns = Object.entries<number>(widths);
  const stride = columns.reduce((sum, [, width]) => sum + width, 0);
  const packed = new Float64Array(stride * rows.length);
  let start = 0;
  for (const [name, width] of columns) {
    const column = table[name as Name];
    for (let nth = 0; nth < rows.length; nth++)
      for (let k = 0; k < width; k++) packed[stride * nth + start + k] = column[width * rows[nth] + k];
    start += width;
  }
  return packed;
}

/** One table of the packed rows, with columns of the same types as `like`. Rows with equal keys keep their order. */
export function mergeRows<Name extends string, Table extends Record<Name, Column>>(
  like: Table,
  widths: Widths<Name>,
  packs: Float64Array[],
): Pick<Table, Name> {
  const columns = Object.entries<number>(widths);
  const stride = columns.reduce((sum, [, width]) => sum + width, 0);
  const count = packs.reduce((sum, { length }) => sum + length, 0) / stride;
  const [keys, packOf, starts] = [new Float64Array(count), new Uint32Array(count), new Uint32Array(count)];
  let next = 0;
  for (const [index, pack] of packs.entries()) {
    for (let at = 0; at < pack.length; at += stride, next++) {
      keys[next] = pack[at];
      packOf[next] = index;
      starts[next] = at;
    }
  }
  const order = Array.from(keys.keys()).sort((one, other) => keys[one] - keys[other]);
  let start = 0;
  const merged = columns.map(([name, width]) => {
    const column = new (like[name as Name].constructor as new (length: number) => Column)(width * count);
    for (let row = 0; row < count; row++) {
      const from = order[row];
      for (let k = 0; k < width; k++) column[width * row + k] = packs[packOf[from]][starts[from] + start + k];
    }
    start += width;
    return [name, column];
  });
  return Object.fromEntries(merged);
}

/** Sends each rank the rows that are listed for it, and returns the table of those that came here. */
export function dealRows<Name extends string, Table extends Record<Name, Column>>(
  ranks: Ranks,
  table: Table,
  widths: Widths<Name>,
  rowsFor: ArrayLike<number>[],
): Pick<Table, Name> {
  const outgoing = rowsFor.map((rows) => packRows(table, widths, rows));
  return mergeRows(table, widths, exchange(ranks, outgoing));
}

/** An empty list for each rank. */
export const listsFor = ({ size }: Ranks): number[][] => Array.from({ length: size }, () => []);
