// Leads a cell of soft grains along one leg. The steps are implicit, so each is a fixed share of the strain, and the
// stress is controlled within them.
import { inverseOf, type Mat3, product, scaled, sumOf, ZERO_MATRIX } from "../../compute/matrix.js";
import { InputError } from "../../engine/errors.js";
import type { Leg } from "../../rigid/loading/legs.js";
import {
  type Arrival,
  type CellReading,
  type Deforming,
  greatest,
  LEAST_COORDINATION,
  legNumbers,
  Pilot,
  PRESSURE_FLOOR,
} from "../../rigid/loading/pilot.js";
import { SoftGauge } from "./gauge.js";
import type { SoftBench } from "./procedure.js";

/** The most strain of a step; and the most, over the pressure's share of Young's modulus. */
const MOST_STRAIN = 4e-3;
const MOST_ELASTIC_STRAIN = 0.5;
/** The least stress reckoned with, over Young's modulus. */
const SLIGHTEST_STRESS = 1e-4;
/** A stress that is off by all of its size strains the cell by so many steps' strain in a step. */
const GAIN = { closing: 2, settling: 10, following: 25 };
/** The servo waits while the stress is off by this share. */
const LAGGING = 0.04;
/** A stress that is led changes by this share in a step at most. */
const RISE = 0.1;
/** The run warns of a held stress that is off by this share. */
const ASTRAY = 0.15;
/** The share of a controlled component's last rate that the next step starts from. */
const MEMORY = 0.98;
/** Loose grains close in at this inertial number at the least, since the steps do not resolve their impacts anyway. */
const CLOSING = 0.03;
/** A cell that the grains fill must be this many of the largest wide. */
const NARROWEST = 2;

export class SoftServo extends Pilot {
  readonly numbers = { ...legNumbers(), hasWarned: 0 };
  readonly gauge: SoftGauge;
  readonly whyStep = "at the start; it is then a share of the strain, or shorter where contacts ask for that";
  protected readonly patience = 400;
  private lastReading?: CellReading;

  constructor(private readonly bench: SoftBench) {
    super();
    this.gauge = new SoftGauge(bench);
  }

  get cell(): Deforming {
    return this.bench.cell;
  }

  get reading(): CellReading {
    this.lastReading ??= this.gauge.read();
    return this.lastReading;
  }

  get isCarrying(): boolean {
    return 2 * this.bench.contacts().first.length > LEAST_COORDINATION * this.gauge.count;
  }

  forget(): void {
    this.lastReading = undefined;
  }

  chooseStep(target: number): number {
    this.forget();
    this.numbers.reference = target || Math.max(this.reading.pressure, 0);
    return MOST_STRAIN / (CLOSING * this.gauge.naturalRate(this.floored(this.numbers.reference)));
  }

  raisesToJam(): number {
    return 0;
  }

  checkRoomToJam(): void {
    const { solidArea, largestSize, count } = this.gauge;
    const needed = Math.ceil((count * (NARROWEST * largestSize) ** 2) / solidArea);
    if (needed <= count) return;
    const reason = `once packed, ${count} grains would leave the cell too narrow for the largest of them.`;
    throw new InputError(reason, `Use at least ${needed}, and more for a test that changes its shape.`, {
      key: "grains",
    });
  }

  capFriction(limit: number): void {
    this.bench.capFriction(limit);
  }

  stop(): void {
    this.bench.steer(ZERO_MATRIX, ZERO_MATRIX, ZERO_MATRIX);
    this.forget();
  }

  advance(leg: Leg): Arrival | "looked" {
    const { numbers, matrices, gradient } = this;
    const isClosing = leg.leastIntervals === 0;
    const carried = this.floored(
      isClosing ? numbers.reference : Math.max(this.reading.pressure, PRESSURE_FLOOR * numbers.reference),
    );
    const rate = (isClosing ? CLOSING : leg.inertialNumber) * this.gauge.naturalRate(carried);
    const allowed = isClosing ? MOST_STRAIN : this.allowedStrain(leg, carried);
    const whole = sumOf(leg.gradient, matrices.start, -1).map((value, index) => (leg.stress.has(index) ? 0 : value));
    const strain = greatest(product(whole, inverseOf(gradient)));
    const rise = greatest(sumOf(this.stressAt(leg, 1), this.stressAt(leg, 0), -1).map((value) => value || 0));
    const before = numbers.share;
    const asked = greatest(this.stressAt(leg, before).map((value) => value || 0));
    const held = Math.max(asked, PRESSURE_FLOOR * numbers.reference) || carried;
    const isLagging = !isClosing && this.stressError > LAGGING * held;
    const stride =
      isLagging && numbers.driven + before > 0
        ? 0
        : Math.min(allowed / strain, (RISE * held) / rise, 1 / leg.leastIntervals);
    numbers.share = before + stride > 1 - 1e-9 ? 1 : before + stride;
    const driven = (numbers.share - before) * strain;
    const step = (driven > 0 ? Math.max(driven, allowed / 20) : allowed) / rate;

    const change = product(sumOf(this.drivenGradient(leg, gradient), gradient, -1), inverseOf(gradient));
    const logarithm = sumOf(change, product(change, sumOf(scaled(change, -0.5), product(change, change), 1 / 3)));
    const isMoving = numbers.share > before;
    const ifControlled = (value: (index: number) => number): Mat3 =>
      ZERO_MATRIX.map((_, index) => (leg.stress.has(index) ? value(index) : 0));
    matrices.asked = this.stressAt(leg, numbers.share);
    const gain = !isClosing ? GAIN.following : this.stressError < RISE * held ? GAIN.settling : GAIN.closing;
    this.bench.steer(
      sumOf(scaled(logarithm, 1 / step), isMoving ? scaled(matrices.drift, MEMORY) : ZERO_MATRIX),
      ifControlled((index) => matrices.asked[index]),
      ifControlled(() => (gain * rate) / held),
    );
    const taken = this.bench.take(step);
    this.forget();
    if (taken < step * (1 - 1e-9)) numbers.share = before + ((numbers.share - before) * taken) / step;
    numbers.driven += (numbers.share - before) * strain;
    numbers.isSaturated = Number(this.stressError > RISE * held);
    if (isMoving) matrices.drift = ifControlled((index) => this.cell.rate[index]);
    if (leg.tolerance === undefined) this.watch(this.stressError / held);
    this.noteYield(leg);
    return this.arrival(leg) ?? "looked";
  }

  /** Of the controlled components [Pa]. */
  private get stressError(): number {
    return greatest(sumOf(this.matrices.asked, this.reading.stress, -1).map((error) => error || 0));
  }

  private watch(error: number): void {
    if (this.numbers.hasWarned || !(error > ASTRAY)) return;
    this.numbers.hasWarned = 1;
    this.bench.warn(
      `In stage ${this.bench.stage()}, the stress that is held strayed by ${Math.round(100 * error)}%. More grains or a lower \`inertial_number\` steady it.`,
    );
  }

  private floored(stress: number): number {
    return Math.max(stress, SLIGHTEST_STRESS * this.gauge.young);
  }

  /** A leg starts gently, so that the curves show the elastic part. */
  private allowedStrain({ until }: Leg, carried: number): number {
    const elastic = (MOST_ELASTIC_STRAIN * Math.min(carried, until?.value || Infinity)) / this.gauge.young;
    return Math.min(MOST_STRAIN, until ? elastic : Math.max(elastic, 0.1 * this.numbers.driven));
  }
}
