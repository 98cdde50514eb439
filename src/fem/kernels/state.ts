import { Table } from "../../compute/kernels/table";

/** The elements whose Jacobian is asked for, as bits. */
export enum Share {
  None,
  Staying,
  Changing,
  All,
}

/** Two elements that are integrated side by side. */
@unmanaged
export class Batch {
  /** The lanes that count: not one whose rule is empty, nor a second that only repeats the first. */
  firstLane: i32;
  endLane: i32;
  residualRoutine: i32;
  /** One of `Share`'s bits. */
  share: i32;
  /** The table of their rules. */
  row: usize;
  end: usize;
}

/** Batches that one thread takes in turn. */
@unmanaged
export class Block {
  first: i32;
  end: i32;
}

/** Blocks of one integral that write to no common place, so that any thread may take any of them. */
@unmanaged
export class Colour {
  blocks: Table<Block>;
  batches: Table<Batch>;
  /** For each batch and slot, the indices of both elements' values. */
  indices: Table<i32>;
  slots: i32;
  /** The slots that have an equation. */
  size: i32;
  jacobianRoutine: i32;
}

/** The share that an unknown has in a value. */
@unmanaged
export class Link {
  weight: f64;
  unknown: i32;
  /** Used in an element's own list. */
  slot: i32;
}

@unmanaged
export class Assembly {
  values: Table<f64>;
  residual: Table<f64>;
  /** The links of each value. */
  linkStarts: Table<i32>;
  links: Table<Link>;
  rowStarts: Table<i32>;
  columns: Table<i32>;
  entries: Table<f64>;
  share: i32;
  /** For each thread: room for a batch's values and sums, and for an element's links. */
  scratches: Table<usize>;
  linkLists: Table<usize>;
}

/** At the host's ROOT_ADDRESS. */
export const assembly = changetype<Assembly>(65536);

/** Globals belong to an instance, and so to a thread. */
let thread = 0;

export function joinAs(index: i32): void {
  thread = index;
}

export function ownScratch(): Table<f64> {
  return changetype<Table<f64>>(assembly.scratches[thread]);
}

export function ownLinks(): Table<Link> {
  return changetype<Table<Link>>(assembly.linkLists[thread]);
}
