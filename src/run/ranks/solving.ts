// A scene with a fluid or soft grains runs on the first rank, and all ranks share its solves through the parallel MUMPS.
import type { Ranks } from "../../compute/mpi/ranks.js";
import { fromFirst } from "../../compute/mpi/talk.js";
import { InputError, RunError } from "../../engine/errors.js";
import { dismissCrew, formCrew, requireMumps, serveMumps } from "../../sparse/index.js";
import type { Summary } from "../summary.js";

type Ending = { summary: Summary } | { isRefused: boolean };

async function lead(ranks: Ranks, work: () => Promise<Summary>): Promise<Summary> {
  const end = (ending: Ending): void => {
    dismissCrew();
    fromFirst(ranks, ending);
  };
  const summary = await work().catch((error: unknown) => {
    end({ isRefused: error instanceof InputError });
    throw error;
  });
  end({ summary });
  return summary;
}

function follow(ranks: Ranks): Summary {
  serveMumps(ranks);
  dismissCrew();
  const ending = fromFirst<Ending>(ranks, undefined);
  if ("summary" in ending) return ending.summary;
  throw new (ending.isRefused ? InputError : RunError)("The first rank has stopped.", "Read its message.");
}

/** Every rank calls it, and `work` is the whole run, as one process does it. */
export async function withSolvingRanks(ranks: Ranks, work: () => Promise<Summary>): Promise<Summary> {
  formCrew(ranks);
  requireMumps();
  return ranks.rank === 0 ? lead(ranks, work) : follow(ranks);
}
