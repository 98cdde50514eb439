import { existsSync, mkdirSync, rmSync } from "node:fs";
import { join } from "node:path";
import type { Engine, EngineState } from "../engine/engine.js";
import { InputError } from "../engine/errors.js";
import { checkpointPieces, readCheckpoint } from "../formats/checkpoint.js";
import { sampleOf } from "../scene/sample.js";
import type { Simulation } from "../scene/simulation.js";
import { replaceFile, sourceIfPresent } from "./disk.js";
import { hasCheckpoint, NAMES } from "./folder.js";
import type { RecorderState } from "./recorder.js";
import type { Schedule } from "./schedule.js";

/** What never changes during a run. */
export interface Plan {
  simulation: Simulation;
  schedule: Schedule;
  /** The copies of the inputs, relative to the run folder. */
  inputs: string[];
}

/** What the time loop carries over a resume. */
export interface LoopState {
  /** The number of the next output in the schedule. */
  nextOutput: number;
  cpuSeconds: number;
  wallSeconds: number;
  warnings: string[];
}

export interface Checkpoint {
  engine: EngineState;
  recorder: RecorderState;
  loop: LoopState;
}

const START_AGAIN = `Restore the file from a copy, or run ${NAMES.inputs}/scene.yaml again.`;

function read<T>(folder: string, name: string): T | undefined {
  const path = join(folder, name);
  const source = sourceIfPresent(path);
  return (
    source &&
    (readCheckpoint(source, path, name === NAMES.simulation ? { rows: true } : { streams: true }) as T | undefined)
  );
}

export function savePlan(folder: string, plan: Plan): void {
  mkdirSync(join(folder, NAMES.checkpoint), { recursive: true });
  replaceFile(join(folder, NAMES.simulation), checkpointPieces(plan));
}

export function saveCheckpoint(folder: string, checkpoint: Checkpoint): void {
  replaceFile(join(folder, NAMES.latest), checkpointPieces(checkpoint), join(folder, NAMES.previous));
}

/** Does nothing unless the run has loaded a periodic cell. */
export function saveSample(folder: string, simulation: Simulation, engine: Engine): void {
  const sample = sampleOf(simulation, () => engine.save("loan"));
  if (sample) replaceFile(join(folder, NAMES.sample), checkpointPieces(sample));
}

export function requireCheckpoint(folder: string): void {
  if (hasCheckpoint(folder)) return;
  throw new InputError(
    existsSync(folder) ? "there is no checkpoint here." : "there is no such folder.",
    "Name the folder that `grainworks run` wrote. A run that stopped before its first checkpoint must be run again.",
    { file: folder },
  );
}

/** The newest checkpoint that is intact. The engine's arrays are streams from its file, which hold until the next save. */
export function loadCheckpoint(folder: string): { plan: Plan; checkpoint: Checkpoint } {
  const plan = read<Plan>(folder, NAMES.simulation);
  if (!plan)
    throw new InputError("the file is missing or damaged.", START_AGAIN, { file: join(folder, NAMES.simulation) });
  const latest = read<Checkpoint>(folder, NAMES.latest);
  if (latest) return { plan, checkpoint: latest };

  const file = join(folder, NAMES.latest);
  const checkpoint = read<Checkpoint>(folder, NAMES.previous);
  if (!checkpoint)
    throw new InputError("the checkpoint is damaged, and no earlier one is intact.", START_AGAIN, { file });
  checkpoint.loop.warnings.push(
    "The newest checkpoint was damaged or missing, so the run went on from the one before.",
  );
  // The next save must not move a damaged file over the intact one.
  rmSync(file, { force: true });
  return { plan, checkpoint };
}
