import type { Ranks } from "../../compute/mpi/ranks.js";
import { InputError } from "../../engine/errors.js";
import type { Summary } from "../summary.js";

/** For a scene with a fluid or soft grains. Every rank calls it, and `work` is the whole run, as one process does it. */
export async function withSolvingRanks(_ranks: Ranks, _work: () => Promise<Summary>): Promise<Summary> {
  throw new InputError("Only rigid grains are divided among ranks.", "Run this scene without `mpirun`.");
}
