import { TIME } from "../../units.js";
import {
  addFault,
  either,
  flag,
  keyRule,
  list,
  name,
  oneKind,
  oneOf,
  POSITIVE,
  quantity,
  section,
  whole,
} from "../values.js";
import { bonds } from "./bonds.js";
import { CELL_TESTS, cellTests } from "./cell-tests.js";
import { deform } from "./deform.js";

const time = quantity(TIME, POSITIVE);

const ENDS = ["duration", "steps", "until"];
const LOADINGS = [...CELL_TESTS, "deform"];

const stage = section({
  name: name.optional().describe("By which a wall's `stages` can refer to it."),
  duration: time.optional().describe("The stage ends after this time."),
  steps: whole(1).optional().describe("The stage ends after so many steps."),
  until: oneOf(["rest", "steady"])
    .optional()
    .describe("The stage ends when all grains have come and lie still, or when the flow is steady."),
  step: time.optional().describe("The time step. Chosen by the program unless given."),
  flood: flag
    .optional()
    .describe("The `fluid` comes at this stage's start, all at once. The stages before it are dry."),
  ...cellTests,
  deform: deform
    .optional()
    .describe("Takes a cell of grains to a deformation or a stress, through states of equilibrium."),
  bonds: bonds.optional().describe("At the stage's start, the spheres or discs that touch are bonded."),
}).check(
  oneKind(Object.fromEntries(LOADINGS.map((kind) => [kind, []])), []),
  keyRule((has, context) => {
    const loading = LOADINGS.find(has);
    for (const key of loading ? [...ENDS, "step"].filter(has) : [])
      addFault(context, [key], `a stage with \`${loading}\` chooses its own step and end.`, "Remove this key.");
    if (loading || ENDS.some(has)) return;
    addFault(context, [], "this stage has no end.", "Add duration, steps or until: rest.");
  }),
);

export const run = either(stage, list(stage, "a list of those"));

export const output = section({
  every: time
    .optional()
    .describe(
      "The simulated time between rows of series.csv, and between frames. Chosen to suit the run unless given.",
    ),
  frames: oneOf(["points", "surfaces", "none"])
    .prefault("points")
    .describe("What a frame holds: a point with each grain's numbers, or its true surface as well."),
  dump: flag
    .prefault(false)
    .describe("Whether each output also goes into grains.dump, a LAMMPS dump that OVITO opens."),
  checkpoint: time.prefault("1 min").describe("The time between checkpoints, by the clock."),
});
