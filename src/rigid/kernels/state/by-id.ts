import { addressOf, Table } from "../../../compute/kernels/table";

/** 2³² over the golden ratio, which spreads neighbouring ids evenly (Knuth 1973). */
const SPREAD: u32 = 0x9e3779b9;

/**
 * An address for each id, or 0. One process has a place for every id. A rank, which holds a part of the grains, hashes
 * them instead, and the host keeps at least half of the places free.
 */
@unmanaged
export class ById {
  addresses: Table<usize>;
  /** Each place's id plus one, or 0 for a free one. Null where ids are not hashed. */
  keys: Table<i32> | null;
  /** A power of two, if hashed. */
  places: i32;
  taken: i32;

  get(id: i32): usize {
    return this.addresses[this.keys === null ? id : this.placeOf(id)];
  }

  set(id: i32, address: usize): void {
    this.addresses[this.keys === null ? id : this.claim(id)] = address;
  }

  clear(): void {
    const bytes = <usize>this.places * sizeof<usize>();
    memory.fill(addressOf(this.addresses), 0, bytes);
    if (this.keys !== null) memory.fill(addressOf(this.keys), 0, bytes);
    this.taken = 0;
  }

  /** The id's place, or the free one that it would take. */
  private placeOf(id: i32): i32 {
    const keys = changetype<Table<i32>>(this.keys);
    let place = <i32>((<u32>id * SPREAD) >>> <u32>(clz(this.places) + 1));
    while (keys[place] !== id + 1 && keys[place] !== 0) place = (place + 1) & (this.places - 1);
    return place;
  }

  private claim(id: i32): i32 {
    const keys = changetype<Table<i32>>(this.keys);
    const place = this.placeOf(id);
    if (keys[place] === 0) this.taken++;
    keys[place] = id + 1;
    return place;
  }
}

export function addressById(table: ById, id: i32): usize {
  return table.get(id);
}

export function setById(table: ById, id: i32, address: usize): void {
  table.set(id, address);
}

export function clearById(table: ById): void {
  table.clear();
}
