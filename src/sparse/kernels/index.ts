export { joinAs } from "./numeric/desk";
export { factorise, finishFactors, plannedBytes, prepareFactors, workingBytes } from "./numeric/factorisation";
export { equilibrate } from "./scaling";
export { backwardBranches, finishSolve, forwardBranches, solveTrunk, startSolve } from "./solve";
export { takeBytes } from "./state";
export { analyse } from "./symbolic/analysis";
