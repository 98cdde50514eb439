// Forces that act on grains for a time.
import type { Ride, Triple } from "./riders.js";

export interface Push {
  /** Of the scene's entry whose grains each feel it. */
  key: string;
  /** Along x and y [N/m], and the torque [N]. */
  load: Triple;
  start: number;
  /** Unless given, it lasts. */
  end?: number;
}

/** Of the time: two moments nearer than this are one. */
const SAME_TIME = 1e-12;

/** The first step of a given length after a force has jumped is taken in so many parts. */
const PARTS = 6;

/** Of that length, for the step of this age. They double, and sum to 1: a pose lags by a step, and must not miss the jump. */
export const shareAfterJump = (age: number): number => (age < PARTS ? 2 ** (Math.max(age, 1) - PARTS) : 1);

/** Adds three numbers for each of these grains. */
export function addPushes(pushes: readonly Push[], rides: readonly Ride[], time: number, loads: Float64Array): void {
  for (const { key, load, start, end = Number.POSITIVE_INFINITY } of pushes) {
    if (time < start || time >= end) continue;
    for (const [hole, { rider }] of rides.entries())
      if (rider.key === key) for (const [freedom, part] of load.entries()) loads[3 * hole + freedom] += part;
  }
}

/** The first moment after `time` at which one starts or ends. One that falls on the stage's end is that. */
export function nextSwitch(pushes: readonly Push[], time: number, stageEnd: number): number {
  const next = pushes
    .flatMap(({ start, end = Number.POSITIVE_INFINITY }) => [start, end])
    .reduce((first, moment) => (moment > time * (1 + SAME_TIME) ? Math.min(first, moment) : first), Infinity);
  return Math.abs(next - stageEnd) <= SAME_TIME * next && Number.isFinite(next) ? stageEnd : next;
}
