import { existsSync, mkdirSync, rmSync } from "node:fs";
import { dirname, join } from "node:path";
import { ALONE, type Ranks } from "../compute/mpi/ranks.js";
import type { Engine, EngineState } from "../engine/engine.js";
import { InputError } from "../engine/errors.js";
import { joinedNumbers, type Numbers } from "../engine/numbers.js";
import { checkpointPieces, MOST_DOUBLES, NewerFormat, type Reading, readCheckpoint } from "../formats/checkpoint.js";
import { PIECES } from "../rigid/host/snapshot.js";
import { sampleOf } from "../scene/sample.js";
import type { Simulation } from "../scene/simulation.js";
import { sourceIfPresent } from "../scene/source/file-source.js";
import { replaceFile } from "./disk.js";
import { dropPieces, hasCheckpoint, NAMES, pieceFile, pieceSerials } from "./folder.js";
import { byFirst } from "./ranks/first.js";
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
  /** Where ranks wrote it: the number of the folder that has their pieces of the long arrays, and how many there are. */
  pieces?: { serial: number; count: number };
}

const START_AGAIN = `Restore the file from a copy, or run ${NAMES.inputs}/scene.yaml again.`;

type Arrays = EngineState["arrays"];

function read<T>(path: string, how: Reading = { streams: true }): T | undefined {
  const source = sourceIfPresent(path);
  return source && (readCheckpoint(source, path, how) as T | undefined);
}

/** With the ranks' pieces joined. Undefined if any part of it is damaged. */
function readWhole(folder: string, name: string): Checkpoint | undefined {
  const checkpoint = read<Checkpoint>(join(folder, name));
  if (!checkpoint?.engine || !checkpoint.recorder || !checkpoint.loop) return undefined;
  if (!checkpoint.pieces) return checkpoint;
  const { serial, count } = checkpoint.pieces;
  const pieces = Array.from({ length: count }, (_, rank) => read<Arrays>(pieceFile(folder, serial, rank)));
  if (!pieces.every((piece) => piece !== undefined)) return undefined;
  for (const key of Object.keys(pieces[0]))
    checkpoint.engine.arrays[key] = joinedNumbers(pieces.map((piece) => piece[key]));
  return checkpoint;
}

export function savePlan(folder: string, plan: Plan): void {
  mkdirSync(join(folder, NAMES.checkpoint), { recursive: true });
  replaceFile(join(folder, NAMES.simulation), checkpointPieces(plan));
}

/** Each rank writes its piece. Returns what is left for the first to write, once all the pieces are safe. */
function savePieces(folder: string, checkpoint: Checkpoint, ranks: Ranks): Checkpoint {
  const serial = byFirst(ranks, () => {
    const next = Math.max(0, ...pieceSerials(folder)) + 1;
    mkdirSync(dirname(pieceFile(folder, next, 0)));
    return next;
  });
  const { pieces = [], arrays, ...engine } = checkpoint.engine;
  const part = (isPiece: boolean): Record<string, Numbers> =>
    Object.fromEntries(Object.entries(arrays).filter(([name]) => pieces.includes(name) === isPiece));
  replaceFile(pieceFile(folder, serial, ranks.rank), checkpointPieces(part(true)));
  ranks.rest();
  return { ...checkpoint, engine: { ...engine, arrays: part(false) }, pieces: { serial, count: ranks.size } };
}

/** Returns the serial of its pieces, if it has any. `earlier` is that of the checkpoint that it follows. */
export function saveCheckpoint(folder: string, whole: Checkpoint, ranks: Ranks, earlier?: number): number | undefined {
  const checkpoint = ranks.size > 1 ? savePieces(folder, whole, ranks) : whole;
  const serial = checkpoint.pieces?.serial;
  byFirst(ranks, () => {
    replaceFile(join(folder, NAMES.latest), checkpointPieces(checkpoint), join(folder, NAMES.previous));
    dropPieces(folder, [serial, earlier]);
  });
  return serial;
}

/** Comes after the last checkpoint. Does nothing unless the run has loaded a periodic cell. Returns warnings. */
export function saveSample(folder: string, simulation: Simulation, engine: Engine, ranks: Ranks): string[] {
  return byFirst(ranks, () => {
    const sample = sampleOf(simulation, () => (ranks.size > 1 ? loadState(folder).engine : engine.save("loan")));
    if (Object.values(sample?.state ?? {}).some(({ length }) => length > MOST_DOUBLES))
      return [`The sample is too large for one file, so there is no ${NAMES.sample}.`];
    if (sample) replaceFile(join(folder, NAMES.sample), checkpointPieces(sample));
    return [];
  });
}

export function requireCheckpoint(folder: string): void {
  if (hasCheckpoint(folder)) return;
  throw new InputError(
    existsSync(folder) ? "there is no checkpoint here." : "there is no such folder.",
    "Name the folder that `grainworks run` wrote. A run that stopped before its first checkpoint must be run again.",
    { file: folder },
  );
}

/** One of many ranks leaves the scene's grains in the file. */
export function loadPlan(folder: string, ranks: Ranks = ALONE): Plan {
  const file = join(folder, NAMES.simulation);
  const plan = read<Plan>(file, { rows: true, unheld: ranks.size > 1 ? PIECES : [] });
  if (!plan?.simulation) throw new InputError("the file is missing or damaged.", START_AGAIN, { file });
  return plan;
}

export const loadCheckpoint = (folder: string): { plan: Plan; checkpoint: Checkpoint } => ({
  plan: loadPlan(folder),
  checkpoint: loadState(folder),
});

/** A newer version's progress is never dropped unasked. */
function readLatest(folder: string): Checkpoint | undefined {
  try {
    return readWhole(folder, NAMES.latest);
  } catch (error) {
    if (!(error instanceof NewerFormat) || !canRead(folder, NAMES.previous)) throw error;
    const offer = "Or move this file away and resume again, to go on from the checkpoint before it.";
    throw new InputError(error.reason, `${error.remedy} ${offer}`, error.place);
  }
}

function canRead(folder: string, name: string): boolean {
  try {
    return readWhole(folder, name) !== undefined;
  } catch (error) {
    if (error instanceof NewerFormat) return false;
    throw error;
  }
}

function newestIntact(folder: string): { name: string; checkpoint: Checkpoint } {
  const latest = readLatest(folder);
  if (latest) return { name: NAMES.latest, checkpoint: latest };

  const file = join(folder, NAMES.latest);
  const checkpoint = readWhole(folder, NAMES.previous);
  if (!checkpoint)
    throw new InputError("the checkpoint is damaged, and no earlier one is intact.", START_AGAIN, { file });
  // The next save must not move a damaged file over the intact one.
  rmSync(file, { force: true });
  return { name: NAMES.previous, checkpoint };
}

/**
 * The newest checkpoint that is intact, as the first rank finds it. The engine's arrays are streams from its files,
 * which hold until the next save.
 */
export function loadState(folder: string, ranks: Ranks = ALONE): Checkpoint {
  let found: ReturnType<typeof newestIntact> | undefined;
  const name = byFirst(ranks, () => {
    found = newestIntact(folder);
    return found.name;
  });
  const checkpoint = found?.checkpoint ?? readWhole(folder, name);
  if (!checkpoint) {
    const remedy = "Check that every machine sees the same run folder.";
    throw new InputError("this rank cannot read the checkpoint that the first has.", remedy, {
      file: join(folder, name),
    });
  }
  if (name === NAMES.previous)
    checkpoint.loop.warnings.push(
      "The newest checkpoint was damaged or missing, so the run went on from the one before.",
    );
  return checkpoint;
}
