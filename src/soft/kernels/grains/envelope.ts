// Cholesky's method on a matrix of 2 × 2 blocks, each of whose rows is stored from its first entry to the diagonal.
// A block is its two rows. The factor's diagonal blocks are stored as their inverses.
import { Table } from "../../../compute/kernels/table";
import { both, lower, minus, mulAdd2, sumOfBoth, upper } from "../../../compute/kernels/twins";
import { along, at, dot, put, scaled, vector } from "../plane";
import { Body } from "../world";

export const BLOCK_BYTES = 32;
const SECOND_ROW = 16;
/** A pivot below this share of the diagonal entry that it began as is only rounding. */
const LEAST_PIVOT: f64 = 1e-15;

export function blockAt(body: Body, row: i32, column: i32): usize {
  return body.factor + <usize>(body.ordering.starts[row] + column - body.ordering.firsts[row]) * BLOCK_BYTES;
}

export function topOf(block: usize): v128 {
  return v128.load(block);
}

export function bottomOf(block: usize): v128 {
  return v128.load(block, SECOND_ROW);
}

export function setBlock(block: usize, top: v128, bottom: v128): void {
  v128.store(block, top);
  v128.store(block, bottom, SECOND_ROW);
}

function product(block: usize, value: v128): v128 {
  return vector(dot(topOf(block), value), dot(bottomOf(block), value));
}

/** A(row, column) −= Σ L(row, k) L(column, k)ᵀ, over the k from `first` up to `end`. */
export function reduceBlock(body: Body, row: i32, column: i32, first: i32, end: i32): void {
  const start = max(first, max(body.ordering.firsts[row], body.ordering.firsts[column]));
  let topTop = both(0);
  let topBottom = both(0);
  let bottomTop = both(0);
  let bottomBottom = both(0);
  let one = blockAt(body, row, start);
  let other = blockAt(body, column, start);
  for (let k = start; k < end; k++, one += BLOCK_BYTES, other += BLOCK_BYTES) {
    topTop = mulAdd2(topOf(one), topOf(other), topTop);
    topBottom = mulAdd2(topOf(one), bottomOf(other), topBottom);
    bottomTop = mulAdd2(bottomOf(one), topOf(other), bottomTop);
    bottomBottom = mulAdd2(bottomOf(one), bottomOf(other), bottomBottom);
  }
  const block = blockAt(body, row, column);
  const top = minus(topOf(block), vector(sumOfBoth(topTop), sumOfBoth(topBottom)));
  setBlock(block, top, minus(bottomOf(block), vector(sumOfBoth(bottomTop), sumOfBoth(bottomBottom))));
}

/** Turns a row's blocks in the columns from `first` up to `end` into the factor's. */
export function eliminateColumns(body: Body, row: i32, first: i32, end: i32): void {
  for (let column = max(first, body.ordering.firsts[row]); column < end; column++) {
    reduceBlock(body, row, column, first, column);
    const block = blockAt(body, row, column);
    const inverse = blockAt(body, column, column);
    setBlock(block, product(inverse, topOf(block)), product(inverse, bottomOf(block)));
  }
}

/** Factorises the square between these rows. Returns false if it is not positive definite. */
export function factoriseRows(body: Body, first: i32, end: i32): bool {
  for (let row = first; row < end; row++) {
    const block = blockAt(body, row, row);
    const least = LEAST_PIVOT * abs(lower(topOf(block)) + upper(bottomOf(block)));
    eliminateColumns(body, row, first, row);
    reduceBlock(body, row, row, first, row);
    const pivot = lower(topOf(block));
    const multiplier = lower(bottomOf(block)) / pivot;
    const second = upper(bottomOf(block)) - multiplier * lower(bottomOf(block));
    if (!(pivot > least && second > least)) return false;
    setBlock(block, vector(1 / Math.sqrt(pivot), 0), scaled(vector(-multiplier, 1), 1 / Math.sqrt(second)));
  }
  return true;
}

/** A row's value, less the row's product with the values of the columns from `first` up to `end`. */
export function lessProduct(body: Body, values: Table<f64>, row: i32, first: i32, end: i32): v128 {
  const start = max(first, body.ordering.firsts[row]);
  let top = both(0);
  let bottom = both(0);
  for (let column = start, block = blockAt(body, row, start); column < end; column++, block += BLOCK_BYTES) {
    const value = at(values, column);
    top = mulAdd2(topOf(block), value, top);
    bottom = mulAdd2(bottomOf(block), value, bottom);
  }
  return minus(at(values, row), vector(sumOfBoth(top), sumOfBoth(bottom)));
}

/** Takes a row, times its value, from the values of the columns from `first` up to `end`. */
export function subtractRow(body: Body, values: Table<f64>, row: i32, first: i32, end: i32): void {
  const start = max(first, body.ordering.firsts[row]);
  const ofTop = both(-values[2 * row]);
  const ofBottom = both(-values[2 * row + 1]);
  for (let column = start, block = blockAt(body, row, start); column < end; column++, block += BLOCK_BYTES) {
    put(values, column, mulAdd2(topOf(block), ofTop, mulAdd2(bottomOf(block), ofBottom, at(values, column))));
  }
}

/** Solves L y = b in place, for the square between these rows. */
export function solveForward(body: Body, values: Table<f64>, first: i32, end: i32): void {
  for (let row = first; row < end; row++)
    put(values, row, product(blockAt(body, row, row), lessProduct(body, values, row, first, row)));
}

/** Solves Lᵀ x = y in place. */
export function solveBackward(body: Body, values: Table<f64>, first: i32, end: i32): void {
  for (let row = end - 1; row >= first; row--) {
    const inverse = blockAt(body, row, row);
    put(values, row, along(scaled(topOf(inverse), values[2 * row]), values[2 * row + 1], bottomOf(inverse)));
    subtractRow(body, values, row, first, row);
  }
}
