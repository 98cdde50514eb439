// Gauss's elimination in a dense front, four pivots at a time. The diagonal needs no exchanges, and is stored inverted.
import { Table } from "../../../compute/kernels/table";
import { both, minus, mulAdd2, plus, times } from "../../../compute/kernels/twins";

export const PANEL = 4;

export function rowAt(matrix: Table<f64>, stride: i32, row: i32): Table<f64> {
  return changetype<Table<f64>>(changetype<usize>(matrix) + <usize>(row * stride) * sizeof<f64>());
}

/** Turns a row's entries under the panel's first `count` pivots into multipliers. */
function findMultipliers(matrix: Table<f64>, size: i32, first: i32, count: i32, row: Table<f64>): void {
  for (let pivot = first; pivot < first + count; pivot++) {
    const source = rowAt(matrix, size, pivot);
    const multiplier = row[pivot] * source[pivot];
    row[pivot] = multiplier;
    for (let column = pivot + 1; column < first + PANEL; column++) row[column] -= multiplier * source[column];
  }
}

function eliminateWithinPanel(matrix: Table<f64>, size: i32, first: i32): void {
  for (let nth = 0; nth < PANEL; nth++) {
    const row = rowAt(matrix, size, first + nth);
    findMultipliers(matrix, size, first, nth, row);
    row[first + nth] = 1 / row[first + nth];
    for (let pivot = first; pivot < first + nth; pivot++) {
      const source = rowAt(matrix, size, pivot);
      const multiplier = both(row[pivot]);
      for (let column = first + PANEL; column < size; column += 2)
        row.setLanes(column, minus(row.lanes(column), times(multiplier, source.lanes(column))));
    }
  }
}

function updateTwoRows(matrix: Table<f64>, size: i32, first: i32, top: Table<f64>, low: Table<f64>): void {
  const source0 = rowAt(matrix, size, first);
  const source1 = rowAt(matrix, size, first + 1);
  const source2 = rowAt(matrix, size, first + 2);
  const source3 = rowAt(matrix, size, first + 3);
  const top0 = both(top[first]);
  const top1 = both(top[first + 1]);
  const top2 = both(top[first + 2]);
  const top3 = both(top[first + 3]);
  const low0 = both(low[first]);
  const low1 = both(low[first + 1]);
  const low2 = both(low[first + 2]);
  const low3 = both(low[first + 3]);
  for (let column = first + PANEL; column < size; column += 2) {
    const known0 = source0.lanes(column);
    const known1 = source1.lanes(column);
    const known2 = source2.lanes(column);
    const known3 = source3.lanes(column);
    const ofTop = plus(mulAdd2(top0, known0, times(top1, known1)), mulAdd2(top2, known2, times(top3, known3)));
    const ofLow = plus(mulAdd2(low0, known0, times(low1, known1)), mulAdd2(low2, known2, times(low3, known3)));
    top.setLanes(column, minus(top.lanes(column), ofTop));
    low.setLanes(column, minus(low.lanes(column), ofLow));
  }
}

/** `pivots` is a multiple of the panel, and `size` is even. */
export function eliminate(matrix: Table<f64>, size: i32, pivots: i32): void {
  for (let first = 0; first < pivots; first += PANEL) {
    eliminateWithinPanel(matrix, size, first);
    for (let row = first + PANEL; row < size; row += 2) {
      const top = rowAt(matrix, size, row);
      const low = rowAt(matrix, size, row + 1);
      findMultipliers(matrix, size, first, PANEL, top);
      findMultipliers(matrix, size, first, PANEL, low);
      updateTwoRows(matrix, size, first, top, low);
    }
  }
}
