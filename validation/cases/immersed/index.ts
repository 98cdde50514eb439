import type { ValidationCase } from "../../case.js";
import { immersedBed } from "./bed.js";
import { immersedEnergy, immersedSinking, immersedVolume } from "./discs.js";
import { immersedElements, immersedFlag, immersedLocking, immersedValve } from "./leaflets.js";

export const IMMERSED_CASES: ValidationCase[] = [
  immersedSinking,
  immersedVolume,
  immersedEnergy,
  immersedValve,
  immersedElements,
  immersedLocking,
  immersedFlag,
  immersedBed,
];
