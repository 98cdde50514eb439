// What the commands that start many runs have in common.

import { join } from "node:path";
import { type Command, Option } from "commander";
import { isOneOfMany } from "../compute/mpi/open-mpi.js";
import { InputError } from "../engine/errors.js";
import { counted } from "../engine/words.js";
import { resumeCommand, shellWord } from "../run/folder.js";
import type { SweepResult } from "../run/sweep/collect.js";
import type { BatchOptions, RunEnd } from "../run/sweep/sweep.js";
import { EXIT } from "./exit.js";
import { wholeNumber } from "./options.js";
import { onStopSignals } from "./signals.js";
import { printable } from "./text.js";

export interface BatchFlags {
  threads?: number;
  slurm?: boolean;
  sbatch?: string[];
}

const gather = (value: string, earlier: string[] = []): string[] => [...earlier, value];

export const sbatchOption = (): Option =>
  new Option("--sbatch <option>", "an option for Slurm, as in --sbatch=--time=60; may be repeated").argParser(gather);

export function withBatchOptions(command: Command): Command {
  return command
    .option("--threads <n>", "cores for all the runs together (default: every core)", wholeNumber(1))
    .option("--slurm", "submit the runs to Slurm as a job array")
    .addOption(sbatchOption());
}

function sayEnd({ number, status, error, ended, total }: RunEnd): void {
  console.error(`${ended} of ${total}: run ${number} ${status}${error ? `: ${printable(error)}` : ""}`);
}

/** A signal stops the runs at their checkpoints. */
export function batchOptions({ threads, slurm, sbatch }: BatchFlags): BatchOptions {
  if (isOneOfMany())
    throw new InputError("This command shares out whole runs by itself.", "Start it without `mpirun`.");
  const stopper = new AbortController();
  onStopSignals(() => stopper.abort());
  return {
    threads,
    slurm: sbatch ?? slurm,
    signal: stopper.signal,
    onWarning: (warning) => console.error(`warning: ${printable(warning)}`),
    onRunEnd: sayEnd,
  };
}

/** Says how a sweep stands, and sets the exit status. */
export function saySweep(folder: string, { status, runs }: SweepResult): void {
  const count = (wanted: string): number => runs.filter((run) => run.status === wanted).length;
  const failures = count("failed") > 0 ? `, and ${count("failed")} failed` : "";
  console.log(`${count("finished")} of ${counted(runs.length, "run")} finished${failures}.`);
  const warned = runs.filter(({ warnings }) => warnings.length > 0);
  if (warned.length > 0) {
    const [{ number, warnings }] = warned;
    console.error(`warning: ${counted(warned.length, "run")} warned. Run ${number}: ${printable(warnings[0])}`);
  }
  if (status === "submitted") {
    console.log(`Slurm has the rest. To see how they stand: grainworks collect ${shellWord(folder)}`);
    return;
  }
  console.log(`The table is ${join(folder, "sweep.csv")}, and the report ${join(folder, "report.html")}`);
  if (status === "interrupted") console.error(`To go on: ${resumeCommand(folder)}`);
  if (status !== "finished") process.exitCode = EXIT.failed;
}
