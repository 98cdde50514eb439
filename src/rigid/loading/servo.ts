// Leads a periodic cell along one leg. Between looks at the stress, the cell deforms at a constant rate.
import { inverseOf, type Mat3, product, scaled, sumOf, ZERO_MATRIX } from "../../compute/matrix.js";
import { InputError, RunError } from "../../engine/errors.js";
import { capFriction } from "../host/constants.js";
import { narrowestCell } from "../start.js";
import { Gauge, type Reading } from "./gauge.js";
import type { Leg } from "./legs.js";
import { Pace } from "./pace.js";
import {
  type Arrival,
  type Deforming,
  greatest,
  HEADROOM,
  LEAST_COORDINATION,
  legNumbers,
  Pilot,
  PRESSURE_FLOOR,
} from "./pilot.js";
import type { Bench } from "./procedure.js";

const STEPS_PER_INTERVAL = 32;
/**
 * In an interval, the servo strains by the error over the stiffness times the first, and its steady rate grows by the
 * second. The stiffness is an upper bound, so the loop is stable for any sample.
 */
const PROPORTIONAL_GAIN = 0.8;
const INTEGRAL_GAIN = 0.1;
/** Bounds on the strain of an interval. The lower, times the inertial number, keeps a sample without stress moving. */
const MOST_STRAIN = 2e-3;
const LEAST_STRAIN = 1e-2;
/** A leg starts gently: an interval adds this share of the pressure, or of the strain so far, and no more. */
const GENTLE_STRESS = 0.02;
const GENTLE_GROWTH = 0.02;
/** Cundall's damping while a sample settles, and while one whose contacts have no dashpots is driven. */
const SETTLING_DAMPING = 0.4;
const DRIVING_DAMPING = 0.1;
const MOST_SETTLING_INTERVALS = 6000;

/** The time step over the inertial time d √(ρ / p), at an overlap of about 10⁻⁴ of a grain's size. */
const LEAST_SOFTNESS = 3e-3;
const MOST_RAISES = 12;

/** About the solid fraction of a dense packing, by dimensions. */
const JAMMED_FRACTION = { 2: 0.84, 3: 0.64 };

export class Servo extends Pilot {
  readonly numbers = { ...legNumbers(), stepsLeft: 0, damping: 0, longestStep: 0 };
  readonly whyStep = "at the start; it then follows the stiffest contact in the cell";
  protected readonly patience = MOST_SETTLING_INTERVALS;
  readonly gauge: Gauge;
  private readonly pace: Pace;
  private readonly narrowest: number;
  private lastReading?: Reading;

  constructor(private readonly bench: Bench) {
    super();
    this.gauge = new Gauge(bench.system);
    this.pace = new Pace(bench.system);
    this.narrowest = narrowestCell(bench.system);
  }

  get cell(): Deforming {
    return this.bench.system.cell;
  }

  capFriction(limit: number): void {
    capFriction(this.bench.system, limit);
  }

  get reading(): Reading {
    this.lastReading ??= this.gauge.read();
    return this.lastReading;
  }

  forget(): void {
    this.lastReading = undefined;
  }

  chooseStep(target: number): number {
    this.forget();
    const { pressure, census } = this.reading;
    const longestStep = this.pace.longest(Math.max(pressure, target));
    Object.assign(this.numbers, { reference: pressure > 0 && target === 0 ? pressure : target, longestStep });
    this.bench.clock.setStep(this.pace.next(longestStep, longestStep, census));
    return this.bench.clock.state.step;
  }

  /** Stiff grains would take too long to jam at a low pressure. Returns how often to raise it by `factor` for that. */
  raisesToJam(pressure: number, factor: number): number {
    const softness = (at: number): number => this.pace.longest(at) * this.gauge.naturalRate(at);
    let raises = 0;
    while (raises < MOST_RAISES && softness(pressure * factor ** raises) < LEAST_SOFTNESS) raises++;
    return raises;
  }

  checkRoomToJam(): void {
    const { cell, grains } = this.bench.system;
    const { solidFraction, dimensions } = this.gauge;
    const packed = (solidFraction * cell.volume) / Math.max(JAMMED_FRACTION[dimensions], solidFraction);
    const needed = Math.ceil((grains.length * this.narrowest ** dimensions) / packed);
    if (needed <= grains.length) return;
    const reason = `once packed, ${grains.length} grains would leave the cell too narrow for the largest of them.`;
    throw new InputError(reason, `Use at least ${needed}, and more for a test that changes its shape.`, {
      key: "grains",
    });
  }

  advance(leg: Leg, most: number): Arrival | "looked" | "busy" {
    const { system, clock } = this.bench;
    const { numbers } = this;
    if (numbers.stepsLeft === 0) this.plan(leg);
    system.world.set({ step: clock.state.step, localDamping: numbers.damping });
    const taken = system.takeSteps(Math.min(most, numbers.stepsLeft));
    system.world.localDamping = 0;
    clock.state.steps += taken;
    numbers.stepsLeft -= taken;
    this.forget();
    if (numbers.stepsLeft > 0 && !system.world.inTrouble) return "busy";
    this.keepCellSound();
    this.bench.vouchFor(this.reading.census);
    return this.arrival(leg) ?? "looked";
  }

  stop(): void {
    const { cell } = this.bench.system;
    cell.rate = ZERO_MATRIX;
    cell.prepareSteps();
    this.forget();
  }

  get isCarrying(): boolean {
    return 2 * this.reading.census.contacts > LEAST_COORDINATION * this.bench.system.grains.length;
  }

  private keepCellSound(): void {
    const { cell } = this.bench.system;
    cell.remap();
    const width = Math.min(...cell.axes.map((axis) => cell.width(axis)));
    if (width > this.narrowest) return;
    throw new RunError(
      `The cell has become too narrow for its largest grain: ${width.toPrecision(3)} m, where it needs ${this.narrowest.toPrecision(3)} m.`,
      "Use more grains, a narrower grading or a smaller strain.",
    );
  }

  /** Sets the step and the cell's rate for the next interval. */
  private plan(leg: Leg): void {
    const { system, clock } = this.bench;
    const { numbers, gradient } = this;
    clock.setStep(this.pace.next(clock.state.step, numbers.longestStep, this.reading.census));
    const duration = STEPS_PER_INTERVAL * clock.state.step;
    const allowed = this.allowedStrain(leg, duration);
    const isSettling = numbers.share === 1;
    if (!isSettling && !numbers.isSaturated) this.moveOn(leg, allowed);

    const next = this.drivenGradient(leg, gradient);
    const correction = this.correction(leg, isSettling, numbers.driven > 0 ? HEADROOM * allowed : allowed);
    // Each column of F is as long as its diagonal entry, or nearly.
    const corrected = next.map((value, index) => value + correction[index] * gradient[4 * (index % 3)]);
    const change = product(sumOf(corrected, gradient, -1), inverseOf(gradient));
    system.cell.rate = scaled(sumOf(change, product(change, change), -0.5), 1 / duration);
    const hasDashpots = system.setup.materials.some(({ restitution }) => restitution < 1);
    numbers.damping = leg.tolerance !== undefined ? SETTLING_DAMPING : hasDashpots ? 0 : DRIVING_DAMPING;
    numbers.stepsLeft = STEPS_PER_INTERVAL;
  }

  private allowedStrain({ inertialNumber, leastIntervals }: Leg, duration: number): number {
    const { reference } = this.numbers;
    const pressure = leastIntervals === 0 ? reference : Math.max(this.reading.pressure, PRESSURE_FLOOR * reference);
    const strain = inertialNumber * Math.max(this.gauge.naturalRate(pressure) * duration, LEAST_STRAIN);
    return Math.min(strain, MOST_STRAIN * Math.max(1, inertialNumber / LEAST_STRAIN));
  }

  /** Moves the target along the leg, as far as the strain of an interval allows. */
  private moveOn(leg: Leg, allowed: number): void {
    const { numbers, matrices } = this;
    const { pressure, stiffness } = this.reading;
    const modulus = Math.max(...stiffness);
    const whole = sumOf(leg.gradient, matrices.start, -1).map((value, index) => (leg.stress.has(index) ? 0 : value));
    const strain = greatest(product(whole, inverseOf(this.gradient)));
    const stress = greatest(sumOf(this.stressAt(leg, 1), this.stressAt(leg, 0), -1).map((value) => value || 0));
    const carried = Math.max(pressure, PRESSURE_FLOOR * numbers.reference);
    const gentle =
      carried > 0 ? Math.max((GENTLE_STRESS * carried) / modulus, GENTLE_GROWTH * numbers.driven) : allowed;
    const byStrain = Math.min(allowed, Math.max(gentle, LEAST_STRAIN * allowed)) / strain;
    const byStress = carried > 0 ? (GENTLE_STRESS * carried) / stress : 1;
    const share = Math.min(numbers.share + Math.min(byStrain, byStress, 1 / leg.leastIntervals), 1);
    numbers.driven += (share - numbers.share) * strain;
    numbers.share = share;
  }

  /** The strain that brings the controlled components of the stress to their targets. */
  private correction(leg: Leg, isSettling: boolean, limit: number): Mat3 {
    const { numbers, matrices } = this;
    const { stress, stiffness } = this.reading;
    matrices.asked = this.stressAt(leg, numbers.share);
    const errors = matrices.asked.map((asked, index) => {
      const modulus = (stiffness[Math.floor(index / 3)] + stiffness[index % 3]) / 2;
      // Without contacts the error is infinite. It is cut to what still saturates the servo in its own direction.
      const error = (asked - stress[index]) / modulus || 0;
      return Math.min(Math.max(error, -HEADROOM * limit), HEADROOM * limit);
    });
    const drift = isSettling ? ZERO_MATRIX : sumOf(matrices.drift, errors, INTEGRAL_GAIN);
    const wanted = sumOf(drift, errors, PROPORTIONAL_GAIN);
    numbers.isSaturated = Number(greatest(wanted) > limit);
    if (!numbers.isSaturated) matrices.drift = drift;
    const strain = numbers.isSaturated ? scaled(wanted, limit / greatest(wanted)) : wanted;
    this.noteYield(leg);
    return strain;
  }
}
