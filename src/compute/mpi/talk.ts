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

/** Each number's greatest over the ranks. */
export function greatestOver(ranks: Ranks, ...numbers: number[]): number[] {
  if (ranks.size === 1) return numbers;
  const shared = Float64Array.from(numbers);
  ranks.reduce(shared, "greatest");
  return [...shared];
}

/** The sum of whole numbers, which is exact in any order. */
export function countOver(ranks: Ranks, count: number): number {
  if (ranks.size === 1) return count;
  const shared = Float64Array.of(count);
  ranks.reduce(shared, "sum");
  return shared[0];
}

/** Of the records that ranks have found, the one whose first number is least. */
export function leastOver(ranks: Ranks, own: number[] | undefined): number[] | undefined {
  const found = fromEach(ranks, Float64Array.from(own ?? [])).filter(({ length }) => length > 0);
  return found.sort((one, other) => one[0] - other[0]).map((record) => [...record])[0];
}

/** How many of the ascending numbers are at most this value. */
export function countUpTo(ascending: ArrayLike<number>, value: number): number {
  let [low, high] = [0, ascending.length];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (ascending[middle] <= value) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** The bits of Infinity. Doubles of one sign are ordered as their bits are. */
const INFINITE_BITS = 0x7ffn << 52n;

/** The number that would have this index if all ranks' ascending numbers were sorted together. */
export function nthOver(ranks: Ranks, ascending: Float64Array, index: number): number {
  if (ranks.size === 1) return ascending[index];
  const view = new DataView(new ArrayBuffer(Float64Array.BYTES_PER_ELEMENT));
  function numberAt(place: bigint): number {
    view.setBigInt64(0, place < 0n ? -place : place);
    return place < 0n ? -view.getFloat64(0) : view.getFloat64(0);
  }
  let [low, high] = [-INFINITE_BITS, INFINITE_BITS];
  while (low < high) {
    const middle = (low + high) >> 1n;
    if (countOver(ranks, countUpTo(ascending, numberAt(middle))) > index) high = middle;
    else low = middle + 1n;
  }
  return numberAt(low);
}
