// A calibration file: which keys of some scenes are unknown, and what was measured.
import * as z from "zod";
import { ANY_QUANTITY } from "../units.js";
import { either, filePath, list, name, named, POSITIVE, quantity, section, whole } from "./values.js";

/** It is read later, when its kind is known. */
const amount = z.union([z.number(), z.string()]).meta({ title: "a number, with or without a unit" });

const measurement = section({
  value: amount.describe("What was measured."),
  error: amount.optional().describe("Its standard error."),
});

const curve = section({
  file: filePath.describe("A table with a header."),
  x: name.describe("A column of series.csv that only rises or only falls, such as `axial_strain`."),
  y: name.describe("The column that was measured against it, such as `deviator`."),
  columns: z
    .tuple([name, name])
    .meta({ title: "[x, y]" })
    .optional()
    .describe("Their headings in the table, if it has more than two columns and other names."),
  error: quantity(ANY_QUANTITY, POSITIVE).optional().describe("The standard error of the curve's height."),
});

const test = section({
  scene: filePath.describe("The scene that imitates the test."),
  set: named(z.unknown()).prefault({}).describe("Changes to it, by their dotted paths."),
  measured: named(either(amount, measurement)).prefault({}).describe("Results by their names in sweep.csv."),
  curves: z.array(curve).prefault([]).meta({ title: "a list of entries" }).describe("Measured curves."),
});

export const calibrationSchema = section({
  parameters: named(z.tuple([amount, amount]).meta({ title: "[least, greatest]" })).describe(
    "The unknown keys by their dotted paths, each with its range.",
  ),
  tests: list(test, "a list of entries").describe("Each is a scene with its measurements."),
  rounds: whole(1, 20).prefault(3).describe("The sweeps, each over a narrower range than the last."),
  runs: whole(4, 10_000).optional().describe("The runs of each test in a round."),
  seed: whole(0).prefault(0).describe("Decides the values that are tried, and the seeds of their runs."),
});

export type CalibrationEntry = z.output<typeof calibrationSchema>;
export type CurveEntry = z.output<typeof curve>;
