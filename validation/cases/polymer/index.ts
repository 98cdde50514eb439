import type { ValidationCase } from "../../case.js";
import { polymerCylinder } from "./cylinder.js";
import { couetteMigration, couetteRest, couetteReversal, couetteSize, shearMigration } from "./migration.js";
import { polymerRepeatability } from "./repeatability.js";
import { polymerChannel, polymerShear } from "./viscometric.js";

export const POLYMER_CASES: ValidationCase[] = [
  polymerShear,
  polymerChannel,
  polymerCylinder,
  shearMigration,
  couetteMigration,
  couetteRest,
  couetteReversal,
  couetteSize,
  polymerRepeatability,
];
