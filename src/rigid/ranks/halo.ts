import type { Message } from "../../compute/mpi/ranks.js";
import type { System } from "../host/system.js";

const WORD = Uint32Array.BYTES_PER_ELEMENT;

/** The grains that go out, or the ghosts that come in. */
class Side {
  messages: Message[] = [];
  private bodies = 0;
  private count = 0;
  private buffer = 0;

  constructor(
    private readonly system: System,
    private readonly isSending: boolean,
  ) {}

  /** Takes the ids for each rank, in the order of the message. */
  list(idsByRank: number[][]): void {
    const { memory, kernels, world, byId } = this.system;
    const ids = idsByRank.flat();
    this.count = ids.length;
    // Room that is taken in powers of two is seldom outgrown.
    const room = 2 ** Math.ceil(Math.log2(ids.length + 1));
    this.bodies = memory.reserve(this.bodies, room * WORD);
    this.buffer = memory.reserve(this.buffer, room * world.grainBytes);
    memory.words(this.bodies, ids.length).set(ids.map((id) => byId.get(id)));
    const bytesEach = kernels.passMotion(this.bodies, Math.min(ids.length, 1), this.buffer, 1);
    let next = this.buffer;
    this.messages = idsByRank.flatMap(({ length }, rank) => {
      const data = new Uint8Array(memory.view.buffer, next, length * bytesEach);
      next += data.length;
      return length > 0 ? { rank, data } : [];
    });
  }

  pass(): void {
    this.system.kernels.passMotion(this.bodies, this.count, this.buffer, Number(this.isSending));
  }
}

/** Keeps the ghosts' motion up to date between two searches. */
export class Halo {
  private readonly outgoing: Side;
  private readonly incoming: Side;

  constructor(private readonly system: System) {
    this.outgoing = new Side(system, true);
    this.incoming = new Side(system, false);
  }

  /** Comes after each search, which moves the bodies in memory. */
  list(lent: number[][], borrowed: number[][]): void {
    this.outgoing.list(lent);
    this.incoming.list(borrowed);
  }

  refresh(): void {
    const { outgoing, incoming } = this;
    outgoing.pass();
    this.system.ranks.swap(outgoing.messages, incoming.messages);
    incoming.pass();
  }
}
