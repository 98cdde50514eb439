import type { SoftSystem } from "../system/system.js";

/** New factors for a grain of so many nodes cost as much as its part in so many iterations; more, for a larger one. */
const USUAL_NODES = 100;
const USUAL_COST = 16;
/** When the corrections fall by less than this, the grains with this share of the greatest surprise are renewed. */
const SLOW_FALL = 0.5;
const CULPABLE = 0.05;

/** Decides when a grain gets new factors: once the iterations that its old ones are blamed for have cost as much. */
export class Upkeep {
  /** For each soft grain. */
  readonly blame: Float64Array;
  renewals = 0;
  /** The scheme's rate that the factors were made for. */
  rate = 0;

  constructor(private readonly system: SoftSystem) {
    this.blame = new Float64Array(system.softGrains.length);
  }

  suitRate(): void {
    if (this.system.world.rate === this.rate) return;
    for (const nth of this.blame.keys()) this.renew(nth);
    this.rate = this.system.world.rate;
  }

  /** Comes after the residuals of an iteration that better factors might have saved. `fall` is the last correction over the one before. */
  review(fall: number): void {
    const { softGrains } = this.system;
    let [total, greatest] = [0, 0];
    for (const { body } of softGrains) {
      total += body.surprise;
      greatest = Math.max(greatest, body.surprise);
    }
    if (!(total > 0)) return;
    for (const [nth, { body }] of softGrains.entries()) {
      this.blame[nth] += (softGrains.length * body.surprise) / total;
      const isWorn = this.blame[nth] > USUAL_COST * Math.max(body.nodeCount / USUAL_NODES, 1);
      if (isWorn || (fall > SLOW_FALL && body.surprise > CULPABLE * greatest)) this.renew(nth);
    }
  }

  private renew(nth: number): void {
    this.system.softGrains[nth].body.isStale = 1;
    this.blame[nth] = 0;
    this.renewals++;
  }
}
