import { setImmediate as yieldToEvents } from "node:timers/promises";
import { ALONE, type Ranks } from "../compute/mpi/ranks.js";
import { totalOf } from "../compute/total.js";
import type { Engine } from "../engine/engine.js";
import { InputError, OutOfRoom, RunError } from "../engine/errors.js";
import { mumpsCrew } from "../sparse/index.js";
import { type LoopState, type Plan, saveCheckpoint, saveSample } from "./checkpoints.js";
import { isSystemError, tryWriting } from "./disk.js";
import { hasCheckpoint, resumeCommand, writeSummary } from "./folder.js";
import type { ResumeOptions } from "./options.js";
import { FirstRankFailed, failAlone, failedTogether } from "./ranks/failure.js";
import { byFirst } from "./ranks/first.js";
import type { Recorder } from "./recorder.js";
import { writeReport } from "./report/report.js";
import { firstOutputAfter, outputTime, scheduleChoices } from "./schedule.js";
import { SUMMARY_FORMAT, type Summary } from "./summary.js";
import { VERSION } from "./version.js";

/** By the clock [s]: how long one call of `advance` should take. */
const SLICE = 0.1;
/** The engine is paused this many steps early, so that the loop alone decides which step is nearest to an output. */
const PAUSE_MARGIN = 1e-3;

/** By the clock [s]: the least time between the reports of a run that goes on, which serve if it is killed. */
const REPORT_INTERVAL = 60;
/** Those reports take at most this share of the time. */
const REPORT_SHARE = 0.01;

/** Ranks that go on spend at most this share of the time on grains.csv, which the first writes alone. */
const TABLE_SHARE = 0.02;

const clock = (): number => performance.now() / 1000;

export interface Run {
  folder: string;
  plan: Plan;
  engine: Engine;
  recorder: Recorder;
  state: LoopState;
  threads: number;
  options: ResumeOptions;
  /** Of the pieces of the last checkpoint, if ranks wrote it. */
  serial?: number;
}

/**
 * Drives any engine to its end, with output and checkpoints. How the clock slices the steps changes no result.
 * Every rank has a loop, and all go by the first's clock.
 */
export class TimeLoop {
  private stepsPerSlice = 1;
  private lastCheckpoint = clock();
  private nextReport = clock() + REPORT_INTERVAL;
  private nextTable = 0;
  /** The summary that matches the last checkpoint. */
  private saved: Summary;
  private readonly warned = new Set<string>();
  private readonly ranks: Ranks;

  constructor(private readonly run: Run) {
    this.ranks = run.options.ranks ?? ALONE;
    this.saved = this.summary("interrupted");
  }

  /** `prepare` makes the folder ready. Throws a RunError, once the output is safe, if the run fails. */
  async complete(prepare: (start: Summary) => void): Promise<Summary> {
    const { engine, recorder, options, plan } = this.run;
    try {
      this.announce();
      byFirst(this.ranks, () => prepare(this.saved));
      recorder.open();
      if (engine.steps === 0) {
        recorder.record(engine);
        this.checkpoint("interrupted", true, this.saved);
      }
      while (!engine.finished && !this.agreed(options.signal?.aborted)) {
        this.advance();
        if (this.agreed(clock() - this.lastCheckpoint >= plan.simulation.output.checkpoint)) {
          this.checkpoint("interrupted", this.agreed(this.ranks.size === 1 || clock() >= this.nextTable) !== 0);
          if (this.agreed(clock() >= this.nextReport)) this.writeReport(this.saved);
        }
        this.announce();
        await yieldToEvents();
      }
      if (engine.finished) recorder.record(engine);
      this.checkpoint(engine.finished ? "finished" : "interrupted");
      this.writeReport(this.saved);
      return this.saved;
    } catch (error) {
      throw isSystemError(error) ? this.diskFailed(error) : this.engineFailed(error);
    }
  }

  /** The first rank's answer. */
  private agreed(answer: number | boolean | undefined): number {
    const shared = Float64Array.of(Number(answer ?? 0));
    this.ranks.broadcast(shared);
    return shared[0];
  }

  private advance(): void {
    const { engine, recorder, state, plan } = this.run;
    const { milestones } = engine;
    const isTimed = !engine.isTimeless || plan.simulation.output.every !== undefined;
    const target = isTimed ? outputTime(plan.schedule, state.nextOutput) : Number.POSITIVE_INFINITY;
    const [startSteps, startClock, startCpu] = [engine.steps, clock(), process.cpuUsage()];
    const cpuBefore = state.cpuSeconds;
    try {
      engine.advance({ time: target - PAUSE_MARGIN * engine.step, steps: this.stepsPerSlice });
    } finally {
      const { user, system } = process.cpuUsage(startCpu);
      state.cpuSeconds += (user + system) / 1e6;
      state.wallSeconds += clock() - startClock;
    }
    if (this.ranks.size > 1) state.cpuSeconds = cpuBefore + totalOf(this.ranks, [state.cpuSeconds - cpuBefore], Number);
    const fitting = Math.floor((SLICE * (engine.steps - startSteps)) / (clock() - startClock + 1e-6));
    this.stepsPerSlice = this.agreed(Math.max(1, Math.min(fitting, 2 * this.stepsPerSlice)));

    const reached = engine.time + engine.step / 2;
    if (reached >= target || engine.milestones !== milestones) {
      recorder.record(engine);
      state.nextOutput = firstOutputAfter(plan.schedule, reached);
    }
  }

  /** The summary comes last, so it never claims more than the folder holds. One that is `known` saves measuring the bed again. */
  private checkpoint(status: Summary["status"], withTable = true, known?: Summary): void {
    const { run, ranks } = this;
    const { folder, engine, recorder, state, plan } = run;
    const checkpoint = { engine: engine.save("loan"), recorder: recorder.save(), loop: state };
    run.serial = saveCheckpoint(folder, checkpoint, ranks, run.serial);
    if (status === "finished") state.warnings.push(...saveSample(folder, plan.simulation, engine, ranks));
    if (withTable) {
      const start = clock();
      recorder.writeGrains(engine);
      this.nextTable = start + (clock() - start) / TABLE_SHARE;
    }
    this.saved = known ?? this.summary(status);
    byFirst(ranks, () => writeSummary(folder, this.saved));
    this.lastCheckpoint = clock();
  }

  private writeReport(summary: Summary): void {
    const { folder, plan, engine, options } = this.run;
    const start = clock();
    for (const warning of writeReport(folder, plan.simulation, engine, summary, this.ranks))
      options.onWarning?.(warning);
    this.ranks.rest();
    this.nextReport = clock() + Math.max(REPORT_INTERVAL, (clock() - start) / REPORT_SHARE);
  }

  private warnings(): string[] {
    const { plan, engine, state } = this.run;
    return [...plan.simulation.warnings, ...engine.warnings, ...state.warnings];
  }

  private announce(): void {
    const { engine, options } = this.run;
    for (const warning of this.warnings()) {
      if (!this.warned.has(warning)) options.onWarning?.(warning);
      this.warned.add(warning);
    }
    options.onProgress?.({ fraction: engine.progress, time: engine.time, steps: engine.steps });
  }

  private summary(status: Summary["status"], error?: string): Summary {
    const { engine, plan, state, threads } = this.run;
    const { size } = mumpsCrew() ?? this.ranks;
    return {
      program: "grainworks",
      format: SUMMARY_FORMAT,
      version: VERSION,
      status,
      ...(error === undefined ? {} : { error }),
      time: engine.time,
      steps: engine.steps,
      step: engine.step,
      removed: 0,
      ...engine.outcome(),
      threads,
      ...(size > 1 && { ranks: size }),
      cpu_seconds: state.cpuSeconds,
      wall_seconds: state.wallSeconds,
      warnings: this.warnings(),
      choices: { ...plan.simulation.choices, ...engine.choices, ...scheduleChoices(plan.simulation, plan.schedule) },
      inputs: plan.inputs,
    };
  }

  private diskFailed(cause: NodeJS.ErrnoException): RunError {
    const { folder } = this.run;
    const next = hasCheckpoint(folder) ? `go on with: ${resumeCommand(folder)}` : "run the scene again.";
    const error = new RunError(
      `Cannot write to ${folder} (${cause.message}).`,
      `Make room there, or move the folder; then ${next}`,
    );
    this.recordFailure({ ...this.saved, status: "failed", error: error.message }, this.ranks.size === 1);
    return error;
  }

  /** Keeps the last state for inspection. The checkpoint stays as it was, since that state may be unsound. */
  private engineFailed(cause: unknown): unknown {
    const { engine, recorder } = this.run;
    const error = cause instanceof InputError ? new RunError(cause.message, "The output so far is kept.") : cause;
    const message = error instanceof Error ? error.message : String(error);
    let summary: Summary = { ...this.saved, status: "failed", error: message };
    const { ranks } = this;
    // Showing the state takes all ranks, at the same point of their work.
    const isOfAll = error instanceof RunError && !(error instanceof OutOfRoom || error instanceof FirstRankFailed);
    let canShow = ranks.size === 1 || (isOfAll && failedTogether(ranks));
    try {
      if (canShow) {
        recorder.record(engine);
        recorder.writeGrains(engine);
        summary = this.summary("failed", message);
      }
      this.announce();
    } catch {
      // An engine that has failed may be unable to show its state: the first fault is the one to report.
      canShow = ranks.size === 1;
      failAlone(ranks);
    }
    this.recordFailure(summary, canShow);
    return error;
  }

  private recordFailure(summary: Summary, canShow: boolean): void {
    if (this.ranks.rank === 0) tryWriting(() => writeSummary(this.run.folder, summary));
    if (canShow) this.writeReport(summary);
  }
}
