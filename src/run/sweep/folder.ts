// A sweep's folder.
import { existsSync, mkdirSync, readdirSync, readFileSync, rmdirSync, rmSync } from "node:fs";
import { join } from "node:path";
import { InputError } from "../../engine/errors.js";
import { decodeText } from "../../formats/text.js";
import { replaceFile, tryWriting } from "../disk.js";
import { clearFolder, NAMES, resumeCommand } from "../folder.js";
import { isLocked } from "../lock.js";
import { isWholePlan, type Member, membersOf, type PlannedSweep, SWEEP_FORMAT, type SweepPlan } from "./plan.js";

export const SWEEP_NAMES = {
  plan: "sweep.json",
  table: "sweep.csv",
  spreads: "spreads.csv",
  report: NAMES.report,
  scenes: "scenes",
  runs: "runs",
  logs: "logs",
  job: "job.sh",
  jobLog: "logs/slurm.txt",
} as const;

export const OTHER_SWEEP = "this folder holds another sweep.";

const numbered = (number: number): string => String(number).padStart(4, "0");

export const caseFolder = (folder: string, caseIndex: number): string =>
  join(folder, SWEEP_NAMES.scenes, numbered(caseIndex + 1));
export const runFolder = (folder: string, { number }: Member): string =>
  join(folder, SWEEP_NAMES.runs, numbered(number));
/** All that a run printed. */
export const logFile = (folder: string, { number }: Member): string =>
  join(folder, SWEEP_NAMES.logs, `${numbered(number)}.txt`);
/** Why a run ended, if its own summary could not say. */
export const faultFile = (folder: string, { number }: Member): string =>
  join(folder, SWEEP_NAMES.logs, `${numbered(number)}.fault.txt`);

export const isSweep = (folder: string): boolean => existsSync(join(folder, SWEEP_NAMES.plan));

export function readPlan(folder: string): SweepPlan {
  const file = join(folder, SWEEP_NAMES.plan);
  if (!isSweep(folder))
    throw new InputError("this folder holds no sweep.", "Name one that `grainworks sweep` wrote.", { file: folder });
  let plan: SweepPlan | undefined;
  try {
    plan = JSON.parse(decodeText(readFileSync(file)));
  } catch {}
  if (plan?.program === "grainworks" && typeof plan.format === "number" && plan.format > SWEEP_FORMAT)
    throw new InputError("a newer version of Grainworks wrote this sweep.", "Update Grainworks.", { file });
  if (isWholePlan(plan)) return plan;
  const remedy = "Choose another --out. Any run folders in it can still be resumed one by one.";
  throw new InputError("this file is damaged, or no sweep wrote it.", remedy, { file });
}

export const writePlan = (folder: string, plan: SweepPlan): void =>
  replaceFile(join(folder, SWEEP_NAMES.plan), `${JSON.stringify(plan, null, 2)}\n`);

const essenceOf = ({ keys, cases, seeds }: SweepPlan): string =>
  JSON.stringify([keys, seeds, cases.map(({ values, digest }) => [values, digest])]);

/** Removes what a sweep wrote. Other files in the folders of its runs stay. */
function clearSweep(folder: string, plan: SweepPlan): void {
  const members = membersOf(plan);
  const live = members.map((member) => runFolder(folder, member)).find((run) => existsSync(run) && isLocked(run));
  if (live) throw new InputError("this run is still going.", "Stop it first, or choose another --out.", { file: live });
  for (const member of members) {
    const run = runFolder(folder, member);
    clearFolder(run);
    const left = [join(run, NAMES.simulation), join(run, NAMES.summary), logFile(folder, member)];
    for (const file of [...left, faultFile(folder, member)]) rmSync(file, { force: true });
    for (const name of [NAMES.inputs, NAMES.checkpoint, ""]) tryWriting(() => rmdirSync(join(run, name)));
  }
  for (const index of plan.cases.keys()) rmSync(caseFolder(folder, index), { recursive: true, force: true });
  for (const name of [SWEEP_NAMES.table, SWEEP_NAMES.spreads, SWEEP_NAMES.report])
    rmSync(join(folder, name), { force: true });
}

/** As `clearSweep`, with the plan and any folder that is then empty. */
export function deleteSweep(folder: string): void {
  clearSweep(folder, readPlan(folder));
  const { job, jobLog, scenes, runs, logs, plan } = SWEEP_NAMES;
  for (const name of [job, jobLog]) rmSync(join(folder, name), { force: true });
  for (const name of [scenes, runs, logs]) tryWriting(() => rmdirSync(join(folder, name)));
  rmSync(join(folder, plan));
}

/** Writes a sweep into its folder, or takes up the same one if it is there. Returns the plan that now holds. */
export function settleSweep(folder: string, { plan, inputs }: PlannedSweep, force: boolean): SweepPlan {
  const old = isSweep(folder) ? readPlan(folder) : undefined;
  const ownNames: string[] = [...Object.values(SWEEP_NAMES), NAMES.summary];
  const taken = old ? undefined : readdirSync(folder).find((name) => ownNames.includes(name));
  if (taken)
    throw new InputError(`no sweep wrote the ${taken} in this folder.`, "Choose another --out.", { file: folder });
  if (old && !force && essenceOf(old) !== essenceOf(plan)) {
    const remedy = `Choose another --out, or add --force to replace it. To go on with it: ${resumeCommand(folder)}`;
    throw new InputError(OTHER_SWEEP, remedy, { file: folder });
  }
  if (old && force) clearSweep(folder, old);
  const settled = { ...plan, slurm: force ? undefined : old?.slurm };
  // The plan comes first, so that the same command can finish a folder that was cut short.
  writePlan(folder, settled);
  for (const [index, files] of inputs.entries()) {
    if (files.size > 0) mkdirSync(caseFolder(folder, index), { recursive: true });
    for (const [name, bytes] of files) replaceFile(join(caseFolder(folder, index), name), bytes);
  }
  mkdirSync(join(folder, SWEEP_NAMES.logs), { recursive: true });
  return settled;
}
