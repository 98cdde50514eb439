import type { ValidationCase } from "../../case.js";
import { softCell } from "./cell.js";
import { softCompaction } from "./compaction.js";
import { softDisc, softImpact } from "./disc.js";
import { softFriction } from "./grip.js";
import { softHertz } from "./hertz.js";
import { softFlag, softPatch, softYield } from "./lone-bodies.js";
import { softNewton } from "./newton.js";
import { softRepeatability, softSand, softStiffLimit } from "./packings.js";

export const SOFT_CASES: ValidationCase[] = [
  softNewton,
  softHertz,
  softDisc,
  softImpact,
  softFriction,
  softStiffLimit,
  softSand,
  softRepeatability,
  softPatch,
  softFlag,
  softYield,
  softCompaction,
  softCell,
];
