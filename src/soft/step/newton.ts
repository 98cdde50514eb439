// Newton's method for one substep. The multipliers are augmented between its iterations, not after they converge.
import { norm } from "../../sparse/vectors.js";
import type { Contacts } from "../system/contacts.js";
import type { SoftSystem } from "../system/system.js";
import { CondensedCorrection, type Correction } from "./correction.js";
import { FreshCorrection } from "./fresh.js";
import { Upkeep } from "./upkeep.js";

const MOST_ITERATIONS = 30;
/** The last correction is at most these shares of the substep's motion, of its deformation, and of the contacts' forces. */
const MOVE_TOLERANCE = 1e-2;
const STRAIN_TOLERANCE = 2e-2;
const FORCE_TOLERANCE = 1e-2;
/** No node's last correction exceeds this share of its grain's width. */
const LOCAL_TOLERANCE = 2e-4;
/** A breach of a contact's state counts from this share of the mean motion and the mean force. */
const SLIGHT = 3e-3;
/** A place is known to this share of the largest coordinate; and at worst, where the equations are ill-conditioned, to this. */
const ROUNDING = 16 * Number.EPSILON;
const WORST_ROUNDING = 1e-11;
/** While the gap is missed, each iteration stiffens the penalty so much, up to a limit. */
const STIFFENING = 8;
const MOST_STIFFENING = 1e8;
/** From this iteration on, contacts keep their sides of corners. */
const SETTLING = 5;
/** Iterations that a wavering contact has stalled are let off with so many times the tolerances. */
const STALLED = 3;
/** It gives up when this many corrections in a row are no smaller than the best. */
const PATIENCE = 6;

export type Verdict = "converged" | "hasty" | "lost";

export class Newton {
  iterations = 0;
  /** Multiplies the tolerance on the motion. Below 1, the iterations go on far enough to show their order. */
  strictness = 1;
  /** The root mean square of each correction in the last substep [m]. */
  corrections: number[] = [];
  readonly upkeep: Upkeep;
  readonly correction: Correction;
  private meanPush = 0;

  constructor(
    private readonly system: SoftSystem,
    private readonly contacts: Contacts,
  ) {
    this.upkeep = new Upkeep(system);
    this.correction =
      system.setup.solver.factors === "fresh"
        ? new FreshCorrection(system, contacts, system.threads)
        : new CondensedCorrection(system, contacts);
  }

  /** From the present places. It is `hasty` if near bodies travel more than this many times what a step allows. */
  solve(greatestHaste: number): Verdict {
    const { system, contacts } = this;
    const { world, tables } = system;
    world.set({ stiffening: 1, isSettling: 0 });
    system.forBodies("surveyBodies");
    contacts.search();
    if (world.haste > greatestHaste) return "hasty";
    system.linearise();
    const corrections: number[] = [];
    this.corrections = corrections;
    const [stride, extent] = this.measureGuess();
    world.set({ rounding: ROUNDING * extent, slightMove: SLIGHT * stride });
    const target = Math.max(world.targetGap, world.rounding);
    let [mustAugment, isFirst, isSlow] = [true, true, false];

    for (let iteration = 0, best = 0; iteration < MOST_ITERATIONS && iteration - best <= PATIENCE; iteration++) {
      this.iterations++;
      world.isSettling = Number(iteration >= SETTLING);
      system.forBodies("weighBodies");
      this.upkeep.suitRate();
      if (isSlow) this.upkeep.review(corrections[iteration - 1] / corrections[iteration - 2]);
      const isSettled = this.correct(isFirst, mustAugment);
      if (isSettled === undefined) return "lost";
      const forceChange = norm(tables.loads);
      const { correction, motion, local, straining, strain } = this.measureCorrection();
      if (!Number.isFinite(correction)) return "lost";
      corrections.push(correction);
      if (correction < corrections[best]) best = iteration;
      world.slightMove = SLIGHT * motion;
      const hasStrayed = system.members.some(({ body }) => body.straying > body.slack);
      if (hasStrayed && !this.searchAgain(greatestHaste)) return iteration === 0 ? "hasty" : "lost";

      const gap = system.linearise();
      const fall = correction / corrections[iteration - 1];
      const isRounding =
        correction <= world.rounding || (correction < WORST_ROUNDING * extent && fall > 0.9 && iteration >= SETTLING);
      const isSmall = correction <= this.strictness * MOVE_TOLERANCE * motion && local <= LOCAL_TOLERANCE;
      const isStrainKnown =
        straining <= Math.max(STRAIN_TOLERANCE * strain, SLIGHT * this.meanPush * world.leastSoftness, world.rounding);
      const isBalanced = forceChange <= FORCE_TOLERANCE * norm(tables.pushes);
      if (gap <= target && (isRounding || (iteration > 0 && isSmall && isStrainKnown && isBalanced && isSettled)))
        return "converged";
      const isSlight =
        correction <= STALLED * Math.max(MOVE_TOLERANCE * motion, SLIGHT * target) &&
        local <= STALLED * LOCAL_TOLERANCE;
      if (gap <= target && iteration >= 2 * SETTLING && fall > 0.5 && isSlight && isBalanced) return "converged";
      mustAugment = iteration === 0 || gap > target || hasStrayed;
      isFirst = hasStrayed;
      isSlow = iteration > 0 && !isRounding && !(isSmall && isStrainKnown && isBalanced);
      if (gap > target && iteration > 0) world.stiffening = Math.min(STIFFENING * world.stiffening, MOST_STIFFENING);
    }
    return "lost";
  }

  /** Returns whether the grips are settled, or undefined if a grain is inside out. */
  private correct(isFirst: boolean, mustAugment: boolean): boolean | undefined {
    const { system } = this;
    const { world, kernels, tables, softGrains } = system;
    const isBroken = (): boolean => softGrains.some(({ body }) => body.isBroken);
    if (isBroken()) return undefined;
    this.correction.prepare();
    if (isBroken()) return undefined;
    world.leastSoftness = softGrains.reduce((least, { body }) => Math.min(least, body.softness), Infinity);
    if (mustAugment) {
      kernels.augment();
      kernels.choosePenalties();
    }
    this.meanPush = kernels.startTrials();
    world.slightForce = SLIGHT * this.meanPush;
    const isSettled = this.correction.apply(isFirst);
    for (let at = 0; at < tables.loads.length; at++) tables.expected[at] = tables.pushes[at] + tables.loads[at];
    kernels.adoptTrials();
    return isSettled;
  }

  /** The root mean square of the guessed motion, and the largest coordinate of a grain. */
  private measureGuess(): [number, number] {
    const { places, starts } = this.system.tables;
    const end = this.system.grains[this.system.grains.length - 1].end;
    let sum = 0;
    let extent = 0;
    for (let at = 0; at < end; at++) {
      const way = places[at] - starts[at];
      sum += way * way;
      if (Math.abs(places[at]) > extent) extent = Math.abs(places[at]);
    }
    return [Math.sqrt((2 * sum) / end), extent];
  }

  private measureCorrection(): Record<"correction" | "motion" | "local" | "straining" | "strain", number> {
    let [corrections, strides, strainings, strains, nodes, local] = [0, 0, 0, 0, 0, 0];
    for (const { body } of this.system.members) {
      if (body.rank < 0) continue;
      corrections += body.correction;
      strides += body.stride;
      strainings += body.strainingCorrection;
      strains += body.strainingStride;
      nodes += body.nodeCount;
      local = Math.max(local, body.largestCorrection / body.width);
    }
    const [correction, motion, straining, strain] = [corrections, strides, strainings, strains].map((sum) =>
      Math.sqrt(sum / nodes),
    );
    return { correction, motion, local, straining, strain };
  }

  /** For when a rim has left the place that was searched for it. Returns false if it is too hasty. */
  private searchAgain(greatestHaste: number): boolean {
    const { system, contacts } = this;
    const strayings = system.members.map(({ body }) => body.straying);
    system.forBodies("surveyBodies");
    for (const { body, index } of system.members)
      if (body.rank >= 0) body.slack += Math.min(strayings[index], body.width / 2);
    contacts.search();
    return system.world.haste <= 2 * greatestHaste;
  }
}
