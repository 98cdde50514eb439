import { ELEMENT_TESTS } from "./cell/triaxial.js";
import { CUT_CELLS } from "./cut/index.js";
import { DRY_GRAINS } from "./dry/index.js";
import { EXTRUSION } from "./extrusion/index.js";
import { GRAINS_IN_FLUID } from "./fitted/index.js";
import { FLOW } from "./flow/index.js";
import { FRAMES } from "./frame/index.js";
import { IMMERSED_BODIES } from "./immersed/index.js";
import { TWO_FLUIDS } from "./phases/index.js";
import { RANKS } from "./ranks/index.js";
import { SOFT_GRAINS } from "./soft/index.js";
import { SPARSE_SOLVER } from "./sparse/index.js";
import type { Topic } from "./target.js";

export const TOPICS: Topic[] = [
  DRY_GRAINS,
  RANKS,
  ELEMENT_TESTS,
  FRAMES,
  SOFT_GRAINS,
  FLOW,
  GRAINS_IN_FLUID,
  CUT_CELLS,
  EXTRUSION,
  TWO_FLUIDS,
  IMMERSED_BODIES,
  SPARSE_SOLVER,
];
