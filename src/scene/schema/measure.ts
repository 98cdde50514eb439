import * as z from "zod";
import { PORE_QUANTITIES } from "../../flow/setup.js";
import { DEFAULT_SAMPLE, DISTINCTIONS, HEAPS, QUANTITIES } from "../../rigid/measure/requests.js";
import { LENGTH } from "../units.js";
import { regionSchema } from "./regions.js";
import { direction, either, list, name, oneOf, positiveLength, section, vector, whole } from "./values.js";

const quantity = oneOf([...QUANTITIES, ...PORE_QUANTITIES]);

const request = section({
  name: name.describe("Begins the name of each of its columns in series.csv."),
  what: either(quantity, list(quantity, "a list of them")).describe("What to measure: see measurements.md."),
  region: regionSchema.optional().describe("Where to measure. Without it, all the grains count."),
  through: section({
    point: vector(LENGTH).prefault([0, 0, 0]).describe("Any point of the plane."),
    normal: direction.describe("The way in which a flow counts as positive."),
  })
    .optional()
    .describe("For `flow`: gives the mass rate through this plane, in place of the mean flow in the region."),
  heap: oneOf(HEAPS)
    .optional()
    .describe("For `repose`: the form of the free surface. The one that fits best unless given."),
  between: oneOf(DISTINCTIONS)
    .optional()
    .describe("For `mixing`: what tells the grains apart. The `entries` of `grains` unless given."),
  split: positiveLength
    .optional()
    .describe(
      "For `mixing` between `sizes`: parts the fine from the coarse. The geometric mean of the least and the greatest size unless given.",
    ),
  grains_per_sample: whole(2)
    .optional()
    .describe(`For \`mixing\`: so many are counted together. ${DEFAULT_SAMPLE} unless given.`),
});

export const measureSchema = z.array(request).readonly().prefault([]).meta({
  title: "a list of entries",
  description: "Each adds columns to series.csv. Measuring never changes the motion.",
});

export type MeasureEntry = z.output<typeof request>;
