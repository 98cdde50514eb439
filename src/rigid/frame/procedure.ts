// Leads the `deform` stages that have a `boundary`: increment by increment, with halving where one fails.
import { sumOf } from "../../compute/matrix.js";
import type { Outcome } from "../../engine/engine.js";
import { RunError } from "../../engine/errors.js";
import { whole } from "../../engine/numbers.js";
import { HOPELESS_OVERLAP } from "../generated/kernels.js";
import { restoreSnapshot, type Snapshot, takeSnapshot } from "../host/snapshot.js";
import { Gauge } from "../loading/gauge.js";
import type { Bench, Headway, Procedure } from "../loading/procedure.js";
import { loadState, saveState } from "../loading/state.js";
import type { RigidStage } from "../setup.js";
import { checkPeriodicSides, checkScene, checkWay, discsOf, escapedGrains, keyOfStage, outlineOf } from "./checks.js";
import { type Boundary, type Deformation, SIDES } from "./deformation.js";
import { Frame } from "./frame.js";
import { componentOf, greatestOf, Increment, loadsOf, type Rig, STEPS_PER_BATCH, TOLERANCE } from "./increment.js";
import { sampleColumns, solidFraction, stressOf, UNKNOWN } from "./readings.js";
import { Relaxer } from "./relaxer.js";
import { Servo } from "./servo.js";

type Arrays = Record<string, Float64Array>;
type FrameStage = Deformation & { boundary: Boundary };

/** The increment in hand, and what it can be rolled back to. */
interface Attempt {
  increment: Increment;
  system: Arrays;
  frame: Arrays;
}

const MOST_HALVINGS = 3;
/** An increment may relax for this many steps for each grain along the frame, and for this many more. */
const PATIENCE = { perGrain: 200, least: 20_000 };
/** With a residual above this, there is no equilibrium near, and the run ends. */
const HOPELESS_RESIDUAL = 0.1;
/** Later failures are only counted. */
const MOST_WARNINGS = 3;
/** Below this share of its greatest mean contact force, a sample has come loose. */
const LOOSE = 1e-3;

const prefixed = (prefix: string, arrays: Arrays): Arrays =>
  Object.fromEntries(Object.entries(arrays).map(([name, array]) => [`${prefix}.${name}`, array]));

const within = (prefix: string, arrays: Arrays): Arrays =>
  Object.fromEntries(
    Object.entries(arrays).flatMap(([name, array]) =>
      name.startsWith(`${prefix}.`) ? [[name.slice(prefix.length + 1), array]] : [],
    ),
  );

export class FrameProcedure implements Procedure {
  private readonly state = {
    /** The last stage that was led, and the last step that was taken in it. */
    stage: -1,
    lastStep: 0,
    /** The next stage begins before the last row of this one is written. */
    stageOfRow: 0,
    /** Increments done. It has a fraction while one is being taken in parts. */
    done: 0,
    /** Of the increment in hand, and of the last one. */
    halvings: 0,
    lastHalvings: 0,
    failures: 0,
    worstResidual: 0,
    peakForce: 0,
    hasComeLoose: 0,
    innerResidual: 0,
    frameResidual: 0,
    stressResidual: 0,
  };
  private readonly relaxer: Relaxer;
  private readonly gauge: Gauge;
  /** How far each grain has turned. */
  private readonly angles: Float64Array;
  private rig?: Rig;
  private stageStart = { gradient: UNKNOWN, stress: UNKNOWN };
  private attempt?: Attempt;

  constructor(private readonly bench: Bench) {
    checkScene(bench.system.setup);
    this.relaxer = new Relaxer(bench.system);
    this.gauge = new Gauge(bench.system);
    this.angles = new Float64Array(bench.system.grains.length);
  }

  get progress(): number {
    return this.state.done / this.plan.increments;
  }

  leads(stage: RigidStage): boolean {
    return stage.deform?.boundary !== undefined;
  }

  begin(): void {
    const { state, relaxer } = this;
    const { system, clock, choose } = this.bench;
    const key = keyOfStage(system.setup, clock.state.stage);
    const last = this.rig && state.stage === clock.state.stage - 1 ? this.plan : undefined;
    Object.assign(state, { stage: clock.state.stage, lastStep: clock.state.steps, done: 0, halvings: 0 });
    const { boundary, gradient } = this.plan;
    const frame = last ? this.rigged.frame : this.findFrame(key);
    if (last && JSON.stringify(last.boundary) !== JSON.stringify(boundary)) frame.freeze();
    checkPeriodicSides(frame.outline, boundary, key);
    checkWay(frame.gradient, gradient ?? frame.gradient, key);
    this.mount(frame);
    clock.setStep(relaxer.step);
    if (!last) {
      state.stageOfRow = state.stage;
      system.kernels.stillGrains();
      system.load();
    }
    this.stageStart = { gradient: frame.gradient, stress: stressOf(this.rigged) };
    state.peakForce = Math.max(state.peakForce, relaxer.meanForce);
    choose("tolerance of equilibrium", { value: TOLERANCE, why: "for each residual, over the mean contact force" });
  }

  advance(most: number): Headway {
    const { state, relaxer } = this;
    const { system, clock } = this.bench;
    const end = clock.state.steps + most;
    const patience = PATIENCE.least + PATIENCE.perGrain * this.rigged.ring.length;
    system.world.step = clock.state.step;
    return relaxer.work(() => {
      relaxer.survey();
      do {
        this.attempt ??= this.beginAttempt();
        const { increment } = this.attempt;
        const isBalanced = increment.advance();
        state.lastStep = clock.state.steps += STEPS_PER_BATCH;
        const residual = greatestOf(increment.residuals);
        const fallen = increment.fallenGrain(this.attempt.frame.fluctuations);
        const isLost = system.world.inTrouble !== 0 || !Number.isFinite(residual) || fallen !== undefined;
        if (!isBalanced && !isLost && increment.state.stepsSinceArrival < patience) continue;
        const hasFailed = !isBalanced || system.census().deepestOverlap > HOPELESS_OVERLAP;
        if (hasFailed && state.halvings < MOST_HALVINGS) this.rollBack(this.attempt);
        else if (isLost || residual > HOPELESS_RESIDUAL) this.giveUp(this.attempt, residual, fallen);
        else if (this.accept(increment, isBalanced)) return state.done === this.plan.increments ? "done" : "milestone";
        relaxer.survey();
      } while (clock.state.steps < end);
      return "busy";
    });
  }

  columns(): Record<string, number> {
    const { state, presentRig } = this;
    const known = (value: number): number => (presentRig ? value : Number.NaN);
    return {
      stage: known(state.stageOfRow),
      ...sampleColumns(this.bench.system, presentRig, this.angles),
      ...this.gauge.fabric(),
      residual_inner: known(state.innerResidual),
      residual_frame: known(state.frameResidual),
      residual_stress: known(state.stressResidual),
      halvings: known(state.lastHalvings),
    };
  }

  outcome(): Partial<Outcome> {
    const { system } = this.bench;
    const frame = this.presentRig?.frame;
    if (!frame) return {};
    return { porosity: 1 - solidFraction(system, frame), lost: escapedGrains(discsOf(system), frame.ring) };
  }

  save(): Arrays {
    const { attempt, rig, stageStart } = this;
    const arrays: Arrays = {
      ...saveState("state", this.state, stageStart),
      angles: this.angles.slice(),
      ...prefixed("now", rig?.frame.save() ?? {}),
    };
    if (!attempt || !rig) return prefixed("frame", arrays);
    return prefixed("frame", {
      ...arrays,
      ...prefixed("before.system", attempt.system),
      ...prefixed("before.frame", attempt.frame),
      ...prefixed("shifts", Object.fromEntries(rig.servo.shifts.map((shifts, part) => [part, shifts.slice()]))),
      movers: this.relaxer.save(),
      ...saveState("increment", attempt.increment.state),
      strainShifts: attempt.increment.strainShifts.slice(),
    });
  }

  restore(all: Arrays): void {
    const arrays = within("frame", all);
    loadState(arrays, "state", this.state, this.stageStart);
    this.angles.set(arrays.angles);
    this.attempt = undefined;
    if (this.state.stage < 0) return;
    this.mount(Frame.restored(within("now", arrays)));
    if (!arrays.movers) return;
    const frame = within("before.frame", arrays);
    this.attempt = { increment: this.incrementFrom(frame), frame, system: within("before.system", arrays) };
    loadState(arrays, "increment", this.attempt.increment.state);
    this.attempt.increment.strainShifts.set(arrays.strainShifts);
    for (const [part, shifts] of this.rigged.servo.shifts.entries()) shifts.set(arrays[`shifts.${part}`]);
    this.relaxer.restore(arrays.movers);
  }

  private get plan(): FrameStage {
    return this.bench.system.setup.stages[this.state.stage].deform as FrameStage;
  }

  /** Undefined once a stage of another kind has moved the grains. */
  private get presentRig(): Rig | undefined {
    return this.state.lastStep === this.bench.clock.state.steps ? this.rig : undefined;
  }

  private get rigged(): Rig {
    return this.rig as Rig;
  }

  private get incrementName(): string {
    return `increment ${Math.floor(this.state.done) + 1} of ${keyOfStage(this.bench.system.setup, this.state.stage)}`;
  }

  private findFrame(key: string): Frame {
    const discs = discsOf(this.bench.system);
    const frame = Frame.of(outlineOf(this.bench.system, discs, key), discs);
    const why = `the grains along the four sides; the other ${discs.length - frame.ring.length} are inner ones`;
    this.bench.choose("grains in the frame", { value: frame.ring.length, why });
    this.angles.fill(0);
    return frame;
  }

  private mount(frame: Frame): void {
    const { relaxer } = this;
    const ring = frame.ring.map((id) => relaxer.movers[id]);
    relaxer.setFrame(frame.ring, frame.origin);
    this.rig = { frame, relaxer, ring, servo: new Servo(frame, this.plan.boundary, ring) };
  }

  private beginAttempt(): Attempt {
    const frame = this.rigged.frame.save();
    const snapshot = Object.entries(takeSnapshot(this.bench.system)).map(([name, list]) => [name, whole(list)]);
    for (const shifts of this.rigged.servo.shifts) shifts.fill(0);
    return { increment: this.incrementFrom(frame), frame, system: Object.fromEntries(snapshot) };
  }

  private incrementFrom(before: Arrays): Increment {
    const { state, stageStart, plan, rigged } = this;
    const [from, to] = [state.done, state.done + 2 ** -state.halvings].map((done) => done / plan.increments);
    const goal = plan.gradient ?? stageStart.gradient;
    const loadsAt = (share: number) =>
      loadsOf(plan).map(({ index, stress }) => ({
        index,
        stress: stress + (1 - share) * (componentOf(stageStart.stress, index) - stress),
      }));
    const isKept = (at: number): boolean => at % 3 === 2 && rigged.servo.turnsFreely[Math.floor(at / 3)];
    return new Increment(rigged, {
      from: [...before.gradient],
      to: sumOf(goal, sumOf(stageStart.gradient, goal, -1), 1 - to),
      loadsFrom: loadsAt(from),
      loadsTo: loadsAt(to),
      withdrawn: plan.prediction ? undefined : before.fluctuations.map((value, at) => (isKept(at) ? 0 : value)),
      peakForce: state.peakForce,
    });
  }

  private rollBack({ system, frame }: Attempt): void {
    this.relaxer.finish(new Float64Array(this.angles.length));
    this.bench.system.world.inTrouble = 0;
    restoreSnapshot(this.bench.system, system as Snapshot);
    this.mount(Frame.restored(frame));
    this.attempt = undefined;
    this.state.halvings++;
  }

  /** Returns whether a whole increment is now done. */
  private accept({ residuals }: Increment, isBalanced: boolean): boolean {
    const { state, relaxer, bench } = this;
    relaxer.finish(this.angles);
    this.attempt = undefined;
    // A row shows the worst of an increment's parts.
    const kept = Number.isInteger(state.done) ? 0 : 1;
    state.innerResidual = Math.max(kept * state.innerResidual, residuals.inner);
    state.frameResidual = Math.max(kept * state.frameResidual, residuals.frame);
    state.stressResidual = Math.max(kept * state.stressResidual, residuals.stress);
    this.noteForce(relaxer.meanForce);
    state.lastHalvings = state.halvings;
    state.stageOfRow = state.stage;
    bench.vouchFor(bench.system.census());
    if (!isBalanced) this.report(greatestOf(residuals));
    state.done += 2 ** -state.halvings;
    if (!Number.isInteger(state.done)) return false;
    state.halvings = 0;
    if (state.done === this.plan.increments) this.endStage();
    return true;
  }

  private noteForce(force: number): void {
    const { state, bench } = this;
    state.peakForce = Math.max(state.peakForce, force);
    if (force >= LOOSE * state.peakForce || state.hasComeLoose) return;
    state.hasComeLoose = 1;
    const isPulled = SIDES.some((side) => Object.values(this.plan.boundary[side]).includes("traction"));
    const remedy = this.plan.prediction ? " `prediction: false` puts them back at each increment." : "";
    const cause = ` Under \`traction\` nothing keeps the frame's grains from sinking in or rolling off.${remedy}`;
    bench.warn(`In ${this.incrementName} the sample came loose, and bears no stress.${isPulled ? cause : ""}`);
  }

  private failure(residual: number): string {
    return (
      `No equilibrium was found in ${this.incrementName}, ` +
      `though it was halved ${MOST_HALVINGS} times: its residual is ${residual.toPrecision(2)} of the mean contact force, ` +
      `against a tolerance of ${TOLERANCE}.`
    );
  }

  /** The run's files are left with the last equilibrium. */
  private giveUp(attempt: Attempt, residual: number, fallen?: number): never {
    this.rollBack(attempt);
    this.state.halvings = MOST_HALVINGS;
    const failure = this.failure(residual);
    if (fallen !== undefined) {
      throw new RunError(
        `${failure} Grain ${this.bench.system.grains[fallen].id} of the frame has rolled off the sample.`,
        "Give its side `rotation: fixed`, or `displacement` in place of `traction`.",
      );
    }
    const remedy =
      loadsOf(this.plan).length > 0
        ? "The sample may be unable to bear this `stress`: give a `gradient` instead, or more `increments`."
        : "Give more `increments`, or a `gradient` that compresses less.";
    throw new RunError(failure, remedy);
  }

  private report(residual: number): void {
    const { state, bench } = this;
    state.worstResidual = Math.max(state.worstResidual, residual);
    if (state.failures++ < MOST_WARNINGS) bench.warn(this.failure(residual));
  }

  private endStage(): void {
    const { state, bench } = this;
    const key = keyOfStage(bench.system.setup, state.stage);
    if (state.failures > MOST_WARNINGS) {
      const worst = `${state.worstResidual.toPrecision(2)}. See the residuals in series.csv.`;
      bench.warn(
        `In all, ${state.failures} parts of increments of ${key} found no equilibrium; the worst residual is ${worst}`,
      );
    }
    if (state.peakForce === 0)
      bench.warn(`No grains pressed on each other in ${key}, so it gave no stress. Start from grains that touch.`);
    const escaped = escapedGrains(discsOf(bench.system), this.rigged.frame.ring);
    if (escaped > 0)
      bench.warn(`At the end of ${key}, ${escaped} inner grains lie outside the frame, and count as lost.`);
    Object.assign(state, { failures: 0, worstResidual: 0 });
    if (this.plan.prepares) this.mount(this.findFrame(key));
  }
}
