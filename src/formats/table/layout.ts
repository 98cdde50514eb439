import { CsvError, parse } from "csv-parse/sync";
import { InputError } from "../../engine/errors.js";
import { checkTableSize } from "../limits.js";
import { parseDecimal } from "../number.js";

export interface Row {
  /** Counted from 1. */
  line: number;
  cells: string[];
}

/** Where the cells, the header and the data of a table lie. */
export interface Layout {
  delimiter: string;
  header?: Row;
  rows: Row[];
}

const SPACES = " ";
const ONE_COLUMN = "\0";
/** In order of preference, where two explain a file equally well. */
const DELIMITERS = ["\t", ";", ",", "|", SPACES, ONE_COLUMN];
const SAMPLE_ROWS = 200;
const SAMPLE_LENGTH = 100e3;
const UNIT = /^(?:[[(].*[\])]|[cmµμun]?m(?:[²³]|\^?[23])?|k?g|[kMG]?(?:Pa|N)|s|%|-|m\/s|rad\/s|)$/i;
/** Of the units that are not lengths, only those after a space, since "1s" or "2g" may name a sample. */
const UNIT_OF_CELL = /(?:\s?(?:%|°|[cmµμun]?m)|\s(?:m?s|k?g|[kMG]?(?:Pa|N)|deg|rad|(?:[cm]?m|rad)\/s))$/;

/** What programs write for a missing number. It marks a row of data, which must not be taken for the header. */
const MISSING = /^(?:[+-]?(?:nan|inf|infinity)|#?n\/?a|null|none)$/i;

export const withoutAnyUnit = (cell: string): string => cell.replace(UNIT_OF_CELL, "");

const isNumber = (cell: string): boolean =>
  MISSING.test(cell) || !Number.isNaN(parseDecimal(withoutAnyUnit(cell).replace(/^[<>≤≥]\s?/, "")));
const numbersIn = (row: Row): number => row.cells.filter(isNumber).length;
export const filledWidth = (row: Row): number => row.cells.findLastIndex((cell) => cell !== "") + 1;

/** "#4, 4.75" names a sieve and is data. */
const isComment = (row: Row): boolean =>
  /^#(?:\s|$)/.test(row.cells[0]) || (/^#/.test(row.cells[0]) && !numbersIn(row));

/** An apostrophe guards a cell's spaces. After a space, the parser leaves quotation marks in the cell. */
function trimmed(cell: string): string {
  if (cell[0] === "'") return cell;
  return cell[0] === " " ? cell.trim().replace(/^"([^"]*)"$/, "$1") : cell.trim();
}

function splitRows(whole: string, delimiter: string): Row[] {
  const squeezed = () => whole.replace(/"[^"\n]*"|[^\S\n]+/g, (run) => (run[0] === '"' ? run : SPACES));
  const text = delimiter === SPACES ? squeezed().replace(/^ | $/gm, "") : whole;
  const rows: Row[] = [];
  let line = 1;
  const add = (record: string[]): void => {
    const cells = record.map(trimmed);
    if (cells.some((cell) => cell !== "")) rows.push({ line, cells });
    line++;
  };
  // Below the last quotation mark, splitting does what the parser would, and many times faster.
  const lastQuote = text.lastIndexOf('"');
  const plainFrom = lastQuote < 0 ? 0 : text.indexOf("\n", lastQuote) + 1 || text.length;
  const options = { delimiter, record_delimiter: "\n", relax_column_count: true, relax_quotes: true };
  for (const record of plainFrom > 0 ? parse(text.slice(0, plainFrom), options) : []) {
    add(record);
    for (const cell of record) if (cell.includes("\n")) line += cell.split("\n").length - 1;
  }
  for (const plain of text.slice(plainFrom).split("\n")) add(plain.split(delimiter));
  return rows;
}

function median(values: number[]): number {
  return values.toSorted((a, b) => a - b)[values.length >> 1] ?? 0;
}

/** The commonest width of the rows that hold numbers. */
function dataWidth(rows: Row[]): number {
  const sample = rows.slice(0, SAMPLE_ROWS);
  const numeric = sample.filter((row) => numbersIn(row) > 0);
  return median((numeric.length > 0 ? numeric : sample).map(filledWidth));
}

/** A header written as a comment, as NumPy does. */
function commentedHeader(comments: Row[], first: Row, width: number): Row | undefined {
  const comment = comments.findLast((row) => row.line < first.line);
  if (!comment) return undefined;
  const name = comment.cells[0].replace(/^#\s*/, "");
  const header = { line: comment.line, cells: [...(name ? [name] : []), ...comment.cells.slice(1)] };
  return filledWidth(header) === width && numbersIn(header) === 0 ? header : undefined;
}

const isUnits = (row: Row): boolean => row.cells.every((cell) => UNIT.test(cell));

function withUnits(header: Row, units: Row): Row {
  const cells = header.cells.map((name, i) => {
    const unit = units.cells[i]?.replace(/^[[(]|[\])]$/g, "");
    return unit && unit !== "-" && !name.endsWith(`(${unit})`) ? `${name} (${unit})` : name;
  });
  return { line: header.line, cells };
}

function findHeader(all: Row[], delimiter: string): Layout {
  const rows = all.filter((row) => !isComment(row));
  if (rows.length === 0) return { delimiter, rows };
  const width = dataWidth(rows);
  const sample = rows.slice(0, SAMPLE_ROWS);
  const usualNumbers = median(sample.map(numbersIn).filter((count) => count > 0));
  const spans = (row: Row) => filledWidth(row) >= width;
  const firstData = sample.findIndex((row) => usualNumbers > 0 && numbersIn(row) >= usualNumbers);
  const above = firstData < 0 ? sample.slice(0, usualNumbers > 0 ? undefined : 1) : sample.slice(0, firstData);

  let at = above.findLastIndex((row) => spans(row) && numbersIn(row) === 0);
  if (at > 0 && spans(rows[at - 1]) && isUnits(rows[at])) at--;
  // Samples may be named by numbers: "size, 1, 2, 3".
  if (at < 0) at = above.findIndex((row) => spans(row) && /^\p{L}/u.test(row.cells[0]));
  // A header that is narrower than its rows is a fault to report, not a title to pass over.
  const last = above.at(-1);
  if (at < 0 && last && delimiter !== SPACES && filledWidth(last) > 1 && numbersIn(last) === 0) at = above.length - 1;
  if (at >= 0 && at + 1 < above.length && isUnits(rows[at + 1])) {
    return { delimiter, header: withUnits(rows[at], rows[at + 1]), rows: rows.slice(at + 2) };
  }
  if (at >= 0) return { delimiter, header: rows[at], rows: rows.slice(at + 1) };

  const data = rows.slice(
    Math.max(
      0,
      rows.findIndex((row) => isNumber(row.cells[0]) || spans(row)),
    ),
  );
  return { delimiter, header: commentedHeader(all.filter(isComment), data[0], width), rows: data };
}

/** Higher for a delimiter that leaves more cells as numbers, under a header of the same width. */
function merit({ delimiter, header, rows }: Layout): number {
  const width = rows.length > 0 ? dataWidth(rows) : (header?.cells.length ?? 0);
  if (delimiter !== ONE_COLUMN && width < 2 && (header?.cells.length ?? 0) < 2) return -1;
  if (delimiter === ONE_COLUMN && /[,;\t]/.test(header?.cells[0] ?? "")) return -0.5;
  const cells = rows.flatMap((row) => row.cells.filter((cell) => cell !== ""));
  const numeric = cells.filter(isNumber).length / Math.max(1, cells.length);
  const fits = header && (filledWidth(header) === width || header.cells.length === rows[0]?.cells.length);
  return numeric + (fits ? 0.5 : 0);
}

function chooseDelimiter(text: string): string {
  const sample = text.slice(0, SAMPLE_LENGTH).split("\n", SAMPLE_ROWS).join("\n");
  const merits = DELIMITERS.map((delimiter) => {
    try {
      // The added quote closes a cell that the end of the sample cut through.
      const closed = sample.split('"').length % 2 === 0 ? `${sample}"` : sample;
      return merit(findHeader(splitRows(closed, delimiter), delimiter));
    } catch (error) {
      if (error instanceof CsvError) return -2;
      throw error;
    }
  });
  return DELIMITERS[merits.indexOf(Math.max(...merits))];
}

export function findLayout(text: string, file: string): Layout {
  checkTableSize(text, file);
  const declared = /^"?sep=([^\n"])"?(?=\n)/i.exec(text);
  const body = declared ? text.slice(declared[0].length) : text;
  const delimiter = declared?.[1] ?? chooseDelimiter(body);
  try {
    return findHeader(splitRows(body, delimiter), delimiter);
  } catch (error) {
    if (!(error instanceof CsvError)) throw error;
    const line = Number(error.records) + 1;
    throw new InputError("a quotation mark is opened and never closed.", "Close it, or remove it.", { file, line });
  }
}
