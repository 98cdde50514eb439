// The dense work of a front, in tiles of 4 × 4 that stay in registers.
import { Table } from "../../../compute/kernels/table";
import { both, minus, plus, times } from "../../../compute/kernels/twins";
import { system } from "../state";
import { Desk } from "./desk";
import { padded, remainderStride, STRIP, STRIP_BYTES, triangleEntries } from "./layout";

/** Rows that are multiplied at a time, so that their strips stay in the cache. */
const ROW_BLOCK = 32;
/** Products of L and U up to this size lose nothing that matters, even as f32. */
const STRAIN: f64 = 1000;

/** Packs a triangle of the factorised square into strips: L, with ones on its diagonal, or else Uᵀ. */
export function packTriangle(desk: Desk, target: usize, isLower: bool): void {
  const count = desk.pivots;
  const height = padded(count);
  const rowStep = isLower ? 1 : height;
  const columnStep = isLower ? height : 1;
  const square = desk.square;
  for (let first = 0; first < count; first += STRIP) {
    const strip = changetype<Table<f64>>(target + triangleEntries(first) * sizeof<f64>());
    if (first + STRIP > count) memory.fill(changetype<usize>(strip), 0, <usize>height * STRIP_BYTES);
    else for (let at = STRIP * first; at < STRIP * (first + STRIP); at += 2) strip.setLanes(at, both(0));
    for (let row = first; row < min(first + STRIP, count); row++) {
      const lane = row - first;
      for (let column = 0, at = row * rowStep; column <= row; column++, at += columnStep) {
        strip[STRIP * column + lane] = square[at];
      }
      if (isLower) strip[STRIP * row + lane] = 1;
    }
  }
}

function splat(address: usize, index: usize): v128 {
  return v128.load64_splat(address + index * sizeof<f64>());
}

/**
 * Solves X Tᵀ = B for one strip X. Column k of B is column `order[k]` of the assembled block at `source`.
 * `order` is padded. Returns the greatest sizes in X.
 */
function solveStrip(strip: usize, triangle: usize, count: i32, source: usize, stride: usize, order: Table<i32>): v128 {
  let greatest = both(0);
  for (let first = 0; first < count; first += STRIP) {
    const column0 = source + <usize>order[first] * stride;
    const column1 = source + <usize>order[first + 1] * stride;
    const column2 = source + <usize>order[first + 2] * stride;
    const column3 = source + <usize>order[first + 3] * stride;
    let top0 = v128.load(column0);
    let low0 = v128.load(column0, 16);
    let top1 = v128.load(column1);
    let low1 = v128.load(column1, 16);
    let top2 = v128.load(column2);
    let low2 = v128.load(column2, 16);
    let top3 = v128.load(column3);
    let low3 = v128.load(column3, 16);
    const end = strip + <usize>first * STRIP_BYTES;
    for (let known = strip; known < end; known += STRIP_BYTES, triangle += STRIP_BYTES) {
      const top = v128.load(known);
      const low = v128.load(known, 16);
      let factor = v128.load64_splat(triangle);
      top0 = minus(top0, times(top, factor));
      low0 = minus(low0, times(low, factor));
      factor = v128.load64_splat(triangle, 8);
      top1 = minus(top1, times(top, factor));
      low1 = minus(low1, times(low, factor));
      factor = v128.load64_splat(triangle, 16);
      top2 = minus(top2, times(top, factor));
      low2 = minus(low2, times(low, factor));
      factor = v128.load64_splat(triangle, 24);
      top3 = minus(top3, times(top, factor));
      low3 = minus(low3, times(low, factor));
    }
    // The diagonal tile, whose entry in row i and column j has the index 4 j + i.
    top0 = times(top0, splat(triangle, 0));
    low0 = times(low0, splat(triangle, 0));
    greatest = storeColumn(end, top0, low0, greatest);
    if (first + 1 === count) break;
    top1 = times(less(top1, top0, triangle, 1), splat(triangle, 5));
    low1 = times(less(low1, low0, triangle, 1), splat(triangle, 5));
    greatest = storeColumn(end + STRIP_BYTES, top1, low1, greatest);
    if (first + 2 === count) break;
    top2 = times(less(less(top2, top0, triangle, 2), top1, triangle, 6), splat(triangle, 10));
    low2 = times(less(less(low2, low0, triangle, 2), low1, triangle, 6), splat(triangle, 10));
    greatest = storeColumn(end + 2 * STRIP_BYTES, top2, low2, greatest);
    if (first + 3 === count) break;
    top3 = less(less(less(top3, top0, triangle, 3), top1, triangle, 7), top2, triangle, 11);
    low3 = less(less(less(low3, low0, triangle, 3), low1, triangle, 7), low2, triangle, 11);
    top3 = times(top3, splat(triangle, 15));
    low3 = times(low3, splat(triangle, 15));
    greatest = storeColumn(end + 3 * STRIP_BYTES, top3, low3, greatest);
    triangle += STRIP_BYTES * STRIP;
  }
  return greatest;
}

/** value − known × (an entry of a tile) */
function less(value: v128, known: v128, tile: usize, index: usize): v128 {
  return minus(value, times(known, splat(tile, index)));
}

/** Stores one column of a strip, and returns the greatest sizes so far. */
function storeColumn(address: usize, top: v128, low: v128, greatest: v128): v128 {
  v128.store(address, top);
  v128.store(address, low, 16);
  return f64x2.pmax(greatest, f64x2.pmax(f64x2.abs(top), f64x2.abs(low)));
}

/** One strip of L, from that of L D. Returns the greatest sizes in it. */
function divideStrip(strip: usize, source: usize, count: i32, inverse: Table<f64>): v128 {
  let greatest = both(0);
  for (let column = 0; column < count; column++, strip += STRIP_BYTES, source += STRIP_BYTES) {
    const top = v128.load(source);
    const low = v128.load(source, 16);
    const own = both(inverse[2 * column]);
    if (inverse[2 * column + 1] === 0) {
      greatest = storeColumn(strip, times(top, own), times(low, own), greatest);
      continue;
    }
    const tie = both(inverse[2 * column + 1]);
    const next = both(inverse[2 * ++column]);
    source += STRIP_BYTES;
    const nextTop = v128.load(source);
    const nextLow = v128.load(source, 16);
    greatest = storeColumn(strip, mix(top, own, nextTop, tie), mix(low, own, nextLow, tie), greatest);
    strip += STRIP_BYTES;
    greatest = storeColumn(strip, mix(top, tie, nextTop, next), mix(low, tie, nextLow, next), greatest);
  }
  return greatest;
}

function mix(a: v128, b: v128, c: v128, d: v128): v128 {
  return plus(times(a, b), times(c, d));
}

/** Lowers `firstUnsafe` to the first column in which this strip of L is too large. */
function reportUnsafe(desk: Desk, strip: Table<f64>): void {
  let at = 0;
  while (!(abs(strip[at]) > system.growthLimit)) at++;
  const address = changetype<usize>(desk) + offsetof<Desk>("firstUnsafe");
  for (let seen = atomic.load<i32>(address); at / STRIP < seen; ) seen = atomic.cmpxchg<i32>(address, seen, at / STRIP);
}

function stripOf(factor: usize, pivots: i32, row: i32): usize {
  return factor + (triangleEntries(padded(pivots)) + <usize>row * <usize>pivots) * sizeof<f64>();
}

/** Finds some rows of the panels of L and Uᵀ. */
export function solvePanels(desk: Desk, firstRow: i32, endRow: i32): void {
  const pivots = desk.pivots;
  const stride = remainderStride(desk.rest);
  for (let row = firstRow; row < endRow; row += STRIP) {
    const lower = stripOf(desk.lower, pivots, row);
    const upper = stripOf(desk.upper, pivots, row);
    const below = changetype<usize>(desk.below) + <usize>row * sizeof<f64>();
    const beside = changetype<usize>(desk.beside) + <usize>row * sizeof<f64>();
    const greatestUpper = solveStrip(
      upper,
      desk.lower,
      pivots,
      system.symmetric ? below : beside,
      stride,
      desk.rowOrder,
    );
    const greatest = system.symmetric
      ? divideStrip(lower, upper, pivots, desk.inverseDiagonal)
      : solveStrip(lower, desk.upper, pivots, below, stride, desk.columnOrder);
    if (v128.any_true(f64x2.gt(times(greatest, greatestUpper), both(STRAIN)))) system.strained = true;
    if (v128.any_true(f64x2.gt(greatest, both(system.growthLimit)))) reportUnsafe(desk, changetype<Table<f64>>(lower));
  }
}

/** Sets consecutive tiles of four columns to −L U, from the strips of L up to `lowerEnd`, and one strip of Uᵀ. */
function multiplyTiles(tile: usize, stride: usize, lower: usize, lowerEnd: usize, upper: usize, upperEnd: usize): void {
  do {
    let top0 = both(0);
    let low0 = top0;
    let top1 = top0;
    let low1 = top0;
    let top2 = top0;
    let low2 = top0;
    let top3 = top0;
    let low3 = top0;
    let factors = upper;
    do {
      const top = v128.load(lower);
      const low = v128.load(lower, 16);
      let factor = v128.load64_splat(factors);
      top0 = minus(top0, times(top, factor));
      low0 = minus(low0, times(low, factor));
      factor = v128.load64_splat(factors, 8);
      top1 = minus(top1, times(top, factor));
      low1 = minus(low1, times(low, factor));
      factor = v128.load64_splat(factors, 16);
      top2 = minus(top2, times(top, factor));
      low2 = minus(low2, times(low, factor));
      factor = v128.load64_splat(factors, 24);
      top3 = minus(top3, times(top, factor));
      low3 = minus(low3, times(low, factor));
      lower += STRIP_BYTES;
      factors += STRIP_BYTES;
    } while (factors !== upperEnd);
    storeLanes(tile, top0, low0);
    storeLanes(tile + stride, top1, low1);
    storeLanes(tile + 2 * stride, top2, low2);
    storeLanes(tile + 3 * stride, top3, low3);
    tile += STRIP_BYTES;
  } while (lower !== lowerEnd);
}

function storeLanes(address: usize, top: v128, low: v128): void {
  v128.store(address, top);
  v128.store(address, low, 16);
}

/** Sets some columns of the Schur complement to −L U: of a symmetric one, from the diagonal tiles down. */
export function multiplyPanels(desk: Desk, firstColumn: i32, endColumn: i32): void {
  const pivots = desk.pivots;
  const height = padded(desk.rest);
  const stride = remainderStride(desk.rest);
  const remainder = desk.front.remainder;
  if (pivots === 0) {
    memory.fill(remainder + <usize>firstColumn * stride, 0, <usize>(endColumn - firstColumn) * stride);
    return;
  }
  const rowBlock = pivots > ROW_BLOCK ? ROW_BLOCK : 4 * ROW_BLOCK;
  for (let block = system.symmetric ? firstColumn : 0; block < height; block += rowBlock) {
    const endRow = min(block + rowBlock, height);
    const lowerEnd = stripOf(desk.lower, pivots, endRow);
    for (let column = firstColumn; column < endColumn; column += STRIP) {
      const row = system.symmetric ? max(block, column) : block;
      if (row >= endRow) break;
      const tile = remainder + <usize>column * stride + <usize>row * sizeof<f64>();
      const upper = stripOf(desk.upper, pivots, column);
      multiplyTiles(
        tile,
        stride,
        stripOf(desk.lower, pivots, row),
        lowerEnd,
        upper,
        upper + <usize>pivots * STRIP_BYTES,
      );
    }
  }
}
