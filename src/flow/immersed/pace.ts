// Chooses the steps, and says why one could not be taken.
import type { Stage } from "../../engine/engine.js";
import { RunError } from "../../engine/errors.js";
import { rounded } from "../../engine/words.js";
import { placeInWords } from "../formulas.js";
import { longestRelaxation } from "../polymer/setup.js";
import { checkConformation, troubleSpot } from "../trouble.js";
import { QuadPoint } from "./solid/bilinear.js";
import type { Body } from "./solid/solids.js";
import type { Fault, Stepper, Trial } from "./stepper.js";

const LEAST_STEPS = 100;
/** A stage without a duration is taken to last this many crossings of the domain. */
export const USUAL_CROSSINGS = 4;
/** The share of a span that a body may go in a step. */
const TRAVEL = 0.9;
/** A step is taken again if it misses the tolerance by this factor. */
const REFUSED = 8;
const CHANGE = { most: 1.6, least: 0.5, worthGrowing: 1.25, afterFault: 0.4, safety: 0.9 };
/** Of the longest step: the first, the shortest that accuracy may ask for, and the shortest of all. */
const SHARE = { first: 2 ** -4, accurate: 2 ** -2, least: 2 ** -16 };
/** The prediction is rough for so many steps on a new mesh. */
const SETTLING_STEPS = 2;
const MOST_HALVINGS = 10;
/** About the least stretch of an element that is nearly flat. */
const CRUSHED = 0.1;

export class Pace {
  /** `step` is the next to try [s]. `firstHalved` is the first given step that had to be cut, if any has. */
  readonly counters = { step: 0, firstHalved: 0 };

  constructor(private readonly stepper: Stepper) {}

  begin(stage: Stage): void {
    const { resolution, setup } = this.stepper.workshop;
    const longest = Math.min(
      this.longestStep(stage),
      resolution.span / resolution.scales.speed,
      longestRelaxation(setup.polymer) || Infinity,
    );
    this.stepper.counters.usualStep ||= stage.step ?? longest;
    this.counters.step = stage.step ?? Math.min(this.counters.step || SHARE.first * longest, this.longestStep(stage));
  }

  /** Takes a step of at most `left` seconds, which will be the run's `nth`. Returns its length. */
  advance(stage: Stage, time: number, left: number, nth: number): number {
    const { stepper, counters } = this;
    for (;;) {
      const isLast = left < (1 + 1e-6) * counters.step;
      if (stage.step !== undefined) return this.takeWhole(time, isLast ? left : stage.step, nth);
      const step = isLast ? left : Math.min(counters.step, left / 2);
      const trial = stepper.attempt(time, step);
      const longest = this.longestStep(stage);
      if ("kind" in trial) {
        if (step < SHARE.least * longest) throw this.failure(trial, time, step, nth);
        counters.step = CHANGE.afterFault * step;
        continue;
      }
      const { tolerance, quickest } = stepper.workshop.resolution;
      const shortest = Math.min(SHARE.accurate * longest, stepper.ledger.pairs.length > 0 ? Infinity : quickest);
      const excess = stepper.counters.ageOfMesh < SETTLING_STEPS ? undefined : trial.surprise / tolerance;
      if (excess && excess > REFUSED && CHANGE.afterFault * step > shortest) {
        stepper.retreat();
        counters.step = CHANGE.afterFault * step;
        continue;
      }
      this.keep(trial);
      const next = Math.max(this.stepAfter(step, excess), Math.min(shortest, CHANGE.most * step));
      counters.step = Math.min(next, this.longestStep(stage));
      return step;
    }
  }

  /** `excess` is the step's surprise over the tolerance, if that is known. A step changes only by enough to be worth new factors. */
  private stepAfter(step: number, excess?: number): number {
    if (this.stepper.counters.age <= SETTLING_STEPS) return CHANGE.most * step;
    const wanted = excess === undefined ? 1 : excess ** -0.5;
    if (wanted >= 1 && wanted < CHANGE.worthGrowing) return this.counters.step;
    return step * Math.min(Math.max(CHANGE.safety * wanted, CHANGE.least), CHANGE.most);
  }

  /** A given step that cannot be solved at once is taken in halves. */
  private takeWhole(time: number, step: number, nth: number, halvings = 0): number {
    const trial = this.stepper.attempt(time, step);
    if (!("kind" in trial)) this.keep(trial);
    else if (halvings === MOST_HALVINGS) throw this.failure(trial, time, step, nth);
    else {
      this.counters.firstHalved ||= nth;
      for (const half of [0, 1]) this.takeWhole(time + (half * step) / 2, step / 2, nth, halvings + 1);
    }
    return step;
  }

  private keep(trial: Trial): void {
    const end = trial.stride.time + trial.stride.step;
    checkConformation(this.stepper.background.fluid, end);
    this.stepper.accept(trial);
    this.stopIfStray(end);
  }

  private longestStep({ duration }: Stage): number {
    const { resolution, setup } = this.stepper.workshop;
    const { length, speed } = resolution.scales;
    const ofStage = (duration ?? (USUAL_CROSSINGS * length) / speed) / (LEAST_STEPS * setup.refine);
    return Math.min(ofStage, (TRAVEL * resolution.span) / this.stepper.greatestDrift());
  }

  private stopIfStray(time: number): void {
    const { equations, workshop } = this.stepper;
    const body = workshop.solids.bodies[equations.carrying?.stray ?? -1];
    if (!body) return;
    throw new RunError(
      `${nameOf(body)} has come to the end of the fluid at t = ${rounded(time, 6)} s, and ISPM cannot carry it out.`,
      "Use `method: ifem`, a longer domain or a shorter run.",
    );
  }

  private failure(fault: Fault, time: number, step: number, nth: number): RunError {
    const { workshop, state, background } = this.stepper;
    const { bodies, quads } = workshop.solids;
    const when = `in step ${nth}, at t = ${rounded(time, 6)} s, even in a step of ${rounded(step, 2)} s`;
    if (fault.kind === "overlap")
      return new RunError(
        `${nameOf(bodies[fault.body])} is forced into its neighbour or a wall ${when}.`,
        `Does a hold or a driven grain leave it no room?`,
      );
    const point = fault.kind === "inverted" ? fault.point : this.mostCrushed();
    if (point === undefined)
      return new RunError(
        `The flow diverges ${troubleSpot(background.fluid)}, ${when}.`,
        `Look for a formula that grows without bound, or raise \`fluid.refine\`.`,
      );
    const body = bodies.find((each) => point >> 2 < each.quads[1]) as Body;
    const { x, y } = new QuadPoint(quads).toGauss(state.places, point);
    return new RunError(
      `Element ${(point >> 2) - body.quads[0]} of ${nameOf(body).toLowerCase()} is inverted at ${placeInWords([x, y])}, ${when}.`,
      `The load may be more than the body can bear: raise \`young\`, or use \`law: neo-hookean\`, which resists crushing.`,
    );
  }

  /** Newton's method fails as an element is about to turn inside out, so one that is nearly flat is the cause. */
  private mostCrushed(): number | undefined {
    const { gradients } = this.stepper.state;
    let [least, found] = [CRUSHED, undefined as number | undefined];
    for (let at = 0; at < gradients.length; at += 4) {
      const [xx, xy, yx, yy] = gradients.subarray(at);
      const thinness = (xx * yy - xy * yx) / Math.hypot(xx, xy, yx, yy);
      if (thinness < least) [least, found] = [thinness, at / 4];
    }
    return found;
  }
}

const nameOf = ({ id, key }: Body): string => `Grain ${id} (${key})`;
