import { OutOfRoom } from "../engine/errors.js";

const PAGE_BYTES = 65536;
const MOST_PAGES = 65536;
/** The first page holds the kernels' static data, and the second their root struct. */
const RESERVED_PAGES = 2;
export const ROOT_ADDRESS = PAGE_BYTES;
/** A cache line, so that threads that write different blocks never share one. */
const ALIGNMENT = 64;
const MOST_BALLAST = 2 ** 28;

interface Span {
  address: number;
  bytes: number;
}

export const aligned = (bytes: number): number => Math.ceil(Math.max(bytes, 1) / ALIGNMENT) * ALIGNMENT;

/** The WebAssembly memory that all threads share. Only the main thread allocates, and only between kernel calls. */
export class Memory {
  readonly shared = new WebAssembly.Memory({ initial: RESERVED_PAGES, maximum: MOST_PAGES, shared: true });
  view = new DataView(this.shared.buffer);
  private top = RESERVED_PAGES * PAGE_BYTES;
  private readonly sizes = new Map<number, number>();
  /** Ascending by address, and never adjacent. */
  private holes: Span[] = [];
  /** Never touched, so it takes no pages. */
  ballast?: ArrayBuffer;

  /** Returns the address of zeroed memory. */
  allocate(wanted: number): number {
    const bytes = aligned(wanted);
    const hole = this.holes.find((candidate) => candidate.bytes >= bytes);
    const address = hole ? this.takeFrom(hole, bytes) : this.extend(bytes);
    this.sizes.set(address, bytes);
    return address;
  }

  /** The address 0 is ignored. */
  free(address: number): void {
    const bytes = this.sizes.get(address);
    if (bytes === undefined) return;
    this.sizes.delete(address);
    const merged: Span[] = [];
    for (const hole of [...this.holes, { address, bytes }].sort((a, b) => a.address - b.address)) {
      const last = merged.at(-1);
      if (last && last.address + last.bytes === hole.address) last.bytes += hole.bytes;
      else merged.push(hole);
    }
    this.holes = merged;
  }

  /** A block of at least this size: the one given where it is large enough, else a fresh one in its place. */
  reserve(address: number, bytes: number): number {
    if ((this.sizes.get(address) ?? 0) >= bytes && address !== 0) return address;
    this.free(address);
    return this.allocate(bytes);
  }

  doubles(address: number, count: number): Float64Array {
    return new Float64Array(this.view.buffer, address, count);
  }

  words(address: number, count: number): Uint32Array {
    return new Uint32Array(this.view.buffer, address, count);
  }

  clear(address: number, bytes: number): void {
    new Uint8Array(this.view.buffer, address, bytes).fill(0);
  }

  copy(to: number, from: number, bytes: number): void {
    new Uint8Array(this.view.buffer).copyWithin(to, from, from + bytes);
  }

  /**
   * Hastens its collection, once nothing refers to it. The collector does not count shared memory, and would let
   * gigabytes pile up as meshes follow one another; it does count an ordinary buffer of the same size.
   */
  retire(): void {
    this.ballast ??= new ArrayBuffer(Math.min(this.shared.buffer.byteLength, MOST_BALLAST));
  }

  private takeFrom(hole: Span, bytes: number): number {
    const { address } = hole;
    hole.address += bytes;
    hole.bytes -= bytes;
    this.holes = this.holes.filter((span) => span.bytes > 0);
    this.clear(address, bytes);
    return address;
  }

  private extend(bytes: number): number {
    const address = this.top;
    const pages = Math.ceil((address + bytes) / PAGE_BYTES);
    if (pages >= MOST_PAGES) {
      throw new OutOfRoom(
        "The run needs more than the 4 GiB that one process can use.",
        "Use fewer grains or vertices, or share rigid grains among more ranks with `mpirun`.",
      );
    }
    const missing = pages - this.view.byteLength / PAGE_BYTES;
    if (missing > 0) {
      this.shared.grow(missing);
      this.view = new DataView(this.shared.buffer);
    }
    this.top += bytes;
    return address;
  }
}

/** A view of one of the kernels' structs. Its accessors are generated from their source. */
export abstract class Struct {
  // Each view's own constructor sets these, since stores in a base that many classes share are slow.
  declare protected memory: Memory;
  declare readonly address: number;

  /** Sets several fields at once. */
  set(fields: Partial<this>): this {
    return Object.assign(this, fields);
  }
}

export interface StructKind<View extends Struct> {
  readonly bytes: number;
  new (memory: Memory, address: number): View;
}

/** The struct at `index` of the table that starts at `table`. */
export function rowOf<View extends Struct>(kind: StructKind<View>, memory: Memory, table: number, index: number): View {
  return new kind(memory, table + index * kind.bytes);
}
