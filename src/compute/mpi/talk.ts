// What ranks tell each other when the lengths are not known beforehand.
import type { Ranks } from "./ranks.js";

/** Gives each rank its list, if it has one, and returns what each gave to this. */
export function exchange(ranks: Ranks, outgoing: (Float64Array | undefined)[]): Float64Array[] {
  const lists = Array.from({ length: ranks.size }, (_, rank) => outgoing[rank] ?? new Float64Array());
  const lengths = ranks.deal(Float64Array.from(lists, ({ length }) => length));
  const incoming = lists.map((own, rank) => (rank === ranks.rank ? own : new Float64Array(lengths[rank])));
  const messages = (all: Float64Array[]) => all.flatMap((data, rank) => (rank === ranks.rank ? [] : { rank, data }));
  ranks.swap(messages(lists), messages(incoming));
  return incoming;
}

/** Every rank's list, on every rank. */
export const fromEach = (ranks: Ranks, own: Float64Array): Float64Array[] =>
  exchange(ranks, new Array(ranks.size).fill(own));

/** The first rank's value, which JSON must be able to hold, on every rank. */
export function fromFirst<Value>(ranks: Ranks, value: Value | undefined): Value {
  const own = new TextEncoder().encode(JSON.stringify([value]));
  const length = Float64Array.of(own.length);
  ranks.broadcast(length);
  const bytes = ranks.rank === 0 ? own : new Uint8Array(length[0]);
  ranks.broadcast(bytes);
  return JSON.parse(new TextDecoder().decode(bytes))[0];
}
