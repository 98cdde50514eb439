/** What the embedded solver can hold [bytes]. */
export const EMBEDDED_MEMORY_LIMIT = 2 ** 32;

/** For each unknown: the matrix, its analysis and the fronts; and the factors, for each doubling of the unknowns. */
const BYTES = { fixed: 550, perDoubling: 80 };
const LEAST_BYTES = 2 ** 21;

/**
 * The solver's memory [bytes] for this many Taylor–Hood unknowns, before there is a mesh. It is that of
 * quadrilaterals on a square, which fill in most: nested dissection of a plane mesh leaves n log n entries.
 */
export function estimateMemory(unknowns: number): number {
  return LEAST_BYTES + unknowns * (BYTES.fixed + BYTES.perDoubling * Math.log2(Math.max(unknowns, 1)));
}
