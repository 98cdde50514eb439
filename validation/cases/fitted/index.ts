import type { ValidationCase } from "../../case.js";
import { arrays } from "./arrays.js";
import { bed, fittedRepeatability } from "./beds.js";
import { orbitWith } from "./orbit.js";
import { tumbling, twoSquares } from "./pairs.js";
import { densities, sinking, wallFactor } from "./sinking.js";

export const FITTED_CASES: ValidationCase[] = [
  sinking,
  wallFactor,
  densities,
  twoSquares,
  tumbling,
  orbitWith("fitted"),
  arrays,
  bed,
  fittedRepeatability,
];
