import { joinRanks } from "../compute/mpi/open-mpi.js";
import type { Ranks } from "../compute/mpi/ranks.js";
import { InputError, RunError } from "../engine/errors.js";
import { failedTogether } from "../run/ranks/failure.js";
import { EXIT } from "./exit.js";
import { printable } from "./text.js";

/**
 * Does the work, with the job's ranks if `mpirun` started it. A fault that all ranks meet is told once, by the first.
 * One that a rank meets alone ends the job, since the others would wait for it for ever.
 */
export async function onEveryRank(work: (ranks?: Ranks) => Promise<void>): Promise<void> {
  const ranks = joinRanks();
  if (!ranks) return work();
  try {
    await work(ranks);
  } catch (error) {
    const isKnown = error instanceof InputError || error instanceof RunError;
    const status = error instanceof InputError ? EXIT.refused : EXIT.failed;
    const isShared = isKnown && failedTogether(ranks);
    if (!isShared || ranks.rank === 0)
      console.error(`error${isShared ? "" : ` on rank ${ranks.rank}`}:`, isKnown ? printable(error.message) : error);
    if (!isShared) ranks.abort(status);
    if (ranks.rank === 0) process.exitCode = status;
  }
  // `mpirun` ends the others as soon as one rank exits with a fault, and the first may have more to write.
  ranks.rest();
  ranks.finalize();
}
