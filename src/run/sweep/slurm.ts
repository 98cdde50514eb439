// Hands a sweep to Slurm, as job arrays. No value of the user's is written into the script.
import { spawnSync } from "node:child_process";
import { join, resolve } from "node:path";
import { InputError } from "../../engine/errors.js";
import { replaceFile } from "../disk.js";
import { shellWord } from "../folder.js";
import { SWEEP_NAMES, writePlan } from "./folder.js";
import { ownCommand } from "./member.js";
import type { Member, SweepPlan } from "./plan.js";

/** Slurm's usual MaxArraySize allows no more. */
const LONGEST_ARRAY = 1000;
/** A run is told this long before its time limit, and stops at a checkpoint [s]. */
const NOTICE = 60;

function jobScript(): string {
  const command = ownCommand().map(shellWord).join(" ");
  return `#!/bin/sh
# Runs in the sweep's folder. The arguments are the numbers of runs, and each task of an array takes one.
[ "$#" -gt 0 ] || exec ${command} collect .
shift "$SLURM_ARRAY_TASK_ID"
log=$(printf '${SWEEP_NAMES.logs}/%04d.txt' "$1")
exec ${command} resume . --only "$1" --threads "\${SLURM_CPUS_PER_TASK:-1}" >>"$log" 2>&1
`;
}

/** What the program prints, or an InputError with its complaint. */
function ask(program: string, words: string[], cwd?: string): string {
  const { error, status, stdout, stderr } = spawnSync(program, words, { cwd, encoding: "utf8" });
  if (error)
    throw new InputError(
      `Slurm's ${program} cannot be started (${error.message}).`,
      "Run this where you submit jobs, or leave out --slurm to use this machine's cores.",
    );
  if (status === 0) return stdout;
  throw new InputError(
    `Slurm's ${program} says: ${stderr.trim()}`,
    program === "sbatch"
      ? "Give what your cluster needs as in --sbatch=--partition=short --sbatch=--time=60."
      : "Give the same command when Slurm answers again, or `resume` with --no-slurm.",
  );
}

export const requireSlurm = (): void => void ask("sbatch", ["--version"]);

/** Whether a job of the sweep is waiting or running. Where there is no Slurm, none is. */
export function isQueued({ slurm }: SweepPlan): boolean {
  if (!slurm?.jobs.length || spawnSync("squeue", ["--version"]).error) return false;
  const queued = ask("squeue", ["--noheader", "--all", "--format=%F"]).split(/\s+/);
  return slurm.jobs.some((job) => queued.includes(job));
}

/** Slurm reads %j and the like in the whole of a log's path, unless that has a backslash. */
const literalPath = (path: string): string =>
  path.includes("\\") ? path.replaceAll("\\", "\\\\") : path.replaceAll("%", "%%");

/** Submits the runs, and one job after them that collects the results. The plan keeps the jobs' ids. */
export function submit(folder: string, plan: SweepPlan, members: Member[], options: string[]): void {
  replaceFile(join(folder, SWEEP_NAMES.job), jobScript());
  const jobs: string[] = [];
  function send(own: string[], numbers: number[]): void {
    const usual = [
      "--job-name=grainworks",
      `--output=${literalPath(resolve(folder, SWEEP_NAMES.jobLog))}`,
      "--open-mode=append",
    ];
    const words = [...usual, ...options, ...own, "--parsable", SWEEP_NAMES.job, ...numbers.map(String)];
    jobs.push(ask("sbatch", words, folder).trim().split(";")[0]);
    plan.slurm = { options, jobs };
    writePlan(folder, plan);
  }
  for (let first = 0; first < members.length; first += LONGEST_ARRAY) {
    const numbers = members.slice(first, first + LONGEST_ARRAY).map(({ number }) => number);
    send([`--array=0-${numbers.length - 1}`, `--signal=B:TERM@${NOTICE}`], numbers);
  }
  send([`--dependency=afterany:${jobs.join(":")}`], []);
}
