import type { ValidationCase } from "../../case.js";
import { viscousColumn, waterColumn } from "./columns.js";
import { ends } from "./ends.js";
import { floating } from "./floating.js";
import { surfaceRepeatability } from "./repeatability.js";
import { waves } from "./waves.js";

export const SURFACE_CASES: ValidationCase[] = [
  waves,
  floating,
  viscousColumn,
  waterColumn,
  ends,
  surfaceRepeatability,
];
