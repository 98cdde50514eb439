export { NotFiniteError, SingularMatrixError } from "./errors.js";
export type { SolverKind } from "./factors.js";
export {
  LinearSolver,
  type SolveOptions,
  type SolveReport,
  type SolverOptions,
  type SolverState,
} from "./linear-solver.js";
export { type Cliques, entryOf, multiply, patternOfCliques, type SparseMatrix, type SparsePattern } from "./matrix.js";
export { canHold, estimateMemory } from "./memory-estimate.js";
export { dismissCrew, formCrew, mumpsCrew } from "./mumps/crew.js";
export { requireMumps, serveMumps } from "./mumps/instance.js";
