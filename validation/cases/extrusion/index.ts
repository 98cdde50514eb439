import type { ValidationCase } from "../../case.js";
import { particles } from "./particles.js";
import { extrusionRepeatability } from "./repeatability.js";
import { againstFitted, swell } from "./swell.js";

export const EXTRUSION_CASES: ValidationCase[] = [swell, againstFitted, particles, extrusionRepeatability];
