import type {
  Choice,
  ContactStates,
  EngineState,
  GrainStates,
  Outcome,
  Pause,
  Stage,
  WallState,
} from "../../engine/engine.js";
import { RunError } from "../../engine/errors.js";
import type { FieldMesh } from "../../engine/fields.js";
import { whole } from "../../engine/numbers.js";
import { rounded } from "../../engine/words.js";
import { motionEnd } from "../../rigid/motion/evaluate.js";
import type { RigidSetup } from "../../rigid/setup.js";
import type { Vec2 } from "../../shape/outline/outline.js";
import { LinearSolver } from "../../sparse/index.js";
import type { FlowEngine } from "../engine.js";
import { Vessel } from "../fitted/walls/vessel.js";
import { PolymerSolvers } from "../polymer/transport.js";
import type { Columns, FlowOptions, FlowSetup } from "../setup.js";
import type { Workshop } from "./background.js";
import { immersedChoices, immersedWarnings } from "./choices.js";
import { zonesFor } from "./grid/zones.js";
import { Readings } from "./observe/readings.js";
import { Pace, USUAL_CROSSINGS } from "./pace.js";
import { resolutionFor } from "./resolution.js";
import type { ImmersedSetup } from "./setup.js";
import { Fixtures } from "./solid/fixtures.js";
import { piecesOf } from "./solid/pieces.js";
import { Solids } from "./solid/solids.js";
import { startOf } from "./solid/state.js";
import { Stepper } from "./stepper.js";
import { restoreStepper, storeStepper } from "./stored.js";

/**
 * Of the expected speed: the bodies are at rest below the first, and the flow is steady once it changes by less than the
 * second. Either must last while that speed would go so many of the largest body's sizes.
 */
const CALM = { rest: 2e-3, steady: 1e-4, sizes: 5 };
/** A stage that only waits is given up after this many crossings of the domain. */
const MOST_CROSSINGS = 1000;

/** Elastic and rigid bodies that move through the fluid's mesh. */
export function createImmersedEngine(
  flow: FlowSetup,
  own: ImmersedSetup,
  grains: RigidSetup,
  options: FlowOptions,
): FlowEngine {
  return new Immersed(flow, own, grains, options);
}

class Immersed implements FlowEngine {
  readonly choices: Record<string, Choice>;
  readonly warnings: string[];
  private readonly vessel: Vessel;
  private readonly stepper: Stepper;
  private readonly pace: Pace;
  private readonly clock = { time: 0, steps: 0, stage: 0, stageStartTime: 0, stageStartSteps: 0, lastStirred: 0 };
  private present?: Readings;

  constructor(
    flow: FlowSetup,
    own: ImmersedSetup,
    private readonly dry: RigidSetup,
    { threads, state, solver }: FlowOptions,
  ) {
    this.vessel = new Vessel(flow, dry.walls);
    const setup = { ...flow, domain: this.vessel.domainAt({ time: 0, stage: 0 }) };
    const pieces = piecesOf(dry, own);
    const resolution = resolutionFor(setup, own, dry, pieces);
    const solids = new Solids(pieces, dry, own, resolution.span);
    const start = startOf(solids);
    const pivots = Array.from(this.vessel.boundaries, ([name, { pivot = [0, 0] }]): [string, Vec2] => [
      name,
      [pivot[0], pivot[1]],
    ]);
    const workshop: Workshop = {
      setup,
      own,
      resolution,
      solids,
      fixtures: new Fixtures(solids, start.places.slice()),
      pivots: new Map(pivots),
      solver: new LinearSolver({ kind: solver, threads }),
      polymerSolvers: new PolymerSolvers({ kind: solver }),
    };
    const zones = state
      ? whole(state.arrays.zones)
      : zonesFor(
          solids,
          start.places,
          start.velocities.map(() => 0),
          resolution.span,
        );
    try {
      this.stepper = new Stepper(workshop, dry, start, zones);
    } catch (error) {
      void workshop.solver.close();
      throw error;
    }
    this.pace = new Pace(this.stepper);
    this.choices = state ? { ...state.choices } : immersedChoices(this.stepper);
    this.warnings = state ? [...state.warnings] : immersedWarnings(this.stepper);
    if (state) restoreStepper(this.stepper, this.counters, state);
    else this.beginStage();
  }

  get time(): number {
    return this.clock.time;
  }

  get steps(): number {
    return this.clock.steps;
  }

  get step(): number {
    return this.pace.counters.step;
  }

  get finished(): boolean {
    return this.clock.stage >= this.dry.stages.length;
  }

  get progress(): number {
    if (this.finished) return 1;
    const { clock, stage } = this;
    const passed = clock.time - clock.stageStartTime;
    const expected = stage.until ? passed + USUAL_CROSSINGS * this.crossing : Infinity;
    const counted = (clock.steps - clock.stageStartSteps) / (stage.steps ?? Infinity);
    return (
      (clock.stage + Math.max(passed / Math.min(stage.duration ?? expected, expected), counted)) /
      this.dry.stages.length
    );
  }

  advance(pause: Pause): void {
    const lastStep = this.steps + pause.steps;
    this.present = undefined;
    do this.takeStep();
    while (!this.finished && this.steps < lastStep && this.time + this.step / 2 < pause.time);
  }

  measure(): Map<string, number> {
    return this.readings.measure();
  }

  grains(): GrainStates {
    return this.readings.grains();
  }

  grainColumns(): Columns {
    return this.readings.grainColumns();
  }

  samples(): { name: string; columns: Columns }[] {
    return this.readings.samples();
  }

  fields(): FieldMesh[] {
    return this.readings.fields();
  }

  contacts(): ContactStates {
    return this.readings.contacts();
  }

  walls(): WallState[] {
    return this.dry.walls.map(() => ({ present: true, shift: [0, 0, 0], orientation: [1, 0, 0, 0] }));
  }

  outcome(): Outcome {
    return { grains: this.stepper.workshop.solids.bodies.length, lost: 0, porosity: null };
  }

  save(): EngineState {
    return { ...storeStepper(this.stepper, this.counters), choices: { ...this.choices }, warnings: [...this.warnings] };
  }

  async close(): Promise<void> {
    const { solver, polymerSolvers } = this.stepper.workshop;
    await Promise.all([solver.close(), polymerSolvers.close()]);
  }

  private get readings(): Readings {
    this.present ??= new Readings(this.stepper, this.dry.walls, this.vessel.boundaries);
    return this.present;
  }

  /** The last one, once the run is over. */
  private get stage(): Stage {
    const { stages } = this.dry;
    return stages[Math.min(this.clock.stage, stages.length - 1)];
  }

  /** The time in which the expected speed crosses the domain [s]. */
  private get crossing(): number {
    const { length, speed } = this.stepper.workshop.resolution.scales;
    return length / speed;
  }

  private get counters(): Record<string, Record<string, number>> {
    return { clock: this.clock, pace: this.pace.counters };
  }

  private beginStage(): void {
    Object.assign(this.clock, { stageStartTime: this.time, stageStartSteps: this.steps, lastStirred: this.time });
    this.pace.begin(this.stage);
  }

  private takeStep(): void {
    const { clock, stage } = this;
    const end = clock.stageStartTime + (stage.duration ?? Infinity);
    const left = end - clock.time;
    const step = this.pace.advance(stage, clock.time, left, clock.steps + 1);
    clock.time = step === left ? end : clock.time + step;
    clock.steps++;
    if (this.pace.counters.firstHalved === clock.steps)
      this.warnings.push(
        `Step ${clock.steps} could not be solved at once, so it was taken in parts. Later ones may be too.`,
      );
    const isCalm = stage.until !== undefined && this.isCalm();
    if (step !== left && !isCalm && clock.steps - clock.stageStartSteps !== stage.steps) return;
    const calm = stage.until === "rest" ? "the grains were at rest" : "the flow was steady";
    if (stage.until && !isCalm) this.warnings.push(`The stage ended at step ${clock.steps}, before ${calm}.`);
    clock.stage++;
    if (this.finished) this.warnOfStrays();
    else this.beginStage();
  }

  private warnOfStrays(): void {
    const { workshop, state, background } = this.stepper;
    const { solids } = workshop;
    const { length } = solids.bodies.filter(
      (body) => !body.motion && !background.finder.find(...solids.mean(body, state.places)),
    );
    const subject = length === 1 ? "A grain is" : `${length} grains are`;
    if (length > 0) this.warnings.push(`${subject} beyond the fluid's domain at the end. Grains there feel no drag.`);
  }

  private isCalm(): boolean {
    const { clock, stage, stepper } = this;
    const { solids, resolution, fixtures } = stepper.workshop;
    const { speed } = resolution.scales;
    const patience = (CALM.sizes * solids.bodies.reduce((most, { size }) => Math.max(most, size), 0)) / speed;
    const motions = [...solids.bodies, ...fixtures.holds].flatMap(({ motion }) => motion ?? []);
    const isStirred =
      stage.until === "rest"
        ? stepper.greatestDrift() > CALM.rest * speed || motions.some((motion) => motionEnd(motion) > clock.time)
        : stepper.rateOfChange() * patience > CALM.steady * stepper.speedScale();
    if (isStirred) clock.lastStirred = clock.time;
    const isEndless = stage.duration === undefined && stage.steps === undefined;
    if (isEndless && clock.time - clock.stageStartTime > MOST_CROSSINGS * this.crossing)
      throw new RunError(
        `The ${stage.until === "rest" ? "grains have not come to rest" : "flow has not become steady"} by t = ${rounded(clock.time)} s.`,
        "Does something keep them moving? Give the stage a `duration`.",
      );
    return clock.time - clock.lastStirred > patience;
  }
}
