// Cuts the interface's convex polygon down, one line at a time.
import { addressOf, Table } from "../../../compute/kernels/table";
import { both, minus, mulAdd2 } from "../../../compute/kernels/twins";
import { world } from "../state/world";
import { Cell, CellSide, FacetScratch, Interface, PlanePoint } from "./state";

/** Up to this many corners have a bit each in one word. */
const MOST_BITS = 31;

export function setSquare(between: Interface, reach: f64): void {
  const corners = between.corners;
  corners[0].set(f64x2(-reach, -reach), 0);
  corners[1].set(f64x2(reach, -reach), 0);
  corners[2].set(both(reach), 0);
  corners[3].set(f64x2(-reach, reach), 0);
  between.count = 4;
}

function crossing(from: PlanePoint, to: PlanePoint): v128 {
  return mulAdd2(both(from.height / (from.height - to.height)), minus(to.place, from.place), from.place);
}

function adopt(between: Interface, kept: Table<PlanePoint>, count: i32): void {
  between.spare = between.corners;
  between.corners = kept;
  between.count = count;
}

/** Keeps the corners of no positive height, however many and however scattered (Sutherland and Hodgman 1974). */
function cutAnyhow(facets: FacetScratch, between: Interface, border: usize): void {
  const corners = between.corners;
  const kept = between.spare;
  const count = between.count;
  if (2 * count + 2 > world.scratchCapacity) {
    facets.isFull = true;
    between.count = 0;
    return;
  }
  let keptCount = 0;
  for (let index = 0; index < count; index++) {
    const from = corners[index];
    const to = corners[index + 1 === count ? 0 : index + 1];
    const isInside = from.height <= 0;
    if (isInside) kept[keptCount++].set(from.place, from.border);
    if (isInside !== to.height <= 0) kept[keptCount++].set(crossing(from, to), isInside ? border : from.border);
  }
  adopt(between, kept, keptCount);
}

/** Keeps the corners whose bits are set: some, but not all. They make one run, unless rounding has scattered them. */
function cut(facets: FacetScratch, between: Interface, inside: u32, border: usize): void {
  const corners = between.corners;
  const kept = between.spare;
  const count = between.count;
  const nextIsInside = (inside >> 1) | ((inside & 1) << (count - 1));
  const entering = nextIsInside & ~inside;
  if ((entering & (entering - 1)) !== 0) {
    cutAnyhow(facets, between, border);
    return;
  }
  const run = <i32>popcnt(inside);
  const before = <i32>ctz(entering);
  let index = select<i32>(0, before + 1, before + 1 === count);
  kept[0].set(crossing(corners[before], corners[index]), corners[before].border);
  let last = corners[index];
  for (let place = 1; place <= run; place++) {
    last = corners[index];
    kept[place].set(last.place, last.border);
    index = select<i32>(0, index + 1, index + 1 === count);
  }
  kept[run + 1].set(crossing(last, corners[index]), border);
  adopt(between, kept, run + 2);
}

/** Keeps the part where height + slopeU u + slopeV v ≤ 0. */
export function clip(facets: FacetScratch, height: f64, slopeU: f64, slopeV: f64, border: usize): void {
  const between = facets.between;
  const corners = between.corners;
  const count = between.count;
  let inside: u32 = 0;
  let index = count;
  do {
    const corner = corners[--index];
    const own = height + slopeU * corner.u + slopeV * corner.v;
    corner.height = own;
    inside = 2 * inside + u32(own <= 0);
  } while (index > 0);
  if (count > MOST_BITS) cutAnyhow(facets, between, border);
  else if (inside === 0) between.count = 0;
  else if (inside !== ((<u32>1) << count) - 1) cut(facets, between, inside, border);
}

export function clipToSides(facets: FacetScratch, sides: Table<CellSide>, count: i32, body: i32): void {
  const between = facets.between;
  const view = between.views[body];
  for (let index = 0; index < count && between.count > 0; index++) {
    const side = sides[index];
    clip(facets, view.heightOver(side), view.slopeU(side), view.slopeV(side), addressOf(side) + <usize>body);
  }
}

export function clipToSide(facets: FacetScratch, side: CellSide, body: i32): void {
  clipToSides(facets, changetype<Table<CellSide>>(side), 1, body);
}

export function clipToCell(facets: FacetScratch, cell: Cell, body: i32): void {
  clipToSides(facets, cell.sides, cell.sideCount, body);
}
