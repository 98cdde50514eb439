import type { Ranks } from "./mpi/ranks.js";
import { fromEach } from "./mpi/talk.js";

/** Room for the parts of most sums. */
const USUAL_PARTS = 16;

/** A sum that is exact until it is read (Shewchuk 1997), and so the same in any order and on any number of ranks. */
export class Total {
  /** Ascending in size. */
  private parts = new Float64Array(USUAL_PARTS);
  private count = 0;
  /** The sum of the terms that are not finite. */
  private beyond = 0;

  add(term: number): void {
    if (!Number.isFinite(term)) this.beyond += term;
    if (term === 0 || this.beyond !== 0) return;
    if (this.count === this.parts.length) this.parts = Float64Array.of(...this.parts, ...this.parts);
    const { parts, count } = this;
    let [carry, kept] = [term, 0];
    for (let index = 0; index < count; index++) {
      const part = parts[index];
      const sum = carry + part;
      const taken = sum - carry;
      const error = carry - (sum - taken) + (part - taken);
      if (error !== 0) parts[kept++] = error;
      carry = sum;
    }
    parts[kept] = carry;
    this.count = kept + 1;
  }

  /** Of the terms of all ranks, rounded to the nearest double. */
  over(ranks: Ranks): number {
    if (ranks.size === 1) return this.rounded();
    const all = new Total();
    for (const terms of fromEach(ranks, Float64Array.of(this.beyond, ...this.parts.subarray(0, this.count))))
      for (const term of terms) all.add(term);
    return all.rounded();
  }

  private rounded(): number {
    if (this.beyond !== 0) return this.beyond;
    const { parts } = this;
    let [sum, error, left] = [0, 0, this.count];
    while (left > 0 && error === 0) {
      const part = parts[--left];
      const next = sum + part;
      error = part - (next - sum);
      sum = next;
    }
    // What looks like a tie is none if smaller parts lean the same way.
    const isLeaning = left > 0 && Math.sign(parts[left - 1]) === Math.sign(error);
    return isLeaning && sum + 2 * error - sum === 2 * error ? sum + 2 * error : sum;
  }
}

/** The sum of a term for each item of every rank. */
export function totalOf<Item>(ranks: Ranks, items: Iterable<Item>, term: (item: Item) => number): number {
  const total = new Total();
  for (const item of items) total.add(term(item));
  return total.over(ranks);
}
