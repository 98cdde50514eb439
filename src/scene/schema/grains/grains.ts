import * as z from "zod";
import { LIMITS } from "../../limits.js";
import { ANGLE, LENGTH, MASS_RATE, parseQuantity, SPEED, SPIN, TIME } from "../../units.js";
import { push } from "../fluid/push.js";
import { contactAngle } from "../fluid/second-fluid.js";
import { motion } from "../motion.js";
import { regionSchema } from "../regions.js";
import {
  addFault,
  either,
  filePath,
  flag,
  keyRule,
  positiveLength as length,
  list,
  name,
  named,
  needs,
  oneKind,
  oneOf,
  only,
  POSITIVE,
  quantity,
  quaternion,
  reading,
  section,
  triple,
  vector,
  whole,
} from "../values.js";
import { sizeDistribution } from "./sizes.js";
import { soft } from "./soft.js";

const lattice = section({
  spacing: either(length, triple(length)).describe("From one centroid to the next."),
  counts: triple(whole(1, LIMITS.dividedGrains), 1).describe(
    "The number of grains along each axis. Ids run fastest along x.",
  ),
  origin: vector(LENGTH).prefault([0, 0, 0]).describe("The centroid of the first grain."),
});

const angle = z
  .union([z.number(), z.string()])
  .transform(reading((value) => (value === "random" ? value : parseQuantity(value, ANGLE))))
  .meta({ title: "an angle [rad]; or `random`" });

const moment = quantity(TIME, { atLeast: 0 });
const ADD_A_REGION = "Add region: { box: { min: [x, y, z], max: [x, y, z] } }.";
const DRIVING = ["fixed", "motion"];
const POURING = ["region", "over", "start"];

export const grainEntry = section({
  shape: either(name, list(name, "a list of names"))
    .optional()
    .describe("From `shapes`. The grains take those of a list in turn. Needed if the scene has several."),
  material: name.optional().describe("From `materials`. Needed if the scene has several."),
  size: either(length, sizeDistribution)
    .meta({ title: "a length [m], above 0; or a distribution" })
    .optional()
    .describe(
      "The diameter of the ball of equal volume, or of the disc of equal area. Without it, a grain is as large as its shape.",
    ),
  position: vector(LENGTH).optional().describe("The centroid of a single grain; the origin unless given."),
  orientation: only(3, either(quaternion, oneOf(["random"])), "angle")
    .optional()
    .describe(
      "Turns the shape as its file has it. Unless given, grains in a region lie at random and others are not turned.",
    ),
  angle: only(2, angle, "orientation").optional().describe("The same, anticlockwise."),
  velocity: vector(SPEED).prefault([0, 0, 0]).describe("At the start."),
  spin: either(only(3, vector(SPIN)), only(2, quantity(SPIN)))
    .optional()
    .describe(
      "The angular velocity at the start, in the world's frame; in two dimensions one number. None unless given.",
    ),
  count: whole(1, LIMITS.dividedGrains)
    .optional()
    .describe("So many grains, put at random without overlap in the `region`, or else in the periodic cell."),
  rate: quantity(MASS_RATE, POSITIVE)
    .optional()
    .describe(
      "An inlet: grains come into the `region` at this rate, for the time `over`, or until there is a `count`.",
    ),
  region: regionSchema.optional().describe("Where a `count` or a `rate` of grains appears. Each lies wholly inside."),
  over: moment
    .optional()
    .describe(
      "The grains come evenly during this time. Unless given, a `count` comes at once, and a `rate` until the run ends.",
    ),
  start: moment.optional().describe("When they begin to come; 0 unless given."),
  lattice: lattice.optional().describe("Grains in rows along the axes."),
  from: filePath
    .optional()
    .describe(
      "A table with a row for each grain, and any of the columns of grains.csv or `material`; or a data or dump file of LAMMPS or LIGGGHTS. This entry's keys fill in the rest.",
    ),
  unit: z.string().min(1).optional().meta({
    title: "`si`, `cgs`, `micro`, `nano`, or a unit of length",
    description: "Of a LAMMPS file. Unless given, the style that the file names, or else `si`.",
  }),
  frame: whole(-1e9).optional().meta({
    title: "a whole number",
    description: "Of a dump, counted from 0, or from the end if negative. The last unless given.",
  }),
  types: named(name).optional().meta({
    title: "a map from numbers to names",
    description: "The material of each atom type of a LAMMPS file. Other types take `material`.",
  }),
  soft: only(2, soft)
    .optional()
    .describe("The grains deform. [soft-grains.md](soft-grains.md) shows these keys at work."),
  contact_angle: only(2, contactAngle)
    .optional()
    .describe("Through `fluid.second`, in place of the angle given there."),
  push: only(2, push).optional().describe("A force on each of these grains for a time, in a fluid."),
  rigid: flag
    .optional()
    .describe("Keeps the grains rigid under `coupling: immersed`, where they are elastic otherwise."),
  fixed: flag.optional().describe("A fixed grain stays where it is."),
  motion: motion.optional().describe("A driven grain follows this, whatever pushes it."),
}).check(
  oneKind(
    {
      count: POURING,
      rate: POURING,
      lattice: DRIVING,
      from: ["position", "unit", "frame", "types", ...DRIVING],
    },
    ["position", ...DRIVING],
    ["count", "rate"],
  ),
  needs("rate", "region", ADD_A_REGION),
  keyRule((has, context) => {
    if (["count", "rate", "over"].every(has))
      addFault(context, ["over"], "a count and a rate already decide the time.", "Remove one of the three.");
  }),
);

export type GrainEntry = z.output<typeof grainEntry>;
