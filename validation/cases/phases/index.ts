import type { ValidationCase } from "../../case.js";
import { bubble, shearedDrop } from "./drops.js";
import { phaseRepeatability, returning, throughLayers, trends } from "./particles.js";
import { atRest, wetting } from "./rest.js";

export const PHASE_CASES: ValidationCase[] = [
  atRest,
  wetting,
  shearedDrop,
  bubble,
  returning,
  trends,
  throughLayers,
  phaseRepeatability,
];
