import type { Command } from "commander";
import { InputError } from "../../engine/errors.js";
import type { ResumeOptions } from "../../run/options.js";
import { type BatchFlags, batchOptions, saySweep, sbatchOption } from "../batch.js";
import { solverOption, threadsOption, wholeNumber } from "../options.js";

interface Flags extends BatchFlags, Pick<ResumeOptions, "solver"> {
  only?: number;
}

function refuseFlags(flags: Flags, names: (keyof Flags)[], folder: string, what: string): void {
  const given = names.find((name) => flags[name] !== undefined);
  if (given) throw new InputError(`--${given} has no meaning for ${what}.`, "Leave it out.", { file: folder });
}

async function resumeRun(folder: string, flags: Flags): Promise<void> {
  const { only, threads, solver } = flags;
  refuseFlags(flags, ["slurm", "sbatch"], folder, "a single run");
  const [{ resume }, { supervise }] = await Promise.all([import("../../run/run.js"), import("../supervise.js")]);
  if (only === undefined) return supervise(folder, (options) => resume(folder, { threads, solver, ...options }));
  const [{ memberOf, runMember }, { runFolder }] = await Promise.all([
    import("../../run/sweep/member.js"),
    import("../../run/sweep/folder.js"),
  ]);
  const member = memberOf(folder, only);
  return supervise(runFolder(folder, member), (options) => runMember(folder, member, { threads, solver, ...options }));
}

export function addResumeCommand(program: Command): void {
  program
    .command("resume")
    .description("go on with a run from its last checkpoint, or with a sweep")
    .argument("<dir>", "the folder of a run or a sweep")
    .addOption(threadsOption())
    .addOption(solverOption("the run's own"))
    .option("--only <n>", "of a sweep: do this one run, here", wholeNumber(1))
    .option("--slurm", "of a sweep: submit what is left to Slurm (default: as before)")
    .option("--no-slurm", "of a sweep: use this machine's cores")
    .addOption(sbatchOption())
    .action(async (folder: string, flags: Flags) => {
      const { isSweep } = await import("../../run/sweep/folder.js");
      if (flags.only !== undefined || !isSweep(folder)) return resumeRun(folder, flags);
      refuseFlags(flags, ["solver"], folder, "a whole sweep");
      const { resumeSweep } = await import("../../run/sweep/sweep.js");
      saySweep(folder, await resumeSweep(folder, batchOptions(flags)));
    });
}
