/** Bytes that go to another rank, or the room for those that come from it. */
export interface Message {
  rank: number;
  data: ArrayBufferView;
}

/**
 * The processes of one job. Unless a method says otherwise, every rank must call it, and all in the same order.
 * Each call returns when this rank's part of it is done.
 */
export interface Ranks {
  /** This one's, from 0. */
  readonly rank: number;
  readonly size: number;
  /** How many of them share this machine. */
  readonly sizeHere: number;
  /** Fills every rank's `data`, which is equally long on all, with that of one rank. */
  broadcast(data: ArrayBufferView, from?: number): void;
  /** Replaces each number by the greatest, or by the sum, over the ranks. */
  reduce(numbers: Float64Array | BigInt64Array, how: "greatest" | "sum"): void;
  /** Gives each rank one number, and returns the one that each gave to this. */
  deal(numbers: Float64Array): Float64Array;
  /** Every rank's numbers, which are equally many, one after another. */
  gather(numbers: Float64Array): Float64Array;
  /** Sends and receives at once. Only the ranks named take part. */
  swap(outgoing: Message[], incoming: Message[]): void;
  /** Waits for all ranks, asleep: for a wait that may be long. */
  rest(): void;
  /** After a fault: whether all ranks have stopped for one within this time [s]. Called once, and out of turn. */
  haveAllFailed(patience: number): boolean;
  /** Ends every rank at once, with this exit status. One rank alone may call it. */
  abort(status: number): never;
  finalize(): void;
}

/** A process that is by itself. */
export const ALONE: Ranks = {
  rank: 0,
  size: 1,
  sizeHere: 1,
  broadcast() {},
  reduce() {},
  deal: (numbers) => numbers,
  gather: (numbers) => numbers,
  swap() {},
  rest() {},
  haveAllFailed: () => true,
  abort() {
    throw new Error("A process that is alone has no job to end.");
  },
  finalize() {},
};
