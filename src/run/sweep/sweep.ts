// Many runs of one scene.
import { rmdirSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import { InputError } from "../../engine/errors.js";
import type { SceneOptions, SceneSource } from "../../scene/load.js";
import { numberIn } from "../../scene/units.js";
import { tryWriting } from "../disk.js";
import { inFolder } from "../lock.js";
import { type ResumeOptions, threadCount } from "../options.js";
import { collect, type SweepResult } from "./collect.js";
import { deleteSweep, isSweep, readPlan, settleSweep } from "./folder.js";
import { runLocally } from "./local.js";
import { checkRunCount, combinations, type Design, membersOf, planSweep, type SweepPlan, valueText } from "./plan.js";
import { type Standing, standingOf } from "./results.js";
import { isQueued, requireSlurm, submit } from "./slurm.js";

export interface RunEnd extends Standing {
  number: number;
  /** Of the runs that were left to do: those that have ended, and all. */
  ended: number;
  total: number;
}

/** Where and how the runs are done. */
export interface BatchOptions extends Pick<ResumeOptions, "signal" | "onWarning"> {
  /** The cores for all the runs together; those available unless given. */
  threads?: number;
  /** Submits the runs to Slurm, with these options for sbatch. */
  slurm?: boolean | string[];
  /** Not called under Slurm. */
  onRunEnd?: (end: RunEnd) => void;
}

export interface SweepOptions extends BatchOptions, SceneOptions {
  /** The sweep's folder. If it holds the same sweep, that goes on. */
  out: string;
  /** Values by their dotted paths. Every combination is run. */
  vary?: Record<string, unknown[]>;
  /** The runs of each combination, with seeds that count up from the scene's; 1 unless given. */
  seeds?: number;
  /** Replace a sweep that is already there. */
  force?: boolean;
}

/** Slurm is asked again after a time that doubles from the first of these to the second [ms]. */
const PATIENCE = [1000, 30_000];

/** Refuses, before anything is written, options that cannot be followed. */
export function checkBatch(options: BatchOptions): void {
  threadCount(options);
  if (!options.slurm) return;
  if (options.threads !== undefined)
    throw new InputError(
      "--threads counts this machine's cores, and the runs go to Slurm.",
      "Give each run its cores as in --sbatch=--cpus-per-task=4, or `resume` with --no-slurm.",
    );
  requireSlurm();
}

function refuseQueued(folder: string): void {
  if (isSweep(folder) && isQueued(readPlan(folder)))
    throw new InputError("Slurm still has jobs of this sweep.", "Cancel them first, with scancel.", { file: folder });
}

/** Removes what sweeps wrote in these folders. */
export async function removeSweeps(folders: string[]): Promise<void> {
  const sweeps = folders.filter(isSweep);
  for (const folder of sweeps) refuseQueued(folder);
  for (const folder of sweeps) {
    await inFolder(folder, async () => deleteSweep(folder));
    tryWriting(() => rmdirSync(folder));
  }
}

/** A Slurm that does not answer must not keep the runs from this machine. Each run's folder has its lock. */
function isSurelyQueued(plan: SweepPlan): boolean {
  try {
    return isQueued(plan);
  } catch (error) {
    if (error instanceof InputError) return false;
    throw error;
  }
}

async function carryOut(folder: string, plan: SweepPlan, options: BatchOptions): Promise<SweepResult> {
  const { slurm, signal, onRunEnd } = options;
  if (slurm === false ? isSurelyQueued(plan) : isQueued(plan)) return { ...collect(folder), status: "submitted" };
  const left = membersOf(plan).filter(
    (member) =>
      !plan.cases[member.caseIndex].refusal &&
      !["finished", "running"].includes(standingOf(folder, plan, member).status),
  );
  if (slurm && left.length > 0) {
    const { runs } = collect(folder);
    submit(folder, plan, left, Array.isArray(slurm) ? slurm : (plan.slurm?.options ?? []));
    return { status: "submitted", runs };
  }
  let ended = 0;
  await runLocally(folder, plan, left, {
    threads: threadCount(options),
    signal,
    onEnd: ({ number }, standing) => onRunEnd?.({ number, ...standing, ended: ++ended, total: left.length }),
  });
  return collect(folder);
}

/** Runs the cases of any design. */
export async function runDesign(
  scene: SceneSource,
  design: Design,
  options: BatchOptions & Pick<SweepOptions, "out" | "force">,
): Promise<SweepResult> {
  const { out, force = false, onWarning } = options;
  if (!out) throw new InputError("A sweep needs a folder.", "Name one as `out`.");
  checkBatch(options);
  const planned = planSweep(scene, design);
  if (force) refuseQueued(out);
  return inFolder(out, () => {
    const plan = settleSweep(out, planned, force);
    for (const warning of planned.warnings) onWarning?.(warning);
    return carryOut(out, plan, options);
  });
}

function checkValues(key: string, values: unknown[], { onWarning }: BatchOptions): void {
  const place = { file: "--vary", key };
  if (!Array.isArray(values) || values.length === 0) throw new InputError("it has no values.", "List some.", place);
  const texts = values.map(valueText);
  const twice = new Set(texts).size < texts.length && texts.find((text, index) => texts.indexOf(text) !== index);
  if (twice)
    throw new InputError(
      `the value ${twice} is given twice.`,
      "Commas part the values, so write decimals with a point. To repeat runs, add --seeds.",
      place,
    );
  const bare = values.find((value) => typeof value === "number" && value !== 0);
  const withUnit = values.find((value) => typeof value === "string" && numberIn(value) && Number.isNaN(Number(value)));
  if (bare && withUnit)
    onWarning?.(`Of the values of ${key}, ${bare} is in SI: the unit of ${withUnit} does not carry over.`);
}

/** Runs a scene with every combination of some values. A run that fails does not stop the others. */
export async function sweep(scene: SceneSource, options: SweepOptions): Promise<SweepResult> {
  const { vary = {}, seeds = 1, set, solver } = options;
  if (!Number.isInteger(seeds) || seeds < 1)
    throw new InputError("The number of seeds must be a whole number, 1 or more.", "Leave it out for one.");
  if (seeds > 1 && "seed" in vary)
    throw new InputError("The seeds are both counted and listed.", "Give either --seeds or --vary seed=….");
  for (const [key, values] of Object.entries(vary)) checkValues(key, values, options);
  const lists = Object.values(vary);
  checkRunCount(lists.reduce((count, list) => count * list.length, seeds));
  return runDesign(scene, { keys: Object.keys(vary), rows: combinations(lists), seeds, set, solver }, options);
}

/** Does the runs that have not finished, each from its checkpoint. They go to Slurm if they did before, unless `slurm` is false. */
export async function resumeSweep(folder: string, options: BatchOptions = {}): Promise<SweepResult> {
  const plan = readPlan(folder);
  const batch = { ...options, slurm: options.slurm ?? plan.slurm?.options };
  if (batch.slurm && options.threads !== undefined) checkBatch(batch);
  return inFolder(folder, () => carryOut(folder, plan, batch));
}

/** Until Slurm has no job of the sweep left, or the signal comes. */
export async function awaitSweep(folder: string, signal?: AbortSignal): Promise<SweepResult> {
  const plan = readPlan(folder);
  for (let pause = PATIENCE[0]; !signal?.aborted && isQueued(plan); pause = Math.min(2 * pause, PATIENCE[1]))
    await sleep(pause, undefined, { signal }).catch(() => {});
  return collect(folder);
}

/** Writes a sweep's tables and report from its runs as they stand, and starts none. */
export function collectSweep(folder: string): SweepResult {
  const result = collect(folder);
  return result.status === "interrupted" && isQueued(readPlan(folder)) ? { ...result, status: "submitted" } : result;
}
