import type { Ranks } from "../compute/mpi/ranks.js";
import { counted, figure } from "../engine/words.js";
import { resumeCommand } from "../run/folder.js";
import type { ResumeOptions } from "../run/options.js";
import { isSteadyFlow, type Summary } from "../run/summary.js";
import { tuneCompilers } from "./compiler.js";
import { EXIT } from "./exit.js";
import { ProgressDisplay } from "./progress.js";
import { onEveryRank } from "./ranks.js";
import { onStopSignals } from "./signals.js";

type Work = (options: ResumeOptions) => Promise<Summary>;

/** Runs or resumes with a display of progress, stops it cleanly at a signal, and says how it ended. */
export function supervise(folder: string, work: Work): Promise<void> {
  tuneCompilers();
  return onEveryRank((ranks) => (ranks && ranks.rank > 0 ? follow(work, ranks) : lead(folder, work, ranks)));
}

/** The first rank speaks for all, and decides when a signal stops the run. */
async function follow(work: Work, ranks: Ranks): Promise<void> {
  onStopSignals(() => {});
  await work({ ranks });
}

async function lead(folder: string, work: Work, ranks?: Ranks): Promise<void> {
  const display = new ProgressDisplay();
  const stopper = new AbortController();
  let started = false;
  const summary = await work({
    ranks,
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
  const reached = `t = ${figure(time)} s, after ${counted(steps, "step")}`;
  if (status === "finished") {
    const losses = lost > 0 ? ` (${lost} lost)` : "";
    const outcome = isSteadyFlow(summary)
      ? "Found the steady flow"
      : `Finished at ${reached} with ${counted(grains, "grain")}${losses},`;
    console.log(`${outcome} in ${figure(cpu_seconds, 2)} s of CPU.`);
    console.log(`The results are in ${folder}`);
  } else {
    console.error(`Interrupted at ${reached}. To go on: ${resumeCommand(folder)}`);
    process.exitCode = EXIT.failed;
  }
}
