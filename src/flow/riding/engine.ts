import type {
  CellState,
  Choice,
  ContactStates,
  EngineState,
  GrainStates,
  Holding,
  Outcome,
  Pause,
  Stage,
  WallState,
} from "../../engine/engine.js";
import { RunError } from "../../engine/errors.js";
import type { FieldMesh } from "../../engine/fields.js";
import { rounded } from "../../engine/words.js";
import { createRigidEngine, type LedEngine } from "../../rigid/engine.js";
import type { RigidSetup } from "../../rigid/setup.js";
import { LinearSolver } from "../../sparse/index.js";
import { flowChoices, flowWarnings } from "../choices.js";
import type { FlowEngine } from "../engine.js";
import { WallPace } from "../fitted/walls/pace.js";
import { moves } from "../fitted/walls/stance.js";
import { Vessel } from "../fitted/walls/vessel.js";
import { longestRelaxation } from "../polymer/setup.js";
import { PolymerSolvers } from "../polymer/transport.js";
import { scalesOf } from "../scales.js";
import type { Columns, FlowOptions, FlowSetup } from "../setup.js";
import { withWallLaw } from "../surface/wall-law.js";
import type { Coupling, Workshop } from "./moving-fluid.js";
import { nextStep, stepBound } from "./pace.js";
import { nextSwitch, shareAfterJump } from "./pushes.js";
import { Readings } from "./readings.js";
import { resolutionFor, settlingSpeed } from "./resolution.js";
import { Riders } from "./riders.js";
import { Stepper } from "./stepper.js";
import { restoreStepper, storeStepper } from "./stored.js";

const LEAST_STEPS = 100;
/** Grains are at rest once none has moved faster than this share of the expected speed, for so many of their own times. */
const REST = { speed: 2e-3, times: 5 };
/** A grain that touches nothing is on its way while it has this share of its own settling speed. */
const STILL_SINKING = 0.05;
/** A stage without a duration is taken to last this many crossings of the domain. */
const USUAL_CROSSINGS = 4;
/** And is given up after this many. */
const MOST_CROSSINGS = 1000;
/** One that waits for a steady surface is given up after this many, and as many relaxation times. */
const UNSTEADY_CROSSINGS = 30;
/** What the fluid's part of a checkpoint starts with. */
const OWN = "fluid.";

/** A flow round grains that move. The stages before `flow.firstStage` are dry. */
export function createRidingEngine(
  flow: FlowSetup,
  grains: RigidSetup,
  coupling: Coupling,
  options: FlowOptions,
): FlowEngine {
  return new Riding(withWallLaw(flow), grains, coupling, options);
}

function ledByFluid(grains: RigidSetup, flow: FlowSetup): RigidSetup {
  const scales = scalesOf(flow);
  const speed = scales.isDriven ? scales.speed : 0;
  const stages = grains.stages.map((stage, index) =>
    index < (flow.firstStage ?? 0) ? stage : { bonds: stage.bonds, duration: stage.duration, led: { speed } },
  );
  return { ...grains, stages };
}

function prefixed<T>(entries: Record<string, T>): Record<string, T> {
  return Object.fromEntries(Object.entries(entries).map(([name, value]) => [OWN + name, value]));
}

function unprefixed<T>(entries: Record<string, T>): Record<string, T> {
  const own = Object.entries(entries).filter(([name]) => name.startsWith(OWN));
  return Object.fromEntries(own.map(([name, value]) => [name.slice(OWN.length), value]));
}

class Riding implements FlowEngine {
  private readonly dry: LedEngine;
  private readonly riders: Riders;
  private readonly workshop: Workshop;
  private readonly stepper: Stepper;
  private readonly wallPace: WallPace;
  private readonly clock = {
    steps: 0,
    step: 0,
    stageStartTime: 0,
    stageStartSteps: 0,
    lastStirred: 0,
    lastDisturbed: 0,
    isWet: 0,
  };
  private present?: Readings;

  constructor(
    private readonly setup: FlowSetup,
    grains: RigidSetup,
    coupling: Coupling,
    { threads, state, solver }: FlowOptions,
  ) {
    this.dry = createRigidEngine(ledByFluid(grains, setup), { threads, state });
    this.riders = new Riders(this.dry.system);
    const vessel = new Vessel(setup, grains.walls);
    vessel.moveTo({ time: this.time, stage: this.dry.stageIndex });
    // A permeable wall stirs the fluid through the grains.
    this.wallPace = new WallPace(grains.walls.filter(moves), setup);
    this.workshop = {
      setup,
      coupling,
      vessel,
      resolution: resolutionFor(setup, this.riders.all, Math.max(this.dry.givenSpeed, this.wallPace.speed), coupling),
      flowSolver: new (coupling.Solver ?? LinearSolver)({ kind: solver, threads }),
      motionSolver: new LinearSolver(),
      polymerSolvers: new PolymerSolvers({ kind: solver }),
    };
    this.stepper = new Stepper(this.workshop, this.dry, this.riders);
    if (state) this.restore(state);
    else if (setup.firstStage) this.awaitFlood();
    else this.flood();
  }

  get time(): number {
    return this.dry.time;
  }

  get steps(): number {
    return this.clock.steps;
  }

  get step(): number {
    return this.clock.isWet ? this.clock.step : this.dry.step;
  }

  get finished(): boolean {
    return this.dry.finished;
  }

  get choices(): Readonly<Record<string, Choice>> {
    return this.dry.choices;
  }

  get warnings(): readonly string[] {
    return this.dry.warnings;
  }

  get milestones(): number | undefined {
    return this.dry.milestones;
  }

  get isTimeless(): boolean | undefined {
    return this.dry.isTimeless;
  }

  get progress(): number {
    const { clock, dry, stage } = this;
    if (!clock.isWet || this.finished) return dry.progress;
    const passed = this.time - clock.stageStartTime;
    const { length, speed } = this.workshop.resolution.scales;
    const expected = stage.until ? passed + (USUAL_CROSSINGS * length) / speed : Number.POSITIVE_INFINITY;
    const counted = (clock.steps - clock.stageStartSteps) / (stage.steps ?? Number.POSITIVE_INFINITY);
    const share = Math.max(passed / Math.min(stage.duration ?? expected, expected), counted);
    return (dry.stageIndex + share) / this.setup.stages.length;
  }

  advance(pause: Pause): void {
    const lastStep = this.steps + pause.steps;
    this.present = undefined;
    if (!this.clock.isWet) {
      this.advanceDry(pause);
      return;
    }
    do this.takeStep();
    while (!this.finished && this.steps < lastStep && this.time + this.step / 2 < pause.time);
  }

  measure(): Map<string, number> {
    return this.readings.measure(this.dry.measure(), () => this.riders.rides());
  }

  grains(holding?: Holding): GrainStates {
    return this.dry.grains(holding);
  }

  grainColumns(): Columns {
    return this.readings.grainColumns(this.dry.grains().id);
  }

  samples(): { name: string; columns: Columns }[] {
    return this.readings.samples();
  }

  fields(): FieldMesh[] {
    return this.readings.fields();
  }

  contacts(most?: number): ContactStates {
    return this.dry.contacts(most);
  }

  walls(): WallState[] {
    return this.dry.walls();
  }

  cell(): CellState | undefined {
    return this.dry.cell?.();
  }

  outcome(): Outcome {
    return this.dry.outcome();
  }

  save(holding?: Holding): EngineState {
    const state = this.dry.save(holding);
    const numbers = prefixed<number>(Object.assign({}, ...this.counters));
    return {
      ...state,
      numbers: { ...state.numbers, ...numbers },
      arrays: { ...state.arrays, ...prefixed(storeStepper(this.stepper)) },
    };
  }

  async close(): Promise<void> {
    const { flowSolver, motionSolver, polymerSolvers } = this.workshop;
    await Promise.all([this.dry, flowSolver, motionSolver, polymerSolvers].map((part) => part.close()));
  }

  private get readings(): Readings {
    this.present ??= new Readings(this.stepper.moving, this.riders.all, this.clock.isWet === 1, this.workshop.vessel);
    return this.present;
  }

  /** The last one, once the run is over. */
  private get stage(): Stage {
    const { stages } = this.setup;
    return stages[Math.min(this.dry.stageIndex, stages.length - 1)];
  }

  private get counters(): Record<string, number>[] {
    return [this.clock, this.stepper.state, this.stepper.moving.fluid.newton.state];
  }

  private restore({ numbers, arrays }: EngineState): void {
    restoreStepper(this.stepper, this.workshop, this.riders.all, unprefixed(arrays));
    for (const part of this.counters) for (const name of Object.keys(part)) part[name] = numbers[OWN + name];
  }

  private advanceDry(pause: Pause): void {
    const before = this.dry.steps;
    this.dry.advance(pause);
    this.clock.steps += this.dry.steps - before;
    if (this.dry.stageIndex === this.setup.firstStage) this.flood();
  }

  /** The empty mesh gives the output its columns. */
  private awaitFlood(): void {
    this.stepper.fill([]);
    const choice = { value: "not known yet", why: "the mesh is made when the fluid comes" };
    Object.assign(this.dry.choices, { "fluid.elements": choice });
  }

  private flood(): void {
    this.workshop.vessel.moveTo({ time: this.time, stage: this.dry.stageIndex });
    this.stepper.fill(this.stepper.immersed());
    this.clock.isWet = 1;
    if (this.riders.all.length === 0) this.dry.choices = {};
    Object.assign(this.dry.choices, flowChoices(this.stepper.moving.fluid));
    for (const warning of flowWarnings(this.stepper.moving.fluid)) this.dry.warn(warning);
    this.warnOfUnseen();
    this.beginStage();
  }

  private warnOfUnseen(): void {
    const unseen = this.riders.rides().filter((ride) => !ride.rider.isFree && !this.stepper.basin.hasRoomFor(ride));
    if (unseen.length > 0) {
      this.dry.warn(
        `The fluid flows as if ${unseen.length} of the fixed or driven grains, such as ${unseen[0].rider.key}, were not there: ` +
          "they lie in or beyond its boundary. Set them inside it, or draw them into a polygon domain.",
      );
    }
  }

  private beginStage(): void {
    const { clock } = this;
    this.workshop.vessel.moveTo({ time: this.time, stage: this.dry.stageIndex });
    Object.assign(clock, { stageStartTime: this.time, stageStartSteps: clock.steps, lastStirred: this.time });
    clock.step =
      this.stage.step ??
      Math.min(clock.step || Number.POSITIVE_INFINITY, this.workshop.resolution.firstShare * this.longestStep());
  }

  private longestStep(): number {
    const { length, speed } = this.workshop.resolution.scales;
    const { refine } = this.setup;
    const ofStage = (this.stage.duration ?? (USUAL_CROSSINGS * length) / speed) / (LEAST_STEPS * refine);
    const { surface, fluid } = this.stepper.moving;
    const ofSurface = surface?.longestStep(fluid.velocity) ?? Number.POSITIVE_INFINITY;
    const ofCoupling = this.stepper.moving.longestStep?.() ?? Number.POSITIVE_INFINITY;
    return Math.min(ofStage, ofSurface, ofCoupling, stepBound(this.stepper.immersed(), this.stepper.exchange, refine));
  }

  private takeStep(): void {
    const { clock, stage, stepper } = this;
    const stageEnd = clock.stageStartTime + (stage.duration ?? Number.POSITIVE_INFINITY);
    const switching = nextSwitch(this.setup.pushes ?? [], this.time, stageEnd);
    const end = Math.min(stageEnd, switching);
    const left = end - this.time;
    if (stage.step === undefined) clock.step = this.wallPace.stepFrom(this.time, clock.step, () => this.longestStep());
    else if (this.setup.pushes) clock.step = stage.step * shareAfterJump(stepper.state.age);
    const isLast = left < (1 + 1e-6) * clock.step;
    const step = isLast ? left : stage.step === undefined && left < 2 * clock.step ? left / 2 : clock.step;
    const time = isLast ? end : this.time + step;
    this.workshop.vessel.moveTo({ time, stage: this.dry.stageIndex });
    const error = stepper.advance(time, step);
    clock.steps++;
    const warnings = stepper.moving.surface?.warnings;
    for (const warning of warnings ?? []) if (!this.warnings.includes(warning)) this.dry.warn(warning);
    warnings?.clear();
    if (stage.step === undefined) {
      clock.step = nextStep(
        step,
        error,
        this.longestStep(),
        stepper.exchange.hasContacts || this.setup.surface !== undefined,
        this.workshop.resolution,
      );
    }
    if (isLast && end === switching) {
      stepper.restart();
      clock.step = stage.step ?? Math.min(clock.step, this.workshop.resolution.firstShare * this.longestStep());
    }
    // Grains that a push is still to start or to leave are not at rest.
    if (Number.isFinite(switching)) clock.lastStirred = this.time;
    for (const warning of stepper.moving.fluid.phases?.warnings ?? [])
      if (!this.warnings.includes(warning)) this.dry.warn(warning);
    const isAtRest = stage.until === "steady" ? this.isSteady() : stage.until === "rest" && this.isAtRest();
    if (!(isLast && end === stageEnd) && !isAtRest && clock.steps - clock.stageStartSteps !== stage.steps) return;
    if (stage.until && !isAtRest)
      this.dry.warn(
        `The stage ended at step ${clock.steps}, before ${stage.until === "rest" ? "the grains were at rest" : "the surface was steady"}.`,
      );
    this.dry.endLedStage();
    if (this.finished) this.warnOfStrays();
    else this.beginStage();
  }

  private warnOfStrays(): void {
    const { length } = this.riders.rides().filter((ride) => ride.rider.isFree && !this.stepper.basin.holds(ride));
    const subject = length === 1 ? "A grain is" : `${length} grains are`;
    if (length > 0) this.dry.warn(`${subject} beyond the fluid's domain at the end. Grains there move as dry ones do.`);
  }

  /** A stage that only waits for rest must end somehow. */
  private stopIfRestless(): void {
    const { clock, stage } = this;
    if (this.dry.isDisturbed) clock.lastDisturbed = this.time;
    if (stage.duration !== undefined || stage.steps !== undefined) return;
    const { length, speed } = this.workshop.resolution.scales;
    const waited = this.time - Math.max(clock.lastDisturbed, clock.stageStartTime);
    if (waited < (MOST_CROSSINGS * length) / speed) return;
    throw new RunError(
      `The grains have not come to rest by t = ${rounded(this.time)} s.`,
      "Does a wall or a flow keep them moving, or do they fall for ever? Give the stage a `duration`.",
    );
  }

  private isSteady(): boolean {
    const { clock, stage } = this;
    if (this.stepper.moving.surface?.isSteady) return true;
    const { length, speed } = this.workshop.resolution.scales;
    const patience = (UNSTEADY_CROSSINGS * length) / speed + UNSTEADY_CROSSINGS * longestRelaxation(this.setup.polymer);
    if (stage.duration !== undefined || stage.steps !== undefined || this.time - clock.stageStartTime < patience)
      return false;
    throw new RunError(
      `The surface has not become steady by t = ${rounded(this.time)} s.`,
      "Does the inflow change, or does the surface keep swinging? Give the stage a `duration`.",
    );
  }

  private isAtRest(): boolean {
    const { speed, length } = this.workshop.resolution.scales;
    const rides = this.riders.rides();
    const isStirring = rides.some(({ rider, load, velocity: [u, v, spin] }) => {
      // A grain that is nearly as dense as the fluid sinks far below the scene's speed.
      const own = rider.isFree && !load.some(Boolean) ? settlingSpeed(rider, this.setup, length) : 0;
      return Math.hypot(u, v, (spin * rider.size) / 2) > Math.min(REST.speed * speed, STILL_SINKING * own || Infinity);
    });
    if (isStirring || this.dry.isDisturbed) this.clock.lastStirred = this.time;
    this.stopIfRestless();
    const size = rides.reduce((most, { rider }) => Math.max(most, rider.size), 0);
    return this.time - this.clock.lastStirred > (REST.times * size) / speed;
  }
}
