import { History } from "../../fem/history.js";
import type { KeptFactors } from "../../fem/kept-factors.js";
import type { Goal } from "../../fem/newton.js";
import type { Vec2 } from "../../shape/outline/outline.js";
import { placeOf } from "../boundary/rim.js";
import type { Fluid } from "../fluid.js";
import { modeForms } from "./forms.js";
import { MODELS } from "./models/index.js";
import { Modes } from "./modes.js";
import { Passes } from "./passes.js";
import { GRADIENT } from "./rheology.js";
import { type ElasticSetup, longestRelaxation } from "./setup.js";
import { writeStart } from "./start.js";
import { type Ground, type PolymerSolvers, Transport } from "./transport.js";

/** An error in ψ counts as this share of the same error in the velocity. */
const ERROR_WEIGHT = 0.2;

/** As a share of the whole viscosity. */
const THIN_SOLVENT = 0.05;

/** The memory of a viscoelastic fluid on one mesh. A step is `pose`, `solve` and `accept`. */
export class Polymer {
  /** Of ψ, with `width` numbers at each corner. It is all that is carried from step to step. */
  readonly history = new History();
  private readonly modes: Modes;
  private readonly passes: Passes;
  private readonly predicted: Float64Array;
  /** Whether the present ψ is newer than the history's. */
  private isSolved = false;
  private hasMass = false;

  constructor(
    private readonly setup: ElasticSetup,
    private readonly fluid: Fluid,
    private readonly ground: Ground,
    private readonly solvers: PolymerSolvers,
    threads: number,
  ) {
    const model = MODELS[setup.model];
    this.modes = new Modes(setup, fluid, ground, new Transport(ground, modeForms(model), solvers, threads));
    this.passes = new Passes(fluid, this.modes);
    this.predicted = this.modes.log.slice();
    this.history.restart(this.predicted);
  }

  get width(): number {
    return this.modes.width;
  }

  /** Of each mode's transport. Only on a cut mesh do they outlast a step. */
  get factors(): KeptFactors[] {
    return this.setup.modes.map((_, mode) => this.modes.transport.factorsOf(mode));
  }

  /** Of the velocity's own error. With no solvent the velocity is a rate of the stress, and noisier in a shorter step. */
  get weightOfFlow(): number {
    return Math.min(this.setup.solvent / (THIN_SOLVENT * this.fluid.setup.viscosity), 1);
  }

  /** Of the relaxation times. */
  set share(share: number) {
    this.modes.share = share;
  }

  /** Gives it the stress that the scene starts with. */
  start(): void {
    if (!this.setup.stress) return;
    writeStart(this.setup, MODELS[this.setup.model], this.ground, this.modes.log);
    this.history.restart(this.modes.log);
    this.modes.followMesh();
    this.modes.writeStress();
  }

  /** Takes over the past of another mesh, through a map of its states. */
  inherit(old: Polymer | undefined, map: (state: Float64Array, width: number, age: number) => Float64Array): void {
    if (!old) return;
    this.history.states = old.history.states.map((state, age) => map(state, this.width, age));
    this.history.gaps = [...old.history.gaps];
  }

  /** Sets the equations up for a step, or else for a steady flow, with a first guess. */
  pose(step?: number): void {
    const { modes, history } = this;
    if (step === undefined) {
      modes.known.fill(0);
      modes.log.set(history.states[0]);
      if (modes.share === 0) modes.log.fill(0);
    } else history.predict(step, modes.log);
    modes.rate = step === undefined ? 0 : history.rate(step, modes.known);
    modes.spread();
    this.predicted.set(modes.log);
    if (this.fluid.isMoving || !this.hasMass) modes.followMesh();
    this.hasMass = true;
  }

  /** The flow too. Returns whether it converged. */
  solve(goal: Goal): boolean {
    const { modes, fluid } = this;
    const isRaw =
      modes.share === 0 || (modes.rate > 0 && fluid.system.factoredAt.length === 0 && this.history.gaps.length === 0);
    if (isRaw) fluid.part(GRADIENT).fill(0);
    this.isSolved = this.passes.solve(goal, this.size(), isRaw);
    if (!this.isSolved) fluid.newton.state.isDue = 1;
    return this.isSolved;
  }

  accept(step: number): void {
    this.history.push(this.modes.log, step);
    this.isSolved = false;
  }

  /** Forgets all before the latest state. */
  restart(): void {
    this.history.restart(this.isSolved ? this.modes.log : this.history.states[0]);
    this.isSolved = false;
  }

  /** Of the step just solved, to be compared with the velocity's over the greatest speed. */
  errorOf(step: number): number {
    const share = this.history.errorShare(step) ?? 0;
    return (ERROR_WEIGHT * share * this.distance(this.modes.log, this.predicted)) / this.size();
  }

  /** In the last step, as a share of ψ [1/s]. */
  rateOfChange(): number {
    const { states, gaps } = this.history;
    return gaps.length > 0 ? this.distance(states[0], states[1]) / (gaps[0] * this.size()) : Infinity;
  }

  /** The greatest eigenvalue of any mode's conformation, in the step just solved. */
  mostStretched(): { stretch: number; place: Vec2 } {
    const { log, components, width } = this.modes;
    let [greatest, where] = [0, 0];
    for (let at = 0; at < log.length; at += components) {
      const own = (log[at] + log[at + 2]) / 2 + Math.sqrt((log[at] - log[at + 2]) ** 2 / 4 + log[at + 1] ** 2);
      if (own > greatest && this.isClear(at)) [greatest, where] = [own, at];
    }
    return { stretch: Math.exp(greatest), place: placeOf(this.ground.mesh, Math.floor(where / width)) };
  }

  /** The longest relaxation time, times the greatest rate of shear. */
  weissenberg(): number {
    const gradient = this.modes.projectGradient();
    let greatest = 0;
    for (let at = 0; at < gradient.length; at += 3) {
      const rate = Math.hypot(2 * gradient[at], gradient[at + 1] + gradient[at + 2]);
      if (rate > greatest && this.isSound((at / 3) * this.width)) greatest = rate;
    }
    return greatest * longestRelaxation(this.setup);
  }

  /** Where the last pass changed ψ most. */
  troublePlace(): Vec2 | undefined {
    const { modes, passes } = this;
    const { indices } = modes.transport.unknowns;
    let [greatest, where] = [0, -1];
    for (let mode = 0; mode < modes.count; mode++) {
      for (const [unknown, change] of passes.partOf(passes.change, mode).entries()) {
        if (Math.abs(change) > greatest && this.isClear(modes.count * indices[unknown]))
          [greatest, where] = [Math.abs(change), indices[unknown]];
      }
    }
    return where < 0 ? undefined : placeOf(this.ground.mesh, Math.floor(where / modes.components));
  }

  async close(): Promise<void> {
    await Promise.all([this.modes.transport.assembler.close(), this.solvers.close()]);
  }

  /** Whether a whole cell has this value. Others lie inside a body, where a steep ψ is only carried on. */
  private isClear(at: number): boolean {
    return this.fluid.cutting?.cover.isClear[Math.floor(at / this.width)] !== 0;
  }

  private isSound(at: number): boolean {
    return this.ground.isSound?.(Math.floor(at / this.width)) ?? true;
  }

  /** What errors of ψ are measured by. It is 1 in a strong flow, where an error in ψ is a share of the stress. */
  private size(): number {
    const { speed, width, isDriven } = this.fluid.scales;
    const [last] = this.history.states;
    const expected =
      (Math.max(isDriven ? speed : 0, this.fluid.greatestSpeed()) * longestRelaxation(this.setup)) / width;
    let size = Math.max(this.modes.share * expected, 1e-6);
    for (let at = 0; at < last.length && size < 1; at++)
      if (this.isSound(at)) size = Math.max(size, Math.abs(last[at]));
    return Math.min(size, 1);
  }

  /** As a root mean square. */
  private distance(one: Float64Array, other: Float64Array): number {
    let sum = 0;
    for (let at = 0; at < one.length; at++) if (this.isClear(at)) sum += (one[at] - other[at]) ** 2;
    return Math.sqrt(sum / one.length);
  }
}
