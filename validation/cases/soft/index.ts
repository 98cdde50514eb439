import type { ValidationCase } from "../../case.js";
import { softCell } from "./cell.js";
import { softCompaction } from "./compaction.js";
import { softFlag, softPatch, softYield } from "./lone-bodies.js";

export const SOFT_CASES: ValidationCase[] = [softPatch, softFlag, softYield, softCompaction, softCell];
