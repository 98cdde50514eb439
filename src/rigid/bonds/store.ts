import { rowOf } from "../../compute/memory.js";
import { countOver } from "../../compute/mpi/talk.js";
import { joinedNumbers, type Numbers } from "../../engine/numbers.js";
import { BONDS_OFFSET, Bond, BondState, Bonds } from "../generated/kernels.js";
import type { IdTable } from "../host/by-id.js";
import type { System } from "../host/system.js";
import { Tape } from "../host/tape.js";

/** The checkpoint's format: never change or reorder these. */
export const BOND_RECORD = [
  ...["firstId", "secondId", "state", "length"],
  ...["normalStiffness", "shearStiffness", "bendingStiffness", "twistingStiffness"],
  ...["perTensileStrength", "perShearStrength", "perBendingStrength", "perTwistingStrength"],
  ...["normalDashpot", "shearDashpot", "bendingDashpot", "twistingDashpot"],
  ...["slipX", "slipY", "slipZ", "bendX", "bendY", "bendZ", "twist"],
  ...["normalX", "normalY", "normalZ", "distance", "fx", "fy", "fz", "energy"],
] as const satisfies (keyof Bond)[];

export type BondRecord = Partial<Pick<Bond, (typeof BOND_RECORD)[number]>> & Pick<Bond, "firstId" | "secondId">;

const ROOM = 1.25;

const inOrder = (one: Bond, other: Bond): number => one.firstId - other.firstId || one.secondId - other.secondId;

/** The memory of kernels/bonds. A bond between two ranks' grains is on both. */
export class BondStore {
  private readonly stored: Bonds;
  private starts?: IdTable;
  private room = 0;
  /** All that were ever made. */
  private made = 0;

  constructor(
    private readonly system: System,
    private readonly newTable: () => IdTable,
  ) {
    this.stored = new Bonds(system.memory, system.world.address + BONDS_OFFSET);
  }

  /** Some of them may be broken. */
  get count(): number {
    return this.stored.count;
  }

  /** Whether some must become contacts before loads are next found. */
  get areBreaking(): boolean {
    return this.stored.breaking > 0;
  }

  /** Those that carry the last loads, ascending by their grains' ids. */
  *acting(): Generator<Bond> {
    for (let index = 0; index < this.stored.count; index++) if (this.acts(this.at(index))) yield this.at(index);
  }

  /** As the loads were last found [m]. */
  longest(): number {
    let longest = 0;
    for (const { distance } of this.acting()) longest = Math.max(longest, distance);
    return longest;
  }

  /** A bond whose grain has left the run counts as broken. */
  counts(): Record<"bonds" | "broken_bonds", number> {
    let own = 0;
    for (const bond of this.acting()) own += Number(bond.state === BondState.Whole && this.isOwn(bond));
    const whole = countOver(this.system.ranks, own);
    return { bonds: whole, broken_bonds: this.made - whole };
  }

  /** Returns how many the ranks have added in all. A search must follow. */
  add(records: BondRecord[]): number {
    const added = countOver(this.system.ranks, records.filter((record) => this.isOwn(record)).length);
    this.made += added;
    this.insert(records.length, (bond, nth) => bond.set(records[nth]));
    this.keepOnly((bond) => this.acts(bond));
    return added;
  }

  write(tape: Tape, bond: Bond): void {
    tape.pass(bond, BOND_RECORD);
  }

  /** The count of all that were made, from the first rank alone, and then the fields of each that acts. */
  save(): Float64Array {
    const tape = new Tape();
    if (this.system.ranks.rank === 0) tape.put(this.made);
    for (const bond of this.acting()) if (this.isOwn(bond)) this.write(tape, bond);
    return tape.drain();
  }

  /** A search must follow. */
  restore(numbers: Numbers): void {
    const tape = new Tape(numbers);
    this.made = tape.take();
    this.stored.count = 0;
    this.insert((numbers.length - 1) / BOND_RECORD.length, (bond) => tape.pass(bond, BOND_RECORD));
    this.keepOnly(() => true);
  }

  /** Takes in those that other ranks have written, and drops those that no longer concern this one. */
  merge(lists: Numbers[], concerns: (firstId: number, secondId: number) => boolean): void {
    const numbers = joinedNumbers(lists);
    const tape = new Tape(numbers);
    this.insert(numbers.length / BOND_RECORD.length, (bond) => tape.pass(bond, BOND_RECORD));
    this.keepOnly((bond) => bond.state !== BondState.Broken && concerns(bond.firstId, bond.secondId));
  }

  private at(index: number): Bond {
    return rowOf(Bond, this.system.memory, this.stored.list, index);
  }

  private acts({ state, firstId, secondId }: Bond): boolean {
    const { byId } = this.system;
    return state !== BondState.Broken && byId.get(firstId) !== 0 && byId.get(secondId) !== 0;
  }

  private isOwn({ firstId }: BondRecord): boolean {
    return !this.system.body(firstId)?.isGhost;
  }

  /** Puts so many more, which `fill` sets in any order, in their places. */
  private insert(count: number, fill: (bond: Bond, nth: number) => void): void {
    if (count === 0) return;
    const { stored } = this;
    const { memory } = this.system;
    if (stored.count + count > this.room) {
      this.room = Math.ceil(ROOM * (stored.count + count));
      const list = memory.allocate(this.room * Bond.bytes);
      memory.copy(list, stored.list, stored.count * Bond.bytes);
      memory.free(stored.list);
      stored.list = list;
    }
    const spare = memory.allocate(count * Bond.bytes);
    const added = Array.from({ length: count }, (_, nth) => rowOf(Bond, memory, spare, nth));
    added.forEach(fill);
    added.sort(inOrder);
    for (let old = stored.count, left = count; left > 0; ) {
      const isOldLast = old > 0 && inOrder(this.at(old - 1), added[left - 1]) > 0;
      const last = isOldLast ? this.at(--old) : added[--left];
      memory.copy(this.at(old + left).address, last.address, Bond.bytes);
    }
    stored.count += count;
    memory.free(spare);
  }

  /** Closes the list up, with each pair once, and notes where each grain's bonds start. */
  private keepOnly(isKept: (bond: Bond) => boolean): void {
    const { stored } = this;
    const { memory, world } = this.system;
    stored.breaking = 0;
    if (stored.count === 0) return;
    this.starts ??= this.newTable();
    this.starts.reset(world.grainCount);
    let count = 0;
    for (let index = 0; index < stored.count; index++) {
      const [bond, last, place] = [this.at(index), this.at(count - 1), this.at(count)];
      if (!isKept(bond) || (count > 0 && inOrder(last, bond) === 0)) continue;
      if (count < index) memory.copy(place.address, bond.address, Bond.bytes);
      if (count === 0 || last.firstId !== place.firstId) this.starts.set(place.firstId, place.address);
      stored.breaking += Number(place.state === BondState.Breaking);
      count++;
    }
    stored.set({ count, starts: this.starts.address });
  }
}
