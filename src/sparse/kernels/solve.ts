// The triangular solves. They are bound by the speed of memory, which is why factors are stored as f32 where they can be.
import { Table } from "../../compute/kernels/table";
import { both, lower, mulAdd2, plus, sumOfBoth, times, upper } from "../../compute/kernels/twins";
import { Desk, ownDesk } from "./numeric/desk";
import {
  diagonalOffset,
  indexBytes,
  padded,
  pivotIndices,
  restIndices,
  restOf,
  STRIP,
  triangleEntries,
} from "./numeric/layout";
import { fetchLines } from "./prefetch";
import { Front, from, system } from "./state";

const MOST_FETCHED_BYTES: usize = 65536;

/** Two stored entries, from this index on. */
function twoAt<T>(address: usize, index: usize): v128 {
  if (sizeof<T>() === sizeof<f64>()) return v128.load(address + index * sizeof<T>());
  return f64x2.promote_low_f32x4(v128.load64_zero(address + index * sizeof<T>()));
}

/** The entry of a 4 × 4 tile. */
function entry<T>(tile: usize, row: usize, column: usize): f64 {
  return <f64>load<T>(tile + (column * STRIP + row) * sizeof<T>());
}

/** Writes the four entries of (a strip of `count` columns) × `known` to `product`. */
function multiplyStrip<T>(strip: usize, count: i32, known: Table<f64>, product: Table<f64>): void {
  let top = both(0);
  let low = top;
  let oddTop = top;
  let oddLow = top;
  let at = changetype<usize>(known);
  for (const end = at + <usize>(count & ~1) * sizeof<f64>(); at < end; at += 16, strip += 2 * STRIP * sizeof<T>()) {
    const even = v128.load64_splat(at);
    const odd = v128.load64_splat(at, 8);
    top = mulAdd2(twoAt<T>(strip, 0), even, top);
    low = mulAdd2(twoAt<T>(strip, 2), even, low);
    oddTop = mulAdd2(twoAt<T>(strip, 4), odd, oddTop);
    oddLow = mulAdd2(twoAt<T>(strip, 6), odd, oddLow);
  }
  if (count & 1) {
    top = mulAdd2(twoAt<T>(strip, 0), v128.load64_splat(at), top);
    low = mulAdd2(twoAt<T>(strip, 2), v128.load64_splat(at), low);
  }
  product.setLanes(0, plus(top, oddTop));
  product.setLanes(2, plus(low, oddLow));
}

/** Subtracts a strip and the next, times `known`, from eight entries of a vector. */
function subtractTwoStrips<T>(strip: usize, count: i32, known: Table<f64>, vector: Table<f64>, rows: Table<i32>): void {
  let top = both(0);
  let low = top;
  let nextTop = top;
  let nextLow = top;
  let next = strip + <usize>count * STRIP * sizeof<T>();
  const end = next;
  let at = changetype<usize>(known);
  do {
    const factor = v128.load64_splat(at);
    top = mulAdd2(twoAt<T>(strip, 0), factor, top);
    low = mulAdd2(twoAt<T>(strip, 2), factor, low);
    nextTop = mulAdd2(twoAt<T>(next, 0), factor, nextTop);
    nextLow = mulAdd2(twoAt<T>(next, 2), factor, nextLow);
    at += sizeof<f64>();
    strip += STRIP * sizeof<T>();
    next += STRIP * sizeof<T>();
  } while (strip !== end);
  subtractAt(vector, rows, 0, top);
  subtractAt(vector, rows, 2, low);
  subtractAt(vector, rows, 4, nextTop);
  subtractAt(vector, rows, 6, nextLow);
}

function subtractAt(vector: Table<f64>, rows: Table<i32>, first: i32, lanes: v128): void {
  vector[rows[first]] -= lower(lanes);
  vector[rows[first + 1]] -= upper(lanes);
}

/** y ← D⁻¹ y */
function divide(y: Table<f64>, count: i32, inverse: Table<f64>): void {
  for (let pivot = 0; pivot < count; pivot++) {
    const own = y[pivot];
    const tie = inverse[2 * pivot + 1];
    y[pivot] = own * inverse[2 * pivot];
    if (tie === 0) continue;
    y[pivot] += tie * y[pivot + 1];
    pivot++;
    y[pivot] = tie * own + y[pivot] * inverse[2 * pivot];
  }
}

function forwardFront<T>(desk: Desk, front: Front): void {
  const pivots = front.pivots;
  if (pivots === 0) return;
  const rest = restOf(front);
  const vector = system.forward;
  const y = from(system.halfway, front.firstPivot);
  const sums = desk.sums;
  const ofPivots = pivotIndices(front.lower);
  let strip = front.lower + indexBytes(pivots, rest);
  for (let first = 0; first < pivots; first += STRIP) {
    multiplyStrip<T>(strip, first, y, sums);
    const tile = strip + <usize>first * STRIP * sizeof<T>();
    const y0 = vector[ofPivots[first]] - sums[0];
    const y1 = vector[ofPivots[first + 1]] - sums[1] - entry<T>(tile, 1, 0) * y0;
    const y2 = vector[ofPivots[first + 2]] - sums[2] - entry<T>(tile, 2, 0) * y0 - entry<T>(tile, 2, 1) * y1;
    const known = entry<T>(tile, 3, 0) * y0 + entry<T>(tile, 3, 1) * y1 + entry<T>(tile, 3, 2) * y2;
    y[first] = y0;
    y[first + 1] = y1;
    y[first + 2] = y2;
    y[first + 3] = vector[ofPivots[first + 3]] - sums[3] - known;
    strip = tile + STRIP * STRIP * sizeof<T>();
  }
  const ofRest = restIndices(front.lower, pivots);
  let row = 0;
  for (; row + STRIP < rest; row += 2 * STRIP, strip += <usize>pivots * 2 * STRIP * sizeof<T>()) {
    subtractTwoStrips<T>(strip, pivots, y, vector, from(ofRest, row));
  }
  if (row < rest) {
    multiplyStrip<T>(strip, pivots, y, sums);
    subtractAt(vector, ofRest, row, sums.lanes(0));
    subtractAt(vector, ofRest, row + 2, sums.lanes(2));
  }
  if (system.symmetric) divide(y, pivots, changetype<Table<f64>>(front.lower + diagonalOffset(pivots, rest)));
}

/** Adds each column of a strip, times four unknowns, to the two lanes that `sums` has for it. */
function addTransposed<T>(strip: usize, count: i32, top: v128, low: v128, sums: Table<f64>): void {
  let at = changetype<usize>(sums);
  for (const end = at + <usize>count * 16; at < end; at += 16, strip += STRIP * sizeof<T>()) {
    v128.store(at, plus(v128.load(at), mulAdd2(twoAt<T>(strip, 0), top, times(twoAt<T>(strip, 2), low))));
  }
}

/** The same for a strip and the next, which halves the traffic to `sums`. */
function addTwoTransposed<T>(strip: usize, count: i32, x: Table<f64>, indices: Table<i32>, sums: Table<f64>): void {
  const top = gathered(x, indices, 0);
  const low = gathered(x, indices, 2);
  const nextTop = gathered(x, indices, 4);
  const nextLow = gathered(x, indices, 6);
  let next = strip + <usize>count * STRIP * sizeof<T>();
  const end = next;
  let at = changetype<usize>(sums);
  do {
    const one = mulAdd2(twoAt<T>(strip, 0), top, times(twoAt<T>(strip, 2), low));
    const other = mulAdd2(twoAt<T>(next, 0), nextTop, times(twoAt<T>(next, 2), nextLow));
    v128.store(at, plus(v128.load(at), plus(one, other)));
    at += 16;
    strip += STRIP * sizeof<T>();
    next += STRIP * sizeof<T>();
  } while (strip !== end);
}

function gathered(x: Table<f64>, indices: Table<i32>, first: i32): v128 {
  return twin(x[indices[first]], x[indices[first + 1]]);
}

function twin(one: f64, other: f64): v128 {
  return f64x2.replace_lane(both(one), 1, other);
}

function backwardFront<T>(desk: Desk, front: Front): void {
  const pivots = front.pivots;
  if (pivots === 0) return;
  const rest = restOf(front);
  // A small front is not read in order, and is over before the processor has learnt to fetch ahead.
  fetchLines(front.upper, min(diagonalOffset(pivots, rest), MOST_FETCHED_BYTES));
  const x = system.backward;
  const sums = desk.sums;
  // The sums start from −y, so that each unknown is minus its sum over the pivot.
  const y = from(system.halfway, front.firstPivot);
  for (let pivot = 0; pivot < padded(pivots); pivot++) {
    sums.setLanes(2 * pivot, twin(-y[pivot], 0));
  }
  const triangle = front.upper + indexBytes(pivots, rest);
  const ofRest = restIndices(front.upper, pivots);
  let strip = triangle + triangleEntries(padded(pivots)) * sizeof<T>();
  let row = 0;
  for (; row + STRIP < rest; row += 2 * STRIP, strip += <usize>pivots * 2 * STRIP * sizeof<T>()) {
    addTwoTransposed<T>(strip, pivots, x, from(ofRest, row), sums);
  }
  if (row < rest) addTransposed<T>(strip, pivots, gathered(x, ofRest, row), gathered(x, ofRest, row + 2), sums);
  const solved = desk.solved;
  for (let first = padded(pivots) - STRIP; first >= 0; first -= STRIP) {
    strip = triangle + triangleEntries(first) * sizeof<T>();
    const tile = strip + <usize>first * STRIP * sizeof<T>();
    const own = from(sums, 2 * first);
    const x3 = -sumOfBoth(own.lanes(6)) * entry<T>(tile, 3, 3);
    const x2 = -(sumOfBoth(own.lanes(4)) + entry<T>(tile, 3, 2) * x3) * entry<T>(tile, 2, 2);
    const known1 = entry<T>(tile, 3, 1) * x3 + entry<T>(tile, 2, 1) * x2;
    const x1 = -(sumOfBoth(own.lanes(2)) + known1) * entry<T>(tile, 1, 1);
    const known0 = entry<T>(tile, 3, 0) * x3 + entry<T>(tile, 2, 0) * x2 + entry<T>(tile, 1, 0) * x1;
    const x0 = -(sumOfBoth(own.lanes(0)) + known0) * entry<T>(tile, 0, 0);
    solved.setLanes(first, twin(x0, x1));
    solved.setLanes(first + 2, twin(x2, x3));
    addTransposed<T>(strip, first, twin(x0, x1), twin(x2, x3), sums);
  }
  const unknowns = pivotIndices(front.upper);
  for (let pivot = 0; pivot < pivots; pivot++) x[unknowns[pivot]] = solved[pivot];
}

function forward(front: Front): void {
  if (system.wide) forwardFront<f64>(ownDesk(), front);
  else forwardFront<f32>(ownDesk(), front);
}

function backward(front: Front): void {
  if (system.wide) backwardFront<f64>(ownDesk(), front);
  else backwardFront<f32>(ownDesk(), front);
}

/** A solve is these five calls in turn. Those over branches are tasks. */
export function startSolve(): void {
  for (let unknown = 0; unknown < system.size; unknown++) {
    system.forward[system.rankOf[unknown]] = system.vector[unknown] * system.rowScales[unknown];
  }
  for (let slot = system.size; slot < system.slotCount; slot++) system.forward[slot] = 0;
  memory.fill(changetype<usize>(system.backward), 0, <usize>system.size * sizeof<f64>());
}

export function forwardBranches(first: i32, end: i32, _argument: i32): void {
  for (let branch = first; branch < end; branch++) {
    const last = system.branches[branch].last;
    for (let index = system.branches[branch].first; index <= last; index++) forward(system.fronts[index]);
  }
}

/** Adds up the branches' slots, solves the trunk both ways, and gives the slots their unknowns. */
export function solveTrunk(): void {
  for (let index = 0; index < system.frontCount; index++) {
    const front = system.fronts[index];
    if (front.branch < 0) {
      forward(front);
      continue;
    }
    const branch = system.branches[front.branch];
    index = branch.last;
    const root = system.fronts[index];
    for (let row = 0; row < root.later; row++) {
      system.forward[root.ranks[root.own + row]] += system.forward[branch.firstSlot + row];
    }
  }
  for (let index = system.frontCount - 1; index >= 0; index--) {
    const front = system.fronts[index];
    if (front.branch < 0) {
      backward(front);
      continue;
    }
    const branch = system.branches[front.branch];
    for (let row = 0; row < front.later; row++) {
      system.backward[branch.firstSlot + row] = system.backward[front.ranks[front.own + row]];
    }
    index = branch.first;
  }
}

export function backwardBranches(first: i32, end: i32, _argument: i32): void {
  for (let branch = end - 1; branch >= first; branch--) {
    const stop = system.branches[branch].first;
    for (let index = system.branches[branch].last; index >= stop; index--) backward(system.fronts[index]);
  }
}

export function finishSolve(): void {
  for (let unknown = 0; unknown < system.size; unknown++) {
    system.vector[unknown] = system.backward[system.rankOf[unknown]] * system.columnScales[unknown];
  }
}
