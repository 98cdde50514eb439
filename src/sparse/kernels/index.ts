export { planChanges, rescaleChanges } from "./changes";
export { joinAs } from "./numeric/desk";
export {
  factorise,
  finishFactors,
  plannedBytes,
  prepareAgain,
  prepareFactors,
  workingBytes,
} from "./numeric/factorisation";
export { equilibrate } from "./scaling";
export { backwardBranches, finishSolve, forwardBranches, solveTrunk, startSolve } from "./solve";
export { takeBytes } from "./state";
export { analyse } from "./symbolic/analysis";
