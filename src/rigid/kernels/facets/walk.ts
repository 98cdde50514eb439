// Finds the pairs of facets that press on each other. The surface of equal pressure ends on the intersection loops, so
// a walk from there, across the cells' sides, meets every true pair and never one from the bodies' far sides.
import { addressOf, strideOf, Table } from "../../../compute/kernels/table";
import { dot, greater } from "../../../compute/kernels/vector";
import { Corner, triangleAhead } from "../mesh/loops";
import { FIRST, SECOND } from "../mesh/placement";
import { Scratch } from "../state/scratch";
import { Shape, Triangle } from "../state/shape";
import { world } from "../state/world";
import { clipToBay, copyCorners, following, isOnShore, mayReachBay, setBeyondShore } from "./bays";
import { clipToSide } from "./clipping";
import { addPyramid, addWedge, bodyOf, integrateInterface, sideOf } from "./integrals";
import { findInterface } from "./interface";
import { Cell, CellList, FacetScratch, PlanePoint, PlaneView } from "./state";

/** Odd numbers with well-mixed bits. */
const FIRST_MIXER: u32 = 0x9e3779b1;
const SECOND_MIXER: u32 = 0x85ebca6b;

/** Queues a pair of cells, unless this walk already has. */
function visit(facets: FacetScratch, first: Cell, second: Cell): void {
  const hash = <u32>addressOf(first) * FIRST_MIXER + <u32>addressOf(second) * SECOND_MIXER;
  let slot = (hash ^ (hash >> 17)) & facets.seenMask;
  for (; facets.seen[slot].walk === facets.walk; slot = (slot + 1) & facets.seenMask) {
    if (facets.seen[slot].first === first && facets.seen[slot].second === second) return;
  }
  if (facets.queued === world.scratchCapacity) {
    facets.isFull = true;
    return;
  }
  const seen = facets.seen[slot];
  seen.first = first;
  seen.second = second;
  seen.walk = facets.walk;
  const queued = facets.queue[facets.queued++];
  queued.first = first;
  queued.second = second;
}

function cellsUnder(shape: Shape, triangle: Triangle): CellList {
  return shape.facets.underTriangle[<i32>((addressOf(triangle) - addressOf(shape.triangles)) / strideOf<Triangle>())];
}

/** Queues the pairs of cells along the loop that starts at the corner `from`. Returns where the next loop starts. */
export function visitLoop(scratch: Scratch, corners: Table<Corner>, from: i32, first: Shape, second: Shape): i32 {
  const facets = scratch.facets;
  let index = from;
  let corner: Corner;
  let lastOwn: usize = 0;
  let lastOther: usize = 0;
  do {
    corner = corners[index++];
    const own = cellsUnder(first, triangleAhead(corner, FIRST));
    const other = scratch.secondIsPlane ? facets.halfSpace : cellsUnder(second, triangleAhead(corner, SECOND));
    // The triangles of one facet share their list.
    if (addressOf(own.cells) === lastOwn && addressOf(other.cells) === lastOther) continue;
    lastOwn = addressOf(own.cells);
    lastOther = addressOf(other.cells);
    for (let one = 0; one < own.count; one++) {
      for (let two = 0; two < other.count; two++) visit(facets, own.cell(one), other.cell(two));
    }
  } while (!corner.endsLoop);
  return index;
}

/** Whether both ends of an edge lie further than `margin` beyond one of the cell's sides. */
function misses(cell: Cell, view: PlaneView, start: PlanePoint, end: PlanePoint, margin: f64): bool {
  const x = view.originX + start.u * view.ux + start.v * view.vx;
  const y = view.originY + start.u * view.uy + start.v * view.vy;
  const z = view.originZ + start.u * view.uz + start.v * view.vz;
  const endX = view.originX + end.u * view.ux + end.v * view.vx;
  const endY = view.originY + end.u * view.uy + end.v * view.vy;
  const endZ = view.originZ + end.u * view.uz + end.v * view.vz;
  for (let index = 0; index < cell.sideCount; index++) {
    const side = cell.sides[index];
    const limit = side.level + margin;
    const startIsBeyond = dot(side.normalX, side.normalY, side.normalZ, x, y, z) > limit;
    if (startIsBeyond && dot(side.normalX, side.normalY, side.normalZ, endX, endY, endZ) > limit) return true;
  }
  return false;
}

/** Queues the pairs beyond the interface's edges, and adds what the cells' sides there give to the energy. */
function followBorders(facets: FacetScratch, first: Cell, second: Cell, stiffness: f64): void {
  const between = facets.between;
  const corners = between.corners;
  for (let index = 0; index < between.count; index++) {
    const start = corners[index];
    if (start.border === 0) continue;
    const end = corners[index + 1];
    const body = bodyOf(start.border);
    const side = sideOf(start.border);
    const view = between.views[body];
    const sense = <f64>(2 * body - 1);
    const startOverlap = between.overlapAt(start);
    const endOverlap = between.overlapAt(end);
    const alongU = dot(side.alongX, side.alongY, side.alongZ, view.ux, view.uy, view.uz);
    const alongV = dot(side.alongX, side.alongY, side.alongZ, view.vx, view.vy, view.vz);
    const length = sense * view.unit * (alongU * (end.u - start.u) + alongV * (end.v - start.v));
    addWedge(facets, side.lean * length, startOverlap, endOverlap, view.share, stiffness);
    if (end.border !== 0 && bodyOf(end.border) === body) {
      addPyramid(facets, side, sideOf(end.border), endOverlap, view.share, sense, stiffness);
    }

    const beyond = side.beyond;
    for (let next = 0; next < beyond.count; next++) {
      const cell = beyond.cell(next);
      // Near a saddle the cells may leave gaps, which are no wider than they are deep.
      if (beyond.count > 1 && misses(cell, view, start, end, greater(startOverlap, endOverlap) / view.unit)) continue;
      visit(facets, select<Cell>(cell, first, body === FIRST), select<Cell>(second, cell, body === FIRST));
    }
  }
}

function press(scratch: Scratch, first: Cell, second: Cell): void {
  const facets = scratch.facets;
  const between = facets.between;
  const views = between.views;
  between.corners[between.count].set(between.corners[0].place, between.corners[0].border);
  // The two layers are springs in series.
  const stiffness = 1 / (views[FIRST].share * first.compliance + views[SECOND].share * second.compliance);
  integrateInterface(scratch, stiffness, first.friction * second.friction);
  followBorders(facets, first, second, stiffness);
}

/** Presses on the parts of the interface that lie outside the bay of one body's cell. */
function pressAroundBay(scratch: Scratch, first: Cell, second: Cell, body: i32): void {
  const between = scratch.facets.between;
  clipToBay(scratch.facets, (body === FIRST ? first : second).bay as Cell, body);
  const inBay = between.corners;
  const count = between.count;
  if (count === 0) {
    between.count = between.wholeCount;
    copyCorners(between.corners, between.whole, between.count);
    press(scratch, first, second);
    return;
  }
  between.corners = between.spare;
  between.spare = inBay;
  for (let index = 0; index < count; index++) {
    const next = following(index, count);
    if (isOnShore(between, inBay[index]) || !isOnShore(between, inBay[next])) continue;
    setBeyondShore(between, inBay, count, next);
    press(scratch, first, second);
  }
}

/** Cuts what lies outside the first bay into convex pieces, one for each of its sides. */
function pressAroundBothBays(scratch: Scratch, first: Cell, second: Cell): void {
  const facets = scratch.facets;
  const between = facets.between;
  const bay = first.bay as Cell;
  for (let index = 0; index < bay.sideCount && between.count > 0; index++) {
    const count = between.count;
    copyCorners(between.rest, between.corners, count);
    clipToSide(facets, bay.sides[index].reverse, FIRST);
    if (between.count > 0) pressAroundBay(scratch, first, second, SECOND);
    between.count = count;
    copyCorners(between.corners, between.rest, count);
    clipToSide(facets, bay.sides[index], FIRST);
  }
}

/** Integrates over the queued pairs from the one at `from` on, and over all that they lead to. */
export function walkOn(scratch: Scratch, from: i32, reach: f64): void {
  const facets = scratch.facets;
  for (let next = from; next < facets.queued; next++) {
    const first = facets.queue[next].first;
    const second = facets.queue[next].second;
    if (!findInterface(scratch, first, second, reach)) continue;
    const nearFirst = mayReachBay(facets.between, first, FIRST);
    const nearSecond = mayReachBay(facets.between, second, SECOND);
    if (nearFirst && nearSecond) pressAroundBothBays(scratch, first, second);
    else if (nearFirst || nearSecond) pressAroundBay(scratch, first, second, nearFirst ? FIRST : SECOND);
    else press(scratch, first, second);
  }
}
