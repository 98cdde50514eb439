import { rounded } from "../../engine/words.js";
import type { Parameter } from "../../scene/calibration.js";

/** A range whose ends differ by this factor is searched evenly in the logarithm. */
const WIDE = 20;
const FIGURES = 6;

/** The value at a share of a parameter's range. It is rounded, so that scenes and tables stay readable. */
export function valueAt({ range: [low, high] }: Parameter, share: number): number {
  const value = low > 0 && high >= WIDE * low ? low * (high / low) ** share : low + share * (high - low);
  const figures = FIGURES + Math.max(0, Math.floor(Math.log10(Math.abs(value) / (high - low))));
  return Math.min(Math.max(rounded(value, Math.min(figures, 17)), low), high);
}
