import { availableParallelism, cpus } from "node:os";
import type { Ranks } from "../compute/mpi/ranks.js";
import { InputError } from "../engine/errors.js";
import type { SceneOptions } from "../scene/load.js";

export interface Progress {
  /** From 0 to 1. An estimate where a stage ends by a condition. */
  fraction: number;
  /** [s] */
  time: number;
  steps: number;
}

export interface ResumeOptions {
  /** The available cores unless given. The results do not depend on it. */
  threads?: number;
  /** Of a flow's sparse systems. A resumed run keeps its own unless one is given. */
  solver?: SceneOptions["solver"];
  /** The processes that share the run, each of which makes the same call. The command sets it under `mpirun`. */
  ranks?: Ranks;
  /** Stops the run at a checkpoint, with the status `interrupted`. */
  signal?: AbortSignal;
  /** Called once before anything is written, and then many times a second. */
  onProgress?: (progress: Progress) => void;
  onWarning?: (warning: string) => void;
}

export interface RunOptions extends ResumeOptions, SceneOptions {
  /** The run folder. */
  out: string;
  /** Replace a run that is already there. */
  force?: boolean;
}

const MAX_THREADS = 256;

/** A rank takes the cores that `mpirun` has bound it to, but no more than its share of the machine's. */
function ownCores(ranks?: Ranks): number {
  const share = ranks ? Math.max(Math.floor(cpus().length / ranks.sizeHere), 1) : MAX_THREADS;
  return Math.min(availableParallelism(), share, MAX_THREADS);
}

export function threadCount({ ranks, threads = ownCores(ranks) }: ResumeOptions): number {
  if (Number.isInteger(threads) && threads >= 1 && threads <= MAX_THREADS) return threads;
  throw new InputError(
    `The number of threads must be a whole number from 1 to ${MAX_THREADS}.`,
    "Leave it out to use every core.",
  );
}
