import { listOnDemand } from "../engine/lists.js";

/** One key of many records: a value that they share, `width` numbers for each (0 for a bare one), or any values. */
type Column = { same: unknown } | { numbers: Float64Array; width: number } | { each: unknown[] };

/** Records with the same keys, in a form that is small to store and quick to read. */
export interface Columns {
  count: number;
  columns: [key: string, column: Column][];
}

/** Long lists are cut into blocks of this many items. */
export const ITEMS_PER_BLOCK = 4096;

const COLUMNS = Symbol("columns");
const ROW = Symbol("row");

/** A record whose fields stay in their columns. They are inherited getters: `for … in` finds them, a spread does not. */
class Row {
  declare readonly [COLUMNS]: Columns["columns"];
  declare readonly [ROW]: number;

  constructor(columns: Columns["columns"], row: number) {
    this[COLUMNS] = columns;
    this[ROW] = row;
  }

  toJSON(): object {
    return Object.fromEntries(this[COLUMNS].map(([key, column]) => [key, cellOf(column, this[ROW])]));
  }
}

/** One class for each list of keys, so that all such rows look alike to the compiler. */
const rowKinds = new Map<string, typeof Row>();

function rowKind(keys: string[]): typeof Row {
  const name = JSON.stringify(keys);
  const known = rowKinds.get(name);
  if (known) return known;
  const kind = class extends Row {};
  for (const [index, key] of keys.entries()) {
    Object.defineProperty(kind.prototype, key, {
      enumerable: true,
      get(this: Row) {
        return cellOf(this[COLUMNS][index][1], this[ROW]);
      },
    });
  }
  rowKinds.set(name, kind);
  return kind;
}

/** Of a plain record or a row. */
export function keysOf(record: object): string[] {
  const keys: string[] = [];
  for (const key in record) keys.push(key);
  return keys;
}

const isRecord = (value: unknown): value is Record<string, unknown> =>
  value instanceof Row ||
  (typeof value === "object" && value !== null && Object.getPrototypeOf(value) === Object.prototype);

const isNumber = (value: unknown): value is number => typeof value === "number";

function columnOf(values: unknown[]): Column {
  const [first] = values;
  if (values.every((value) => Object.is(value, first))) return { same: first };
  if (values.every(isNumber)) return { numbers: Float64Array.from(values), width: 0 };
  const width = Array.isArray(first) ? first.length : 0;
  const isVector = (value: unknown): value is number[] =>
    Array.isArray(value) && value.length === width && value.every(isNumber);
  if (width === 0 || !values.every(isVector)) return { each: values };
  const numbers = new Float64Array(width * values.length);
  for (const [row, vector] of values.entries()) numbers.set(vector, width * row);
  return { numbers, width };
}

/** Undefined unless all the items are records with the same keys. */
export function toColumns(items: unknown[]): Columns | undefined {
  if (!items.every(isRecord)) return undefined;
  const keys = keysOf(items[0] ?? {});
  const isAlike = (item: object): boolean =>
    (item instanceof Row && item.constructor === items[0].constructor) ||
    (keysOf(item).length === keys.length && keys.every((key) => key in item));
  if (!items.every(isAlike)) return undefined;
  return { count: items.length, columns: keys.map((key) => [key, columnOf(items.map((item) => item[key]))]) };
}

/** Of what a file claims to be columns. */
export function areColumns(value: unknown): value is Columns {
  const { count, columns } = isRecord(value) ? value : ({} as Record<string, unknown>);
  if (!isNumber(count) || !Number.isInteger(count) || count < 0 || count > ITEMS_PER_BLOCK) return false;
  function isWhole(column: unknown): boolean {
    if (!isRecord(column)) return false;
    if ("each" in column) return Array.isArray(column.each) && column.each.length === count;
    if (!("numbers" in column)) return true;
    const { numbers, width } = column;
    if (!(numbers instanceof Float64Array) || !isNumber(width) || !Number.isInteger(width) || width < 0) return false;
    return numbers.length === Math.max(1, width) * Number(count);
  }
  if (!Array.isArray(columns) || !columns.every(Array.isArray)) return false;
  const keys = new Set(columns.map(([key]) => key));
  return keys.size === columns.length && columns.every(([key, column]) => typeof key === "string" && isWhole(column));
}

function cellOf(column: Column, row: number): unknown {
  if ("each" in column) return column.each[row];
  if (!("numbers" in column)) return column.same;
  const { numbers, width } = column;
  if (width === 0) return numbers[row];
  const vector = new Array<number>(width);
  for (let k = 0; k < width; k++) vector[k] = numbers[width * row + k];
  return vector;
}

/** Records that can only be read, and take a fraction of the memory. Values that they shared are shared again. */
export function rowsOf({ count, columns }: Columns): object[] {
  const kind = rowKind(columns.map(([key]) => key));
  return Array.from({ length: count }, (_, row) => new kind(columns, row));
}

/** As plain records. */
export function fromColumns({ count, columns }: Columns): Record<string, unknown>[] {
  return Array.from({ length: count }, (_, row) =>
    Object.fromEntries(columns.map(([key, column]) => [key, cellOf(column, row)])),
  );
}

/** Makes a list in order, and turns each full block of like records into rows. */
export function packedList<T extends object>(count: number, make: (nth: number) => T): Readonly<T>[] {
  const blocks: T[][] = [];
  for (let at = 0; at < count; at += ITEMS_PER_BLOCK) {
    const items = Array.from({ length: Math.min(ITEMS_PER_BLOCK, count - at) }, (_, nth) => make(at + nth));
    const columns = items.length === ITEMS_PER_BLOCK && toColumns(items);
    blocks.push(columns ? (rowsOf(columns) as T[]) : items);
  }
  return ([] as T[]).concat(...blocks);
}

/** The same list, of which no item is held once it is long. Each is made once now, so that its faults come to light. */
export function unheldList<T extends object>(count: number, make: (nth: number) => T): Readonly<T>[] {
  if (count <= ITEMS_PER_BLOCK) return packedList(count, make);
  for (let nth = 0; nth < count; nth++) make(nth);
  return listOnDemand(count, make);
}
