/** What the embedded solver can hold [bytes]. */
export const EMBEDDED_MEMORY_LIMIT = 2 ** 32;

/** The solver's memory [bytes] for this many Taylor–Hood unknowns on a plane mesh, before there is a mesh. */
export function estimateMemory(unknowns: number): number {
  return 150 * unknowns * Math.log2(Math.max(unknowns, 2));
}
