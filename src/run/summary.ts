import type { Choice, TestResult } from "../engine/engine.js";

export const SUMMARY_FORMAT = 1;

/** What summary.json holds. Until a run ends, it describes the last checkpoint, as `interrupted`. */
export interface Summary {
  program: "grainworks";
  /** Of this file's layout. */
  format: number;
  /** Of the package. */
  version: string;
  status: "finished" | "interrupted" | "failed";
  /** Why a failed run stopped. */
  error?: string;
  /** [s] */
  time: number;
  steps: number;
  /** The last time step [s]. */
  step: number;
  grains: number;
  /** Taken out by outlets. */
  removed: number;
  lost: number;
  /** Inside the bed; null where the grains form none. */
  porosity: number | null;
  /** For each shear test on a periodic cell. */
  tests?: TestResult[];
  /** Of each rank, where there are several. */
  threads: number;
  /** Among which the grains were divided. */
  ranks?: number;
  /** Of all threads while stepping, added up over resumes. */
  cpu_seconds: number;
  /** By the clock while stepping, added up over resumes. */
  wall_seconds: number;
  warnings: string[];
  /** All that the program decided, and why. */
  choices: Record<string, Choice>;
  /** The copies of the inputs, relative to the run folder. The scene comes first. */
  inputs: string[];
}

/** A flow that was solved for its steady state, and so took no time. */
export const isSteadyFlow = ({ status, time, choices }: Summary): boolean =>
  status === "finished" && time === 0 && choices?.["fluid.unknowns"] !== undefined;
