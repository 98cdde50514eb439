import type * as z from "zod";
import { SIEVE_AMOUNTS } from "../../../formats/table/sieves.js";
import {
  filePath,
  positiveLength as length,
  lengthUnit,
  list,
  name,
  oneKind,
  oneOf,
  POSITIVE,
  ratio,
  section,
  span,
} from "../values.js";

const CUTS = ["min", "max"];

export const sizeDistribution = section({
  uniform: span(length, "size")
    .optional()
    .describe("The smallest and the largest size. All between are equally likely."),
  normal: section({ mean: length.describe("Before any cut."), deviation: length.describe("The standard deviation.") })
    .optional()
    .describe("A normal distribution, cut at three deviations unless `min` or `max` is given."),
  lognormal: section({
    median: length.describe("Before any cut."),
    spread: ratio({ above: 1, atMost: 10 }).describe("The geometric standard deviation, d₈₄/d₅₀."),
  })
    .optional()
    .describe("A lognormal distribution, cut in the same way."),
  list: list(
    section({
      size: length.describe("Of these grains."),
      share: ratio(POSITIVE).prefault(1).describe("Relative to the others."),
    }),
    "a list of entries",
  )
    .optional()
    .describe("A few sizes, each with its share."),
  file: filePath
    .optional()
    .describe("A sieve table, which is by mass, or a table with a row for each measured particle."),
  by: oneOf(["number", "mass"]).optional().describe("What the distribution shares out; `number` unless given."),
  min: length.optional().describe("Finer grains are left out, and the rest keep their proportions."),
  max: length.optional().describe("Coarser grains are left out."),
  sample: name.optional().describe("Which of the `file`'s samples."),
  column: name.optional().describe("The `file`'s column of sizes; told from the header unless given."),
  amount: oneOf(SIEVE_AMOUNTS).optional().describe("What a sieve table gives; told from the table unless given."),
  unit: lengthUnit.optional().describe("Of the `file`'s sizes, if its header names none."),
}).check(
  oneKind({
    uniform: ["by"],
    normal: ["by", ...CUTS],
    lognormal: ["by", ...CUTS],
    list: ["by"],
    file: [...CUTS, "sample", "column", "amount", "unit"],
  }),
);

export type SizeEntry = z.output<typeof sizeDistribution>;
