import type { Ranks } from "../compute/mpi/ranks.js";
import { norm } from "../compute/vector.js";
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
import { RunError } from "../engine/errors.js";
import { whole } from "../engine/numbers.js";
import { checkBonds, makeBonds } from "./bonds/making.js";
import type { BondSettings } from "./bonds/settings.js";
import { contactChoices, contactWarnings } from "./choices.js";
import { Clock } from "./clock.js";
import type { Census } from "./generated/kernels.js";
import { PIECES, restoreSnapshot, type Snapshot, takeSnapshot } from "./host/snapshot.js";
import { System } from "./host/system.js";
import { Feed } from "./insertion/feed.js";
import type { Procedure } from "./loading/procedure.js";
import { procedureFor } from "./loading/procedures.js";
import type { Observer } from "./measure/assembly.js";
import { Measurer } from "./measure/index.js";
import { contactStates, touchesOf } from "./observe/contact-states.js";
import { grainStates } from "./observe/grain-states.js";
import { seriesRow, wallStates } from "./observe/series.js";
import { Outlets } from "./outlets.js";
import { restoreDivided } from "./ranks/restore.js";
import type { RigidSetup } from "./setup.js";
import { checkPeriods, checkStages, placeGrains } from "./start.js";
import { drivenSpeed, exposureOf } from "./step/exposure.js";
import { shortest, stepLimit } from "./step/limit.js";
import { fallenGrains, lostGrains, Watch } from "./watch.js";

/** Steps between looks at the whole system. Being fixed, they make no result depend on when output is written. */
const STEPS_PER_INSPECTION = 32;
/** A chosen step is halved when a contact's ω Δt exceeds this; central differences fail at 2. */
const LARGEST_PHASE = 1.2;
const MOST_HALVINGS = 5;
/** A given step this many times the program's own gets a warning. */
const RISKY_STEP = 4;
/** In units of the time of a free fall through the scene: the usual wait for rest, and the longest. */
const USUAL_SETTLING = 4;
const LONGEST_SETTLING = 300;
/** No step is longer than this share of its stage. */
const LONGEST_STEP = 1e-3;

/** Without the long lists of the system's snapshot. */
const wholeArrays = (arrays: EngineState["arrays"]): Record<string, Float64Array> =>
  Object.fromEntries(
    Object.entries(arrays).flatMap(([name, list]) =>
      PIECES.some((piece) => piece === name) ? [] : [[name, whole(list)]],
    ),
  );

export interface RigidOptions extends EngineOptions {
  /** Among which the grains are divided. */
  ranks?: Ranks;
}

/** What a fluid needs beside, to carry the grains through the stages that are `led`. `advance` stops before those. */
export interface LedEngine extends Engine {
  choices: Record<string, Choice>;
  readonly system: System;
  readonly stageIndex: number;
  /** Whether grains are still due, or walls still move. */
  readonly isDisturbed: boolean;
  /** The greatest that the scene gives to a grain, at its start or by a motion [m/s]. */
  readonly givenSpeed: number;
  /** Takes equal steps, none longer than its own, to just this time. */
  advanceTo(time: number): void;
  endLedStage(): void;
  warn(warning: string): void;
}

class RigidEngine implements LedEngine {
  choices: Record<string, Choice> = {};
  warnings: string[] = [];
  readonly system: System;
  private readonly clock: Clock;
  private readonly watch: Watch;
  private readonly feed: Feed;
  private readonly outlets: Outlets;
  private readonly measurer: Measurer;
  private readonly procedure?: Procedure;
  /** `safeStep` is the step that the program would choose for the stage. */
  private readonly state = { halvings: 0, fallTime: 0, safeStep: 0, milestones: 0 };

  constructor(
    private readonly setup: RigidSetup,
    { threads, state, ranks }: RigidOptions,
  ) {
    this.system = new System(setup, threads, ranks);
    this.clock = new Clock(setup.stages);
    this.watch = new Watch(this.system);
    this.feed = new Feed(this.system);
    this.outlets = new Outlets(this.system);
    this.measurer = new Measurer(setup);
    this.procedure = procedureFor({
      system: this.system,
      clock: this.clock,
      warn: (warning) => this.warn(warning),
      choose: (name, choice) => Object.assign(this.choices, { [name]: choice }),
      vouchFor: (census) => this.vouchFor(census),
    });
    if (state) this.restore(state);
    else this.start();
  }

  get time(): number {
    return this.clock.time;
  }

  get steps(): number {
    return this.clock.state.steps;
  }

  get step(): number {
    return this.clock.state.step;
  }

  get finished(): boolean {
    return this.clock.stage === undefined;
  }

  get milestones(): number {
    return this.state.milestones;
  }

  get stageIndex(): number {
    return this.clock.state.stage;
  }

  get isDisturbed(): boolean {
    return !this.feed.isDone || this.time < this.disturbedUntil;
  }

  get givenSpeed(): number {
    const duration = this.setup.stages.reduce((sum, stage) => sum + (stage.duration ?? Number.POSITIVE_INFINITY), 0);
    const driven = drivenSpeed(this.system, 0, duration, false);
    return this.system.grains.reduce((most, { velocity }) => Math.max(most, norm(velocity)), driven);
  }

  get isTimeless(): boolean {
    return this.leader !== undefined;
  }

  get progress(): number {
    const { clock } = this;
    if (this.finished) return 1;
    if (this.leader) return (clock.state.stage + this.leader.progress) / this.setup.stages.length;
    const taken = this.steps - clock.state.stageStartSteps;
    const settled = this.disturbedUntil + USUAL_SETTLING * this.state.fallTime;
    const untilRest = Math.max(settled - this.time, this.state.fallTime) / this.step;
    const left = clock.stage?.until ? Math.min(untilRest, clock.stepsLeft) : clock.stepsLeft;
    return (clock.state.stage + taken / (taken + left)) / this.setup.stages.length;
  }

  advance(pause: Pause): void {
    const { clock, system } = this;
    const lastStep = this.steps + pause.steps;
    const stepsToPause = (): number => Math.min(lastStep - this.steps, clock.stepsUntil(pause.time));
    const { milestones } = this;
    const isLed = clock.stage?.led !== undefined;
    do {
      if (clock.stage?.led && !isLed) return;
      if (this.leader) {
        const headway = this.leader.advance(Math.max(stepsToPause(), 1));
        if (headway !== "busy") this.state.milestones++;
        if (headway === "done") this.endStage(false);
        continue;
      }
      const toInspection = STEPS_PER_INSPECTION - (this.steps % STEPS_PER_INSPECTION);
      system.world.step = this.step;
      const count = Math.max(Math.min(toInspection, clock.stepsLeft, stepsToPause()), 1);
      const taken = system.takeSteps(count, (steps) => clock.timeAfter(steps));
      clock.state.steps += taken;
      const isDue = this.steps % STEPS_PER_INSPECTION === 0 || clock.stepsLeft === 0 || system.world.inTrouble;
      const isAtRest = isDue && this.inspect();
      if (isAtRest || clock.stepsLeft === 0) this.endStage(Boolean(isAtRest));
    } while (!this.finished && this.milestones === milestones && stepsToPause() > 0);
  }

  advanceTo(time: number): void {
    const { clock, state } = this;
    const [own, halvings] = [this.step, state.halvings];
    clock.setStep((time - this.time) / Math.max(Math.ceil((time - this.time) / own), 1));
    this.advance({ time, steps: Number.MAX_SAFE_INTEGER });
    clock.setStep(own / 2 ** (state.halvings - halvings));
    clock.state.epochTime = time;
  }

  endLedStage(): void {
    this.endStage(false);
  }

  measure(): Map<string, number> {
    const asked = this.measurer.row(this.observer);
    const ofCell = Object.entries(this.procedure?.columns() ?? {});
    return new Map([...seriesRow(this.system, this.outlets, this.time), ...ofCell, ...asked]);
  }

  grains(holding: Holding = "copy"): GrainStates {
    return grainStates(this.system, holding);
  }

  contacts(most?: number): ContactStates {
    return contactStates(this.system, most);
  }

  walls(): WallState[] {
    return wallStates(this.system, this.time);
  }

  cell(): CellState | undefined {
    return this.system.cell.state();
  }

  outcome(): Outcome {
    const { system } = this;
    const known = this.procedure?.outcome?.();
    return {
      grains: system.countPresent(),
      removed: this.outlets.removed,
      lost: lostGrains(system),
      porosity: known?.porosity ?? this.measurer.bedPorosity(this.observer),
      ...known,
    };
  }

  save(holding: Holding = "copy"): EngineState {
    const { counts, masses } = this.outlets;
    return {
      numbers: Object.assign({}, ...this.numbers),
      arrays: {
        ...takeSnapshot(this.system, holding),
        ...this.procedure?.save(),
        placed: this.feed.placed,
        removed: counts.slice(),
        removedMass: masses.slice(),
      },
      choices: { ...this.choices },
      warnings: [...this.warnings],
      ...(this.system.division && { pieces: PIECES }),
    };
  }

  close(): Promise<void> {
    return this.system.close();
  }

  /** The procedure, while the stage is one of its own. */
  private get leader(): Procedure | undefined {
    const { stage } = this.clock;
    return stage && this.procedure?.leads(stage) ? this.procedure : undefined;
  }

  private get observer(): Observer {
    return {
      grains: () => this.grains("loan"),
      ranks: this.system.ranks,
      contacts: () => contactStates(this.system, Infinity, "touching"),
      touches: () => touchesOf(this.system),
    };
  }

  private get numbers(): Record<string, number>[] {
    return [this.state, this.clock.state, this.watch.state, this.feed.state];
  }

  /** Until when grains are due or walls move in this stage, as far as that is known [s]. */
  private get disturbedUntil(): number {
    const driven = this.system.drivers.drives.map(({ end }) => end).filter(Number.isFinite);
    return driven.reduce(
      (latest, end) => Math.max(latest, end),
      Math.max(this.clock.state.stageStartTime, this.feed.end),
    );
  }

  private start(): void {
    const { system, watch } = this;
    checkStages(system, this.procedure);
    checkPeriods(system);
    checkBonds(system);
    if (this.setup.start) this.adopt(this.setup.start);
    else placeGrains(system, this.feed.inserters);
    watch.welcomeAll();
    const census = system.census();
    watch.state.energyGiven += census.elastic;
    this.choices = contactChoices(system);
    this.warnings = contactWarnings(system);
    this.warn(watch.overlapWarning(census, 0));
    this.beginStage();
    system.drivers.drive(0, this.step);
  }

  private adopt(arrays: EngineState["arrays"]): void {
    this.restoreSystem(arrays as Snapshot);
    this.feed.placed = whole(arrays.placed);
    this.procedure?.adopt?.(wholeArrays(arrays));
  }

  private restore({ numbers, arrays, choices, warnings }: EngineState): void {
    const { system, clock } = this;
    for (const part of this.numbers) for (const name of Object.keys(part)) part[name] = numbers[name];
    system.showWallsOf(Math.min(clock.state.stage, this.setup.stages.length - 1));
    system.drivers.drive(this.time, this.step);
    this.restoreSystem(arrays as Snapshot);
    this.feed.placed = whole(arrays.placed);
    this.outlets.counts.set(whole(arrays.removed));
    this.outlets.masses.set(whole(arrays.removedMass));
    this.choices = { ...choices };
    this.warnings = [...warnings];
    this.procedure?.restore(wholeArrays(arrays));
  }

  private restoreSystem(snapshot: Snapshot): void {
    const { system } = this;
    if (system.division) restoreDivided(system, system.division, snapshot);
    else restoreSnapshot(system, snapshot);
  }

  warn(warning: string | undefined): void {
    if (warning) this.warnings.push(warning);
  }

  private beginStage(): void {
    const { clock, system, setup, state } = this;
    const duration = clock.stage?.duration ?? Number.POSITIVE_INFINITY;
    system.showWallsOf(clock.state.stage);
    // The reach of a turning plane comes from the last search, which a resume must not change.
    if (this.steps > 0) system.relink();
    if (clock.stage?.bonds) this.bond(clock.stage.bonds);
    if (clock.stage && this.leader) {
      clock.beginStage(this.step);
      this.leader.begin(clock.stage);
      return;
    }
    const exposure = exposureOf(system, this.time, duration, this.feed.waiting());
    exposure.speed = Math.max(exposure.speed, clock.stage?.led?.speed ?? 0);
    const safe = stepLimit(system, exposure, Number.isFinite(duration));
    const limit = shortest([safe, { step: LONGEST_STEP * duration, why: "is a thousandth of the stage" }]);
    // Under a fluid there may be no grain to limit it.
    clock.beginStage(Math.min(limit.step, Number.MAX_VALUE));
    const gravity = norm(setup.gravity);
    state.fallTime =
      gravity > 0 ? Math.sqrt((2 * Math.max(exposure.height, system.grains[0]?.size ?? 0)) / gravity) : 0;
    state.safeStep = Math.min(safe.step, duration);
    state.halvings = 0;
    this.watch.state.lastStirred = this.time;
    if (clock.stage?.step === undefined) {
      const name = setup.stages.length > 1 ? `run.${clock.state.stage}.step` : "run.step";
      // The scene's `step` is then the fluid's, within which the grains take several.
      this.choices[clock.stage?.led ? `${name} of the grains` : name] = { value: this.step, unit: "s", why: limit.why };
    } else if (this.step > RISKY_STEP * safe.step) {
      this.warn(
        `The step of ${this.step} s may be unstable. Without \`step\` it would be ${limit.step.toPrecision(2)} s.`,
      );
    }
  }

  private bond(settings: BondSettings): void {
    const { system, watch } = this;
    const { elastic } = system.census();
    if (makeBonds(system, settings) === 0)
      this.warn(`At step ${this.steps} no grains touch, so no bond is made. A \`gap\` would bond near ones.`);
    watch.state.energyGiven += Math.max(system.census().elastic - elastic, 0);
  }

  private endStage(isAtRest: boolean): void {
    if (this.clock.stage?.until && !isAtRest)
      this.warn(`The stage ended at step ${this.steps}, before the grains were at rest.`);
    this.clock.endStage();
    if (!this.finished) {
      this.beginStage();
      return;
    }
    this.warnings.push(...this.feed.shortfalls(this.time));
    const fallen = fallenGrains(this.system);
    if (fallen > 0)
      this.warn(`${fallen} grains fell below every wall, and count as lost. An outlet would remove them.`);
  }

  private vouchFor(census: Census): void {
    const { watch } = this;
    const instability = watch.instability(census, this.procedure !== undefined || this.clock.stage?.led !== undefined);
    if (instability) {
      const isStepToBlame = this.clock.stage?.step !== undefined && this.step > 2 * this.state.safeStep;
      const remedy = isStepToBlame
        ? "Shorten `step`, or leave it out."
        : "The grains may be too soft for their speeds and loads: raise `young`. Does a wall crush them, or appear among them?";
      throw new RunError(
        `The run went unstable at step ${this.steps} (${this.time.toPrecision(4)} s): ${instability}.`,
        remedy,
      );
    }
    this.warn(watch.overlapWarning(census, this.steps));
  }

  /** Returns whether the stage has reached the rest that it waits for. */
  private inspect(): boolean {
    const { watch, clock } = this;
    const census = this.system.census();
    this.vouchFor(census);
    this.keepStepStable(census);
    watch.farewell(this.outlets.drain());
    if (this.isDisturbed) {
      this.feed.insert(this.time, this.steps, this.state.fallTime, (body) => watch.welcome(body));
      watch.state.lastStirred = this.time;
      return false;
    }
    if (!clock.stage?.until) return false;
    const isOpenEnded = clock.stepsLeft === Number.POSITIVE_INFINITY;
    const waited = this.time - Math.max(this.disturbedUntil, this.feed.state.lastInsertion);
    if (isOpenEnded && waited > LONGEST_SETTLING * this.state.fallTime) throw watch.restlessness(census, this.time);
    return watch.isAtRest(census, this.time);
  }

  /** With an exponent below 2, a flat contact is stiffer than any step can resolve, and halving would not help. */
  private keepStepStable(census: Census): void {
    const isBounded = (this.setup.contact.exponent ?? 2) >= 2;
    const isResolved = Math.sqrt(census.greatestFrequencySquared) * this.step < LARGEST_PHASE;
    if (isResolved || !isBounded || this.clock.stage?.step !== undefined || this.state.halvings === MOST_HALVINGS)
      return;
    this.clock.halveStep();
    this.state.halvings++;
    const why = "a contact grew stiffer than expected, so the step was halved";
    this.choices[`step from step ${this.steps}`] = { value: this.step, unit: "s", why };
  }
}

/** Places the grains and chooses the step. Throws an InputError, with the scene key, where the grains do not fit. */
export function createRigidEngine(setup: RigidSetup, options: RigidOptions): LedEngine {
  return new RigidEngine(setup, options);
}
