import type { Choice } from "../engine/engine.js";
import type { Simulation } from "../scene/simulation.js";
import { roundDown } from "./drawing/numbers.js";

/** When rows and frames are written. */
export interface Schedule {
  /** [s] */
  every: number;
  /** The interval doubles after each so many outputs, so that a run far longer than expected does not fill the disk. */
  doubleAfter?: number;
}

const OUTPUTS_WANTED = 100;
const DOUBLE_AFTER = 300;

export function planSchedule({ output, length }: Simulation, step: number): Schedule {
  if (output.every !== undefined) return { every: output.every };
  const expected = length.time + length.steps * step;
  return { every: roundDown(Math.max(expected / OUTPUTS_WANTED, step)), doubleAfter: DOUBLE_AFTER };
}

export function scheduleChoices(
  { model, length }: Simulation,
  { every, doubleAfter }: Schedule,
): Record<string, Choice> {
  const isSteadyFlow = model.engine === "flow" && length.time + length.steps === 0;
  if (doubleAfter === undefined || isSteadyFlow) return {};
  const why = `for ${OUTPUTS_WANTED} outputs or more in the expected time; it doubles after every ${doubleAfter} outputs`;
  return { "output.every": { value: every, unit: "s", why } };
}

/** The time [s] of an output. Number 0 is the start. */
export function outputTime({ every, doubleAfter }: Schedule, output: number): number {
  if (doubleAfter === undefined) return output * every;
  const stretch = 2 ** Math.floor(output / doubleAfter);
  return (doubleAfter * (stretch - 1) + (output % doubleAfter) * stretch) * every;
}

/** The number of the first output later than this time. */
export function firstOutputAfter(schedule: Schedule, time: number): number {
  let output = schedule.doubleAfter === undefined ? Math.floor(time / schedule.every) : 0;
  // Beyond whole numbers the interval is far below any step, and every step is an output.
  while (outputTime(schedule, output) <= time && Number.isSafeInteger(output)) output++;
  return output;
}
