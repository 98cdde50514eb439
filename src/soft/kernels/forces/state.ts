import { Table } from "../../../compute/kernels/table";

/** A change of one contact's force along `column`, whose equation is the relative move along `row`. */
@unmanaged
export class Unknown {
  row: v128;
  column: v128;
  /** Added to the diagonal; and for a friction force, to its entry in the column of the normal force before it. */
  diagonal: f64;
  coupling: f64;
  contact: i32;
  /** The least and the greatest rank of the bodies that it moves. */
  lowestRank: i32;
  highestRank: i32;
  /** Its row in the front in hand. */
  slot: i32;
}

/** What a unit of an unknown puts on one handle, and what it reads of that handle's move. */
@unmanaged
export class Entry {
  row: v128;
  column: v128;
  handle: i32;
  /** The unknown's place in its leaf. */
  slot: i32;
}

/** The unknowns that are eliminated together, followed by those that are still coupled to them. */
@unmanaged
export class Front {
  members: Table<i32>;
  /** The pivots' rows, and then the pivots' columns of the other rows. */
  upper: Table<f64>;
  lower: Table<f64>;
  pivots: i32;
  size: i32;
}

/** A square matrix on some unknowns, which one branch of the tree hands on. Its members and entries follow it. */
@unmanaged
export class Remainder {
  size: i32;
  members: Table<i32>;
  entries: Table<f64>;
}
