import * as z from "zod";
import { parseExpression } from "../expression.js";
import { ANGLE, FREQUENCY, LENGTH, SPEED, SPIN, TIME } from "../units.js";
import {
  addFault,
  direction,
  either,
  filePath,
  flag,
  list,
  needs,
  oneKind,
  only,
  POSITIVE,
  quantity,
  reading,
  section,
  valueRule,
  vector,
} from "./values.js";

const moment = quantity(TIME, { atLeast: 0 });
const lengths = list(quantity(LENGTH), "a list of lengths [m]").optional();

const table = section({
  time: list(moment, "a list of times [s]").describe("Ascending, and counted from `from`."),
  x: lengths.describe("The shift along x at each time."),
  y: lengths.describe("Along y."),
  z: only(3, lengths).describe("Along z."),
  angle: list(quantity(ANGLE), "a list of angles [rad]").optional().describe("The turn about the `axis`."),
});

const formula = z
  .union([z.number(), z.string()])
  .transform(reading((text) => parseExpression(String(text), ["t"])))
  .meta({ title: "a formula of t" })
  .optional();

const formulas = section({
  x: formula.describe("The shift along x [m]."),
  y: formula.describe("Along y."),
  z: only(3, formula).describe("Along z."),
  angle: formula.describe("The turn about the `axis` [rad]."),
});

export const endsAfterItBegins = (what: string) =>
  valueRule(({ from, until = Infinity }: { from: number; until?: number }, context) => {
    if (until <= from)
      addFault(context, ["until"], `the ${what} would end before it begins.`, "Give a time after `from`.");
  });

const TURNING = ["axis", "about"];

const part = section({
  slide: vector(SPEED).optional().describe("Moves at this velocity."),
  spin: quantity(SPIN)
    .optional()
    .describe("Turns at this rate, right-handed about the `axis`; in two dimensions, anticlockwise."),
  vibrate: vector(LENGTH).optional().describe("Swings to and fro by this amplitude, as a sine."),
  table: either(filePath, table)
    .optional()
    .describe("Follows rows of shifts and angles, in a straight line from each to the next."),
  formula: formulas.optional().describe("Follows formulas of t, the time since `from`. Each is 0 at t = 0."),
  belt: either(vector(SPEED), quantity(SPIN))
    .optional()
    .describe("A wall stays in place while its surface runs at this velocity, or turns at this rate."),
  axis: only(3, direction)
    .optional()
    .describe("The direction that a turn goes round. A cylinder's or cone's own unless given."),
  about: vector(LENGTH)
    .optional()
    .describe("A point of the axis. Unless given, a grain's centroid or a wall's `pivot`."),
  frequency: quantity(FREQUENCY, POSITIVE).optional().describe("Of a vibration."),
  phase: quantity(ANGLE).optional().describe("Of a vibration at its start; 0 unless given."),
  repeat: flag.optional().describe("Whether a table starts again, from where it has got to, when it ends."),
  from: moment.prefault(0).describe("When the motion begins, by the run's time."),
  until: moment.optional().describe("When it ends. The body then stays where it is."),
}).check(
  oneKind({
    slide: [],
    spin: TURNING,
    vibrate: ["frequency", "phase"],
    table: [...TURNING, "repeat"],
    formula: TURNING,
    belt: TURNING,
  }),
  needs("vibrate", "frequency", "Add one, such as frequency: 50 Hz."),
  endsAfterItBegins("motion"),
);

export const motion = either(part, list(part, "a list of those")).meta({ title: "a motion, or a list of them" });

export type MotionEntry = z.output<typeof part>;
