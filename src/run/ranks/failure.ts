import type { Ranks } from "../../compute/mpi/ranks.js";
import { RunError } from "../../engine/errors.js";

/** How long a rank that has met a fault waits for the others to meet it too [s]. */
const PATIENCE = 5;

const verdicts = new WeakMap<Ranks, boolean>();

/** After a fault: whether every rank has met one, so that they may still work together. */
export function failedTogether(ranks: Ranks): boolean {
  const verdict = verdicts.get(ranks) ?? ranks.haveAllFailed(PATIENCE);
  verdicts.set(ranks, verdict);
  return verdict;
}

/** For a fault that a rank meets alone while all are winding up after another. */
export function failAlone(ranks: Ranks): void {
  verdicts.set(ranks, false);
}

/** What the other ranks throw when the first has met a fault in work that it does for all. */
export class FirstRankFailed extends RunError {
  constructor() {
    super("The first rank has stopped.", "Read its message.");
  }
}
