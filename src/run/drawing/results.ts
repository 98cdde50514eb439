import type { Curve } from "../view/protocol.js";
import { FLOW_PART } from "./curves.js";
import { typeset } from "./numbers.js";
import { columnUnit, withUnit } from "./units.js";

const MOST_RESULTS = 60;

/** The last value of each series of a steady flow, which has no history to plot. The loads' parts are left out. */
export function steadyResults(curves: Curve[]): [name: string, value: string][] {
  return curves
    .filter(({ name }) => name !== "contacts" && !FLOW_PART.test(name))
    .slice(0, MOST_RESULTS)
    .map(({ name, values }) => [withUnit(name, columnUnit(name, 2)), typeset(values.at(-1) ?? Number.NaN, 6)]);
}
