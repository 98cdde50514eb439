import type {
  Choice,
  ContactStates,
  Engine,
  EngineState,
  GrainStates,
  Outcome,
  Pause,
  Stage,
  WallState,
} from "../engine/engine.js";
import type { FieldMesh, FieldSource } from "../engine/fields.js";
import { whole } from "../engine/numbers.js";
import type { History } from "../fem/history.js";
import { flowChoices, flowWarnings } from "./choices.js";
import { fixedCut } from "./cut/fixed.js";
import { Fluid } from "./fluid.js";
import { Marching } from "./marching.js";
import { Observer } from "./observe/observer.js";
import type { Columns, FlowOptions, FlowResults, FlowSetup } from "./setup.js";
import { isSolvedDirectly, SteadySearch } from "./steady.js";

export type FlowEngine = Engine & Required<FieldSource> & FlowResults;

/** Meshes the domain, and throws an InputError for a flow that cannot be run. It solves nothing yet. */
export function createFlowEngine(setup: FlowSetup, options: FlowOptions): FlowEngine {
  return new Flow(setup, options);
}

class Flow implements FlowEngine {
  readonly choices: Record<string, Choice>;
  warnings: string[];
  private readonly fluid: Fluid;
  private readonly observer: Observer;
  private readonly steady: SteadySearch;
  private readonly marching: Marching;
  private readonly clock = { time: 0, steps: 0, stage: 0, stageStartTime: 0, stageStartSteps: 0, milestones: 0 };

  constructor(
    private readonly setup: FlowSetup,
    options: FlowOptions,
  ) {
    this.fluid = new Fluid(setup, options, setup.cut && fixedCut(setup, options));
    this.observer = new Observer(this.fluid);
    this.steady = new SteadySearch(this.fluid);
    this.marching = new Marching(this.fluid);
    this.choices = flowChoices(this.fluid);
    this.warnings = flowWarnings(this.fluid);
    this.fluid.polymer?.start();
    this.marching.restart();
    if (options.state) this.restore(options.state);
    else this.beginStage();
  }

  get time(): number {
    return this.clock.time;
  }

  get steps(): number {
    return this.clock.steps;
  }

  /** A steady flow takes no time, and gives its own scale of time instead. */
  get step(): number {
    return this.marching.state.step || this.marching.ownTime;
  }

  get finished(): boolean {
    return this.clock.stage >= this.setup.stages.length;
  }

  get milestones(): number {
    return this.clock.milestones;
  }

  get isTimeless(): boolean {
    return isSolvedDirectly(this.stage);
  }

  get progress(): number {
    if (this.finished) return 1;
    const { time, steps, stage, stageStartTime, stageStartSteps } = this.clock;
    const { duration = Number.POSITIVE_INFINITY, steps: count = Number.POSITIVE_INFINITY } = this.stage;
    const marched = Math.max((time - stageStartTime) / duration, (steps - stageStartSteps) / count);
    return (stage + (this.isTimeless ? Math.max(this.steady.state.reached, 0) : marched)) / this.setup.stages.length;
  }

  advance(pause: Pause): void {
    const { clock } = this;
    const [lastStep, milestones] = [clock.steps + pause.steps, clock.milestones];
    this.observer.forget();
    while (!this.finished) {
      const hasEnded = this.isTimeless ? this.steady.advance(clock.time) : this.march();
      clock.steps++;
      if (hasEnded) this.endStage();
      const isDue = !this.isTimeless && clock.time + this.step / 2 >= pause.time;
      if (isDue || clock.steps >= lastStep || clock.milestones > milestones) return;
    }
  }

  measure(): Map<string, number> {
    // Its grains are fixed.
    return new Map([["kinetic_energy", 0], ["contacts", 0], ...this.observer.measure()]);
  }

  grains(): GrainStates {
    return this.observer.grains();
  }

  grainColumns(): Columns {
    return this.observer.grainColumns();
  }

  samples(): { name: string; columns: Columns }[] {
    return this.observer.samples();
  }

  fields(): FieldMesh[] {
    return this.observer.fields();
  }

  contacts(): ContactStates {
    const [ids, none] = [new Int32Array(), new Float64Array()];
    return { first: ids, second: ids, arm: none, branch: none, normal: none, force: none };
  }

  walls(): WallState[] {
    return [];
  }

  outcome(): Outcome {
    return { grains: this.setup.bodies.length, lost: 0, porosity: null };
  }

  save(): EngineState {
    const { values, factoredAt } = this.fluid.system;
    const numbers = Object.entries(this.counters()).flatMap(([owner, state]) =>
      Object.entries(state).map(([name, value]) => [`${owner}.${name}`, value]),
    );
    const past = Object.entries(this.histories()).flatMap(([prefix, { states, gaps }]) => [
      [`${prefix}gaps`, Float64Array.from(gaps)],
      ...states.map((state, age) => [`${prefix}past${age}`, state.slice()]),
    ]);
    return {
      numbers: Object.fromEntries(numbers),
      arrays: { values: values.slice(), factoredAt, ...Object.fromEntries(past) },
      choices: { ...this.choices },
      warnings: [...this.warnings],
    };
  }

  async close(): Promise<void> {
    await Promise.all([this.fluid.system.close(), this.fluid.polymer?.close()]);
  }

  /** The last one, once the run is over. */
  private get stage(): Stage {
    const { stages } = this.setup;
    return stages[Math.min(this.clock.stage, stages.length - 1)];
  }

  private counters(): Record<string, Record<string, number>> {
    return {
      clock: this.clock,
      steady: this.steady.state,
      marching: this.marching.state,
      newton: this.fluid.newton.state,
    };
  }

  /** By the prefix of their names in a checkpoint. */
  private histories(): Record<string, History> {
    const { polymer } = this.fluid;
    return { "": this.marching.history, ...(polymer && { "polymer.": polymer.history }) };
  }

  private restore({ numbers, arrays, warnings }: EngineState): void {
    this.warnings = [...warnings];
    for (const [owner, state] of Object.entries(this.counters())) {
      for (const name of Object.keys(state)) state[name] = numbers[`${owner}.${name}`];
    }
    for (const [prefix, history] of Object.entries(this.histories())) {
      history.gaps = [...whole(arrays[`${prefix}gaps`])];
      history.states = [0, ...history.gaps].map((_, age) => whole(arrays[`${prefix}past${age}`]).slice());
    }
    this.fluid.system.restore(whole(arrays.values), whole(arrays.factoredAt));
  }

  private beginStage(): void {
    Object.assign(this.clock, { stageStartTime: this.time, stageStartSteps: this.steps });
    if (this.isTimeless) this.steady.begin();
    else this.marching.begin(this.stage);
  }

  private endStage(): void {
    if (this.isTimeless) {
      this.clock.milestones++;
      this.marching.restart();
    }
    this.clock.stage++;
    if (!this.finished) this.beginStage();
  }

  /** Takes one step in time, and returns whether the stage has ended. */
  private march(): boolean {
    const { clock, marching, stage } = this;
    const end = clock.stageStartTime + (stage.duration ?? Number.POSITIVE_INFINITY);
    const left = end - clock.time;
    const step = marching.advance(stage, clock.time, left);
    clock.time = step === left ? end : clock.time + step;
    const hasSettled =
      stage.until !== undefined &&
      clock.time - clock.stageStartTime > marching.ownTime &&
      marching.isSteady(clock.time, end);
    const isOver = step === left || clock.steps + 1 - clock.stageStartSteps === stage.steps;
    if (isOver && stage.until && !hasSettled)
      this.warnings.push(`The stage ended at step ${clock.steps + 1}, before the flow was steady.`);
    return isOver || hasSettled;
  }
}
