import type { ValidationCase } from "../../case.js";
import { polymerChannel, polymerShear } from "./viscometric.js";

export const POLYMER_CASES: ValidationCase[] = [polymerShear, polymerChannel];
