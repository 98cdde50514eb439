import { Table } from "../../../compute/kernels/table";
import { take } from "../state";

const MOST_HOLES = 1024;
/** Each block is preceded by its size, in a cache line of its own. */
const HEADER: usize = 64;

@unmanaged
class Hole {
  start: usize;
  end: usize;
}

/** First fit, for blocks that live briefly. Where a block lies never changes a result. */
@unmanaged
export class Heap {
  start: usize;
  end: usize;
  /** Ascending by address. */
  holes: Table<Hole>;
  holeCount: i32;

  empty(): void {
    this.holes[0].start = this.start;
    this.holes[0].end = this.end;
    this.holeCount = 1;
  }

  holds(address: usize): bool {
    return address >= this.start && address < this.end;
  }

  /** Returns 0 if there is no room. */
  allocate(wanted: usize): usize {
    const bytes = (wanted + 2 * HEADER - 1) & ~(HEADER - 1);
    for (let index = 0; index < this.holeCount; index++) {
      const hole = this.holes[index];
      const start = hole.start;
      if (hole.end - start < bytes) continue;
      hole.start += bytes;
      if (hole.start === hole.end) this.removeHole(index);
      store<usize>(start, bytes);
      return start + HEADER;
    }
    return 0;
  }

  /** A block that is never freed, from the far end. Returns 0 if there is no room. */
  allocateForGood(wanted: usize): usize {
    const bytes = (wanted + HEADER - 1) & ~(HEADER - 1);
    for (let index = this.holeCount - 1; index >= 0; index--) {
      const hole = this.holes[index];
      if (hole.end - hole.start <= bytes) continue;
      hole.end -= bytes;
      return hole.end;
    }
    return 0;
  }

  free(address: usize): void {
    const holes = this.holes;
    const start = address - HEADER;
    const end = start + load<usize>(start);
    let after = 0;
    while (after < this.holeCount && holes[after].start < start) after++;
    const joinsBefore = after > 0 && holes[after - 1].end === start;
    const joinsAfter = after < this.holeCount && holes[after].start === end;
    if (joinsBefore) {
      holes[after - 1].end = joinsAfter ? holes[after].end : end;
      if (joinsAfter) this.removeHole(after);
    } else if (joinsAfter) holes[after].start = start;
    // With the table full, the block is lost until the heap is next emptied.
    else if (this.holeCount < MOST_HOLES) {
      for (let index = this.holeCount++; index > after; index--) this.copyHole(index, index - 1);
      holes[after].start = start;
      holes[after].end = end;
    }
  }

  private removeHole(index: i32): void {
    for (this.holeCount--; index < this.holeCount; index++) this.copyHole(index, index + 1);
  }

  private copyHole(to: i32, source: i32): void {
    this.holes[to].start = this.holes[source].start;
    this.holes[to].end = this.holes[source].end;
  }
}

/** A heap that has no memory yet. */
export function takeHeap(): Heap {
  const heap = take<Heap>(1)[0];
  heap.holes = take<Hole>(MOST_HOLES);
  return heap;
}
