import { resumeCommand } from "../run/folder.js";
import type { ResumeOptions } from "../run/options.js";
import { isSteadyFlow, type Summary } from "../run/summary.js";
import { tuneCompilers } from "./compiler.js";
import { EXIT } from "./exit.js";
import { ProgressDisplay } from "./progress.js";
import { onStopSignals } from "./signals.js";
import { counted, rounded } from "./text.js";

/** Runs or resumes with a display of progress, stops it cleanly at a signal, and says how it ended. */
export async function supervise(folder: string, work: (options: ResumeOptions) => Promise<Summary>): Promise<void> {
  tuneCompilers();
  const display = new ProgressDisplay();
  const stopper = new AbortController();
  let started = false;
  const summary = await work({
    signal: stopper.signal,
    onWarning: (warning) => display.warn(warning),
    onProgress(progress) {
      // Until now nothing was written, so a signal could end the process at once.
      if (!started) {
        onStopSignals(() => stopper.abort());
        console.error(`Writing to ${folder}`);
      }
      started = true;
      display.update(progress);
    },
  }).finally(() => display.stop());

  const { status, time, steps, grains, lost, cpu_seconds } = summary;
  const reached = `t = ${rounded(time)} s, after ${counted(steps, "step")}`;
  if (status === "finished") {
    const losses = lost > 0 ? ` (${lost} lost)` : "";
    const outcome = isSteadyFlow(summary)
      ? "Found the steady flow"
      : `Finished at ${reached} with ${counted(grains, "grain")}${losses},`;
    console.log(`${outcome} in ${rounded(cpu_seconds, 2)} s of CPU.`);
    console.log(`The results are in ${folder}`);
  } else {
    console.error(`Interrupted at ${reached}. To go on: ${resumeCommand(folder)}`);
    process.exitCode = EXIT.failed;
  }
}
