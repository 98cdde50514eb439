import { strideOf, Table } from "../../compute/kernels/table";

export enum Fault {
  None,
  /** The memory cannot grow. The kernel traps. */
  Memory,
  /** The pattern is not sorted and structurally symmetric, with its whole diagonal. */
  Pattern,
  /** The heap of the fronts is full. The host enlarges it, and factorises again. */
  Heap,
}

/**
 * A dense matrix in which some unknowns are eliminated. Unknowns go by their rank, which is their place in the
 * planned order of elimination. Fronts are stored children first.
 */
@unmanaged
export class Front {
  /** The ranks of its own unknowns, which are consecutive, and then those of the later ones that they touch. */
  ranks: Table<i32>;
  own: i32;
  later: i32;
  /** These are −1 where there is none. */
  parent: i32;
  firstChild: i32;
  nextSibling: i32;
  branch: i32;
  /** Where its factors go, unless delayed pivots have made them larger than planned. */
  plannedLower: usize;
  plannedUpper: usize;

  /** Whether it is factorised again when the changing entries are. See changes.ts. */
  changes: bool;

  unfinishedChildren: i32;
  pivots: i32;
  /** Unknowns that found no safe pivot here, and are handed on to the parent. They come before the later ones. */
  delayed: i32;
  /** Where its pivots start in `System.halfway`. */
  firstPivot: i32;
  /** See numeric/layout.ts. In a symmetric system they are the same. */
  lower: usize;
  upper: usize;
  /** The Schur complement by columns, until the parent has added it up. */
  remainder: usize;
}

/** A subtree that one thread works through alone. Branches do not depend on the number of threads. */
@unmanaged
export class Branch {
  first: i32;
  last: i32;
  /** A forward solve gathers what the branch adds to later unknowns from this slot on, beyond the vector's end. */
  firstSlot: i32;
}

@unmanaged
export class System {
  /** All memory below is in use. */
  top: usize;
  fault: i32;
  threads: i32;

  size: i32;
  rowStarts: Table<i32>;
  columns: Table<i32>;
  values: Table<f64>;
  /** For each entry, the index of the one across the diagonal. */
  mirrors: Table<i32>;
  rowScales: Table<f64>;
  columnScales: Table<f64>;

  /** For each unknown: whether entries of it may change. And its row's and column's scales before they do. */
  changing: Table<bool>;
  firstScales: Table<f64>;
  /** Whether only the fronts that change are being factorised. */
  again: bool;

  rankOf: Table<i32>;
  unknownAt: Table<i32>;
  /** By rank. The unknowns of a node have one pattern. */
  nodeAt: Table<i32>;
  fronts: Table<Front>;
  frontCount: i32;
  branches: Table<Branch>;
  branchCount: i32;
  /** The unknowns, and the branches' slots. */
  slotCount: i32;
  /** Of one triangular factor, and of the whole LU factorisation, as planned. */
  entries: f64;
  flops: f64;

  symmetric: bool;
  /** Whether factors are stored as f64. They are always computed so. */
  wide: bool;
  /** No entry of L may be greater. */
  growthLimit: f64;
  weakestPivot: f64;
  /** Whether entries grew so much that their rounding may spoil the factors. */
  strained: bool;
  delays: i32;

  /** The right-hand side of a solve, and then its solution. */
  vector: Table<f64>;
  /** By rank: the forward solve's, by equations, and the backward solve's, by unknowns. */
  forward: Table<f64>;
  backward: Table<f64>;

  /** What the forward solve hands to the backward one, pivot by pivot, with each front padded. */
  halfway: Table<f64>;

  /** See numeric/desk.ts and numeric/heap.ts. */
  desks: usize;
  heap: usize;
  heapLock: i32;
  nextBranch: i32;
  unfinishedRoots: i32;
}

/** `ROOT_ADDRESS` of compute/memory.ts. */
export const system = changetype<System>(65536);

const PAGE_BITS = 16;
const MOST_PAGES = 65535;
/** Shared memory is slow to grow, so it grows by at least this many pages. */
const LEAST_GROWTH = 256;

/** Uncleared memory from the top of a stack, which is released by putting `system.top` back. Main thread only. */
export function takeBytes(bytes: f64): usize {
  const address = system.top;
  const end = (<u64>address + <u64>bytes + 63) & ~63;
  const missing = <i32>(end >> PAGE_BITS) + 1 - memory.size();
  const room = MOST_PAGES - memory.size();
  if (missing > room || (missing > 0 && memory.grow(max(missing, min(LEAST_GROWTH, room))) < 0)) {
    system.fault = Fault.Memory;
    unreachable();
  }
  system.top = <usize>end;
  return address;
}

export function take<T>(count: i32): Table<T> {
  return changetype<Table<T>>(takeBytes(<f64>count * <f64>strideOf<T>()));
}

export function takeCleared<T>(count: i32): Table<T> {
  const table = take<T>(count);
  memory.fill(changetype<usize>(table), 0, <usize>count * strideOf<T>());
  return table;
}

/** Indices that are all −1. */
export function takeUnset(count: i32): Table<i32> {
  const table = take<i32>(count);
  memory.fill(changetype<usize>(table), 0xff, <usize>count * sizeof<i32>());
  return table;
}

/** The rest of a table, from this index on. */
export function from<T>(table: Table<T>, index: i32): Table<T> {
  return changetype<Table<T>>(changetype<usize>(table) + <usize>index * strideOf<T>());
}

export function swap<T>(table: Table<T>, one: i32, other: i32): void {
  const kept = table[one];
  table[one] = table[other];
  table[other] = kept;
}
