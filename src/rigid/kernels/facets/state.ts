// The solid under a surface is divided into convex cells, each lying nearer to one flat facet than to any other.
import { addressOf, strideOf, Table } from "../../../compute/kernels/table";
import { dot } from "../../../compute/kernels/vector";

/** The addresses of some cells. */
@unmanaged
export class CellList {
  cells: Table<usize>;
  count: i32;

  cell(index: i32): Cell {
    return changetype<Cell>(this.cells[index]);
  }
}

/** A plane that bounds a cell, which lies where normal · x ≤ level. */
@unmanaged
export class CellSide {
  normalX: f64;
  normalY: f64;
  normalZ: f64;
  level: f64;
  /** How far it moves into the cell for each unit of depth. */
  lean: f64;
  /** Unit vectors in the facet's plane: out of the cell, and along the side, anticlockwise round the facet. */
  outX: f64;
  outY: f64;
  outZ: f64;
  alongX: f64;
  alongY: f64;
  alongZ: f64;
  beyond: CellList;
  /** For a side of a bay: the same plane, as it bounds what is left of the cell. */
  reverse: CellSide;
}

@unmanaged
export class Cell {
  /** The depth of x under the facet is level − normal · x. */
  normalX: f64;
  normalY: f64;
  normalZ: f64;
  level: f64;
  /** What the compliance and the friction of the facet's material are multiplied by. */
  compliance: f64;
  friction: f64;
  sides: Table<CellSide>;
  sideCount: i32;
  /** A convex region that is not part of the cell, where the facet's rim curves inwards. It has only sides. */
  bay: Cell | null;
}

/** A shape's facets. */
@unmanaged
export class FacetSet {
  /** For each triangle, the cells that may lie under it. */
  underTriangle: Table<CellList>;
}

/** A corner of a polygon in a contact plane. */
@unmanaged
export class PlanePoint {
  u: f64;
  v: f64;
  /** Over the line last tried. */
  height: f64;
  /** The address of the cell's side on which the edge to the next corner lies, plus 1 for the second body's; or 0. */
  border: usize;

  get place(): v128 {
    return v128.load(addressOf(this));
  }

  set(place: v128, border: usize): void {
    v128.store(addressOf(this), place);
    this.border = border;
  }
}

/** The contact plane of two facets, in one body's frame and units. */
@unmanaged
export class PlaneView {
  originX: f64;
  originY: f64;
  originZ: f64;
  /** What a step of one in each of the plane's coordinates adds. They are in the first body's units. */
  ux: f64;
  uy: f64;
  uz: f64;
  vx: f64;
  vy: f64;
  vz: f64;
  /** The body's size over the first's. */
  unit: f64;
  /** The share of the overlap that this body's layer takes up. */
  share: f64;
  /** Signed area on the body's facet, per unit area of the plane. */
  shadow: f64;

  /** Over a side, a point of the plane has the height `heightOver` + `slopeU` u + `slopeV` v. */
  heightOver(side: CellSide): f64 {
    return dot(side.normalX, side.normalY, side.normalZ, this.originX, this.originY, this.originZ) - side.level;
  }

  slopeU(side: CellSide): f64 {
    return dot(side.normalX, side.normalY, side.normalZ, this.ux, this.uy, this.uz);
  }

  slopeV(side: CellSide): f64 {
    return dot(side.normalX, side.normalY, side.normalZ, this.vx, this.vy, this.vz);
  }
}

/** Where two cells press on each other with equal pressure: a polygon, in the first body's frame and units. */
@unmanaged
export class Interface {
  /** The direction of the push on the first body. */
  normalX: f64;
  normalY: f64;
  normalZ: f64;
  /** The overlap is δ = overlap + slopeU u + slopeV v. */
  overlap: f64;
  slopeU: f64;
  slopeV: f64;
  /** One for each body. */
  views: Table<PlaneView>;
  /** Anticlockwise about the normal, with the first repeated after the last. */
  corners: Table<PlanePoint>;
  spare: Table<PlanePoint>;
  count: i32;
  /** Kept while the second of two bays is taken out, and while the first is. */
  whole: Table<PlanePoint>;
  wholeCount: i32;
  rest: Table<PlanePoint>;

  overlapAt(point: PlanePoint): f64 {
    return this.overlap + this.slopeU * point.u + this.slopeV * point.v;
  }
}

/** Integrals over one contact, in the first body's frame and units, with r from the scratch's origin and k = 1. */
@unmanaged
export class ContactSums {
  area: f64;
  /** ∫ r dA and ∫ r rᵀ dA */
  x: f64;
  y: f64;
  z: f64;
  xx: f64;
  yy: f64;
  zz: f64;
  xy: f64;
  xz: f64;
  yz: f64;
  /** ∫ p dA, ∫ p r dA, and ∫ p dA weighted by the factor on friction */
  load: f64;
  loadX: f64;
  loadY: f64;
  loadZ: f64;
  grip: f64;
  /** ∫ p n dA */
  fx: f64;
  fy: f64;
  fz: f64;

  clear(): void {
    for (let offset: usize = 0; offset < strideOf<ContactSums>(); offset += sizeof<v128>()) {
      v128.store(addressOf(this) + offset, f64x2.splat(0));
    }
  }
}

/** A cell of each body. */
@unmanaged
export class CellPair {
  first: Cell;
  second: Cell;
  /** In the table of those seen: the walk that saw it. */
  walk: u64;
}

/** One thread's working space for the facet-pressure law. */
@unmanaged
export class FacetScratch {
  /** Of the pair of bodies in hand, in the units of `ContactSums`. */
  energy: f64;
  volume: f64;
  /** ½ ∫ p δ dA, which is the energy between flat faces. */
  flatEnergy: f64;
  /** Counts the pairs of bodies handled. */
  walk: u64;
  between: Interface;
  sums: ContactSums;
  /** The one cell of a plane wall. */
  halfSpace: CellList;
  queue: Table<CellPair>;
  queued: i32;
  /** A hash table, of one more entry than `seenMask`. */
  seen: Table<CellPair>;
  seenMask: u32;
  /** A list was too short for the pair in hand. */
  isFull: bool;
}
