// A ghost penalty (Burman 2010) for bilinear fields that stays within each cell. A corner deep in a solid hardly touches the
// fluid, and any value would do there. Damping the cell's twist ties it to the plane through the other three.
import { dot, minus, overArea, slope, sum, times, type Vector, vector } from "../form/algebra.js";
import { alongEta, alongXi, PLACE } from "../form/field.js";
import type { Term } from "../form/term.js";

/** The mean of (ξ η)² over a cell, so that the twist weighs as it does in the mass matrix. */
const WEIGHT = 1 / 9;

const mixed = (part: Term): Term => alongXi(alongEta(part));

/** The share of ξ η in a field, beyond what a plane has. */
export const twistOf = (part: Term): Term =>
  minus(mixed(part), dot(slope(part), vector(PLACE).map(mixed) as unknown as Vector));

export const untwisted = (twists: readonly Term[], tests: readonly Term[]): Term =>
  overArea(times(WEIGHT, sum(...twists.map((twist, at) => times(twist, twistOf(tests[at]))))));
