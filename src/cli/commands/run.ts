import { join, parse } from "node:path";
import type { Command } from "commander";
import type { RunOptions } from "../../run/options.js";
import { readAssignments, setOption, solverOption, splitArguments, threadsOption } from "../options.js";

interface Flags {
  out?: string;
  threads?: number;
  solver?: RunOptions["solver"];
  set?: string[];
  force?: boolean;
}

export function addRunCommand(program: Command): void {
  program
    .command("run")
    .description("run a scene, and write its results into a folder")
    .usage("<scene> [options]")
    .argument("[scene]", "a scene file")
    .option("--out <dir>", "the run folder (default: runs/ and the scene's name)")
    .addOption(threadsOption())
    .addOption(solverOption("embedded"))
    .addOption(setOption())
    .option("--force", "replace a run that is already in the folder")
    .action(async (argument: string | undefined, flags: Flags) => {
      const { scene, set } = splitArguments(argument, flags.set);
      const [{ run }, { supervise }] = await Promise.all([import("../../run/run.js"), import("../supervise.js")]);
      const { out = join("runs", parse(scene).name), threads, solver, force } = flags;
      const settings = { out, threads, solver, force, set: await readAssignments(set) };
      await supervise(out, (options) => run(scene, { ...settings, ...options }));
    });
}
