// What a solver needs for Taylor–Hood unknowns, before there is a mesh. The figures are those of quadrilaterals on a
// square, which fill in most: nested dissection of a plane mesh leaves n log n entries.
import type { SolverKind } from "./factors.js";

/** What the kernels can address [bytes]. */
export const KERNEL_MEMORY = 2 ** 32;

/** For each unknown: the matrix, its analysis and the fronts; and the factors, for each doubling of the unknowns. */
const BYTES = { embedded: { fixed: 330, perDoubling: 96 }, mumps: { fixed: 0, perDoubling: 225 } };
/** For each unknown, of the matrix and its analysis, which lie in the kernels' memory under MUMPS too. */
const ANALYSIS_BYTES = 860;
const LEAST_BYTES = 2 ** 21;

/** [bytes] */
export function estimateMemory(unknowns: number, kind: SolverKind = "embedded"): number {
  const { fixed, perDoubling } = BYTES[kind];
  return LEAST_BYTES + unknowns * (fixed + perDoubling * Math.log2(Math.max(unknowns, 1)));
}

/** On a machine with memory enough. */
export const canHold = (unknowns: number, kind: SolverKind): boolean =>
  (kind === "embedded" ? estimateMemory(unknowns) : ANALYSIS_BYTES * unknowns) <= KERNEL_MEMORY;
