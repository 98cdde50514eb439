import { determinant, type Mat3, UNIT_MATRIX, ZERO_MATRIX } from "../../compute/matrix.js";
import type { Outcome, TestResult } from "../../engine/engine.js";
import { checkWay, keyOfStage } from "../frame/checks.js";
import type { RigidSetup, RigidStage } from "../setup.js";
import { cellColumns } from "./columns.js";
import { type Leg, legOfDeformation, legsOfTest, UNLOADING } from "./legs.js";
import type { Arrival, Pilot } from "./pilot.js";
import type { Bench, Headway, Procedure } from "./procedure.js";
import { type CurvePoint, mobilisedSine, shearResult } from "./results.js";
import { loadState, saveState } from "./state.js";
import type { CellTest } from "./tests.js";

/** Rows of series.csv in a test, in half a cycle, and for each unit of ln V while loose grains are compacted. */
const ROWS_PER_TEST = 200;
const ROWS_PER_HALF_CYCLE = 20;
const ROWS_PER_COMPACTION = 20;
/** Further rows in half a cycle of stress, over the strain at which the sample has failed. */
const ROWS_TO_FAILURE = 100;
/** Loose grains usually jam after about this much ln V. */
const USUAL_COMPACTION = 1.2;
/** Numbers in a row of `curves`: the stage, and then a `CurvePoint`. */
const CURVE_COLUMNS = 5;

const greatestOf = (stresses: Iterable<number | "held">): number =>
  Math.max(0, ...Array.from(stresses, (stress) => (stress === "held" ? 0 : Math.abs(stress))));

export const usesPeriodicCell = ({ test, deform }: RigidStage): boolean =>
  Boolean(test || (deform && !deform.boundary));

/** What any engine lends to the tests of its cell. */
export interface CellBench extends Pick<Bench, "warn" | "choose"> {
  setup: RigidSetup;
  /** The index of the stage in hand. */
  stage(): number;
}

/** Prepares and tests a sample in the scene's periodic cell. */
export class CellProcedure implements Procedure {
  /** A stage is due from `begin` until its first step, so that the last row of the one before shows its own end. */
  private readonly numbers = { stage: 0, isDue: 0, leg: 0, rows: 0, progress: 0, unsettled: 0, worstResidual: 0 };
  private readonly lists = {
    stageGradient: UNIT_MATRIX,
    stageStress: ZERO_MATRIX,
    curves: [] as number[],
    halfCycles: [] as number[],
  };
  private testLegs: Leg[] = [];

  constructor(
    private readonly bench: CellBench,
    private readonly servo: Pilot,
  ) {}

  get progress(): number {
    return this.numbers.isDue ? 0 : this.numbers.progress;
  }

  leads(stage: RigidStage): boolean {
    return usesPeriodicCell(stage);
  }

  begin({ test, deform }: RigidStage): void {
    const { setup } = this.bench;
    if (test?.kind === "prepare") this.servo.checkRoomToJam();
    const stage = this.bench.stage();
    if (deform?.gradient) checkWay(this.servo.cell.gradient, deform.gradient, keyOfStage(setup, stage));
    const step = this.servo.chooseStep(
      greatestOf(test ? this.legsOf(test)[0].stress.values() : Object.values(deform?.stress ?? {})),
    );
    this.numbers.isDue = 1;
    const name = setup.stages.length > 1 ? `run.${stage}.step` : "run.step";
    this.bench.choose(name, { value: step, unit: "s", why: this.servo.whyStep });
  }

  advance(most: number): Headway {
    const { servo, numbers } = this;
    if (numbers.isDue) this.start();
    const arrival = servo.advance(this.leg, most);
    if (arrival === "busy") return "busy";
    if (arrival !== "looked") return this.endLeg(arrival);
    const rows = Math.floor(this.rowsDue());
    if (rows <= numbers.rows) return "busy";
    numbers.rows = rows;
    this.addToCurves();
    return "milestone";
  }

  columns(): Record<string, number> {
    const { servo, dimensions } = this;
    const { cell } = servo;
    const { gauge, gradient } = servo;
    const { stress, pressure, unbalanced } = gauge.read();
    const axial = dimensions - 1;
    return {
      stage: this.numbers.stage,
      ...cellColumns(stress, cell.gradient, dimensions),
      axial_strain: 1 - gradient[4 * axial],
      shear_strain: gradient[axial],
      volume_change: determinant(gradient) - 1,
      solid_fraction: gauge.solidFraction,
      void_ratio: 1 / gauge.solidFraction - 1,
      inertial_number: pressure > 0 ? Math.max(...cell.rate.map(Math.abs)) / gauge.naturalRate(pressure) : Number.NaN,
      imbalance: unbalanced / Math.abs(pressure),
      ...gauge.fabric(),
    };
  }

  outcome(): Partial<Outcome> {
    const tests = this.bench.setup.stages.flatMap((_, stage) => this.resultOf(stage) ?? []);
    return { porosity: 1 - this.servo.gauge.solidFraction, tests };
  }

  save(): Record<string, Float64Array> {
    const { servo } = this;
    return { ...saveState("cell", this.numbers, this.lists), ...saveState("servo", servo.numbers, servo.matrices) };
  }

  restore(arrays: Record<string, Float64Array>): void {
    const { servo } = this;
    loadState(arrays, "cell", this.numbers, this.lists);
    loadState(arrays, "servo", servo.numbers, servo.matrices);
    this.takeUpStage();
  }

  /** Takes over the stress that a stored sample was held at. Strains count from here. */
  adopt(arrays: Record<string, Float64Array>): void {
    const stored = { asked: this.servo.matrices.asked };
    loadState(arrays, "servo", stored);
    this.servo.matrices.asked = stored.asked;
    this.countStrainFromHere();
  }

  private get dimensions(): 2 | 3 {
    return this.servo.gauge.dimensions;
  }

  private get stage(): RigidStage {
    return this.bench.setup.stages[this.numbers.stage];
  }

  private get legCount(): number {
    return this.stage.deform?.increments ?? this.testLegs.length;
  }

  private get leg(): Leg {
    const { deform } = this.stage;
    const { leg } = this.numbers;
    const { stageGradient: gradient, stageStress: stress } = this.lists;
    return deform ? legOfDeformation(deform, leg, { gradient, stress }) : this.testLegs[leg];
  }

  private start(): void {
    const { servo, numbers } = this;
    Object.assign(numbers, { stage: this.bench.stage(), isDue: 0, leg: 0, rows: 0, progress: 0 });
    Object.assign(numbers, { unsettled: 0, worstResidual: 0 });
    this.takeUpStage();
    servo.forget();
    // A named test counts its strain from its own start, and `deform` from the scene's.
    servo.countFrom(this.stage.deform ? UNIT_MATRIX : this.servo.cell.gradient);
    this.lists.stageGradient = servo.gradient;
    this.lists.stageStress = servo.presentStress;
    this.addToCurves();
    servo.beginLeg(this.leg);
  }

  private legsOf(test: CellTest): Leg[] {
    const unloadings = test.kind === "prepare" ? this.servo.raisesToJam(test.pressure, UNLOADING) : 0;
    return legsOfTest(test, this.dimensions, unloadings);
  }

  /** Sets what follows from the stage and the leg. */
  private takeUpStage(): void {
    const { test } = this.stage;
    this.testLegs = test ? this.legsOf(test) : [];
    const isCompacting = test?.kind === "prepare" && this.numbers.leg < this.legCount - 1 && !this.numbers.isDue;
    this.servo.capFriction(isCompacting ? test.friction : Number.POSITIVE_INFINITY);
  }

  /** How many rows the stage should have by now. Also notes its progress. */
  private rowsDue(): number {
    const { numbers, servo } = this;
    const { test } = this.stage;
    if (test?.kind === "prepare") {
      const compaction = Math.abs(Math.log(determinant(servo.gradient)));
      numbers.progress = Math.min(compaction / USUAL_COMPACTION, 1) / 2;
      return ROWS_PER_COMPACTION * compaction;
    }
    const legs = numbers.leg + servo.shareOf(this.leg);
    numbers.progress = legs / this.legCount;
    if (!test) return 0;
    if (this.leg.until) return legs * ROWS_PER_HALF_CYCLE + (numbers.leg + servo.numbers.share) * ROWS_TO_FAILURE;
    return legs * (test.kind === "cyclic" ? ROWS_PER_HALF_CYCLE : ROWS_PER_TEST);
  }

  private endLeg(arrival: Arrival): Headway {
    const { servo, numbers } = this;
    const { test } = this.stage;
    const hasFailed = arrival === "reached" && this.leg.until !== undefined;
    if (arrival === "unsettled") this.noteUnsettled();
    this.addToCurves();
    numbers.leg += Number(!hasFailed);
    if (test?.kind === "cyclic") this.lists.halfCycles[numbers.stage] = numbers.leg;
    this.lists.halfCycles = Array.from(this.lists.halfCycles, (count) => count ?? 0);
    if (test?.kind === "prepare") this.takeUpStage();
    if (numbers.leg < this.legCount && !hasFailed) {
      if (test?.kind === "prepare") servo.numbers.reference = greatestOf(this.leg.stress.values());
      servo.forget();
      servo.beginLeg(this.leg);
      numbers.rows = Math.max(numbers.rows, Math.floor(this.rowsDue()));
      return "milestone";
    }
    if (!servo.isCarrying && test && "drained" in test && test.kind !== "cyclic")
      this.bench.warn(
        `In stage ${numbers.stage}, the sample ends with next to no pressure. Its friction angles are from where it had some.`,
      );
    servo.stop();
    if (test?.kind === "prepare") this.countStrainFromHere();
    if (numbers.unsettled > 1) {
      const worst = numbers.worstResidual.toPrecision(2);
      this.bench.warn(
        `In stage ${numbers.stage}, ${numbers.unsettled} increments missed equilibrium, by up to ${worst}.`,
      );
    }
    return "done";
  }

  private countStrainFromHere(): void {
    this.servo.cell.gradient = UNIT_MATRIX;
    this.servo.countFrom(UNIT_MATRIX);
  }

  private noteUnsettled(): void {
    const { numbers, servo } = this;
    numbers.worstResidual = Math.max(numbers.worstResidual, servo.residual);
    if (numbers.unsettled++ > 0) return;
    const cause =
      this.stage.test?.kind === "prepare"
        ? "It may be looser than its packing asks."
        : "It may be near the limit of its strength.";
    const where = this.stage.deform ? `increment ${numbers.leg + 1} of stage` : "stage";
    this.bench.warn(
      `In ${where} ${numbers.stage}, the sample did not reach equilibrium: the residual is ${servo.residual.toPrecision(2)} ` +
        `of the stress that it carries, and ${this.leg.tolerance} was aimed at. ${cause}`,
    );
  }

  private addToCurves(): void {
    const { test } = this.stage;
    if (test?.kind !== "triaxial" && test?.kind !== "biaxial" && test?.kind !== "simple_shear") return;
    const gradient: Mat3 = this.servo.gradient;
    const axial = this.dimensions - 1;
    const strain = Math.abs(test.kind === "simple_shear" ? gradient[axial] : 1 - gradient[4 * axial]);
    const { stress, pressure } = this.servo.reading;
    if (!this.servo.isCarrying) return;
    const sine = mobilisedSine(stress, this.dimensions);
    this.lists.curves.push(this.numbers.stage, strain, sine, Math.log(determinant(gradient)), pressure);
  }

  private resultOf(stage: number): TestResult | undefined {
    const { test } = this.bench.setup.stages[stage];
    const { curves, halfCycles } = this.lists;
    if (test?.kind === "cyclic" && stage < halfCycles.length)
      return { stage, test: "cyclic", cycles: Math.min(halfCycles[stage] / 2, test.cycles) };
    if (test?.kind !== "triaxial" && test?.kind !== "biaxial" && test?.kind !== "simple_shear") return undefined;
    const points: CurvePoint[] = [];
    for (let at = 0; at < curves.length; at += CURVE_COLUMNS) {
      const [owner, strain, sine, swelling, pressure] = curves.slice(at, at + CURVE_COLUMNS);
      if (owner === stage) points.push({ strain, sine, swelling, pressure });
    }
    return points.length > 1 ? { stage, ...shearResult(test, points) } : undefined;
  }
}
