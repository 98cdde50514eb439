// Measured values and curves, as laboratories write them.
import { InputError } from "../engine/errors.js";
import { wordsOf } from "../formats/table/lengths.js";
import { readTable, type Table } from "../formats/table.js";
import { quoted } from "../formats/text.js";
import { suggest } from "./faults.js";
import type { CurveEntry } from "./schema/calibration.js";
import { readInputFile } from "./shape-file.js";
import {
  ANGLE,
  ANY_QUANTITY,
  DENSITY,
  type Dimension,
  numberIn,
  PRESSURE,
  parseQuantity,
  RATIO,
  TIME,
} from "./units.js";

/** The results whose names tell their kind. */
const KINDS: [RegExp, Dimension][] = [
  [/(^|_)(strain|volume_change|porosity|void_ratio|solid_fraction)$/, RATIO],
  [/(^|_)(stress_[xyz]{2}|pressure|deviator)$/, PRESSURE],
  [/_bulk_density$/, DENSITY],
  [/^time$/, TIME],
];
/** `q (kPa)` or `q (σ1 − σ3) [kPa]`. */
const BRACKETED = /^(.*)[([]([^()[\]]*)[)\]]$/s;
/** Where the unit begins in `q / kPa`, `q_kPa`, `q in kPa` or `strain%`. */
const BEFORE_UNIT = /^|[\s,/_)\]]+|(?=%)/g;
/** A measured x may step back by this share of its span, as a gauge's noise does. */
const JITTER = 0.05;

/** Results are in SI, but for those whose names end in degrees. */
export function amountOf(name: string, written: number | string): number {
  const hasUnit = Number.isNaN(Number(written));
  if (name.endsWith("_degrees") && hasUnit) return (parseQuantity(written, ANGLE) * 180) / Math.PI;
  return parseQuantity(written, KINDS.find(([pattern]) => pattern.test(name))?.[1] ?? ANY_QUANTITY);
}

/** Headings are careless of case: `mpa` means megapascals. */
function spelled(unit: string): string {
  if (/^(pct|percent)$/i.test(unit)) return "%";
  const prefix = /^([kmg]?) ?pa$/i.exec(unit)?.[1];
  if (prefix !== undefined) return unit === "mPa" ? unit : `${prefix.toUpperCase().replace("K", "k")}Pa`;
  const isUnknownInCapitals = unit === unit.toUpperCase() && numberIn(`1 ${unit}`) === undefined;
  return isUnknownInCapitals ? unit.toLowerCase() : unit;
}

function nameAndUnit(written: string): [name: string, unit: string] {
  const heading = written.normalize("NFKC").trim();
  const [, name, bracketed] = BRACKETED.exec(heading) ?? [];
  if (name !== undefined) return [name, bracketed.trim() === "-" ? "" : spelled(bracketed.trim())];
  for (const { index, 0: gap } of heading.matchAll(BEFORE_UNIT)) {
    const unit = spelled(heading.slice(index + gap.length));
    // But for a time's, a lone letter is more often a subscript, as in `sigma_m`.
    const isSubscript = /^\p{L}$/u.test(unit) && !/time/i.test(heading);
    const isUnit = /^(?!in\b)[\p{L}%°]/u.test(unit) && !isSubscript && numberIn(`1 ${unit}`) !== undefined;
    if (isUnit) return [heading.slice(0, index).replace(/\sin$/, ""), unit];
  }
  return [heading, ""];
}

function curveColumns(table: Table, { x, y, columns }: CurveEntry): number[] {
  const nameWords = (heading: string): string[] => wordsOf(nameAndUnit(heading)[0]);
  const headings = table.columns.map(nameWords);
  const wanted = columns ?? [x, y];
  const found = wanted.map(
    (name) => table.find(name) ?? headings.findIndex((words) => words.join() === nameWords(name).join()),
  );
  if (!found.includes(-1)) return found;
  if (!columns && headings.length === 2) {
    const likeness = (name: string, column: number): number =>
      wordsOf(name).filter((word) => headings[column].includes(word)).length;
    return likeness(x, 1) + likeness(y, 0) > likeness(x, 0) + likeness(y, 1) ? [1, 0] : [0, 1];
  }
  const missing = wanted[found.indexOf(-1)];
  const remedy = `${suggest(missing, table.columns)} Name the two as \`columns\`.`;
  throw new InputError(`the table has no column ${quoted(missing)}.`, remedy, { file: table.file });
}

/** A column that stands for a result, in that result's unit. */
function readColumn(table: Table, column: number, result: string): number[] {
  const heading = table.columns[column];
  const [, unit] = nameAndUnit(heading);
  let factor: number;
  try {
    factor = unit && heading !== result ? amountOf(result, `1 ${unit}`) : 1;
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    const remedy = "Correct the heading, or name the columns of x and y as `columns`.";
    const place = { file: table.file, line: table.headerLine };
    throw new InputError(`the column ${quoted(heading)} is read as ${result}, but ${error.reason}`, remedy, place);
  }
  return table.rows.map((row) => factor * table.number(row, column));
}

/** Sorting would mix a branch of unloading with that of loading. */
function checkOneWay({ file, rows }: Table, xs: number[], name: string): void {
  const span = xs.reduce((one, other) => Math.max(one, other)) - xs.reduce((one, other) => Math.min(one, other));
  if (span === 0) throw new InputError(`${name} is the same in every row.`, "Check the columns.", { file });
  let [least, most, hasRisen, hasFallen] = [xs[0], xs[0], false, false];
  for (const [row, x] of xs.entries()) {
    [least, most] = [Math.min(least, x), Math.max(most, x)];
    hasRisen ||= x - least > JITTER * span;
    hasFallen ||= most - x > JITTER * span;
    if (!hasRisen || !hasFallen) continue;
    const remedy = "Keep one branch of the curve, such as the loading. Sort the rows if they are of repeated tests.";
    throw new InputError(`${name} turns back here.`, remedy, { file, line: rows[row].line });
  }
}

/** Ascending by x. */
export function readPoints(file: string, entry: CurveEntry): [x: number, y: number][] {
  const table = readTable(readInputFile(file), file);
  if (table.rows.length < 2) throw new InputError("a curve needs two rows or more.", "Add rows.", { file });
  const [across, up] = curveColumns(table, entry);
  const [xs, ys] = [readColumn(table, across, entry.x), readColumn(table, up, entry.y)];
  checkOneWay(table, xs, entry.x);
  return xs.map((x, row): [number, number] => [x, ys[row]]).sort(([one], [other]) => one - other);
}
