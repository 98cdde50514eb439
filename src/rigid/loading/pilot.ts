// What leads a periodic cell along one leg, whatever its grains are.
import {
  determinant,
  inverseOf,
  type Mat3,
  product,
  scaled,
  sumOf,
  UNIT_MATRIX,
  ZERO_MATRIX,
} from "../../compute/matrix.js";
import { RunError } from "../../engine/errors.js";
import type { Readings } from "../measure/tensor.js";
import { deviatorOf } from "./columns.js";
import type { Leg } from "./legs.js";

/** The rate follows the pressure down to this share of that at the stage's start. */
export const PRESSURE_FLOOR = 0.05;
/** The servo may strain this many times as fast as the leg is driven. */
export const HEADROOM = 2;
/** With fewer contacts than this for each, grains only collide, and have no strength to speak of. */
export const LEAST_COORDINATION = 1.5;
/** Equilibrium must hold for this many looks in a row. */
const CALM_INTERVALS = 3;
/** A sample that yields by this strain, and twice what it is driven by, cannot carry its stress. */
const RUNAWAY_STRAIN = 1;

/** How a leg ended: where it was to, at its `until`, or without reaching equilibrium. */
export type Arrival = "reached" | "cut short" | "unsettled";

export interface CellReading {
  /** Cauchy's, with tension positive [Pa]. */
  stress: Mat3;
  pressure: number;
  /** The stress that the net forces on the grains amount to. Over the pressure, it is their share of a contact's [Pa]. */
  unbalanced: number;
}

/** Measures a periodic cell as a whole. */
export interface CellGauge {
  readonly dimensions: 2 | 3;
  readonly solidFraction: number;
  read(): CellReading;
  /** The strain rate [1/s] at which the inertial number is 1. */
  naturalRate(pressure: number): number;
  fabric(): Readings;
}

export interface Deforming {
  /** F, since strain was last counted anew. */
  gradient: Mat3;
  /** The velocity gradient [1/s]. */
  readonly rate: Mat3;
}

export const greatest = (matrix: Mat3): number => Math.max(...matrix.map(Math.abs));
const weighted = (weights: Mat3, stress: Mat3): number => weights.reduce((sum, w, index) => sum + w * stress[index], 0);

/** As the checkpoint holds them. */
export const legNumbers = () => ({
  /** Of the leg, from 0 to 1. */
  share: 0,
  /** The strain that the leg has driven, and that the servo has added. */
  driven: 0,
  yielded: 0,
  isSaturated: 0,
  calmIntervals: 0,
  settlingIntervals: 0,
  /** The pressure that the stage starts from or heads for [Pa]. */
  reference: 0,
});

export abstract class Pilot {
  /** As the checkpoint holds them. */
  readonly matrices = {
    /** The F that strains count from, and from there to the leg's start. */
    origin: UNIT_MATRIX,
    start: UNIT_MATRIX,
    startStress: ZERO_MATRIX,
    /** The stress last asked for; NaN where a strain was. */
    asked: scaled(ZERO_MATRIX, Number.NaN),
    /** The steady strain of an interval that holds the stress. */
    drift: ZERO_MATRIX,
  };
  abstract readonly numbers: ReturnType<typeof legNumbers>;
  abstract readonly gauge: CellGauge;
  abstract readonly cell: Deforming;
  /** Valid until the next step or census. */
  abstract readonly reading: CellReading;
  /** Whether the grains rest on each other. */
  abstract readonly isCarrying: boolean;
  /** For the summary. */
  abstract readonly whyStep: string;
  /** Equilibrium is waited for during so many looks. */
  protected abstract readonly patience: number;

  /** Comes after anything else has changed the system. */
  abstract forget(): void;
  /** Sets and returns the step for a stage that heads for this pressure [Pa], or 0. */
  abstract chooseStep(target: number): number;
  /** How often a preparation's pressure is first raised by `factor`. */
  abstract raisesToJam(pressure: number, factor: number): number;
  /** Refuses grains so few that, once packed, they would leave the cell too narrow. */
  abstract checkRoomToJam(): void;
  /** No contact's coefficient of friction exceeds this. */
  abstract capFriction(limit: number): void;
  /** Takes from 1 to `most` steps. Returns `looked` after an interval that does not end the leg. */
  abstract advance(leg: Leg, most: number): Arrival | "looked" | "busy";
  abstract stop(): void;

  /** F from the origin. */
  get gradient(): Mat3 {
    return product(this.cell.gradient, inverseOf(this.matrices.origin));
  }

  /** The stress that a leg starts from: what was last asked for, or else what is there. */
  get presentStress(): Mat3 {
    return this.reading.stress.map((value, index) => {
      const asked = this.matrices.asked[index];
      return Number.isNaN(asked) ? value : asked;
    });
  }

  countFrom(origin: Mat3): void {
    this.matrices.origin = origin;
  }

  beginLeg({ leastIntervals }: Leg): void {
    Object.assign(this.matrices, { start: this.gradient, startStress: this.presentStress, drift: ZERO_MATRIX });
    const share = Number(leastIntervals === 0);
    Object.assign(this.numbers, {
      share,
      driven: 0,
      yielded: 0,
      isSaturated: 0,
      calmIntervals: 0,
      settlingIntervals: 0,
    });
  }

  /** How far along the leg it is, from 0 to 1. */
  shareOf({ until }: Leg): number {
    if (!until) return this.numbers.share;
    const [from, now] = [this.matrices.startStress, this.reading.stress].map((at) => weighted(until.weights, at));
    return Math.min(Math.max(this.numbers.share, (now - from) / (until.value - from) || 0), 1);
  }

  /** The larger of the net forces and the error in stress, over the stress that the sample carries. */
  get residual(): number {
    const { stress, pressure, unbalanced } = this.reading;
    const errors = this.matrices.asked.map((asked, index) => Math.abs(asked - stress[index]) || 0);
    const carried = Math.abs(pressure) + deviatorOf(stress, this.gauge.dimensions);
    return Math.max(unbalanced, ...errors) / Math.max(carried, PRESSURE_FLOOR * this.numbers.reference) || 0;
  }

  protected arrival(leg: Leg): Arrival | undefined {
    const { numbers } = this;
    if (numbers.yielded > RUNAWAY_STRAIN + HEADROOM * numbers.driven && leg.leastIntervals > 0) {
      throw new RunError(
        `The sample cannot carry the stress asked of it: it has yielded by a strain of ${numbers.yielded.toPrecision(2)}.`,
        "Ask for a stress within its strength, or control the strain. Loose grains need a `prepare` stage first.",
      );
    }
    if (leg.until && weighted(leg.until.weights, this.reading.stress) >= leg.until.value) return "cut short";
    if (numbers.share < 1) return undefined;
    if (leg.tolerance === undefined) return "reached";
    numbers.calmIntervals = this.residual < leg.tolerance ? numbers.calmIntervals + 1 : 0;
    if (numbers.calmIntervals >= CALM_INTERVALS) return "reached";
    numbers.settlingIntervals += 1 - numbers.isSaturated;
    return numbers.settlingIntervals >= this.patience ? "unsettled" : undefined;
  }

  /** NaN in the components that a strain controls. */
  protected stressAt({ stress }: Leg, share: number): Mat3 {
    return this.matrices.startStress.map((start, index) => {
      const end = stress.get(index) ?? Number.NaN;
      return end === "held" ? start : start + share * (end - start);
    });
  }

  protected drivenGradient({ gradient, stress, keepingVolume = [] }: Leg, now: Mat3): Mat3 {
    const onPath = sumOf(this.matrices.start, sumOf(gradient, this.matrices.start, -1), this.numbers.share);
    const next = onPath.map((value, index) => (stress.has(index) ? now[index] : value));
    const excess = determinant(next);
    for (const axis of keepingVolume) next[4 * axis] /= keepingVolume.length === 2 ? Math.sqrt(excess) : excess;
    return next;
  }

  protected noteYield(leg: Leg): void {
    const { numbers, matrices } = this;
    numbers.yielded = greatest(
      sumOf(this.gradient, matrices.start, -1).map((value, i) => (leg.stress.has(i) ? value : 0)),
    );
  }
}
