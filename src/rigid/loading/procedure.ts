import type { Choice, Outcome } from "../../engine/engine.js";
import type { Clock } from "../clock.js";
import type { Census } from "../generated/kernels.js";
import type { System } from "../host/system.js";
import type { RigidStage } from "../setup.js";

/** What the engine lends to a procedure. */
export interface Bench {
  system: System;
  /** The procedure sets the step, and counts the steps that it takes. */
  clock: Clock;
  warn(warning: string): void;
  choose(name: string, choice: Choice): void;
  /** Throws a RunError if the run has gone unstable, and warns of large overlaps. */
  vouchFor(census: Census): void;
}

/** A milestone gets a row and a frame, and so does the end of a stage. Each needs at least one step since the last. */
export type Headway = "busy" | "milestone" | "done";

/** Takes over the stages that load a cell of grains. One lives for the whole run, so it may carry state between them. */
export interface Procedure {
  /** Of the stage in hand, from 0 to 1. */
  readonly progress: number;
  leads(stage: RigidStage): boolean;
  /** Not called again on a resume. */
  begin(stage: RigidStage): void;
  /** Takes from 1 to `most` steps. Where it pauses must change no result. */
  advance(most: number): Headway;
  /** Its columns of series.csv, which stay the same in every stage, its own or not. */
  columns(): Record<string, number>;
  /** What it knows better than the engine, for the summary. */
  outcome?(): Partial<Outcome>;
  /** Its arrays of the checkpoint, under names that no other part uses. */
  save(): Record<string, Float64Array>;
  /** In place of a start from the scene's grains: comes after the system has been restored from a stored sample. */
  adopt?(arrays: Record<string, Float64Array>): void;
  /** Comes after the system has been restored. */
  restore(arrays: Record<string, Float64Array>): void;
}
