import { type Expression, evaluate } from "../compute/expression.js";
import { InputError } from "../engine/errors.js";
import { rounded } from "../engine/words.js";
import type { Vec2 } from "../shape/outline/outline.js";
import type { FlowSetup, VectorFormula } from "./setup.js";

const TIME = 2;
/** Moments at which a formula is looked at before the run. An odd count, so as not to meet only a sine's zeros. */
const MOMENTS = 23;

export const placeInWords = ([x, y]: Vec2): string => `(${rounded(x, 4)}, ${rounded(y, 4)}) m`;

/** `key` names the formula in the scene. */
export function valueAt(formula: Expression, x: number, y: number, time: number, key: string): number {
  const value = typeof formula === "number" ? formula : evaluate(formula, [x, y, time]);
  if (Number.isFinite(value)) return value;
  const reason = `the formula has no finite value at ${placeInWords([x, y])} and t = ${rounded(time)} s.`;
  throw new InputError(reason, "Look for a division by zero, or the root or logarithm of a negative number.", { key });
}

export const vectorAt = (formula: VectorFormula, x: number, y: number, time: number, key: string): Vec2 => [
  valueAt(formula[0], x, y, time, key),
  valueAt(formula[1], x, y, time, key),
];

export function hasTime(formula: Expression | undefined): boolean {
  if (formula === undefined || typeof formula === "number") return false;
  if ("variable" in formula) return formula.variable === TIME;
  return "unary" in formula ? hasTime(formula.of) : hasTime(formula.left) || hasTime(formula.right);
}

function formulasOfTime({ boundaries, force = [0, 0], periodic = [null, null] }: FlowSetup): Expression[] {
  const formulas = Object.values(boundaries).flatMap((boundary) => {
    if (boundary.kind === "velocity") return boundary.velocity;
    return boundary.kind === "pressure" ? [boundary.pressure] : [];
  });
  const ofPeriods = periodic.flatMap((repeat) => [repeat?.flowRate ?? 0, repeat?.pressureDrop ?? 0]);
  return [...formulas, ...force, ...ofPeriods].filter(hasTime);
}

export const drivingChanges = (setup: FlowSetup): boolean => formulasOfTime(setup).length > 0;

/** Whether no formula changes at these places between the two times, by more than this share of its value. */
export function drivingStays(setup: FlowSetup, places: Vec2[], [from, to]: Vec2, share: number): boolean {
  const times = Array.from({ length: 4 * MOMENTS + 1 }, (_, moment) => from + ((to - from) * moment) / (4 * MOMENTS));
  return formulasOfTime(setup).every((formula) =>
    places.every((place) => {
      const [now, ...later] = times.map((time) => evaluate(formula, [...place, time]));
      return !later.some((value) => Math.abs(value - now) > share * Math.abs(now));
    }),
  );
}

/** What all open boundaries have in common, such as the atmosphere [Pa]. Left in the equations, it would cost digits. */
export function commonPressure({ boundaries, surface }: FlowSetup): number {
  if (surface) return 0;
  const pressures = Object.values(boundaries).flatMap((boundary) => {
    if (boundary.kind === "pressure") return [evaluate(boundary.pressure, [0, 0, 0])];
    return boundary.kind === "outflow" ? [0] : [];
  });
  const least = Math.min(...pressures);
  return Number.isFinite(least) ? least : 0;
}

/** Times [s] spread over the run, as far as its length is known. */
export function sampleTimes(setup: FlowSetup): number[] {
  const length = setup.stages.reduce((sum, { duration, steps = 0, step = 0 }) => sum + (duration ?? steps * step), 0);
  if (length === 0 || !drivingChanges(setup)) return [0];
  return Array.from({ length: MOMENTS + 1 }, (_, moment) => (length * moment) / MOMENTS);
}
