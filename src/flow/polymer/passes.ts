import type { Goal } from "../../fem/newton.js";
import type { Fluid } from "../fluid.js";
import { Anderson } from "./anderson.js";
import type { Modes } from "./modes.js";
import { STEP_VISCOSITY } from "./rheology.js";

/** For a step in time and for a steady flow: the most passes, and how many are remembered. */
const IN_TIME = { most: 40, depth: 12 };
const STEADY = { most: 300, depth: 40 };
/** A mode's factors serve until its ψ has changed by this much somewhere. */
const STALE_CHANGE = 0.5;
/** The flow's serve while θ stays within this factor. */
const STALE_VISCOSITY = 1.6;
/** About what the flow's Jacobian and its factors cost, in passes. */
const FACTORING_COST = 6;
/** The passes are too slow if so many do not halve the change. */
const PATIENCE = 6;

/**
 * Solves the flow and the polymer together, by turns. A pass projects ∇u, improves each ψ, projects the stress and
 * improves the flow, whose semi-implicit stress foretells what the next pass will find.
 */
export class Passes {
  /** Of the last pass: in the flow's unknowns, then in each mode's. */
  readonly change: Float64Array;
  private readonly scales: Float64Array;
  private readonly accelerators = new Map<number, Anderson>();
  private readonly flowCount: number;

  constructor(
    private readonly fluid: Fluid,
    private readonly modes: Modes,
  ) {
    this.flowCount = fluid.system.unknowns.count;
    this.change = new Float64Array(this.flowCount + modes.count * modes.transport.unknowns.count);
    this.scales = this.change.slice();
  }

  /** `size` is that of ψ, and `isRaw` tells that the velocity is no guess. Returns whether it converged. */
  solve(goal: Goal, size: number, isRaw: boolean): boolean {
    const { fluid, modes, change } = this;
    const { state } = fluid.newton;
    const { most, depth } = modes.rate > 0 ? IN_TIME : STEADY;
    const anderson = this.accelerators.get(depth) ?? new Anderson(this.scales, depth);
    this.accelerators.set(depth, anderson);
    let factorisations = 0;
    const factor = (): void => {
      Object.assign(state, { solves: 0, iterations: 0, isDue: 1 });
      factorisations++;
      fluid.system.factor();
      anderson.forget();
    };
    if (isRaw) {
      modes.writeStress();
      modes.writeStiffness();
      if (modes.share === 0) return fluid.newton.solve({ ...goal, isStale: true });
      factor();
      this.improveFlow();
    }
    const speed = Math.max(fluid.greatestSpeed(), 1e-3 * fluid.scales.speed);
    this.weigh(speed, size);
    anderson.forget();
    const drifts = Array<number>(modes.count).fill(Infinity);
    const sizes: number[] = [];
    let [tolerance, freshAt] = [0, 0];
    for (let pass = 0; pass < most; pass++) {
      modes.readFlow();
      for (let mode = 0; mode < modes.count; mode++) {
        const isStale = drifts[mode] > STALE_CHANGE;
        if (isStale) anderson.forget();
        const greatest = modes.improve(mode, this.partOf(change, mode), isStale);
        drifts[mode] = (isStale ? 0 : drifts[mode]) + greatest;
        if (!Number.isFinite(greatest)) return false;
      }
      modes.writeStress();
      const isSlow = pass >= freshAt + PATIENCE && sizes[pass - 1] > sizes[pass - PATIENCE] / 2;
      if (isSlow && factorisations >= goal.mostFactorisations) return false;
      if (pass === 0 || isSlow) modes.writeStiffness();
      if (isSlow || (pass === 0 && !isRaw && (goal.isStale || this.isFlowStale()))) {
        factor();
        freshAt = pass;
        if (isSlow) drifts.fill(Infinity);
      }
      this.improveFlow();
      sizes.push(this.sizeOfChange());
      if (!Number.isFinite(sizes[pass])) return false;
      if (pass === 0) tolerance = goal.tolerance(sizes[0] * speed) / speed;
      if (sizes[pass] <= tolerance) return this.account(pass + 1);
      const correction = anderson.correct(change);
      fluid.system.move(correction, 1);
      for (let mode = 0; mode < modes.count; mode++) {
        modes.limit(this.partOf(correction, mode));
        modes.move(mode, this.partOf(correction, mode));
      }
    }
    return false;
  }

  partOf(all: Float64Array, mode: number): Float64Array {
    const { count } = this.modes.transport.unknowns;
    return all.subarray(this.flowCount + mode * count, this.flowCount + (mode + 1) * count);
  }

  private improveFlow(): void {
    const own = this.change.subarray(0, this.flowCount);
    this.fluid.system.excess(own);
    for (let at = 0; at < own.length; at++) own[at] = -own[at];
    this.fluid.system.move(own, 1);
  }

  private isFlowStale(): boolean {
    const { system, space, newton } = this.fluid;
    const ratio = this.fluid.part(STEP_VISCOSITY)[0] / system.factoredAt[space.indexOf(STEP_VISCOSITY)];
    return newton.state.isDue === 1 || !(ratio < STALE_VISCOSITY && ratio > 1 / STALE_VISCOSITY);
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
