import type { ValidationCase } from "../../case.js";
import { frameEnergy } from "./energy.js";
import { frameLattice } from "./lattice.js";
import { frameLayer } from "./layer.js";
import { frameResume } from "./resume.js";
import { frameSizes } from "./sizes.js";

export const FRAME_CASES: ValidationCase[] = [frameLattice, frameEnergy, frameSizes, frameLayer, frameResume];
