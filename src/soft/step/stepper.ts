// Chooses each step. Its length is the longest one halved so many times, so that factors last and times stay round.
import { norm } from "../../compute/vector.js";
import { RunError } from "../../engine/errors.js";
import { rounded } from "../../engine/words.js";
import { crushedError } from "../body/crushing.js";
import { Solid } from "../generated/kernels.js";
import type { Member, SoftSystem } from "../system/system.js";
import { type Roughness, roughnessOf, waveTime } from "./roughness.js";
import { type Formula, Scheme } from "./scheme.js";

/** The error of the velocities, over the velocities: a step above the first is cut, and one below the second may grow. */
const ROUGH = 0.02;
const SMOOTH = 0.004;
/** The velocities count as at least this share of the greatest that they have been. */
const REMEMBERED_SPEED = 0.1;
/** An impact that is shorter than the step can gain energy. With this error it is taken by Euler's backward formula. */
const ABRUPT = 0.04;
/** It then stays in use for so many steps. */
const EULER_STEPS = 16;
/** An impact counts from this share of the greatest kinetic energy so far. */
const NOTABLE_IMPACT = 0.01;
/** A change of speed below this share of g Δt is no impact. */
const LEAST_IMPACT = 1e-3;
/** A step of this share of a wave's time across a grain follows its impacts. Among few grains it may be cut to the second. */
const FOLLOWING_STEP = 0.5;
const FINEST_STEP = 0.1;
/** Impacts are followed if that takes no more than so many halvings, or if there are so few grains and they can bounce. */
const AFFORDABLE_HALVINGS = 4;
const FEW_GRAINS = 8;
const DEAD_DAMPING = 4;
/** A given step is cut only when near grains travel this many times as far as a chosen one allows. */
const GIVEN_HASTE = 3;
/** In a chosen step no grain turns or deforms by more than this share of its size. */
const GREATEST_STRAYING = 0.03;
/** Steps without trouble before the step grows: the least, and the most that setbacks raise it to. */
const LEAST_PATIENCE = 2;
const MOST_PATIENCE = 64;
/** A step that needs more iterations than this does not grow. */
const EASY_ITERATIONS = 14;
/** After so many failures in a row, a crushed grain is looked for. */
const SUSPECT_FAILURES = 3;
/** So it is when a grain is down to this share of its width. */
const FLATTENED = 0.45;
/** The run fails below this share of both the longest step and a wave's time across a grain. */
const SHORTEST_STEP = 1e-4;
const MOST_HALVINGS = 40;
/** A limit on the step may exceed it by this factor before the step follows. */
const LEEWAY = 1.4;

export class Stepper {
  /** Plain numbers, as the checkpoint holds them. */
  readonly state = {
    steps: 0,
    /** The time is `epoch` + `elapsed` × `longest`, and the step `longest` / 2^`level`. */
    epoch: 0,
    elapsed: 0,
    longest: 0,
    level: 0,
    /** A given step counts as one, in however many parts it is taken. */
    isGiven: 0,
    calmSteps: 0,
    patience: LEAST_PATIENCE,
    hasJustGrown: 0,
    eulerStepsLeft: 0,
    peakEnergy: 0,
    cuts: 0,
    eulerSteps: 0,
    /** Whether such a step has deadened an impact that counts, among grains that could bounce. */
    hasDeadened: 0,
  };
  readonly scheme: Scheme;
  /** The shortest time in which a wave crosses a soft grain [s]. */
  readonly waveTime: number;
  private readonly canBounce: boolean;
  private readonly mass: number;
  private readonly errors: Float64Array;

  constructor(private readonly system: SoftSystem) {
    const { softGrains, grains, setup } = system;
    this.scheme = new Scheme(system);
    this.waveTime = softGrains.reduce((least, member) => Math.min(least, waveTime(system, member)), Infinity);
    this.canBounce = softGrains.some((member) => {
      const { dampingTime, rayleigh } = setup.materials[member.material];
      return (rayleigh?.stiffness ?? dampingTime) < DEAD_DAMPING * waveTime(system, member);
    });
    this.mass = grains.reduce((sum, { mass }) => sum + mass, 0);
    this.errors = new Float64Array(system.velocities.length);
  }

  get time(): number {
    return this.state.epoch + this.state.elapsed * this.state.longest;
  }

  get step(): number {
    return this.state.longest / 2 ** this.state.level;
  }

  /** Counts the time from now, in steps of at most this length. */
  restart(longest: number, isGiven = false): void {
    const { state, step, time } = this;
    const level = state.level > 0 && !isGiven ? Math.max(Math.ceil(Math.log2(longest / step)), 0) : 0;
    Object.assign(state, { epoch: time, elapsed: 0, longest, level, isGiven: Number(isGiven) });
  }

  /** Makes the time this one, if only rounding parts them. */
  landOn(time: number): void {
    if (Math.abs(time - this.time) < 1e-6 * this.state.longest) Object.assign(this.state, { epoch: time, elapsed: 0 });
  }

  /** For a caller whose limit drifts from step to step. Each new length costs new factors, so it changes seldom. */
  takeAtMost(limit: number): number {
    const share = limit / this.state.longest;
    if (share < 1 || share > LEEWAY) this.restart(share < 1 && share * LEEWAY > 1 ? limit / Math.sqrt(LEEWAY) : limit);
    return this.take();
  }

  /** Returns the step's length. */
  take(): number {
    const { state } = this;
    const start = state.elapsed;
    do this.takePart();
    while (state.isGiven && !Number.isInteger(state.elapsed));
    state.steps++;
    return (state.elapsed - start) * state.longest;
  }

  private get formula(): Formula {
    if (this.system.setup.solver.scheme === "trapezoidal") return "trapezoidal";
    return this.state.eulerStepsLeft > 0 ? "euler" : "composite";
  }

  /** Whether the step is cut until it follows the present motion. */
  private get isFollowing(): boolean {
    const { state, system } = this;
    if (state.isGiven) return false;
    const isAffordable = FOLLOWING_STEP * this.waveTime * 2 ** AFFORDABLE_HALVINGS >= state.longest;
    const isFew = system.grains.length <= FEW_GRAINS && this.canBounce;
    return isAffordable || isFew || system.world.contactCount === 0;
  }

  private takePart(): void {
    const { state, scheme, system } = this;
    scheme.begin();
    for (let failures = 0; ; scheme.goBack()) {
      const { formula, step } = this;
      const { iterations } = scheme.newton;
      const greatestHaste = state.isGiven ? GIVEN_HASTE : 1;
      const verdict = scheme.try(formula, this.time, step, greatestHaste);
      const haste = Math.max(scheme.haste, this.deformingHaste()) / greatestHaste;
      if (verdict === "lost") {
        this.recover(++failures);
        continue;
      }
      if (verdict === "hasty" || haste > 2) {
        this.cut(Math.min(Math.max(Math.ceil(Math.log2(haste)), 1), 4));
        continue;
      }
      const roughness = roughnessOf(system, scheme, formula, step, this.errors);
      const error = this.relativeError(roughness);
      const finest = (system.grains.length <= FEW_GRAINS ? FINEST_STEP : FOLLOWING_STEP) * this.waveTime;
      const isFollowing = this.isFollowing && formula !== "euler";
      if (isFollowing && error > ROUGH && step > finest) {
        this.cut(error > 10 * ROUGH && step > 4 * this.waveTime ? 2 : 1);
        continue;
      }
      if (formula !== "trapezoidal" && this.isAbrupt(roughness)) {
        state.eulerStepsLeft = EULER_STEPS;
        if (formula === "composite") continue;
      }
      const isEasy = haste < 0.4 && scheme.newton.iterations - iterations <= EASY_ITERATIONS;
      this.accept(roughness, isEasy && (!isFollowing || error < SMOOTH || 2 * step <= finest));
      return;
    }
  }

  private deformingHaste(): number {
    return this.system.softGrains.reduce(
      (most, { body }) => Math.max(most, body.straying / (2 * GREATEST_STRAYING * body.lever)),
      0,
    );
  }

  /** The energy of the least change of speed that counts. */
  private get slightEnergy(): number {
    const { system, step } = this;
    const speed = Math.max(LEAST_IMPACT * norm(system.setup.gravity) * step, (1e4 * system.world.rounding) / step);
    return (this.mass * speed ** 2) / 2;
  }

  private relativeError({ error, kinetic }: Roughness): number {
    return Math.sqrt(
      error / Math.max(kinetic, REMEMBERED_SPEED ** 2 * this.state.peakEnergy, this.slightEnergy / ROUGH ** 2),
    );
  }

  private isAbrupt({ abrupt, kinetic }: Roughness): boolean {
    const { pushes } = this.system.tables;
    const isTouching = [pushes, this.scheme.before.pushes].some((forces) => forces.some((force) => force !== 0));
    return (
      abrupt > Math.max(ABRUPT ** 2 * kinetic, this.slightEnergy) && (isTouching || this.system.world.contactCount > 0)
    );
  }

  private accept({ kinetic, abrupt }: Roughness, isCalm: boolean): void {
    const { state, system } = this;
    this.scheme.accept();
    if (this.formula === "euler") {
      state.eulerSteps++;
      if (this.canBounce && this.step > this.waveTime && abrupt > NOTABLE_IMPACT * state.peakEnergy)
        state.hasDeadened = 1;
      state.eulerStepsLeft--;
    }
    state.elapsed += 2 ** -state.level;
    state.peakEnergy = Math.max(state.peakEnergy, kinetic);
    if (system.softGrains.some((member) => this.mayBeCrushed(member))) this.throwIfCrushed();
    state.calmSteps = isCalm ? state.calmSteps + 1 : 0;
    const isAligned = Number.isInteger(state.elapsed * 2 ** (state.level - 1));
    if (state.calmSteps < state.patience || !isAligned) return;
    if (state.hasJustGrown) state.patience = Math.max(state.patience / 2, LEAST_PATIENCE);
    Object.assign(state, { level: Math.max(state.level - 1, 0), calmSteps: 0, hasJustGrown: 1 });
  }

  private cut(halvings: number): void {
    const { state } = this;
    if (state.hasJustGrown) state.patience = Math.min(2 * state.patience, MOST_PATIENCE);
    Object.assign(state, { level: state.level + halvings, calmSteps: 0, hasJustGrown: 0, cuts: state.cuts + 1 });
    if (state.level > MOST_HALVINGS) this.giveUp();
  }

  private recover(failures: number): void {
    if (failures >= SUSPECT_FAILURES) {
      this.scheme.goBack();
      this.throwIfCrushed();
    }
    if (this.step < SHORTEST_STEP * Math.min(this.state.longest, this.waveTime)) this.giveUp();
    this.cut(1);
  }

  /** A quick test: has a point lost its area, or is the grain flattened? */
  private mayBeCrushed({ body }: Member): boolean {
    return this.system.store.isCrushed(body.solid) || body.presentWidth < FLATTENED * body.width;
  }

  private throwIfCrushed(): void {
    const { system } = this;
    const grains = system.softGrains.map((member) => ({
      id: member.grain?.id ?? member.index,
      solid: member.body.solid,
      places: system.own(system.tables.places, member),
    }));
    const error = crushedError(system.store, system.kernels, grains, this.state.steps + 1, this.time);
    if (error) throw error;
  }

  private giveUp(): never {
    const { system, scheme } = this;
    scheme.goBack();
    this.throwIfCrushed();
    const [strongest] = [...scheme.contacts].sort((one, other) => other.push - one.push);
    const [squeezed] = system.softGrains.toSorted(
      (one, other) =>
        new Solid(system.memory, one.body.solid).leastVolume - new Solid(system.memory, other.body.solid).leastVolume,
    );
    const [one, other] = strongest?.push
      ? [strongest.slave, strongest.master].map((index) => system.members[index])
      : [squeezed];
    const [x, y] = strongest?.push
      ? system.tables.rims.subarray(2 * strongest.node)
      : system.mean(system.tables.places, one);
    const place = `at (${rounded(x, 4)}, ${rounded(y, 4)}) m`;
    const where = other
      ? `The greatest force is between ${system.nameOf(one)} and ${system.nameOf(other)}, ${place}`
      : `The most strained is ${system.nameOf(one)}, ${place}`;
    throw new RunError(
      `No balance of forces is found in step ${this.state.steps + 1}, at ${rounded(this.time, 6)} s, however short it is made. ${where}.`,
      "Does a wall or a hold leave the grains no room? Shorten its travel, or lighten the load.",
    );
  }
}
