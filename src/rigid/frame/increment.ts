// One increment: the frame is taken to a new deformation, and the sample is relaxed until both are in equilibrium.
import { inverseOf, type Mat3, product, sizeOf, sumOf, ZERO_MATRIX } from "../../compute/matrix.js";
import type { Mover } from "../generated/kernels.js";
import type { Deformation } from "./deformation.js";
import type { Frame } from "./frame.js";
import type { Relaxer } from "./relaxer.js";
import type { Servo } from "./servo.js";

/** Masses are scaled, and equilibrium is tested, once in this many steps. */
export const STEPS_PER_BATCH = 16;
/** Of each residual, as a share of the mean contact force. */
export const TOLERANCE = 1e-3;
/** Kinetic over elastic energy, as in (11) of Liu, Bosco and Suiker (2017). */
const ENERGY_TOLERANCE = 1e-3;
/** The strain in a step over √(f / k R), which is about the inertial number of the scaled masses. */
const PACE = 1e-3;
/** As a sample comes loose, the pace slows only until the force is this share of its greatest. */
const PACE_OF_PEAK = 0.25;
/** A loose sample has no force to go by. It takes these shares of its greatest, and of k R times the strain. */
const SHARE_OF_PEAK = 1e-2;
const SHARE_OF_STRAIN = 1e-4;
const SLIGHTEST_OVERLAP = 1e-9;
/** The mass of a component of F under stress control, over the stiffest contact: twice any modulus of the sample. */
const STRAIN_MASS = 4;

/** A stress that is held, at its index in a matrix. */
export interface Load {
  index: number;
  stress: number;
}

const INDICES = { xx: 0, xy: 1, yy: 4 } as const;

export function loadsOf({ stress }: Deformation): Load[] {
  return Object.entries(INDICES).flatMap(([name, index]) => {
    const value = stress[name as keyof typeof INDICES];
    return value === undefined ? [] : [{ index, stress: value }];
  });
}

/** Of a stress's symmetric part. */
export const componentOf = (stress: Mat3, index: number): number =>
  index === INDICES.xy ? (stress[1] + stress[3]) / 2 : stress[index];

/** Each as a share of the mean contact force. */
export interface Residuals {
  inner: number;
  frame: number;
  stress: number;
}

export const greatestOf = ({ inner, frame, stress }: Residuals): number => Math.max(inner, frame, stress);

export interface Rig {
  frame: Frame;
  servo: Servo;
  relaxer: Relaxer;
  /** The movers of the frame's ring. */
  ring: Mover[];
}

/** Both ends of an increment. A stress at its index stands in for that component of the gradient. */
export interface Path {
  from: Mat3;
  to: Mat3;
  loadsFrom: Load[];
  loadsTo: Load[];
  /** The frame's at the start, where they are to be withdrawn for want of a prediction. */
  withdrawn?: Float64Array;
  /** The greatest mean contact force so far [N]. */
  peakForce: number;
}

export class Increment {
  /** Plain numbers, as the checkpoint holds them. `share` is how much of the way the frame has gone. */
  readonly state = { share: 0, stepsSinceArrival: 0, isHeld: 0 };
  /** The last step's change of each component of F under stress control. */
  readonly strainShifts: Float64Array;
  residuals: Residuals = { inner: 0, frame: 0, stress: 0 };
  private readonly changes: Float64Array;
  private readonly way: Mat3;
  /** The strain that sets the increment's length. */
  private readonly strain: number;

  constructor(
    private readonly rig: Rig,
    private readonly path: Path,
  ) {
    const { from, to, loadsFrom, loadsTo, withdrawn } = path;
    const { meanRadius, sheet } = rig.relaxer;
    this.strainShifts = new Float64Array(loadsTo.length);
    this.changes = new Float64Array(rig.frame.fluctuations.length);
    this.way = sumOf(to, from, -1).map((change, at) => (loadsTo.some(({ index }) => index === at) ? 0 : change));
    const byLoads = loadsTo.map(({ stress }, nth) => Math.abs(stress - loadsFrom[nth].stress) / sheet.discStiffness);
    // A grain's fluctuation strains the few layers next to it.
    const byFluctuations = (withdrawn ?? new Float64Array()).reduce(
      (most: number, value: number, at: number) =>
        Math.max(most, at % 3 === 2 ? 0 : Math.abs(value) / (20 * meanRadius)),
      0,
    );
    this.strain = Math.max(sizeOf(this.way), byFluctuations, ...byLoads, SLIGHTEST_OVERLAP);
    this.state.isHeld = Number(withdrawn !== undefined);
  }

  /** Takes a batch of steps, and returns whether it ends in equilibrium. The relaxer's survey must be fresh, and is left so. */
  advance(): boolean {
    const { state, rig } = this;
    const { relaxer, servo, frame } = rig;
    const force = Math.max(this.forceScale(), PACE_OF_PEAK * this.path.peakForce);
    const overlap = Math.max(force / (relaxer.sheet.stiffest * relaxer.meanRadius), this.loadOverlap());
    const pace = PACE * Math.sqrt(Math.max(overlap, this.strain / 1000));
    const volume = this.strainShifts.length > 0 ? frame.presentVolume() : 0;
    const hadArrived = state.share === 1;
    servo.takeGains();
    for (let step = 0; step < STEPS_PER_BATCH; step++) this.takeStep(pace, volume);
    if (hadArrived) state.stepsSinceArrival += STEPS_PER_BATCH;
    relaxer.survey();
    const isQuiet = this.judge() && state.share === 1;
    if (!state.isHeld) return isQuiet && greatestOf(this.residuals) <= TOLERANCE;
    if (isQuiet && this.residuals.inner <= TOLERANCE) state.isHeld = 0;
    return false;
  }

  /** A grain of the frame that a held stress drives through the void, where no equilibrium will stop it. */
  fallenGrain(before: Float64Array): number | undefined {
    const { frame, ring } = this.rig;
    if (this.path.loadsTo.length === 0) return undefined;
    const moved = (at: number): number => Math.abs(frame.fluctuations[at] - before[at]);
    const far = Math.sqrt(frame.volume);
    return frame.ring.find(
      (_, nth) => ring[nth].fx === 0 && ring[nth].fy === 0 && moved(3 * nth) + moved(3 * nth + 1) > far,
    );
  }

  /** The mean contact force, but for a loose sample [N]. */
  private forceScale(): number {
    const { sheet, meanRadius, meanForce } = this.rig.relaxer;
    const least = sheet.stiffest * meanRadius * Math.max(SHARE_OF_STRAIN * this.strain, SLIGHTEST_OVERLAP);
    return Math.max(meanForce, SHARE_OF_PEAK * this.path.peakForce, least);
  }

  /** About the overlap, over the radius, that the held stresses will bring. */
  private loadOverlap(): number {
    return Math.max(0, ...this.path.loadsTo.map(({ stress }) => Math.abs(stress))) / this.rig.relaxer.sheet.stiffest;
  }

  private missingStress(nth: number, volume: number): number {
    const { loadsFrom, loadsTo } = this.path;
    const { index, stress } = loadsTo[nth];
    const wanted = stress + (1 - this.state.share) * (loadsFrom[nth].stress - stress);
    return wanted - componentOf(this.rig.relaxer.virial, index) / volume;
  }

  /** Sets the residuals, and returns whether the grains are nearly still. */
  private judge(): boolean {
    const { relaxer, servo, frame } = this.rig;
    const { sheet, movers, meanRadius } = relaxer;
    const force = this.forceScale();
    const volume = this.strainShifts.length > 0 ? frame.presentVolume() : 0;
    const missing = this.path.loadsTo.map((_, nth) => Math.abs(this.missingStress(nth, volume)));
    const ofGrain = Math.sqrt(sheet.unbalanced / Math.max(movers.length - frame.ring.length, 1)) / force;
    // Small forces that all point one way add up to a large error of the stress.
    const ofAll = sheet.innerVirial / Math.max(sizeOf(relaxer.virial), (movers.length * force * meanRadius) / 2);
    this.residuals = {
      inner: Math.max(ofGrain, ofAll),
      frame: servo.balance() / force,
      stress: (2 * meanRadius * Math.max(0, ...missing)) / force,
    };
    return sheet.kinetic <= (ENERGY_TOLERANCE * movers.length * force * force) / sheet.stiffest;
  }

  private nextGradient(pace: number, volume: number): Mat3 {
    const { path, state, strainShifts, way } = this;
    const { frame, relaxer } = this.rig;
    const gradient = [...(state.share === 1 ? path.to : sumOf(path.from, way, state.share))];
    for (const [nth, { index }] of path.loadsTo.entries()) {
      const gain = 1 / (STRAIN_MASS * relaxer.sheet.stiffest);
      const shift = relaxer.damped(strainShifts[nth], this.missingStress(nth, volume), gain);
      strainShifts[nth] = Math.max(-pace, Math.min(shift, pace));
      const stretch = frame.gradient[index === INDICES.xx ? INDICES.xx : INDICES.yy];
      gradient[index] = frame.gradient[index] + strainShifts[nth] * stretch;
    }
    return gradient;
  }

  private takeStep(pace: number, volume: number): void {
    const { state, changes, path } = this;
    const { frame, servo, relaxer, ring } = this.rig;
    const { places, fluctuations } = frame;
    const gone = state.share;
    state.share = Math.min(gone + pace / this.strain, 1);
    let [change, strain] = [ZERO_MATRIX, ZERO_MATRIX];
    if (gone < 1 || path.loadsTo.length > 0) {
      const gradient = this.nextGradient(pace, volume);
      change = sumOf(gradient, frame.gradient, -1);
      strain = product(change, inverseOf(frame.gradient));
      frame.gradient = gradient;
    }

    changes.fill(0);
    if (path.withdrawn && gone < 1) {
      for (let at = 0; at < changes.length; at++) changes[at] = (gone - state.share) * path.withdrawn[at];
    }
    servo.balance();
    servo.correct(changes, relaxer.damped, state.isHeld === 1);
    const [xx, xy, , yx, yy] = change;
    for (let nth = 0, at = 0; nth < ring.length; nth++, at += 3) {
      ring[nth].shiftX = changes[at] + xx * places[at] + xy * places[at + 1];
      ring[nth].shiftY = changes[at + 1] + yx * places[at] + yy * places[at + 1];
      ring[nth].turn = changes[at + 2];
    }
    for (let at = 0; at < changes.length; at++) fluctuations[at] += changes[at];
    relaxer.takeStep(strain);
  }
}
