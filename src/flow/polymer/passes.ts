import type { Field } from "../../fem/form/field.js";
import type { Goal } from "../../fem/newton.js";
import type { Fluid } from "../fluid.js";
import { RATE } from "../forms.js";
import { Anderson } from "./anderson.js";
import type { Modes } from "./modes.js";
import { GRADIENT, STEP_VISCOSITY } from "./rheology.js";

/** For a step in time and for a steady flow: the most passes, and the most that need not halve the change. */
const IN_TIME = { most: 60, patience: 20 };
const STEADY = { most: 300, patience: 40 };
/** Without a solvent, rounding in the stress moves the velocity by nearly this much. */
const LEAST_TOLERANCE = 1e-9;
/** The passes that Anderson's method remembers. */
const DEPTH = 30;
/** An iteration is lost once its change has grown by this factor, or ψ is to change by this much. */
const RUNAWAY = 100;
/** A mode's factors serve until its ψ has changed by this much somewhere. */
const STALE_CHANGE = 0.5;
/** The flow's serve while θ stays within this factor. */
const STALE_VISCOSITY = 1.6;
/** On a cut mesh, the modes' outlast a step, and are renewed with the flow's once α has changed by this factor. */
const STALE_RATE = 1.25;
/** About what the flow's Jacobian and its factors cost, in passes. */
const FACTORING_COST = 6;

/**
 * Solves the flow and the polymer together, by turns. A pass projects ∇u, improves each ψ, projects the stress and
 * improves the flow, whose semi-implicit stress foretells what the next pass will find.
 */
export class Passes {
  /** Of the last pass: in the flow's unknowns, then in each mode's. */
  readonly change: Float64Array;
  private readonly scales: Float64Array;
  private readonly anderson: Anderson;
  /** For each mode, how far ψ has gone since its factors were made. */
  private readonly drifts: Float64Array;
  private readonly flowCount: number;

  constructor(
    private readonly fluid: Fluid,
    private readonly modes: Modes,
  ) {
    this.flowCount = fluid.system.unknowns.count;
    this.change = new Float64Array(this.flowCount + modes.count * modes.transport.unknowns.count);
    this.scales = this.change.slice();
    this.anderson = new Anderson(this.scales, DEPTH);
    this.drifts = new Float64Array(modes.count);
  }

  /** `size` is that of ψ, and `isRaw` tells that the velocity is no guess. Returns whether it converged. */
  solve(goal: Goal, size: number, isRaw: boolean): boolean {
    const { fluid, modes } = this;
    if (isRaw) {
      modes.writeStress();
      modes.writeStiffness();
      if (modes.share === 0) return fluid.newton.solve({ ...goal, isStale: true });
      this.factorFlow();
      this.improveFlow();
    }
    const speed = Math.max(fluid.greatestSpeed(), 1e-3 * fluid.scales.speed);
    this.weigh(speed, size);
    return this.iterate((first) => goal.tolerance(first * speed) / speed, !isRaw && goal.isStale === true);
  }

  partOf(all: Float64Array, mode: number): Float64Array {
    const { count } = this.modes.transport.unknowns;
    return all.subarray(this.flowCount + mode * count, this.flowCount + (mode + 1) * count);
  }

  private iterate(toleranceAfter: (first: number) => number, isStale: boolean): boolean {
    const { modes, anderson } = this;
    const { most, patience } = modes.rate > 0 ? IN_TIME : STEADY;
    anderson.forget();
    this.drifts.fill(Infinity);
    let tolerance = 0;
    let isWhole = isStale || this.isFlowStale();
    /** The last pass that halved the change or made the flow's factors, and the last that halved it. */
    const last = { news: 0, halving: 0, size: Infinity };
    for (let pass = 0; pass < most && pass <= last.halving + patience; pass++) {
      if (!this.improveModes(isWhole)) return false;
      const isSlow = pass > last.news + patience / 4;
      isWhole = isSlow;
      if (pass === 0 || isSlow) modes.writeStiffness();
      if (isSlow || (pass === 0 && (isStale || this.isFlowStale()))) {
        this.factorFlow();
        last.news = pass;
        if (isSlow) this.drifts.fill(Infinity);
      }
      this.improveFlow();
      const size = this.sizeOfChange();
      if (pass === 0) tolerance = Math.max(toleranceAfter(size), LEAST_TOLERANCE);
      if (size <= tolerance) return this.account(pass + 1);
      if (!(size < RUNAWAY * last.size)) return false;
      if (size < last.size / 2) Object.assign(last, { news: pass, halving: pass, size });
      this.accelerate();
    }
    return false;
  }

  /** Returns false if they have run away. Stale factors are made `whole`, or else only where the mesh is cut. */
  private improveModes(isWhole: boolean): boolean {
    const { modes, drifts } = this;
    this.fluid.part(GRADIENT).set(modes.projectGradient());
    for (let mode = 0; mode < modes.count; mode++) {
      const isStale = drifts[mode] > STALE_CHANGE;
      if (isStale) this.anderson.forget();
      const greatest = modes.improve(
        mode,
        this.partOf(this.change, mode),
        isStale ? (isWhole ? "new" : "mended") : "kept",
      );
      if (!(greatest < RUNAWAY)) return false;
      drifts[mode] = (isStale ? 0 : drifts[mode]) + greatest;
    }
    modes.writeStress();
    return true;
  }

  private accelerate(): void {
    const { fluid, modes } = this;
    const correction = this.anderson.correct(this.change);
    fluid.system.move(correction, 1);
    for (let mode = 0; mode < modes.count; mode++) {
      modes.limit(this.partOf(correction, mode));
      modes.move(mode, this.partOf(correction, mode));
    }
  }

  private factorFlow(): void {
    Object.assign(this.fluid.newton.state, { solves: 0, iterations: 0, isDue: 0 });
    this.fluid.system.factor();
    this.anderson.forget();
  }

  private improveFlow(): void {
    const own = this.change.subarray(0, this.flowCount);
    this.fluid.system.excess(own);
    for (let at = 0; at < own.length; at++) own[at] = -own[at];
    this.fluid.system.move(own, 1);
  }

  private isFlowStale(): boolean {
    const { system, space, newton } = this.fluid;
    const hasChanged = (field: Field, most: number): boolean => {
      const ratio = this.fluid.part(field)[0] / system.factoredAt[space.indexOf(field)];
      return !(ratio < most && ratio > 1 / most);
    };
    const isCutMoving = this.fluid.isMoving && this.fluid.cutting !== undefined;
    return (
      newton.state.isDue === 1 ||
      hasChanged(STEP_VISCOSITY, STALE_VISCOSITY) ||
      (isCutMoving && hasChanged(RATE, STALE_RATE))
    );
  }

  /** A change is measured by root mean squares: of the velocity over `speed`, and of ψ over `size`. */
  private weigh(speed: number, size: number): void {
    const { fluid, modes, scales } = this;
    const { weights } = fluid.newton;
    for (let at = 0; at < weights.length; at++) scales[at] = Math.sqrt(weights[at]) / speed;
    const { indices } = modes.transport.unknowns;
    const scale = 1 / (size * Math.sqrt(modes.log.length));
    const ofFirst = this.partOf(scales, 0);
    for (let at = 0; at < indices.length; at++) ofFirst[at] = modes.isSound(indices[at]) ? scale : 0;
    for (let mode = 1; mode < modes.count; mode++) this.partOf(scales, mode).set(ofFirst);
  }

  private sizeOfChange(): number {
    const { change, scales } = this;
    let sum = 0;
    for (let at = 0; at < change.length; at++) sum += (scales[at] * change[at]) ** 2;
    return Math.sqrt(sum);
  }

  /** New factors are due when a solve costs more than the mean since the last, their own cost included. */
  private account(passes: number): true {
    const { state } = this.fluid.newton;
    state.solves++;
    state.iterations += passes;
    state.isDue = Number(passes - 1 > (FACTORING_COST + state.iterations) / state.solves);
    return true;
  }
}
