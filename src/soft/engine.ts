import type {
  CellState,
  Choice,
  ContactStates,
  Engine,
  EngineOptions,
  EngineState,
  GrainStates,
  Holding,
  Outcome,
  Pause,
  WallState,
} from "../engine/engine.js";
import type { FieldMesh, FieldSource } from "../engine/fields.js";
import { whole } from "../engine/numbers.js";
import type { Procedure } from "../rigid/loading/procedure.js";
import type { Observer } from "../rigid/measure/assembly.js";
import { once } from "../rigid/measure/assembly.js";
import { Measurer } from "../rigid/measure/index.js";
import type { RigidStage } from "../rigid/setup.js";
import type { SolverKind } from "../sparse/index.js";
import { softFields } from "./body/fields.js";
import { solidFraction } from "./body/fraction.js";
import { procedureFor } from "./loading/procedure.js";
import { contactStates, touchCounts, touchesOf } from "./observe/contacts.js";
import { grainStates, softGrains } from "./observe/grains.js";
import { seriesRow, wallStates } from "./observe/series.js";
import type { SoftSetup } from "./setup.js";
import { checkOverlaps, worstOverlap } from "./start.js";
import { longestStep, RestWatch } from "./step/pace.js";
import type { Scheme } from "./step/scheme.js";
import { Stepper } from "./step/stepper.js";
import { benchOf } from "./system/bench.js";
import { partsOf, startingPoses } from "./system/parts.js";
import { restoreSnapshot, takeSnapshot } from "./system/snapshot.js";
import { SoftSystem } from "./system/system.js";

/** In the grains' own times: the usual wait for rest. */
const USUAL_SETTLING = 30;

/** An overlap gets a warning when it is this many times the target gap, and any that was known of. */
const NEW_OVERLAP = 10;

const wholeArrays = (arrays: EngineState["arrays"]): Record<string, Float64Array> =>
  Object.fromEntries(Object.entries(arrays).map(([name, list]) => [name, whole(list)]));

const withoutFactors = ({ factors: _, ...rest }: EngineState["arrays"]): EngineState["arrays"] => rest;

export class SoftEngine implements Engine, FieldSource {
  choices: Record<string, Choice> = {};
  warnings: string[] = [];
  readonly system: SoftSystem;
  readonly stepper: Stepper;
  private readonly scheme: Scheme;
  private readonly poses: Float64Array;
  private readonly rest: RestWatch;
  private readonly measurer: Measurer;
  private readonly procedure?: Procedure;
  /** `wholeSteps` is the count of longest steps in the stage's duration, or 0 if it has none. */
  private readonly state = {
    stage: 0,
    stageStartSteps: 0,
    wholeSteps: 0,
    milestones: 0,
    hasWarnedOfImpacts: 0,
    knownOverlap: 0,
  };

  constructor(
    private readonly setup: SoftSetup,
    { threads, state, solver }: EngineOptions & { solver?: SolverKind },
  ) {
    const stored = state?.arrays ?? setup.start;
    this.poses = stored ? whole(stored.poses) : startingPoses(setup);
    this.system = new SoftSystem(setup, partsOf(setup, this.poses), threads, solver);
    this.stepper = new Stepper(this.system);
    this.scheme = this.stepper.scheme;
    this.rest = new RestWatch(this.system);
    this.measurer = new Measurer(setup);
    this.procedure =
      this.scheme.cell &&
      procedureFor(
        benchOf(this.system, this.stepper, this.scheme.cell, {
          warn: (warning) => this.warn(warning),
          choose: (name, choice) => Object.assign(this.choices, { [name]: choice }),
          stage: () => this.state.stage,
          solidFraction: () => this.solidFraction,
          grains: () => this.grains(),
          contacts: () => this.contacts(),
        }),
      );
    if (state) this.restore(state);
    else this.start();
  }

  get time(): number {
    return this.stepper.time;
  }

  get steps(): number {
    return this.stepper.state.steps;
  }

  get step(): number {
    const { state, step } = this.stepper;
    return state.isGiven ? state.longest : step;
  }

  get finished(): boolean {
    return this.stage === undefined;
  }

  get milestones(): number {
    return this.state.milestones;
  }

  get isTimeless(): boolean {
    return this.leader !== undefined;
  }

  get progress(): number {
    const { stage, state, stepper } = this;
    if (!stage) return 1;
    const waited = this.time - stepper.state.epoch;
    const within = Math.max(
      state.wholeSteps > 0 ? stepper.state.elapsed / state.wholeSteps : 0,
      (this.steps - state.stageStartSteps) / (stage.steps ?? Infinity),
      stage.until ? waited / (waited + USUAL_SETTLING * this.rest.ownTime) : 0,
    );
    return (state.stage + (this.leader?.progress ?? within)) / this.setup.stages.length;
  }

  advance(pause: Pause): void {
    const lastStep = this.steps + pause.steps;
    const { milestones } = this;
    do {
      if (this.leader) this.follow(this.leader);
      else this.takeStep();
      this.noteEffort();
      this.noteOverlap();
    } while (
      !this.finished &&
      this.milestones === milestones &&
      this.steps < lastStep &&
      this.time + this.step / 2 < pause.time
    );
  }

  measure(): Map<string, number> {
    const { observer } = this;
    const own = seriesRow(this.system, this.scheme, touchesOf(this.system, this.scheme));
    return new Map([
      ...own,
      ["solid_fraction", this.solidFraction],
      ...Object.entries(this.procedure?.columns() ?? {}),
      ...this.measurer.row(observer),
    ]);
  }

  grains(): GrainStates {
    return grainStates(this.system, this.scheme.cell);
  }

  contacts(most?: number): ContactStates {
    return contactStates(this.system, touchesOf(this.system, this.scheme), most);
  }

  walls(): WallState[] {
    return wallStates(this.system);
  }

  cell(): CellState | undefined {
    return this.scheme.cell?.state();
  }

  fields(): FieldMesh[] {
    const { system } = this;
    return softFields(system.store, system.kernels, softGrains(system, this.scheme.cell));
  }

  outcome(): Outcome {
    const { solidFraction } = this;
    const porosity = Number.isFinite(solidFraction) ? 1 - solidFraction : null;
    return { grains: this.system.grains.length, lost: 0, porosity, ...this.procedure?.outcome?.() };
  }

  save(holding: Holding = "copy"): EngineState {
    const arrays = { poses: this.poses, ...takeSnapshot(this.system, this.scheme), ...this.procedure?.save() };
    return {
      numbers: Object.assign({}, ...this.numbers),
      arrays: holding === "copy" ? wholeArrays(arrays) : arrays,
      choices: { ...this.choices },
      warnings: [...this.warnings],
    };
  }

  close(): Promise<void> {
    const { contacts, newton } = this.scheme;
    return Promise.all([this.system.close(), contacts.close(), newton.correction.close()]).then(() => undefined);
  }

  private get stage(): RigidStage | undefined {
    return this.setup.stages[this.state.stage];
  }

  /** The procedure, while the stage is one of its own. */
  private get leader(): Procedure | undefined {
    const { stage } = this;
    return stage && this.procedure?.leads(stage) ? this.procedure : undefined;
  }

  private get solidFraction(): number {
    return solidFraction(
      this.setup,
      softGrains(this.system, this.scheme.cell),
      this.grains(),
      this.walls(),
      this.cell(),
    );
  }

  private get observer(): Observer {
    const touches = once(() => touchesOf(this.system, this.scheme));
    return {
      grains: () => this.grains(),
      contacts: () => contactStates(this.system, touches()),
      touches: () => touchCounts(this.system, touches()),
    };
  }

  private get numbers(): Record<string, number>[] {
    return [this.state, this.stepper.state, this.rest.state];
  }

  private warn(warning: string | undefined): void {
    if (warning) this.warnings.push(warning);
  }

  private start(): void {
    const { setup, system } = this;
    if (setup.solver.gap === undefined)
      this.choices["solver.gap"] = {
        value: system.world.targetGap,
        unit: "m",
        why: "is a thousandth of the closest spacing of nodes",
      };
    if (setup.start) {
      restoreSnapshot(system, this.scheme, setup.start);
      this.procedure?.adopt?.(wholeArrays(withoutFactors(setup.start)));
    } else this.scheme.launch(setup.stages[0].step ?? longestStep(system, setup.stages[0]).value);
    this.beginStage(setup.stages[0]);
  }

  private restore({ numbers, arrays, choices, warnings }: EngineState): void {
    for (const part of this.numbers) for (const name of Object.keys(part)) part[name] = numbers[name];
    this.system.stage = Math.min(this.state.stage, this.setup.stages.length - 1);
    restoreSnapshot(this.system, this.scheme, arrays);
    this.choices = { ...choices };
    this.warnings = [...warnings];
    this.procedure?.restore(wholeArrays(withoutFactors(arrays)));
  }

  private beginStage(stage: RigidStage): void {
    const { state, system, stepper, setup } = this;
    const key = setup.stages.length > 1 ? `run.${state.stage}` : "run";
    const hasNewWall = setup.walls.some(
      ({ stages }) => stages?.includes(state.stage) && !stages.includes(state.stage - 1),
    );
    system.stage = state.stage;
    if (state.stage === 0 ? !setup.start : hasNewWall) {
      this.warn(checkOverlaps(system, this.scheme, state.stage === 0 ? "grains" : key));
      state.knownOverlap = Math.max(state.knownOverlap, system.world.deepest);
    }

    const chosen = longestStep(system, stage);
    const step = stage.step ?? chosen.value;
    stepper.restart(step, stage.step !== undefined);
    state.stageStartSteps = this.steps;
    state.wholeSteps = stage.duration === undefined ? 0 : Math.max(Math.ceil(stage.duration / step - 1e-6), 1);
    this.scheme.drivers.stageLength = stage.duration ?? Math.max(stage.steps ?? 0, 1000) * step;
    this.rest.stir(this.time);
    if (this.leader) this.leader.begin(stage);
    else if (stage.step === undefined) this.choices[`${key}.step`] = chosen;
  }

  private endStage(): void {
    this.state.stage++;
    if (this.stage) this.beginStage(this.stage);
  }

  private follow(leader: Procedure): void {
    const headway = leader.advance(1);
    if (headway !== "busy") this.state.milestones++;
    if (headway === "done") this.endStage();
  }

  private takeStep(): void {
    const { stage, state, stepper } = this;
    stepper.take();
    const isTimeUp = stepper.state.elapsed === state.wholeSteps;
    const isOver = isTimeUp || this.steps - state.stageStartSteps === stage?.steps;
    const isAtRest = stage?.until !== undefined && this.isAtRest(stage);
    if (stage?.until && isOver && !isAtRest)
      this.warn(`The stage ended at step ${this.steps}, before the grains were at rest.`);
    if (isTimeUp && stage?.duration !== undefined) stepper.landOn(stepper.state.epoch + stage.duration);
    if (isOver || isAtRest) this.endStage();
  }

  private isAtRest({ duration, steps }: RigidStage): boolean {
    const { rest, time, stepper } = this;
    const disturbedUntil = Math.max(this.scheme.drivers.end, stepper.state.epoch);
    if (time <= disturbedUntil) rest.stir(time);
    if (duration === undefined && steps === undefined) rest.checkWait(time - disturbedUntil, time);
    return rest.isAtRest(time, stepper.state.peakEnergy);
  }

  /** A node can slip behind a corner, where no side faces it. */
  private noteOverlap(): void {
    const { state, system } = this;
    const { deepest, targetGap } = system.world;
    if (deepest <= NEW_OVERLAP * Math.max(state.knownOverlap, targetGap)) return;
    state.knownOverlap = deepest;
    const { words } = worstOverlap(system, this.scheme);
    if (words)
      this.warn(
        `At step ${this.steps}, ${words}, more than \`solver.gap\`. That is kept from growing; more \`nodes\` make it less likely.`,
      );
  }

  private noteEffort(): void {
    const { state, waveTime } = this.stepper;
    const { cuts, eulerSteps } = state;
    // A test in a cell is slow by design, and takes no `step`.
    if (state.hasDeadened && !this.state.hasWarnedOfImpacts && !this.procedure) {
      this.state.hasWarnedOfImpacts = 1;
      this.warn(
        `From step ${this.steps} on, impacts are shorter than the step, and the grains do not bounce from them. To follow them, give a \`step\` of ${(waveTime / 2).toPrecision(1)} s or lower \`young\`.`,
      );
    }
    if (cuts > 0)
      this.choices["steps cut"] = { value: cuts, why: "they were too long for the motion, or found no balance" };
    if (eulerSteps > 0) {
      const why = "they held impacts far shorter than the step, which were taken without a bounce";
      this.choices["steps by Euler's backward formula"] = { value: eulerSteps, why };
    }
  }
}

/** Places the grains and chooses the step. Throws an InputError, with the scene key, where the grains do not fit. */
export function createSoftEngine(
  setup: SoftSetup,
  options: EngineOptions & { solver?: SolverKind },
): Engine & FieldSource {
  return new SoftEngine(setup, options);
}
