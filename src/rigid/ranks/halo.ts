import type { Message } from "../../compute/mpi/ranks.js";
import type { System } from "../host/system.js";

const WORD = Uint32Array.BYTES_PER_ELEMENT;
/** Up to this many ranks tell each other their flags directly, which saves a second wait in each step. */
const FEW_RANKS = 4;
export const FLAG_COUNT = 2;

/** The grains that go out, or the ghosts that come in. */
class Side {
  messages: Message[] = [];
  /** For each rank, the table of the bodies' addresses and their place in the buffer. */
  private parts: { bodies: number; count: number; message: number }[] = [];
  private bodies = 0;
  private buffer = 0;

  constructor(
    private readonly system: System,
    private readonly isSending: boolean,
  ) {}

  /** Takes the ids for each rank, in the order of the message. */
  list(idsByRank: number[][]): void {
    const { memory, kernels, world, byId } = this.system;
    // Room that is taken in powers of two is seldom outgrown.
    const room = 2 ** Math.ceil(Math.log2(idsByRank.reduce((sum, { length }) => sum + length, 1)));
    this.bodies = memory.reserve(this.bodies, room * WORD);
    this.buffer = memory.reserve(this.buffer, room * world.grainBytes);
    [this.messages, this.parts] = [[], []];
    let [bodies, message] = [this.bodies, this.buffer];
    for (const [rank, ids] of idsByRank.entries()) {
      const count = ids.length;
      if (count === 0) continue;
      memory.words(bodies, count).set(ids.map((id) => byId.get(id)));
      const bytes = count * kernels.passMotion(bodies, 1, message, 1);
      this.parts.push({ bodies, count, message });
      this.messages.push({ rank, data: new Uint8Array(memory.view.buffer, message, bytes) });
      bodies += count * WORD;
      message += bytes;
    }
  }

  pass(): void {
    for (const { bodies, count, message } of this.parts)
      this.system.kernels.passMotion(bodies, count, message, Number(this.isSending));
  }
}

/** Keeps the ghosts' motion up to date between two searches. */
export class Halo {
  private readonly outgoing: Side;
  private readonly incoming: Side;
  /** Each rank's, one after another. */
  private readonly flags: Float64Array;

  constructor(private readonly system: System) {
    this.outgoing = new Side(system, true);
    this.incoming = new Side(system, false);
    this.flags = new Float64Array(FLAG_COUNT * system.ranks.size);
  }

  /** Comes after each search, which moves the bodies in memory. */
  list(lent: number[][], borrowed: number[][]): void {
    this.outgoing.list(lent);
    this.incoming.list(borrowed);
    const { rank: own, size } = this.system.ranks;
    const flagsOf = (rank: number): Float64Array => this.flags.subarray(FLAG_COUNT * rank, FLAG_COUNT * (rank + 1));
    for (let rank = 0; rank < size && size <= FEW_RANKS; rank++) {
      if (rank === own) continue;
      this.outgoing.messages.push({ rank, data: flagsOf(own) });
      this.incoming.messages.push({ rank, data: flagsOf(rank) });
    }
  }

  /** Also replaces each flag by its greatest over the ranks. */
  refresh(raised: Float64Array): void {
    const { outgoing, incoming, flags } = this;
    const { ranks } = this.system;
    flags.set(raised, FLAG_COUNT * ranks.rank);
    outgoing.pass();
    ranks.swap(outgoing.messages, incoming.messages);
    incoming.pass();
    // Before the first search there are no messages.
    if (ranks.size > FEW_RANKS || incoming.messages.length === 0) ranks.reduce(raised, "greatest");
    else
      for (let at = 0; at < flags.length; at++) raised[at % FLAG_COUNT] = Math.max(raised[at % FLAG_COUNT], flags[at]);
  }
}
