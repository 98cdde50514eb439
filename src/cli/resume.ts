import type { Command } from "commander";
import type { ResumeOptions } from "../run/options.js";
import { solverOption, threadsOption } from "./options.js";

export function addResumeCommand(program: Command): void {
  program
    .command("resume")
    .description("go on with a run from its last checkpoint")
    .argument("<dir>", "a run folder")
    .addOption(threadsOption())
    .addOption(solverOption("the run's own"))
    .action(async (folder: string, flags: Pick<ResumeOptions, "threads" | "solver">) => {
      const [{ resume }, { supervise }] = await Promise.all([import("../run/run.js"), import("./supervise.js")]);
      await supervise(folder, (options) => resume(folder, { ...flags, ...options }));
    });
}
