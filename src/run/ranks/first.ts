// Work on the run folder that one rank does for all.
import type { Ranks } from "../../compute/mpi/ranks.js";
import { fromFirst } from "../../compute/mpi/talk.js";
import { InputError, RunError } from "../../engine/errors.js";
import { isSystemError } from "../disk.js";
import { inFolder } from "../lock.js";
import { FirstRankFailed } from "./failure.js";

/** The first rank does the work while the others sleep. All get its result, which JSON must be able to hold, or all fail. */
export function byFirst<Result>(ranks: Ranks, work: () => Result): Result {
  if (ranks.size === 1) return work();
  let outcome: { result: Result } | undefined;
  let fault: unknown;
  try {
    if (ranks.rank === 0) outcome = { result: work() };
  } catch (error) {
    if (!(error instanceof InputError || error instanceof RunError || isSystemError(error))) throw error;
    fault = error;
  }
  ranks.rest();
  const told = fromFirst(ranks, outcome ?? null);
  if (!told) throw fault ?? new FirstRankFailed();
  return told.result;
}

/** The first rank holds the folder for all. */
export async function inSharedFolder<Result>(
  ranks: Ranks,
  folder: string,
  work: () => Promise<Result>,
): Promise<Result> {
  let hasBegun = false;
  function begin(): Promise<Result> {
    hasBegun = true;
    byFirst(ranks, () => {});
    return work();
  }
  if (ranks.rank > 0) return begin();
  return inFolder(folder, begin).catch((error: unknown) => {
    const fail = (): never => {
      throw error;
    };
    return hasBegun ? fail() : byFirst(ranks, fail);
  });
}
