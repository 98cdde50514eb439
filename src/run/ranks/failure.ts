import type { Ranks } from "../../compute/mpi/ranks.js";

/** How long a rank that has met a fault waits for the others to meet it too [s]. */
const PATIENCE = 5;

const verdicts = new WeakMap<Ranks, boolean>();

/** After a fault: whether every rank has met one, so that they may still work together. */
export function failedTogether(ranks: Ranks): boolean {
  const verdict = verdicts.get(ranks) ?? ranks.haveAllFailed(PATIENCE);
  verdicts.set(ranks, verdict);
  return verdict;
}
