import { Table } from "../../../compute/kernels/table";
import { Fault, Front, System, system } from "../state";
import { Heap } from "./heap";

/** A row or column of a child's Schur complement, and its place in the parent. */
@unmanaged
export class Link {
  source: i32;
  place: i32;
}

/** A child's Schur complement, on its way into the parent. Links ascend by place; the first lead to pivots. */
@unmanaged
export class Handover {
  block: usize;
  stride: usize;
  count: i32;
  rows: Table<Link>;
  columns: Table<Link>;
  pivotRows: i32;
  pivotColumns: i32;
}

/** What one thread has, and the front that it is working on. Idle threads help from there. */
@unmanaged
export class Desk {
  /** For small blocks that no other thread will free. */
  heap: Heap;
  /** By rank: the place in the front, and the slot of a forward solve. */
  rowPlaces: Table<i32>;
  columnPlaces: Table<i32>;
  slots: Table<i32>;
  /** Where in the current row of the matrix the front's own columns lie, and the later ones. */
  ownOffsets: Table<i32>;
  laterOffsets: Table<i32>;
  ownColumns: i32;
  laterColumns: i32;
  /** Scratch: two numbers for each unknown of a front, and one. */
  sums: Table<f64>;
  solved: Table<f64>;
  weakestPivot: f64;
  delays: i32;

  front: Front;
  pivots: i32;
  rest: i32;
  /** The ranks of the pivots as assembled, and then of the rest. */
  rows: Table<i32>;
  columns: Table<i32>;
  handovers: Table<Handover>;
  childCount: i32;
  /** By columns: the pivots' block, the block below it, and the transpose of the block beside it. */
  square: Table<f64>;
  below: Table<f64>;
  beside: Table<f64>;
  /** The assembled row and column that each pivot came from. */
  rowOrder: Table<i32>;
  columnOrder: Table<i32>;
  /** The pivots from here on were put off as weak. */
  strongPivots: i32;
  /** A triangle and a panel each, as in layout.ts. If symmetric, `upper` has the panel of L D alone. */
  lower: usize;
  upper: usize;
  inverseDiagonal: Table<f64>;
  /** The first pivot whose column of L grew too large, or the number of pivots. */
  firstUnsafe: i32;

  /** The job that is on offer, in shares. */
  job: i32;
  unclaimed: i32;
  unfinished: i32;
}

/** Desks lie whole cache lines apart. */
export const DESK_BYTES: usize = 256;

let thread = 0;

export function joinAs(index: i32): void {
  thread = index;
}

export function deskOf(index: i32): Desk {
  return changetype<Desk>(system.desks + <usize>index * DESK_BYTES);
}

export function ownDesk(): Desk {
  return deskOf(thread);
}

export function sharedHeap(): Heap {
  return changetype<Heap>(system.heap);
}

const LOCK = changetype<usize>(system) + offsetof<System>("heapLock");
const FAULT = changetype<usize>(system) + offsetof<System>("fault");

export function hasFailed(): bool {
  return atomic.load<i32>(FAULT) !== Fault.None;
}

/** From the shared heap. Without room it raises the fault, and returns 0. */
export function allocateShared(bytes: f64, forGood: bool): usize {
  const heap = sharedHeap();
  let address: usize = 0;
  if (bytes < <f64>(heap.end - heap.start)) {
    while (atomic.xchg<i32>(LOCK, 1) !== 0);
    address = forGood ? heap.allocateForGood(<usize>bytes) : heap.allocate(<usize>bytes);
    atomic.store<i32>(LOCK, 0);
  }
  if (address === 0) atomic.store<i32>(FAULT, Fault.Heap);
  return address;
}

/** A block that this thread will free. */
export function allocate(desk: Desk, bytes: f64): usize {
  const address = 4 * bytes < <f64>(desk.heap.end - desk.heap.start) ? desk.heap.allocate(<usize>bytes) : 0;
  return address !== 0 ? address : allocateShared(bytes, false);
}

export function free(desk: Desk, address: usize): void {
  if (desk.heap.holds(address)) {
    desk.heap.free(address);
    return;
  }
  while (atomic.xchg<i32>(LOCK, 1) !== 0);
  sharedHeap().free(address);
  atomic.store<i32>(LOCK, 0);
}
