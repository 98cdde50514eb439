// Takes a cell's bay out of the interface. Both are convex, so what is left lies between their outlines.
import { addressOf, Table } from "../../../compute/kernels/table";
import { clipToCell } from "./clipping";
import { bodyOf, sideOf } from "./integrals";
import { Cell, FacetScratch, Interface, PlanePoint } from "./state";

export function copyCorners(to: Table<PlanePoint>, from: Table<PlanePoint>, count: i32): void {
  for (let index = 0; index < count; index++) to[index].set(from[index].place, from[index].border);
}

/** False if the cell has no bay, or its first side, which lies midway along it, keeps the interface out. */
export function mayReachBay(between: Interface, cell: Cell, body: i32): bool {
  const bay = cell.bay;
  if (bay === null) return false;
  const side = bay.sides[0];
  const view = between.views[body];
  const height = view.heightOver(side);
  const slopeU = view.slopeU(side);
  const slopeV = view.slopeV(side);
  let within = 0;
  for (let index = 0; index < between.count; index++) {
    const corner = between.corners[index];
    within |= i32(height + slopeU * corner.u + slopeV * corner.v <= 0);
  }
  return within !== 0;
}

/**
 * Sets the interface aside as `whole`, and leaves only its part in the bay. There the border of an edge that it had
 * before is that edge's index.
 */
export function clipToBay(facets: FacetScratch, bay: Cell, body: i32): void {
  const between = facets.between;
  copyCorners(between.whole, between.corners, between.count);
  between.wholeCount = between.count;
  for (let index = 0; index < between.count; index++) between.corners[index].border = <usize>index;
  clipToCell(facets, bay, body);
}

/** For a corner that `clipToBay` left: whether the edge from it runs along a side of the bay. */
export function isOnShore(between: Interface, corner: PlanePoint): bool {
  return corner.border >= <usize>between.wholeCount;
}

export function following(index: i32, count: i32): i32 {
  return select<i32>(0, index + 1, index + 1 === count);
}

/** Makes the interface the part of the whole that lies beyond the stretch of shore that starts at this corner. */
export function setBeyondShore(between: Interface, inBay: Table<PlanePoint>, count: i32, start: i32): void {
  const whole = between.whole;
  const corners = between.corners;
  let end = start;
  let shoreEdges = 0;
  for (; isOnShore(between, inBay[end]); end = following(end, count)) shoreEdges++;

  let edge = <i32>inBay[select<i32>(count, start, start === 0) - 1].border;
  let filled = 0;
  corners[filled++].set(inBay[start].place, whole[edge].border);
  do {
    edge = following(edge, between.wholeCount);
    corners[filled++].set(whole[edge].place, whole[edge].border);
  } while (edge !== <i32>inBay[end].border);

  // The shore is run backwards.
  between.count = filled + shoreEdges;
  for (let from = start, place = between.count - 1; place >= filled; place--) {
    const border = inBay[from].border;
    from = following(from, count);
    corners[place].set(inBay[from].place, addressOf(sideOf(border).reverse) + <usize>bodyOf(border));
  }
}
