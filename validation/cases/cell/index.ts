import type { ValidationCase } from "../../case.js";
import { cellLattice } from "./lattice.js";
import { cellRepeatability, cellShear } from "./long-shear.js";
import { criticalState, jamming, shapeStrength } from "./strength.js";

export const CELL_CASES: ValidationCase[] = [
  cellLattice,
  cellShear,
  jamming,
  criticalState,
  shapeStrength,
  cellRepeatability,
];
