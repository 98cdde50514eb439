// Cells are integrated two at a time, one in each lane. Each pair of cells has three pairs of points, and point k of a
// cell lies nearest to its node k. Lengths are those of a grain of size 1.
import { Table } from "../../../compute/kernels/table";

/** What each law has a loop for, in the order of their routines. */
export enum Formula {
  dilation,
  tension,
  stress,
  tangent,
  memory,
  energy,
  nodalEnergy,
}

@unmanaged
export class Vector2 {
  x: v128;
  y: v128;
}

@unmanaged
export class Tensor2 {
  xx: v128;
  xy: v128;
  yx: v128;
  yy: v128;
}

/** The laws' input. A pair of nodes uses `xx` for the mean dilation and `xy` for its rate. */
@unmanaged
export class Point extends Tensor2 {
  /** The part of the tension that comes from the nearest node [Pa]. */
  tension: v128;
}

/** Two numbers that a law gives for each lane. */
@unmanaged
export class ValueAndRate {
  value: v128;
  rate: v128;
}

/** The upper triangle of ∂P/∂F, with both in the order xx, xy, yx, yy; then the dilation's ∂m/∂F. */
@unmanaged
export class PointTangent {
  xxByXx: v128;
  xxByXy: v128;
  xxByYx: v128;
  xxByYy: v128;
  xyByXy: v128;
  xyByYx: v128;
  xyByYy: v128;
  yxByYx: v128;
  yxByYy: v128;
  yyByYy: v128;
  slopeXx: v128;
  slopeXy: v128;
  slopeYx: v128;
  slopeYy: v128;
}

/** A template's tables. A point's index is 2 × its pair's + its lane. */
@unmanaged
export class Quadrature {
  nodes: i32;
  sides: i32;
  cells: i32;
  cellPairs: i32;
  middleStarts: Table<i32>;
  middleNodes: Table<i32>;
  middleWeights: Table<f64>;
  /** Six for each cell, with the last cell repeated to fill a pair. */
  places: Table<i32>;
  /** For each pair of points, the gradients of the shape functions of places 1 to 5. */
  gradients: Table<Vector2>;
  /** For each point: its area, and the node nearest to it. */
  areas: Table<f64>;
  nearestNodes: Table<i32>;
  /** For each node, the area of the points nearest to it. */
  nodeAreas: Table<f64>;
  /** For each cell, the nodes that it depends on, ascending; and for each of those, x and y of its gradient at 3 points. */
  supportStarts: Table<i32>;
  supportNodes: Table<i32>;
  supportGradients: Table<f64>;
  /** For each node, 3 × cell + k of the points nearest to it; and the nodes that those depend on, ascending. */
  fanStarts: Table<i32>;
  fanPoints: Table<i32>;
  patchStarts: Table<i32>;
  patchNodes: Table<i32>;
}

/** One soft grain. */
@unmanaged
export class Solid {
  size: f64;
  /** The least det F at the last evaluation. */
  leastVolume: f64;
  layout: Quadrature;
  material: i32;
  /** The first of its law's. */
  routine: i32;
  /** In both lanes, as `MODULI` in point-laws.ts lists them. The first is the scheme's rate. */
  moduli: Table<f64>;
  /** Whether part of its stiffness against dilation acts on the means at the nodes. */
  isAveraged: bool;
  isDamped: bool;
  isPlastic: bool;
  /** Histories. Each has a Tensor2 of strains for each pair of points; then of their rates; then of the plastic state. */
  start: Table<Tensor2>;
  latest: Table<Tensor2>;
  /** Of the present substep: each strain's rate less the scheme's rate times the strain. */
  offsets: Table<Tensor2>;
  /** The plastic state that the present substep leaves from. */
  plastic: Table<Tensor2>;
  /** The count of the boundary's sides, or 0 if no pressure is prescribed; and for each, ∫ p Nᵢ dNⱼ over its places. */
  pressedSides: i32;
  pressures: Table<f64>;
  /** For each thread. */
  desks: Table<Desk>;
}

/** A thread's scratch space, large enough for any grain. */
@unmanaged
export class Desk {
  /** x, y of the nodes and middles; and the forces on them. */
  places: Table<f64>;
  forces: Table<f64>;
  points: Table<Point>;
  nodes: Table<Point>;
  tensions: Table<ValueAndRate>;
  /** Room for a PointTangent for each pair of points. */
  results: usize;
}

/** Globals belong to an instance, and so to a thread. */
let thread = 0;

export function joinBodiesAs(index: i32): void {
  thread = index;
}

export function deskOf(solid: Solid): Desk {
  return solid.desks[thread];
}

export function pointPairs(layout: Quadrature): i32 {
  return 3 * layout.cellPairs;
}

/** One lane of a field of the record for a pair of points or nodes, given the index of one of the two. */
export function laneAddress<T>(records: Table<T>, index: i32, field: usize): usize {
  return changetype<usize>(records[index >> 1]) + field + ((<usize>index & 1) << 3);
}
