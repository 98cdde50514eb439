import type { Memory } from "../../compute/memory.js";
import { ById, type Kernels } from "../generated/kernels.js";

const WORD = Uint32Array.BYTES_PER_ELEMENT;
/** A hashed table starts with at least this many places to an entry, and is made anew when only two are left. */
const PLACES_PER_ENTRY = 2.5;
const FEWEST_PLACES = 64;

/** The memory of a table of kernels/state/by-id.ts. */
export class IdTable {
  private readonly stored: ById;

  /** `ids` is their number where each has its own place, and undefined where they are hashed. */
  constructor(
    private readonly memory: Memory,
    private readonly kernels: Kernels,
    ids?: number,
  ) {
    this.stored = new ById(memory, memory.allocate(ById.bytes));
    if (ids === undefined) this.layOut(0);
    else this.stored.set({ places: ids, addresses: memory.allocate(ids * WORD) });
  }

  get address(): number {
    return this.stored.address;
  }

  get(id: number): number {
    return this.kernels.addressById(this.address, id) >>> 0;
  }

  set(id: number, address: number): void {
    const { stored } = this;
    if (stored.keys !== 0 && 2 * stored.taken >= stored.places) this.rehash();
    this.kernels.setById(stored.address, id, address);
  }

  /** Empties it, with room for kernels to set this many ids. */
  reset(entries: number): void {
    if (this.stored.keys !== 0) this.layOut(entries);
    else this.kernels.clearById(this.address);
  }

  private layOut(entries: number): void {
    const { memory, stored } = this;
    const places = 2 ** Math.ceil(Math.log2(PLACES_PER_ENTRY * entries + FEWEST_PLACES));
    const keys = memory.reserve(stored.keys, 2 * places * WORD);
    stored.set({ places, keys, addresses: keys + places * WORD });
    this.kernels.clearById(stored.address);
  }

  /** Forgets the ids whose address is 0. */
  private rehash(): void {
    const { memory, stored } = this;
    const [keys, addresses] = [stored.keys, stored.addresses].map((list) => memory.words(list, stored.places).slice());
    this.layOut(addresses.reduce((count, address) => count + Number(address !== 0), 0));
    addresses.forEach((address, place) => {
      if (address !== 0) this.kernels.setById(stored.address, keys[place] - 1, address);
    });
  }
}
