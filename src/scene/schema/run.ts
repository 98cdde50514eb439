import { TIME } from "../units.js";
import { addFault, either, flag, keyRule, list, name, oneOf, POSITIVE, quantity, section, whole } from "./values.js";

const time = quantity(TIME, POSITIVE);

const stage = section({
  name: name.optional().describe("By which a wall's `stages` can refer to it."),
  duration: time.optional().describe("The stage ends after this time."),
  steps: whole(1).optional().describe("The stage ends after so many steps."),
  until: oneOf(["rest", "steady"])
    .optional()
    .describe("The stage ends when all grains have come and lie still, or when the flow is steady."),
  step: time.optional().describe("The time step. Chosen by the program unless given."),
}).check(
  keyRule((has, context) => {
    if (["duration", "steps", "until"].some(has)) return;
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
