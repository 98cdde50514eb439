import { Presets, SingleBar } from "cli-progress";
import { figure } from "../engine/words.js";
import type { Progress } from "../run/options.js";
import { clockTime, printable } from "./text.js";

/** By the clock [s]. Plain lines come ever more rarely: after half as long again as the run has lasted. */
const FIRST_LINE = 5;
const LONGEST_SILENCE = 600;

/** Shows a run's progress on standard error: a bar on a terminal, and sparse lines elsewhere. */
export class ProgressDisplay {
  private readonly bar = process.stderr.isTTY
    ? new SingleBar(
        { format: "{bar} {status}", barsize: 24, clearOnComplete: true, linewrap: true },
        Presets.shades_classic,
      )
    : undefined;
  private start?: { clock: number; fraction: number };
  private updates = 0;
  private nextLine = FIRST_LINE;

  update({ fraction, time, steps }: Progress): void {
    const clock = performance.now() / 1000;
    // The pace is measured from the first step, after the folder has been written.
    if (!this.start || this.updates++ === 0) this.start = { clock, fraction };
    const elapsed = clock - this.start.clock;
    const gained = fraction - this.start.fraction;
    const left = gained > 0 && elapsed > 1 ? `, about ${clockTime((elapsed * (1 - fraction)) / gained)} left` : "";
    const status = `${Math.floor(100 * fraction)}%  t = ${figure(time, 3)} s, step ${steps}${left}`;
    if (this.bar?.isActive) {
      this.bar.update(fraction, { status });
    } else if (this.bar) {
      this.bar.start(1, fraction, { status });
    } else if (elapsed >= this.nextLine) {
      console.error(status);
      this.nextLine = elapsed + Math.min(Math.max(FIRST_LINE, elapsed / 2), LONGEST_SILENCE);
    }
  }

  /** The bar comes back below it, at the next update. */
  warn(warning: string): void {
    this.stop();
    console.error(`warning: ${printable(warning)}`);
  }

  stop(): void {
    this.bar?.stop();
  }
}
