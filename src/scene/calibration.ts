// Reads a calibration file, with the tables that it names.
import * as z from "zod";
import { InputError, type Place } from "../engine/errors.js";
import { Faults, type Path } from "./faults.js";
import { loadScene } from "./load.js";
import { amountOf, readPoints } from "./measured.js";
import { type CalibrationEntry, calibrationSchema } from "./schema/calibration.js";
import { reportIssues } from "./schema/messages.js";
import type { Outline } from "./schema/outline.js";
import { SceneDocument } from "./source/document.js";
import { Inputs } from "./source/inputs.js";
import { ANY_QUANTITY, parseQuantity } from "./units.js";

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
  const root = z.toJSONSchema(calibrationSchema, { io: "input" }) as Outline;
  const document = SceneDocument.fromFile(file, root);
  const faults = new Faults(document.locate);
  const result = calibrationSchema.safeParse(document.data);
  if (!result.success) {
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
      const written = (document.get([...own, "error"]) ?? 0) as number | string;
      const error = faults.attempt([...own, "error"], () => amountOf(entry.y, written)) ?? 0;
      return { x: entry.x, y: entry.y, points, error, place: document.locate(own) };
    });
    return { scene: resolve([...path, "scene"]), set, values, curves: tables };
  });
  faults.throwIfAny();
  // The scenes themselves judge the keys, the units and the ends of the ranges.
  for (const [index, { scene, set }] of tests.entries()) {
    for (const end of [0, 1]) {
      const bounds = Object.entries(data.parameters).map(([key, range]) => [key, range[end]]);
      try {
        loadScene(scene, { set: { ...set, ...Object.fromEntries(bounds) } });
      } catch (error) {
        if (!(error instanceof InputError) || error.place.file !== "--set") throw error;
        const { key = "" } = error.place;
        const path = key in data.parameters ? ["parameters"] : ["tests", index, "set"];
        throw new InputError(error.reason, error.remedy, { ...document.locate(path), key });
      }
    }
  }
  return { ...data, parameters, tests };
}
