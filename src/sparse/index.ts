export { NotFiniteError, SingularMatrixError } from "./errors.js";
export {
  LinearSolver,
  type SolveOptions,
  type SolveReport,
  type SolverKind,
  type SolverOptions,
  type SolverState,
} from "./linear-solver.js";
export { type Cliques, entryOf, multiply, patternOfCliques, type SparseMatrix, type SparsePattern } from "./matrix.js";
export { EMBEDDED_MEMORY_LIMIT, estimateMemory } from "./memory-estimate.js";
export { requireMumps } from "./mumps/instance.js";
