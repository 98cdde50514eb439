// Solves the linearised contact problem: which contacts are open, stuck or sliding, and with what forces.
import type { Contacts } from "../system/contacts.js";
import type { SoftSystem } from "../system/system.js";

/** Rounds of the active-set method before the interior-point method is called on, and after it. */
const FIRST_ROUNDS = 24;
const LAST_ROUNDS = 10;
/** The last few contacts matter little and settle slowly. After the first rounds, each of the next lets twice as much be. */
const STRICT_ROUNDS = 2;
const LENIENT_ROUNDS = 4;
/** Old factors must bring the gaps down to this share; they are not tried where inertia is this much softer than strain. */
const REUSED_FALL = 0.01;
const MOST_CONTRAST = 1e3;
const MOST_INTERIOR_STEPS = 60;
/** The products of the interior-point method aim at this share of their mean, and end at this share of their start. */
const CENTRING = 0.1;
const INTERIOR_FALL = 1e-12;

export class Grips {
  readonly counts = { factorisations: 0, interior: 0 };

  constructor(
    private readonly system: SoftSystem,
    private readonly contacts: Contacts,
  ) {}

  /**
   * Leaves the trial forces, their `loads` and the `moves`, with the factors of the grips that they were found for.
   * Returns false if some grips are still in doubt.
   */
  solve(hasFactors: boolean): boolean {
    if (this.search(FIRST_ROUNDS, hasFactors)) return true;
    this.approachFromInside();
    return this.search(LAST_ROUNDS, false);
  }

  private respond(): void {
    const { system } = this;
    system.kernels.loadTrials();
    system.forBodies("respondBodies");
    system.kernels.addFreeMoves();
    system.kernels.readMoves();
  }

  private factorise(): void {
    this.contacts.factorise();
    this.counts.factorisations++;
  }

  private closeGaps(): void {
    if (this.system.world.unknownCount === 0) return;
    this.system.kernels.aimAtGaps();
    this.contacts.solve();
    this.system.kernels.takeSolution();
    this.respond();
  }

  /** They were made for the same grips, before the last correction. Returns whether they have sufficed. */
  private closeWithOldFactors(): boolean {
    const { kernels, world, softGrains } = this.system;
    if (softGrains.some(({ body }) => body.looseness > MOST_CONTRAST * world.leastSoftness)) return false;
    const breach = kernels.worstBreach();
    this.closeGaps();
    return kernels.worstBreach() <= REUSED_FALL * breach;
  }

  /** The primal–dual active-set method (Hintermüller, Ito and Kunisch 2002). */
  private search(rounds: number, hasFactors: boolean): boolean {
    const { kernels, world } = this.system;
    for (let round = 1; ; round++) {
      const isSame = kernels.listGripped() && (hasFactors || round > 1);
      this.respond();
      if (!isSame || !this.closeWithOldFactors()) {
        this.factorise();
        this.closeGaps();
      }
      if (round >= STRICT_ROUNDS && round < STRICT_ROUNDS + LENIENT_ROUNDS)
        world.set({ slightForce: 2 * world.slightForce, slightMove: 2 * world.slightMove });
      if (kernels.regrip(round) === 0) return true;
      if (round === rounds) return false;
    }
  }

  private approachFromInside(): void {
    const { kernels, world, tables, grains } = this.system;
    this.counts.interior++;
    const meanPush = kernels.startTrials();
    const gap = tables.freeMoves.reduce((most, move) => Math.max(most, Math.abs(move)), kernels.sumPushes());
    const looseness = grains.reduce((sum, { body }) => sum + body.looseness, 0) / grains.length;
    const force = Math.max(meanPush, gap / looseness);
    kernels.startInside(force, gap);
    for (let steps = 0; steps < MOST_INTERIOR_STEPS; steps++) {
      this.respond();
      const mean = kernels.listInside();
      if (!(mean > INTERIOR_FALL * force * gap)) break;
      this.factorise();
      kernels.aimInside(CENTRING * mean);
      this.contacts.solve();
      kernels.stepInside(CENTRING * mean, kernels.reachInside(CENTRING * mean));
    }
    kernels.gripInside(Math.sqrt(looseness * world.leastSoftness));
  }
}
