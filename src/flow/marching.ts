import type { Stage } from "../engine/engine.js";
import { RunError } from "../engine/errors.js";
import { rounded } from "../engine/words.js";
import { History } from "../fem/history.js";
import { placeOf } from "./boundary/rim.js";
import type { Fluid } from "./fluid.js";
import { drivingStays } from "./formulas.js";
import { longestRelaxation } from "./polymer/setup.js";
import { reynolds } from "./scales.js";
import { checkConformation, polymerRemedy, troubleSpot, trySolving } from "./trouble.js";

/** A step's error, as a root mean square over the nodes and a share of the greatest speed, where `refine` is 1. */
const TOLERANCE = 2e-5;
/**
 * What Newton's method may leave: of the prediction's error; and at most and at least, of the greatest speed. With a
 * fixed step no estimate sees that remainder, so it must be too small to blur the order.
 */
const LEFT = { share: 0.02, shareIfFixed: 0.002, most: 1e-5, least: 1e-11 };
/** A step changes only by enough to be worth new factors. In terms of the change that would meet the tolerance. */
const CHANGE = { refusedBelow: 0.7, shrinksBelow: 0.95, growsAbove: 1.5, most: 2, least: 0.2, safety: 0.88 };
/** The first step, and the shortest, over the longest. */
const FIRST_SHARE = 2 ** -10;
const LEAST_SHARE = 2 ** -26;
const LEAST_STEPS = 100;
/** A jump in the driving is passed in a few of the shortest steps. So many in a row would never end. */
const MOST_SHORTEST_STEPS = 200;
/** A flow has run away once it is this much faster than expected, and beyond this Reynolds number on the width. */
const RUNAWAY = { speed: 100, reynolds: 3e6 };
/** Of the greatest speed: the change within the flow's own time below which it is steady. */
const STEADINESS = 1e-5;

/** Follows the flow in time by backward differences of order 2, with steps that keep the error in bounds. */
export class Marching {
  /** `step` is the next to try; `rate` is the α of the factors in use; `age` counts the steps since the start. */
  readonly state = { step: 0, rate: 0, age: 0, greatestSpeed: 0, change: 0, shortestInRow: 0 };
  readonly history = new History();
  private readonly predicted: Float64Array;
  private readonly known: Float64Array;
  private readonly before: Float64Array;

  constructor(private readonly fluid: Fluid) {
    this.predicted = new Float64Array(fluid.velocity.length);
    this.known = new Float64Array(fluid.velocity.length);
    this.before = new Float64Array(fluid.values.length);
  }

  /** In which the fluid crosses the domain, or viscosity does; and in which a polymer relaxes [s]. */
  get ownTime(): number {
    const { setup, scales } = this.fluid;
    const crossing = scales.length / scales.speed;
    const diffusing = setup.inertia ? (setup.density * scales.width ** 2) / setup.viscosity : crossing;
    const relaxing = longestRelaxation(setup.polymer);
    return relaxing > 0 && !scales.isDriven ? relaxing : Math.max(Math.min(crossing, diffusing), relaxing);
  }

  /** Otherwise each step is a steady flow of its own. */
  private get hasMemory(): boolean {
    return this.fluid.setup.inertia || this.fluid.polymer !== undefined;
  }

  /** Whether the flow has stopped changing at this time, and nothing is due to change it before `end`. */
  isSteady(time: number, end: number): boolean {
    if (this.state.change * this.ownTime > STEADINESS * this.state.greatestSpeed) return false;
    const { setup, mesh, parts, polymer } = this.fluid;
    if (polymer && polymer.rateOfChange() * this.ownTime > STEADINESS) return false;
    const places = parts.flatMap(({ edges }) =>
      [0.3, 0.6].map((share) => placeOf(mesh, edges.nodes[Math.floor(share * edges.nodes.length)])),
    );
    places.push(placeOf(mesh, mesh.corners >> 1));
    return drivingStays(setup, places, [time, Number.isFinite(end) ? end : time + 10 * this.ownTime], STEADINESS);
  }

  /** Forgets the past, as after a steady stage. */
  restart(): void {
    this.history.restart(this.fluid.velocity);
    this.fluid.polymer?.restart();
    Object.assign(this.state, { age: 0, step: 0 });
  }

  begin(stage: Stage): void {
    const { state } = this;
    const longest = this.longestStep(stage);
    const first =
      state.step ||
      FIRST_SHARE * Math.min(longest, this.ownTime, longestRelaxation(this.fluid.setup.polymer) || longest);
    state.step = stage.step ?? (this.hasMemory ? Math.min(first, longest) : longest);
  }

  /** Takes a step of at most `left` seconds, and returns its length. */
  advance(stage: Stage, time: number, left: number): number {
    const { fluid, state } = this;
    const isFree = stage.step === undefined && this.hasMemory;
    const shortest = LEAST_SHARE * Math.min(this.longestStep(stage), this.ownTime);
    this.before.set(fluid.values);
    for (;;) {
      let step = left < (1 + 1e-6) * state.step ? left : state.step;
      if (isFree && step < left && left < 2 * step) step = left / 2;
      const hasConverged = this.solve(time, step, isFree ? LEFT.share : LEFT.shareIfFixed);
      const change = hasConverged && isFree ? this.changeFor(step) : 1;
      if (hasConverged && (change >= CHANGE.refusedBelow || step <= shortest)) {
        state.shortestInRow = isFree && step <= shortest ? state.shortestInRow + 1 : 0;
        if (state.shortestInRow > MOST_SHORTEST_STEPS || this.hasRunAway()) {
          fluid.values.set(this.before);
          throw this.failure(stage, time, step);
        }
        checkConformation(fluid, time + step);
        this.accept(step);
        if (change < CHANGE.shrinksBelow || change > CHANGE.growsAbove) {
          const next = step * Math.min(CHANGE.safety * change, CHANGE.most);
          state.step = Math.min(Math.max(next, shortest), this.longestStep(stage));
        }
        return step;
      }
      fluid.values.set(this.before);
      if (!isFree || step <= shortest) throw this.failure(stage, time, step);
      state.step = step * Math.max(hasConverged ? CHANGE.safety * change : 0, CHANGE.least);
    }
  }

  private hasRunAway(): boolean {
    const { setup, scales } = this.fluid;
    const speed = this.fluid.greatestSpeed();
    return speed > RUNAWAY.speed * scales.speed && reynolds(setup, speed, scales.width) > RUNAWAY.reynolds;
  }

  private longestStep({ duration }: Stage): number {
    const steps = LEAST_STEPS * this.fluid.setup.refine;
    return duration === undefined ? (10 * this.ownTime) / steps : duration / steps;
  }

  /** The speed that errors are measured by. A flow that dies away is followed to a hundredth of what it was. */
  private speedScale(): number {
    const { fluid, state } = this;
    return Math.max(fluid.greatestSpeed(), 1e-2 * state.greatestSpeed, 1e-3 * fluid.scales.speed);
  }

  private solve(time: number, step: number, share: number): boolean {
    const { fluid, state, history } = this;
    const { inertia, density } = fluid.setup;
    history.predict(step, fluid.velocity);
    this.predicted.set(fluid.velocity);
    fluid.drive(time + step);
    const rate = inertia ? history.rate(step, this.known) : 0;
    fluid.setInertia(inertia ? density : 0, rate, this.known);
    fluid.polymer?.pose(step);
    const speed = this.speedScale();
    const { factorisations } = fluid.system.solver.counts;
    const hasConverged = trySolving(fluid, {
      tolerance: (first) =>
        Math.max(Math.min(this.hasMemory ? share * first : 0, LEFT.most * speed), LEFT.least * Math.max(speed, first)),
      isStale: rate > 2.5 * state.rate || rate < state.rate / 2.5,
      mostFactorisations: 6,
    });
    if (fluid.system.solver.counts.factorisations > factorisations) state.rate = rate;
    return hasConverged;
  }

  /** The factor by which the step just taken could change, and meet the tolerance. */
  private changeFor(step: number): number {
    const share = this.history.errorShare(step);
    if (share === undefined) return 1;
    const { setup, polymer } = this.fluid;
    const ofFlow = setup.inertia ? (share * this.fluid.distanceFrom(this.predicted)) / this.speedScale() : 0;
    const error = Math.max(ofFlow, polymer?.errorOf(step) ?? 0);
    return Math.cbrt(TOLERANCE / error) / setup.refine;
  }

  private accept(step: number): void {
    const { fluid, state, history } = this;
    const { velocity } = fluid;
    const [last] = history.states;
    let change = 0;
    for (let at = 0; at < velocity.length; at++)
      if (fluid.isSound(at >> 1)) change = Math.max(change, Math.abs(velocity[at] - last[at]));
    state.change = change / step;
    state.greatestSpeed = Math.max(state.greatestSpeed, fluid.greatestSpeed());
    // The start need not fit the boundaries or be free of divergence, so no difference reaches back to it.
    if (state.age++ === 0) {
      history.restart(velocity);
      fluid.polymer?.restart();
    } else {
      history.push(velocity, step);
      fluid.polymer?.accept(step);
    }
  }

  private failure(stage: Stage, time: number, step: number): RunError {
    const reason = `The flow diverges ${troubleSpot(this.fluid)}, in the step of ${rounded(step)} s from t = ${rounded(time, 6)} s.`;
    if (stage.step !== undefined) {
      return new RunError(
        `${reason} It changes too much in that time.`,
        "Shorten `step`, or leave it out so that the program chooses.",
      );
    }
    if (this.fluid.polymer)
      return new RunError(
        `${reason} Shorter steps do not help: the mesh cannot follow the polymer's stress.`,
        polymerRemedy(this.fluid),
      );
    return new RunError(
      `${reason} Shorter steps do not help: the speed is ${rounded(this.fluid.greatestSpeed())} m/s, and the mesh cannot follow.`,
      "Look for a formula that grows without bound, or raise `fluid.refine` or the viscosity. If fluid comes in at an open boundary, move that away or give it a velocity.",
    );
  }
}
