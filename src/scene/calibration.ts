// Reads a calibration file, with the tables that it names.
import * as z from "zod";
import { InputError, type Place } from "../engine/errors.js";
import { wordsOf } from "../formats/table/lengths.js";
import { readTable, type Table } from "../formats/table.js";
import { quoted } from "../formats/text.js";
import { splitHeading } from "./columns.js";
import { Faults, type Path, suggest } from "./faults.js";
import { loadScene } from "./load.js";
import { type CalibrationEntry, type CurveEntry, calibrationSchema } from "./schema/calibration.js";
import { reportIssues } from "./schema/messages.js";
import type { Outline } from "./schema/outline.js";
import { readInputFile } from "./shape-file.js";
import { SceneDocument } from "./source/document.js";
import { Inputs } from "./source/inputs.js";
import { ANGLE, ANY_QUANTITY, parseQuantity, unitInSI } from "./units.js";

const MOST_PARAMETERS = 6;

export interface Parameter {
  key: string;
  /** In SI. */
  range: [number, number];
}

export interface MeasuredValue {
  name: string;
  value: number;
  error: number;
  place: Place;
}

export interface MeasuredCurve {
  x: string;
  y: string;
  /** Ascending by x. */
  points: [x: number, y: number][];
  error: number;
  place: Place;
}

export interface CalibrationTest {
  scene: string;
  set: Record<string, unknown>;
  values: MeasuredValue[];
  curves: MeasuredCurve[];
}

export interface Calibration extends Pick<CalibrationEntry, "rounds" | "runs" | "seed"> {
  parameters: Parameter[];
  tests: CalibrationTest[];
}

/** Results are in SI, but for those whose names end in degrees. */
function amountOf(name: string, written: number | string): number {
  const hasUnit = Number.isNaN(Number(written));
  if (name.endsWith("_degrees") && hasUnit) return (parseQuantity(written, ANGLE) * 180) / Math.PI;
  return parseQuantity(written, ANY_QUANTITY);
}

function curveColumns(table: Table, { x, y, columns }: CurveEntry): number[] {
  const plain = (heading: string): string => wordsOf(splitHeading(heading.normalize("NFKC"))[0]).join();
  const headings = table.columns.map(plain);
  const wanted = columns ?? [x, y];
  const found = wanted.map((heading) => table.find(heading) ?? headings.indexOf(plain(heading)));
  if (!found.includes(-1)) return found;
  if (!columns && headings.length === 2) return found[0] === 1 || found[1] === 0 ? [1, 0] : [0, 1];
  const missing = wanted[found.indexOf(-1)];
  const remedy = `${suggest(missing, table.columns)} Name the two as \`columns\`.`;
  throw new InputError(`the table has no column ${quoted(missing)}.`, remedy, { file: table.file });
}

function readPoints(file: string, entry: CurveEntry): MeasuredCurve["points"] {
  const table = readTable(readInputFile(file), file);
  if (table.rows.length < 2) throw new InputError("a curve needs two rows or more.", "Add rows.", { file });
  const [xs, ys] = curveColumns(table, entry).map((column) => {
    const [, unitText] = splitHeading(table.columns[column].normalize("NFKC"));
    try {
      const unit = unitText && unitText.trim() !== "-" ? unitInSI(unitText, ANY_QUANTITY) : 1;
      return table.rows.map((row) => unit * table.number(row, column));
    } catch (error) {
      throw error instanceof InputError ? error.within({ file, line: table.headerLine }) : error;
    }
  });
  return xs.map((x, row): [number, number] => [x, ys[row]]).sort(([one], [other]) => one - other);
}

function readParameters({ parameters }: CalibrationEntry, faults: Faults): Parameter[] {
  const entries = Object.entries(parameters);
  if (entries.length === 0 || entries.length > MOST_PARAMETERS)
    faults.add(["parameters"], `there are ${entries.length}.`, `Give from 1 to ${MOST_PARAMETERS}.`);
  return entries.flatMap(
    ([key, bounds]) =>
      faults.attempt(["parameters", key], (): Parameter => {
        const [low, high] = bounds.map((bound) => parseQuantity(bound, ANY_QUANTITY));
        if (key === "seed") throw new InputError("the seed is no property of a material.", "Remove it.");
        if (low < high) return { key, range: [low, high] };
        throw new InputError("this range is empty.", "Give the least value, then the greatest.");
      }) ?? [],
  );
}

export function loadCalibration(file: string): Calibration {
  const document = SceneDocument.fromFile(file);
  const faults = new Faults(document.locate);
  const result = calibrationSchema.safeParse(document.data);
  if (!result.success) {
    const root = z.toJSONSchema(calibrationSchema, { io: "input" }) as Outline;
    reportIssues(result.error.issues, document, faults, root);
    faults.throwIfAny();
    throw result.error;
  }
  const { data } = result;
  const { resolve } = new Inputs(document);
  const parameters = readParameters(data, faults);

  function readValue(path: Path, name: string, given: CalibrationEntry["tests"][0]["measured"][string]): MeasuredValue {
    const { value, error = 0 } = typeof given === "object" ? given : { value: given };
    const measured = { name, value: amountOf(name, value), error: amountOf(name, error), place: document.locate(path) };
    if (measured.error < 0) throw new InputError("an error cannot be negative.", "Remove the sign.");
    return measured;
  }

  const tests = data.tests.map(({ set, measured, curves }, index): CalibrationTest => {
    const path = ["tests", index];
    if (curves.length === 0 && Object.keys(measured).length === 0)
      faults.add(path, "nothing was measured.", "Add `measured` or `curves`.");
    const values = Object.entries(measured).flatMap(([name, given]) => {
      const own = [...path, "measured", name];
      return faults.attempt(own, () => readValue(own, name, given)) ?? [];
    });
    const tables = curves.map((entry, at): MeasuredCurve => {
      const own = [...path, "curves", at];
      const points = faults.attempt([...own, "file"], () => readPoints(resolve([...own, "file"]), entry)) ?? [];
      return { x: entry.x, y: entry.y, points, error: entry.error ?? 0, place: document.locate(own) };
    });
    return { scene: resolve([...path, "scene"]), set, values, curves: tables };
  });
  faults.throwIfAny();
  // The scenes themselves judge the keys, the units and the ends of the ranges.
  for (const { scene, set } of tests) {
    for (const end of [0, 1]) {
      const bounds = Object.entries(data.parameters).map(([key, range]) => [key, range[end]]);
      loadScene(scene, { set: { ...set, ...Object.fromEntries(bounds) } });
    }
  }
  return { ...data, parameters, tests };
}
