// How a front's share of L, or of Uᵀ, is stored:
//   the indices of the pivots, and of the rest · the pivots' triangle · the rest's panel · D⁻¹, if symmetric.
// Rows come in strips of four, and a strip lies column by column. The triangle's strips end with their diagonal tile,
// whose diagonal holds reciprocals. Both sets of rows are padded to whole strips.
import { Table } from "../../../compute/kernels/table";
import { Front, system } from "../state";

export const STRIP = 4;
/** One column of a strip of f64. */
export const STRIP_BYTES: usize = 32;

export function padded(count: i32): i32 {
  return (count + STRIP - 1) & -STRIP;
}

/** The entries of a triangle's strips before this row. */
export function triangleEntries(row: i32): usize {
  return (<usize>row * <usize>(row + STRIP)) >> 1;
}

export function factorEntries(pivots: i32, rest: i32): usize {
  return triangleEntries(padded(pivots)) + <usize>padded(rest) * <usize>pivots;
}

export function indexBytes(pivots: i32, rest: i32): usize {
  return <usize>(padded(pivots) + padded(rest)) * sizeof<i32>();
}

/** Where D⁻¹ starts. For each pivot it holds the diagonal entry, and the one that ties it to the next pivot. */
export function diagonalOffset(pivots: i32, rest: i32): usize {
  return indexBytes(pivots, rest) + factorEntries(pivots, rest) * (system.wide ? sizeof<f64>() : sizeof<f32>());
}

export function factorBytes(pivots: i32, rest: i32): usize {
  return diagonalOffset(pivots, rest) + (system.symmetric ? 2 * <usize>pivots * sizeof<f64>() : 0);
}

export function restOf(front: Front): i32 {
  return front.delayed + front.later;
}

export function pivotIndices(factor: usize): Table<i32> {
  return changetype<Table<i32>>(factor);
}

export function restIndices(factor: usize, pivots: i32): Table<i32> {
  return changetype<Table<i32>>(factor + <usize>padded(pivots) * sizeof<i32>());
}

/** The bytes from one column of a Schur complement to the next. */
export function remainderStride(rest: i32): usize {
  return <usize>padded(rest) * sizeof<f64>();
}
