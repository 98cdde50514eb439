import type { RigidStage } from "./setup.js";

/** Step counts are rounded up to a multiple of one of these, so that round output times fall on a step. */
const ROUND_COUNTS = [3000, 300, 50, 1];

/** The count is at most a tenth more than needed. */
function roundCount(needed: number): number {
  const unit = ROUND_COUNTS.find((candidate) => needed >= 10 * candidate) ?? 1;
  return unit * Math.ceil(needed / unit - 1e-9);
}

/** Time and steps through the stages of a run. Time is a product, not a running sum, so it does not drift. */
export class Clock {
  /** Plain numbers, as the checkpoint holds them. */
  readonly state = {
    steps: 0,
    step: 0,
    stage: 0,
    stageStartTime: 0,
    stageStartSteps: 0,
    /** When the step last changed. */
    epochTime: 0,
    epochSteps: 0,
    /** The count of steps at which the stage's duration is over, or 0 if it has none. */
    durationEnd: 0,
  };

  constructor(private readonly stages: RigidStage[]) {}

  /** Undefined once the run is over. */
  get stage(): RigidStage | undefined {
    return this.stages[this.state.stage];
  }

  get time(): number {
    return this.timeAfter(0);
  }

  timeAfter(more: number): number {
    const { epochTime, epochSteps, steps, step } = this.state;
    return epochTime + (steps + more - epochSteps) * step;
  }

  /** Until the stage's duration or count of steps is over. */
  get stepsLeft(): number {
    const { steps, stageStartSteps, durationEnd } = this.state;
    const countEnd = stageStartSteps + (this.stage?.steps ?? Number.POSITIVE_INFINITY);
    return Math.min(countEnd, durationEnd || Number.POSITIVE_INFINITY) - steps;
  }

  stepsUntil(time: number): number {
    return Math.round((time - this.time) / this.state.step);
  }

  /** Starts the present stage with its own step, or else one of at most `limit` that divides its duration. */
  beginStage(limit: number): void {
    const { state, time } = this;
    const { duration, step = limit } = this.stage ?? {};
    Object.assign(state, { stageStartTime: time, stageStartSteps: state.steps, durationEnd: 0 });
    this.setStep(step);
    if (duration === undefined || this.stage?.led) return;
    const isGiven = this.stage?.step !== undefined;
    const count = Math.max(isGiven ? Math.ceil(duration / step - 1e-6) : roundCount(duration / step), 1);
    if (!isGiven) this.setStep(duration / count);
    state.durationEnd = state.steps + count;
  }

  endStage(): void {
    const { state, stage } = this;
    this.setStep(state.step);
    if (stage?.duration !== undefined && state.steps === state.durationEnd) {
      const end = state.stageStartTime + stage.duration;
      if (Math.abs(state.epochTime - end) < 1e-6 * state.step) state.epochTime = end;
    }
    state.stage++;
  }

  halveStep(): void {
    const { state } = this;
    this.setStep(state.step / 2);
    if (state.durationEnd > 0) state.durationEnd += state.durationEnd - state.steps;
  }

  setStep(step: number): void {
    Object.assign(this.state, { epochTime: this.time, epochSteps: this.state.steps, step });
  }
}
