import { rowOf } from "../../compute/memory.js";
import { Contact, Entry, Front, MOST_TERMS, Pair, Term, Unknown } from "../generated/kernels.js";
import type { SoftCell } from "./cell.js";
import { dissected, nearPairs } from "./neighbours.js";
import { SparseContacts } from "./sparse-contacts.js";
import { DOUBLE, type SoftSystem } from "./system.js";

const FIRST_ROOM = 64;
const FIRST_ARENA_BYTES = 2 ** 16;
/** What a checkpoint holds of a contact: what the next search inherits, and what the output shows. */
const SAVED = [
  "slave",
  "master",
  "imageA",
  "imageB",
  "node",
  "side",
  "foot",
  "grip",
  "closedFor",
  "stuckFor",
  "push",
  "rub",
  "pull",
  "radius",
  "normalX",
  "normalY",
  "gap",
  "allowance",
  "isLive",
] as const;

/** The table of contacts, and the room that the solver needs for them. */
export class Contacts {
  /** A copy of the table, to go back to. */
  private kept = new Uint8Array(0);
  private readonly sparse?: SparseContacts;

  constructor(
    private readonly system: SoftSystem,
    private readonly cell?: SoftCell,
  ) {
    const { memory, world, members } = system;
    if (system.solver === "mumps") this.sparse = new SparseContacts(system);
    world.fronts = memory.allocate((members.length + 1) * Front.bytes);
    this.makeRoom(FIRST_ROOM);
    this.growArena();
  }

  *[Symbol.iterator](): Iterator<Contact> {
    const { memory, world } = this.system;
    for (let index = 0; index < world.contactCount; index++) yield rowOf(Contact, memory, world.contacts, index);
  }

  /** Lists the contacts anew, for bodies that have been surveyed. Those that are found again keep their forces. */
  search(): void {
    const { memory, world, kernels } = this.system;
    const pairs = nearPairs(this.system, this.cell);
    const pairCount = pairs.length / (Pair.bytes / Int32Array.BYTES_PER_ELEMENT);
    world.pairs = memory.reserve(world.pairs, 2 ** Math.ceil(Math.log2(pairCount + 1)) * Pair.bytes);
    memory.words(world.pairs, pairs.length).set(pairs);
    world.set({ contacts: world.formerContacts, formerContacts: world.contacts, formerCount: world.contactCount });
    for (;;) {
      world.contacts = memory.reserve(world.contacts, (world.contactRoom + 1) * Contact.bytes);
      kernels.searchContacts(pairCount);
      if (world.contactCount <= world.contactRoom) return;
      this.makeRoom(2 * world.contactCount);
    }
  }

  /** Orders the bodies that forces can move, for the elimination. */
  rank(): void {
    const { system, cell } = this;
    const { memory, world, members } = system;
    const grains = dissected(system, cell);
    const walls = members.filter((member) => member.wall?.push && system.isPresent(member));
    const leaves = [...grains, ...[...walls, ...(cell?.yields ? [cell.member] : [])].map(({ index }) => index)];
    for (const { body } of members) body.rank = -1;
    for (const [rank, index] of leaves.entries()) members[index].body.rank = rank;
    memory.words(world.leaves, leaves.length).set(leaves);
    world.set({ leafCount: leaves.length, grainLeafCount: grains.length });
  }

  factorise(): void {
    if (this.sparse) this.sparse.factorise();
    else while (!this.system.kernels.factoriseContacts()) this.growArena();
  }

  /** Turns the right-hand side in `world.values` into the solution. */
  solve(): void {
    if (this.sparse) this.sparse.solve();
    else this.system.kernels.solveContacts();
  }

  async close(): Promise<void> {
    await this.sparse?.close();
  }

  keep(): void {
    const { memory, world } = this.system;
    const bytes = world.contactCount * Contact.bytes;
    if (this.kept.buffer.byteLength < bytes) this.kept = new Uint8Array(2 * bytes);
    this.kept = new Uint8Array(this.kept.buffer, 0, bytes);
    this.kept.set(new Uint8Array(memory.view.buffer, world.contacts, bytes));
  }

  goBack(): void {
    const { memory, world } = this.system;
    new Uint8Array(memory.view.buffer, world.contacts, this.kept.length).set(this.kept);
    world.contactCount = this.kept.length / Contact.bytes;
  }

  save(): Float64Array {
    return Float64Array.from([...this].flatMap((contact) => SAVED.map((field) => contact[field])));
  }

  restore(numbers: Float64Array): void {
    const { memory, world } = this.system;
    world.contactCount = numbers.length / SAVED.length;
    this.makeRoom(Math.max(world.contactCount, FIRST_ROOM));
    world.contacts = memory.reserve(world.contacts, (world.contactRoom + 1) * Contact.bytes);
    let at = 0;
    for (const contact of this) for (const field of SAVED) contact[field] = numbers[at++];
  }

  private makeRoom(count: number): void {
    const { memory, world } = this.system;
    world.set({
      contactRoom: count,
      terms: memory.reserve(world.terms, count * MOST_TERMS * Term.bytes),
      unknowns: memory.reserve(world.unknowns, 2 * count * Unknown.bytes),
      values: memory.reserve(world.values, (2 * count + 1) * DOUBLE),
      entries: memory.reserve(world.entries, 2 * count * MOST_TERMS * Entry.bytes),
    });
  }

  private growArena(): void {
    const { memory, world } = this.system;
    world.arenaBytes = Math.max(2 * world.arenaBytes, FIRST_ARENA_BYTES);
    world.arena = memory.reserve(world.arena, 3 * world.arenaBytes);
  }
}
