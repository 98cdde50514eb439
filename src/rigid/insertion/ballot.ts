import type { Ranks } from "../../compute/mpi/ranks.js";
import { greatestOver } from "../../compute/mpi/talk.js";

/** Finds the first of a grain's places that no rank's grains block. Every rank draws the same places, and counts them. */
export class Ballot {
  /** All before this one are blocked. */
  private earliest = 0;

  constructor(private readonly ranks: Ranks) {}

  isBlocked(place: number): boolean {
    return place < this.earliest;
  }

  /** Offers a place that is free here. Returns whether it is free everywhere. */
  carries(place: number): boolean {
    while (this.earliest <= place) {
      const [latest, negatedFirst] = greatestOver(this.ranks, place, -place);
      if (latest === -negatedFirst) return true;
      this.earliest = latest;
    }
    return false;
  }

  /** Says that no place is left. */
  giveUp(): void {
    if (this.earliest < Infinity) greatestOver(this.ranks, Infinity, -Infinity);
  }
}
