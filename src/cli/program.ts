import { Command, CommanderError } from "commander";
import { InputError, RunError } from "../engine/errors.js";
import { VERSION } from "../run/version.js";
import { addCalibrateCommand } from "./commands/calibrate.js";
import { addCheckCommand } from "./commands/check.js";
import { addInitCommand } from "./commands/init.js";
import { addResumeCommand } from "./commands/resume.js";
import { addRunCommand } from "./commands/run.js";
import { addShapeCommand } from "./commands/shape.js";
import { addSweepCommands } from "./commands/sweep.js";
import { addValidateCommand } from "./commands/validate.js";
import { addViewCommand } from "./commands/view.js";
import { EXIT } from "./exit.js";
import { printable } from "./text.js";

/** Does what the arguments say, and sets the exit status. */
export async function runCommand(argv: string[]): Promise<void> {
  // A reader that stops early, such as `head`, must not end a run.
  for (const stream of [process.stdout, process.stderr]) stream.on("error", () => {});

  const program = new Command("grainworks")
    .description("Simulate grains as they really are, from one scene file.")
    .version(VERSION)
    .showHelpAfterError("Add --help to see the usage.")
    .exitOverride();

  // Each command imports its heavy modules inside its action, so that the others start quickly.
  addRunCommand(program);
  addResumeCommand(program);
  addSweepCommands(program);
  addCalibrateCommand(program);
  addCheckCommand(program);
  addShapeCommand(program);
  addViewCommand(program);
  addValidateCommand(program);
  addInitCommand(program);

  try {
    await program.parseAsync(argv);
  } catch (error) {
    if (error instanceof CommanderError) {
      process.exitCode = error.exitCode === 0 ? EXIT.done : EXIT.refused;
    } else if (error instanceof InputError || error instanceof RunError) {
      console.error(`error: ${printable(error.message)}`);
      process.exitCode = error instanceof InputError ? EXIT.refused : EXIT.failed;
    } else {
      throw error;
    }
  }
}
