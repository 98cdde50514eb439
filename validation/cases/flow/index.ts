import type { ValidationCase } from "../../case.js";

export const FLOW_CASES: ValidationCase[] = [];
