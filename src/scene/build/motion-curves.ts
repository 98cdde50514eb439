import { type Expression, evaluate } from "../../compute/expression.js";
import { InputError, type Place } from "../../engine/errors.js";
import { rounded } from "../../engine/words.js";
import { readTable } from "../../formats/table.js";
import type { Curve } from "../../rigid/motion/types.js";
import { findColumns } from "../columns.js";
import type { Path } from "../faults.js";
import type { MotionEntry } from "../schema/motion.js";
import { readInputFile } from "../shape-file.js";
import { ANGLE, LENGTH, TIME } from "../units.js";
import type { Context } from "./context.js";

const COORDINATES = ["x", "y", "z", "angle"] as const;
type Coordinate = (typeof COORDINATES)[number];
export type Curves = Partial<Record<Coordinate, Curve>>;

/** A formula is tried at so many times. */
const SAMPLES = 4096;
/** How long it is tried for [s] where the run's length is not known. */
const UNKNOWN_LENGTH = 10;
/** As parts of a formula's range: what is rounding at the start, and what is a jump. */
const ROUNDING = 1e-12;
const JUMP = 1e-3;
const HALVINGS = 60;
const FROM_REST = "It gives the shift or turn from where the scene puts the body.";

/** Times, and the values of some coordinates at each. */
interface Rows {
  time: readonly number[];
  values: Partial<Record<Coordinate, readonly number[]>>;
  /** Of a row's cell, or of the table as a whole. */
  placeOf(column?: string, row?: number): Place;
}

function rowsOfFile(file: string, dimensions: 2 | 3): Rows {
  const table = readTable(readInputFile(file), file);
  const known = { time: TIME, x: LENGTH, y: LENGTH, ...(dimensions === 3 && { z: LENGTH }), angle: ANGLE };
  const columns = findColumns(table, { known, aliases: { t: "time" }, foreign: ["z"] });
  const { time, ...values } = Object.fromEntries(
    [...columns].map(([name, column]) => [name, table.rows.map(column.number)]),
  );
  const placeOf = (_?: string, row?: number): Place => ({
    file,
    line: row === undefined ? table.headerLine : table.rows[row].line,
  });
  if (!time) throw new InputError("the table has no column of times.", "Head one `time`.", placeOf());
  return { time, values, placeOf };
}

export function tableCurves({ table, repeat = false }: MotionEntry, path: Path, context: Context): Curves {
  const { time, values, placeOf }: Rows =
    typeof table === "object"
      ? { time: table.time, values: table, placeOf: (...parts) => ({ key: ["table", ...parts].join(".") }) }
      : rowsOfFile(context.inputFile([...path, "table"]), context.scene.dimensions);
  const backwards = time.findIndex((now, row) => now < 0 || now <= time[row - 1]);
  if (backwards >= 0)
    throw new InputError(
      `the time ${time[backwards]} s is ${time[backwards] < 0 ? "negative" : "not after the one before it"}.`,
      "Let the times rise from 0: a body cannot jump.",
      placeOf("time", backwards),
    );
  if (time.length < 2) throw new InputError("a motion needs two rows or more.", "Add one.", placeOf());
  // The body waits for a table that starts late.
  const lead = time[0] > 0 ? [0] : [];
  const times = Float64Array.from([...lead, ...time]);

  const curves: Curves = {};
  for (const name of COORDINATES) {
    const column = values[name];
    if (!column) continue;
    if (column.length !== time.length)
      throw new InputError(
        `there are ${column.length} values for ${time.length} times.`,
        "Give one for each.",
        placeOf(name),
      );
    if (column[0] !== 0)
      throw new InputError(
        `${name} starts at ${column[0]}, so the body would jump.`,
        `Start at 0. ${FROM_REST}`,
        placeOf(name, 0),
      );
    curves[name] = { kind: "table", times, values: Float64Array.from([...lead, ...column]), repeat };
  }
  if (Object.keys(curves).length === 0)
    throw new InputError("the table moves nothing.", "Add x, y, z or angle.", placeOf());
  return curves;
}

/** Refuses a formula that is not finite, does not start at 0, or jumps, as far as trying it can tell. */
function checkFormula(expression: Expression, length: number, key: string): void {
  const at = (time: number): number => {
    const value = evaluate(expression, [time]);
    if (Number.isFinite(value)) return value;
    throw new InputError(
      `this has no finite value at t = ${rounded(time, 6)} s.`,
      "Look for a division by zero, or a root or logarithm of a negative number.",
      { key },
    );
  };
  const step = length / SAMPLES;
  const values = Array.from({ length: SAMPLES + 1 }, (_, k) => at(k * step));
  const range = Math.max(...values) - Math.min(...values);
  if (Math.abs(values[0]) > ROUNDING * range)
    throw new InputError(
      `this is ${values[0]} at t = 0, so the body would jump.`,
      `Subtract that value. ${FROM_REST}`,
      { key },
    );

  // A rise that survives the halving of its interval is a jump.
  const rises = values.slice(1).map((value, k) => Math.abs(value - values[k]));
  let low = rises.indexOf(Math.max(...rises)) * step;
  let high = low + step;
  for (let halving = 0; halving < HALVINGS; halving++) {
    const middle = (low + high) / 2;
    if (Math.abs(at(middle) - at(low)) > Math.abs(at(high) - at(middle))) high = middle;
    else low = middle;
  }
  if (range > 0 && Math.abs(at(high) - at(low)) > JUMP * range)
    throw new InputError(`this jumps at t = ${rounded(low, 6)} s.`, "A body must move without jumps.", {
      key,
    });
}

/** `length` is how long the formulas are followed [s]. */
export function formulaCurves(formulas: NonNullable<MotionEntry["formula"]>, length: number, path: Path): Curves {
  const curves: Curves = {};
  for (const name of COORDINATES) {
    const expression = formulas[name];
    if (expression === undefined) continue;
    checkFormula(expression, length === Infinity ? UNKNOWN_LENGTH : Math.max(length, 0), `formula.${name}`);
    curves[name] = { kind: "formula", expression, key: [...path, "formula", name].join(".") };
  }
  if (Object.keys(curves).length === 0)
    throw new InputError("this moves nothing.", "Add x, y, z or angle.", { key: "formula" });
  return curves;
}
