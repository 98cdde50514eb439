// One run of a sweep, as a process of its own does it.
import { rmSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import { InputError } from "../../engine/errors.js";
import { SceneDocument } from "../../scene/source/document.js";
import { SCENE_COPY } from "../../scene/source/inputs.js";
import { replaceFile, tryWriting } from "../disk.js";
import { hasCheckpoint, readSummary } from "../folder.js";
import type { ResumeOptions } from "../options.js";
import { resume, run } from "../run.js";
import type { Summary } from "../summary.js";
import { caseFolder, faultFile, readPlan, runFolder } from "./folder.js";
import { type Member, membersOf } from "./plan.js";

/** The program and the first argument that start the `grainworks` command. */
export const ownCommand = (): [string, string] => [
  process.execPath,
  join(dirname(createRequire(import.meta.url).resolve("#package")), "dist", "src", "cli", "main.js"),
];

export const sceneOf = (folder: string, { caseIndex }: Member): string =>
  join(caseFolder(folder, caseIndex), SCENE_COPY);

export const seedOf = (folder: string, member: Member): number =>
  Number(SceneDocument.fromFile(sceneOf(folder, member)).get(["seed"]) ?? 0) + member.repeat;

export const noteFault = (folder: string, member: Member, fault: string): void =>
  tryWriting(() => replaceFile(faultFile(folder, member), `${fault}\n`));

export function memberOf(folder: string, number: number): Member {
  const members = membersOf(readPlan(folder));
  if (members[number - 1]) return members[number - 1];
  throw new InputError(`the sweep has no run ${number}.`, `Give a number from 1 to ${members.length}.`, {
    file: folder,
  });
}

/** Starts a run or goes on with it. One that has finished is left alone. */
export async function runMember(folder: string, member: Member, options: ResumeOptions): Promise<Summary> {
  const plan = readPlan(folder);
  const { refusal } = plan.cases[member.caseIndex];
  if (refusal) throw new InputError(`the scene of run ${member.number} was refused.`, refusal, { file: folder });
  const out = runFolder(folder, member);
  const summary = readSummary(out);
  if (summary?.status === "finished") return summary;
  rmSync(faultFile(folder, member), { force: true });
  try {
    if (hasCheckpoint(out)) return await resume(out, options);
    const set = member.repeat > 0 ? { seed: seedOf(folder, member) } : {};
    const solver = options.solver ?? plan.solver;
    return await run(sceneOf(folder, member), { ...options, out, set, solver, force: true });
  } catch (error) {
    noteFault(folder, member, error instanceof Error ? error.message : String(error));
    throw error;
  }
}
