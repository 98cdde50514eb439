import { Table } from "../../../compute/kernels/table";
import { take } from "../state";

/** A binary heap of vertices, by a gain that can only rise. Of equal gains, the one set last comes first. */
@unmanaged
export class GainQueue {
  count: i32;
  clock: u32;
  /** The gain in the upper half, and the clock in the lower. */
  keys: Table<i64>;
  vertices: Table<i32>;
  places: Table<i32>;

  clear(): void {
    this.count = 0;
    this.clock = 0;
  }

  add(vertex: i32, gain: i32): void {
    this.rise(vertex, this.count++, gain);
  }

  raise(vertex: i32, by: i32): void {
    const place = this.places[vertex];
    this.rise(vertex, place, <i32>(this.keys[place] >> 32) + by);
  }

  takeBest(): i32 {
    const keys = this.keys;
    const best = this.vertices[0];
    const last = --this.count;
    const key = keys[last];
    let place = 0;
    for (let child = 1; child < last; child = 2 * place + 1) {
      child += i32(keys[child + 1] > keys[child]);
      if (keys[child] <= key) break;
      this.put(place, this.vertices[child], keys[child]);
      place = child;
    }
    this.put(place, this.vertices[last], key);
    return best;
  }

  private rise(vertex: i32, place: i32, gain: i32): void {
    this.clock++;
    const key = ((<i64>gain) << 32) | <i64>this.clock;
    while (place > 0) {
      const parent = (place - 1) >> 1;
      if (this.keys[parent] > key) break;
      this.put(place, this.vertices[parent], this.keys[parent]);
      place = parent;
    }
    this.put(place, vertex, key);
  }

  private put(place: i32, vertex: i32, key: i64): void {
    this.keys[place] = key;
    this.vertices[place] = vertex;
    this.places[vertex] = place;
  }
}

export function takeQueue(vertices: i32): GainQueue {
  const queue = take<GainQueue>(1)[0];
  queue.keys = take<i64>(vertices);
  queue.vertices = take<i32>(vertices);
  queue.places = take<i32>(vertices);
  return queue;
}
