import * as z from "zod";
import { ACCELERATION, LENGTH } from "../units.js";
import { contact } from "./contact.js";
import { fluid } from "./fluid/fluid.js";
import { grainEntry } from "./grains/grains.js";
import { material } from "./grains/materials.js";
import { shapeEntry } from "./grains/shapes.js";
import { solver } from "./grains/soft.js";
import { measureSchema } from "./measure.js";
import { output, run } from "./stages/run.js";
import { filePath, named, oneOf, only, quantity, section, span, vector, whole } from "./values.js";
import { outletEntry, wallEntry } from "./walls.js";

const period = span(quantity(LENGTH), "end", false).optional();

/** The one declaration of a scene. Checks, types, the JSON Schema and the reference page all come from it. */
export const sceneSchema = section({
  dimensions: z.literal([2, 3]).prefault(3).meta({
    title: "`2` or `3`",
    description: "The number of dimensions of space. In two, masses and forces are per metre of depth.",
  }),
  gravity: vector(ACCELERATION).prefault([0, 0, 0]).describe("The acceleration of free fall."),
  seed: whole(0).prefault(0).describe("Decides all that is random in the grains' sizes, places and orientations."),
  materials: named(material)
    .prefault({})
    .describe("What grains and walls are made of. Without any, all are of one default material."),
  shapes: named(shapeEntry)
    .prefault({})
    .describe("The grains' shapes. Each comes from a file, or is one of the built-in kinds."),
  sample: filePath
    .optional()
    .describe(
      "The sample.bin of a finished run with a periodic cell. It gives the grains, their materials and their state.",
    ),
  grains: z.array(grainEntry).readonly().prefault([]).meta({
    title: "a list of entries",
    description:
      "Each entry is one grain, a `count` or a `rate` in a `region`, a `lattice` or a table. Ids count from 0 in this order. Only a scene with a fluid or a sample may have none.",
  }),
  fluid: only(2, fluid)
    .optional()
    .describe(
      "An incompressible fluid. [flow.md](flow.md) and [grains-in-fluid.md](grains-in-fluid.md) show its keys at work.",
    ),
  walls: z.array(wallEntry).readonly().prefault([]).meta({
    title: "a list of entries",
    description: "Each is a `plane`, a `box`, a `cylinder`, a `cone`, a `line`, a `circle` or a `file`.",
  }),
  outlets: z
    .array(outletEntry)
    .readonly()
    .prefault([])
    .meta({ title: "a list of entries", description: "Each removes the grains that reach it, and counts them." }),
  periodic: section({
    x: period.describe("The low and the high end of the span that repeats along x."),
    y: period.describe("Along y."),
    z: only(3, period).describe("Along z."),
  })
    .optional()
    .describe("Directions in which a grain or fluid that leaves at one end comes back at the other."),
  contact: contact.prefault({}).describe("The law between grains, and against walls."),
  integrator: oneOf(["central", "gear"])
    .optional()
    .describe("Central differences unless given. Gear's second-order method (BDF2) is for two dimensions."),
  solver: only(2, solver).optional().describe("How the steps of soft grains are solved."),
  run: run.describe("One stage, or several in turn. A stage ends at the first of its conditions."),
  measure: measureSchema,
  output: output.prefault({}).describe("What the run folder receives, and how often. It never changes the motion."),
});

/** A scene as a plain object: the same keys as in a scene file. */
export type Scene = z.input<typeof sceneSchema>;

/** A scene after its checks: in SI, with its defaults. */
export type CheckedScene = z.output<typeof sceneSchema>;
