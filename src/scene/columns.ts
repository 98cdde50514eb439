import { InputError } from "../engine/errors.js";
import type { Row, Table } from "../formats/table.js";
import { quoted } from "../formats/text.js";
import { suggest } from "./faults.js";
import { type Dimension, unitInSI } from "./units.js";

/** `x`, `x (mm)` or `x [mm]`. */
const HEADING = /^([^([]*)(?:[([](.*)[)\]])?$/s;

function splitHeading(heading: string): [name: string, unit?: string] {
  const [, word = heading, unitText] = HEADING.exec(heading) ?? [];
  return [word.trim(), unitText];
}

export interface Column {
  index: number;
  /** The row's cell, in SI. */
  number(row: Row): number;
}

/** The columns that a table may have, with the kind of quantity in each. */
export interface Headings {
  known: Record<string, Dimension>;
  /** Other names for those. */
  aliases?: Record<string, string>;
  /** Names that belong to scenes of the other number of dimensions. */
  foreign?: readonly string[];
  /** Results that a run writes beside the columns that can be read back. */
  passedOver?: RegExp;
}

/** A table's columns by name. Every heading must be known, and may carry a unit. */
export function findColumns(
  table: Table,
  { known, aliases = {}, foreign = [], passedOver }: Headings,
): Map<string, Column> {
  const { file, columns, headerLine, rows } = table;
  if (rows.length === 0) throw new InputError("the table has no rows.", "Add rows under its header.", { file });
  const place = { file, line: headerLine ?? rows[0].line };
  const names = Object.keys(known);
  if (headerLine === undefined)
    throw new InputError(
      "the table has no header.",
      `Name its columns in a first row, from: ${names.join(", ")}.`,
      place,
    );
  const found = new Map<string, Column>();
  for (const [index, heading] of columns.entries()) {
    if (heading === "" && rows.every(({ cells }) => cells[index] === "")) continue;
    // No unit of these columns has a capital, and "X (Mm)" never means megametres.
    const [written, unitText] = splitHeading(heading.normalize("NFKC").toLowerCase());
    const name = Object.hasOwn(aliases, written) ? aliases[written] : written;
    if (passedOver?.test(name)) continue;
    if (!names.includes(name)) {
      if (!foreign.includes(name))
        throw new InputError(
          `unknown column ${quoted(heading)}.`,
          `${suggest(name, names)} Remove any other column.`,
          place,
        );
      const reason = `the column ${quoted(heading)} does not suit the scene's number of dimensions.`;
      throw new InputError(reason, `Check \`dimensions\`. The columns here are ${names.join(", ")}.`, place);
    }
    if (found.has(name)) throw new InputError(`two columns are named ${quoted(name)}.`, "Remove one of them.", place);
    try {
      const unit = unitText === undefined ? 1 : unitInSI(unitText, known[name]);
      found.set(name, { index, number: (row) => table.number(row, index) * unit });
    } catch (error) {
      throw error instanceof InputError ? error.within(place) : error;
    }
  }
  return found;
}
