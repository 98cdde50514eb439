import { InputError } from "../engine/errors.js";
import { checkCount, MAX_TABLE_CELLS } from "./limits.js";
import { formatNumber, parseDecimal } from "./number.js";
import { filledWidth, findLayout, type Row, withoutAnyUnit } from "./table/layout.js";
import { decodeText, quoted } from "./text.js";

export type { Row };

export interface Table {
  file: string;
  /** As written. Without a header they are "column 1", "column 2" and so on. */
  columns: string[];
  /** Absent if the file has no header. */
  headerLine?: number;
  /** Each has one cell for each column. */
  rows: Row[];
  /** The index of the column with this name, in any letter case. */
  find(name: string): number | undefined;
  /** A finite number, or an InputError that names the line and the column. */
  number(row: Row, column: number): number;
}

/** 1,234 or 1.234: a thousand and more in one country, little over one in another. */
const MAY_BE_GROUPED = /^[+-]?[1-9]\d{0,2}[.,]\d{3}$/;
const LONGEST_GROUPED = "-123,456".length;
const GROUPED = /^[+-]?[1-9]\d{0,2}([.,'’\s])\d{3}(?:\1\d{3})*(?:(?!\1)[.,]\d+)?$/;
/** What a spreadsheet would run or trim, or a reader take for a comment, unless an apostrophe guards it. */
const NEEDS_GUARD = /^'*[=+\-@#\s]|\s$/;

/** The decimal marks that some cell shows beyond doubt. */
function decimalMarks(rows: Row[]): Set<string> {
  const marks = new Set<string>();
  for (const { cells } of rows) {
    for (const cell of cells) {
      const mark = cell.includes(",") ? "," : ".";
      if (marks.has(mark) || !cell.includes(mark)) continue;
      const number = withoutAnyUnit(cell);
      if (!MAY_BE_GROUPED.test(number) && !Number.isNaN(parseDecimal(number))) marks.add(mark);
    }
  }
  return marks;
}

/** Of a cell that may be grouped. */
function isAmbiguous(cell: string, marks: Set<string>, delimiter: string): boolean {
  if (cell.includes(".")) return marks.has(",");
  return marks.has(".") || (!marks.has(",") && delimiter !== ";");
}

function parseCell(cell: string): number {
  const value = parseDecimal(cell);
  const grouped = Number.isNaN(value) && GROUPED.exec(cell);
  return grouped ? parseDecimal(cell.replaceAll(grouped[1], "")) : value;
}

/** A cell may repeat the unit that its heading gives in brackets. */
function withoutUnit(cell: string, heading: string): string {
  const unit = /[([]([^()[\]]+)[)\]]$/.exec(heading)?.[1].trim();
  return unit && !/^[\d.,]/.test(unit) && cell.endsWith(unit) ? cell.slice(0, -unit.length).trim() || cell : cell;
}

const unguard = (cell: string): string => (cell[0] === "'" && NEEDS_GUARD.test(cell.slice(1)) ? cell.slice(1) : cell);

/** Reads a table with any usual delimiter and decimal mark. Titles, comments and empty rows are passed over. */
export function readTable(bytes: Uint8Array, file: string): Table {
  const text = decodeText(bytes);
  if (text.includes("\0")) {
    throw new InputError("this is not a text table.", "Save it from the spreadsheet as CSV.", { file });
  }
  const { delimiter, header, rows } = findLayout(text, file);
  const first = header ?? rows[0];
  if (!first) throw new InputError("the table is empty.", "Give it a header and at least one row.", { file });
  const width = filledWidth(first);
  checkCount(width * rows.length, MAX_TABLE_CELLS, "cells", { file });
  const columns = first.cells.slice(0, width).map((name, i) => (header ? unguard(name) : `column ${i + 1}`));

  for (const row of rows) {
    if (filledWidth(row) > width) {
      throw new InputError(
        `this row has ${filledWidth(row)} cells, but the table has ${width} columns.`,
        "Name every column. If commas are decimal marks, separate the cells by semicolons.",
        { file, line: row.line },
      );
    }
    if (row.cells.length !== width || row.cells.some((cell) => cell[0] === "'"))
      row.cells = columns.map((_, i) => unguard(row.cells[i] ?? ""));
  }
  let marks: Set<string> | undefined;
  const isClear = (cell: string): boolean => {
    if (cell.length > LONGEST_GROUPED || !MAY_BE_GROUPED.test(cell)) return true;
    marks ??= decimalMarks(rows);
    return !isAmbiguous(cell, marks, delimiter);
  };
  const folded = columns.map((name) => name.toLowerCase());

  return {
    file,
    columns,
    headerLine: header?.line,
    rows,
    find(name) {
      const index = folded.indexOf(name.toLowerCase());
      if (index !== folded.lastIndexOf(name.toLowerCase())) {
        const place = { file, line: header?.line };
        throw new InputError(`two columns are named ${quoted(name)}.`, "Rename or remove one of them.", place);
      }
      return index < 0 ? undefined : index;
    },
    number({ line, cells }, column) {
      let cell = cells[column];
      let value = parseCell(cell);
      if (Number.isNaN(value)) {
        cell = withoutUnit(cell, columns[column]);
        value = parseCell(cell);
      }
      if (!Number.isNaN(value) && isClear(cell)) return value;
      const where = `in column ${quoted(columns[column])}`;
      if (Number.isNaN(value)) {
        const reason = cell === "" ? `the cell ${where} is empty.` : `${quoted(cell)} ${where} is not a number.`;
        throw new InputError(reason, "Write a plain number there, such as 0.25.", { file, line });
      }
      throw new InputError(
        `${quoted(cell)} ${where} may mean ${value} or ${cell.replace(/[.,]/, "")}.`,
        "Use a decimal point throughout, and no thousands separator.",
        { file, line },
      );
    },
  };
}

function csvCell(cell: string | number): string {
  // A measurement that is not defined leaves its cell empty.
  if (typeof cell === "number") return Number.isNaN(cell) ? "" : formatNumber(cell);
  const text = NEEDS_GUARD.test(cell) ? `'${cell}` : cell;
  return /[",;|\s]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

/** One row, ending in "\n". Numbers keep every bit, and no spreadsheet takes the text for a formula. */
export const csvLine = (cells: readonly (string | number)[]): string => `${cells.map(csvCell).join(",")}\n`;
