import { addressOf, Table } from "../../../compute/kernels/table";
import { Body } from "./body";
import { Point } from "./shape";

/** Memory in the heap: this header, then `count` items. */
@unmanaged
export class Block {
  /** Both in bytes, without the header. */
  capacity: usize;
  used: usize;
  count: i32;
  /** 0, but while the heap is being moved. */
  moveTo: usize;

  items<T>(): Table<T> {
    return changetype<Table<T>>(addressOf(this) + BLOCK_HEADER);
  }
}

export const BLOCK_HEADER: usize = 16;

export function countOf(block: Block | null): i32 {
  return block === null ? 0 : block.count;
}

/** What one contact remembers: its friction spring, in the frame of the pair's first body. */
@unmanaged
export class Spring {
  /** Where the contact was [m], and how far it reached. */
  x: f64;
  y: f64;
  z: f64;
  reach: f64;
  /** [N] */
  fx: f64;
  fy: f64;
  fz: f64;
  /** The twisting torque over its lever [N]. */
  twist: f64;
  /** [N/m] */
  stiffness: f64;
  normalX: f64;
  normalY: f64;
  normalZ: f64;
}

export enum Law {
  /** In the world: the program chooses for each pair. */
  Suitable,
  OverlapVolume,
  FacetPressure,
  OverlapArea,
  /** Whichever `world.spheres` has. */
  OfSpheres,
}

/** Two bodies whose bounding balls have met. Only the loads and the springs are state; the rest can be rebuilt. */
@unmanaged
export class Pair {
  /** The force on the first body, and the torque on each about its centroid. */
  fx: f64;
  fy: f64;
  fz: f64;
  firstTx: f64;
  firstTy: f64;
  firstTz: f64;
  secondTx: f64;
  secondTy: f64;
  secondTz: f64;
  /** Elastic energy of the overlap [J]. */
  energy: f64;
  /** As a share of the smaller grain's volume. */
  overlap: f64;
  /** ω² of the contact's vibration [1/s²]. */
  frequencySquared: f64;
  contacts: i32;
  /** The pass in which the loads were last found. */
  pass: i32;
  springs: Block | null;
  /** The corners of the intersection loops, in order. */
  loops: Block | null;

  law: Law;
  /** The one constant of the facet-pressure or overlap-area law. */
  stiffness: f64;
  /** The overlap-volume law: see laws/overlap-volume.ts. */
  referencePressure: f64;
  referenceVolume: f64;
  toeVolume: f64;
  toeEnergyDeficit: f64;

  /** The sum of the odometers at which the candidates next need a look. */
  wake: f64;
  /** That at which the skin may be used up, and that at which the candidates were last looked at. */
  skinWake: f64;
  lookedAt: f64;
  /** Edge–triangle pairs that lay within the skin of each other. */
  candidates: Block | null;
  loopsAreStale: bool;
  /** In units of the first body's size. 0 before the first search. */
  skin: f32;
  searchedPass: i32;
  /** The first body's place in the second's frame at that search. */
  searchedColumnX: v128;
  searchedColumnY: v128;
  searchedColumnZ: v128;
  searchedOffset: v128;
  /** The same when the candidates were last looked at. */
  lookedColumnX: v128;
  lookedColumnY: v128;
  lookedColumnZ: v128;
  lookedOffset: v128;
  /** A ball that holds the first body's edges and triangles among the candidates: its centre, then its radius. */
  focus: v128;
  /** How far they may have moved in the second's frame since the search, in the units of the skin. */
  travel: f32;
  /** The travel at which the next of them is due for a test. */
  soonest: f32;

  /** For a sphere on a mesh, the same bytes hold its centre at the search. */
  get searchedCentre(): Point {
    return changetype<Point>(addressOf(this) + offsetof<Pair>("searchedColumnX"));
  }
}

/** Two bodies that may meet before the links are next found. The first has the lower id. */
@unmanaged
export class Link {
  /** They cannot touch until the sum of their odometers reaches this. */
  wake: f64;
  first: Body;
  second: Body;
  pair: Pair | null;
  touching: bool;
}
