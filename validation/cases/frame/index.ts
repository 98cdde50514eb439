import type { ValidationCase } from "../../case.js";

export const FRAME_CASES: ValidationCase[] = [];
