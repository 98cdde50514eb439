import type { ValidationCase } from "../../case.js";
import { particles } from "./particles.js";
import { extrusionRepeatability } from "./repeatability.js";
import { againstFitted, swell } from "./swell.js";
import { tension } from "./tension.js";

export const EXTRUSION_CASES: ValidationCase[] = [swell, againstFitted, tension, particles, extrusionRepeatability];
