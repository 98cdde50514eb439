import type { ValidationCase } from "../../case.js";
import { thesisCollapse } from "./collapse.js";
import { thesisSettling } from "./settling.js";
import { thesisSound, thesisTapping } from "./tapping.js";

export const THESIS_CASES: ValidationCase[] = [thesisSound, thesisTapping, thesisCollapse, thesisSettling];
