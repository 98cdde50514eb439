import { type Memory, rowOf } from "../../compute/memory.js";
import { BONDS_OFFSET, Bond, BondState, Bonds, type World } from "../generated/kernels.js";

/** The checkpoint's format: never change or reorder these. */
const FIELDS = [
  ...["firstId", "secondId", "state", "length"],
  ...["normalStiffness", "shearStiffness", "bendingStiffness", "twistingStiffness"],
  ...["perTensileStrength", "perShearStrength", "perBendingStrength", "perTwistingStrength"],
  ...["normalDashpot", "shearDashpot", "bendingDashpot", "twistingDashpot"],
  ...["slipX", "slipY", "slipZ", "bendX", "bendY", "bendZ", "twist"],
  ...["normalX", "normalY", "normalZ", "distance", "fx", "fy", "fz", "energy"],
] as const satisfies (keyof Bond)[];

export type BondRecord = Partial<Pick<Bond, (typeof FIELDS)[number]>> & Pick<Bond, "firstId" | "secondId">;

/** The memory of kernels/bonds. */
export class BondStore {
  private readonly stored: Bonds;
  /** All that were ever made. */
  private made = 0;

  constructor(
    private readonly memory: Memory,
    private readonly world: World,
  ) {
    this.stored = new Bonds(memory, world.address + BONDS_OFFSET);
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
    const present = this.memory.words(this.world.bodyById, this.world.firstWallId);
    for (let index = 0; index < this.stored.count; index++) {
      const bond = rowOf(Bond, this.memory, this.stored.list, index);
      if (bond.state !== BondState.Broken && present[bond.firstId] && present[bond.secondId]) yield bond;
    }
  }

  /** A bond whose grain has left the run counts as broken. */
  counts(): Record<"bonds" | "broken_bonds", number> {
    let whole = 0;
    for (const { state } of this.acting()) whole += Number(state === BondState.Whole);
    return { bonds: whole, broken_bonds: this.made - whole };
  }

  /** A search must follow. */
  add(records: BondRecord[]): void {
    const old = Array.from(this.acting(), (bond) => Object.fromEntries(FIELDS.map((name) => [name, bond[name]])));
    const all = [...(old as BondRecord[]), ...records];
    all.sort((one, other) => one.firstId - other.firstId || one.secondId - other.secondId);
    this.made += records.length;
    this.fill(all.length, (bond, index) => bond.set(all[index]));
  }

  /** The count of all that were made, and then the fields of each that acts. */
  save(): Float64Array {
    const numbers = new Float64Array(1 + this.stored.count * FIELDS.length);
    let next = 0;
    numbers[next++] = this.made;
    for (const bond of this.acting()) for (const name of FIELDS) numbers[next++] = bond[name];
    return numbers.slice(0, next);
  }

  /** A search must follow. */
  restore(numbers: Float64Array): void {
    let next = 0;
    this.made = numbers[next++];
    this.fill((numbers.length - 1) / FIELDS.length, (bond) => {
      for (const name of FIELDS) bond[name] = numbers[next++];
    });
  }

  private fill(count: number, write: (bond: Bond, index: number) => void): void {
    const { memory, stored, world } = this;
    stored.set({ count, breaking: 0 });
    if (count === 0) return;
    stored.list = memory.reserve(stored.list, count * Bond.bytes);
    stored.starts = memory.reserve(stored.starts, (world.firstWallId + 1) * Uint32Array.BYTES_PER_ELEMENT);
    memory.clear(stored.list, count * Bond.bytes);
    const starts = memory.words(stored.starts, world.firstWallId + 1).fill(0);
    for (let index = 0; index < count; index++) {
      const bond = rowOf(Bond, memory, stored.list, index);
      write(bond, index);
      starts[bond.firstId + 1]++;
      stored.breaking += Number(bond.state === BondState.Breaking);
    }
    for (let id = 0; id < world.firstWallId; id++) starts[id + 1] += starts[id];
  }
}
