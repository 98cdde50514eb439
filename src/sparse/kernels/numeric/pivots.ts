// Factorises the block of a front's pivots in place, with interchanges inside it. The matrix is equilibrated, so
// sizes are absolute. Whether a pivot is also safe for the rows below the block is seen afterwards, in panels.ts.
import { Table } from "../../../compute/kernels/table";
import { both, minus, times } from "../../../compute/kernels/twins";
import { from, swap } from "../state";
import { Desk } from "./desk";
import { padded } from "./layout";

/** The diagonal is the pivot if it is at least this share of its column's greatest entry. */
const DIAGONAL_SHARE: f64 = 0.1;
/** A column with nothing greater waits until the others are done, which often fills it. */
const WEAK: f64 = 1e-3;
/** Stands in for a smaller pivot: a change within rounding, after which the solves reveal the null space. */
const LEAST_PIVOT: f64 = 1e-17;

function columnOf(desk: Desk, column: i32): Table<f64> {
  return from(desk.square, column * padded(desk.pivots));
}

/** The greatest size in a column, from a row on. */
function greatestOf(column: Table<f64>, first: i32, end: i32): f64 {
  let greatest = both(0);
  for (let row = first; row < end; row++) greatest = f64x2.pmax(greatest, both(abs(column[row])));
  return f64x2.extract_lane(greatest, 0);
}

function rowOfSize(column: Table<f64>, first: i32, size: f64): i32 {
  let row = first;
  while (abs(column[row]) !== size) row++;
  return row;
}

/** target −= factor × source, from a row on. It may run one row over, into the padding. */
function subtractMultiple(target: Table<f64>, source: Table<f64>, factor: f64, first: i32, end: i32): void {
  const factors = both(factor);
  if (first & 1) target[first] -= factor * source[first];
  for (let row = (first + 1) & ~1; row < end; row += 2) {
    target.setLanes(row, minus(target.lanes(row), times(factors, source.lanes(row))));
  }
}

function scale(column: Table<f64>, factor: f64, first: i32, end: i32): void {
  for (let row = first; row < end; row++) column[row] *= factor;
}

function swapRows(desk: Desk, one: i32, other: i32): void {
  for (let column = 0; column < desk.pivots; column++) swap(columnOf(desk, column), one, other);
  swap(desk.rowOrder, one, other);
}

function swapColumns(desk: Desk, one: i32, other: i32): void {
  const height = padded(desk.pivots);
  for (let row = 0; row < desk.pivots; row++) swap(desk.square, one * height + row, other * height + row);
  swap(desk.columnOrder, one, other);
}

function startOrders(desk: Desk): void {
  for (let place = 0; place < desk.pivots; place++) {
    desk.rowOrder[place] = place;
    desk.columnOrder[place] = place;
  }
  desk.strongPivots = desk.pivots;
}

function reciprocalOf(pivot: f64): f64 {
  return 1 / (abs(pivot) < LEAST_PIVOT ? LEAST_PIVOT : pivot);
}

/** P A Q = L U, with the reciprocals of U's diagonal. Returns the size of the weakest pivot. */
export function factorUnsymmetric(desk: Desk): f64 {
  const count = desk.pivots;
  let weakest = Infinity;
  startOrders(desk);
  for (let step = 0; step < count; ) {
    const column = columnOf(desk, step);
    const greatest = greatestOf(column, step, count);
    if (greatest < WEAK && step < desk.strongPivots) {
      swapColumns(desk, step, --desk.strongPivots);
      swapRows(desk, step, desk.strongPivots);
      continue;
    }
    if (abs(column[step]) < DIAGONAL_SHARE * greatest) swapRows(desk, step, rowOfSize(column, step, greatest));
    weakest = min(weakest, abs(column[step]));
    column[step] = reciprocalOf(column[step]);
    scale(column, column[step], step + 1, count);
    for (let next = step + 1; next < count; next++) {
      const target = columnOf(desk, next);
      subtractMultiple(target, column, target[step], step + 1, count);
    }
    step++;
  }
  return weakest;
}

/** Interchanges two unknowns of a lower triangle, `one` not after `other`. */
function swapSymmetric(desk: Desk, one: i32, other: i32): void {
  const square = desk.square;
  const height = padded(desk.pivots);
  for (let column = 0; column < one; column++) swap(square, column * height + one, column * height + other);
  for (let between = one + 1; between < other; between++)
    swap(square, one * height + between, between * height + other);
  for (let row = other + 1; row < desk.pivots; row++) swap(square, one * height + row, other * height + row);
  swap(square, one * height + one, other * height + other);
  swap(desk.rowOrder, one, other);
  swap(desk.columnOrder, one, other);
}

/** Brings the next pivot into place by the rule of Bunch and Kaufman (1977). Returns whether it is 2 × 2. */
function chooseSymmetric(desk: Desk, step: i32, greatest: f64): bool {
  const diagonal = abs(columnOf(desk, step)[step]);
  if (!(diagonal < DIAGONAL_SHARE * greatest) || greatest < LEAST_PIVOT) return false;
  const rival = rowOfSize(columnOf(desk, step), step + 1, greatest);
  let rivalGreatest = greatestOf(columnOf(desk, rival), rival + 1, desk.pivots);
  for (let column = step; column < rival; column++)
    rivalGreatest = max(rivalGreatest, abs(columnOf(desk, column)[rival]));
  if (diagonal * rivalGreatest >= DIAGONAL_SHARE * greatest * greatest) return false;
  const isPair = abs(columnOf(desk, rival)[rival]) < DIAGONAL_SHARE * rivalGreatest;
  swapSymmetric(desk, isPair ? step + 1 : step, rival);
  return isPair;
}

/** These two return the size of the pivot. */
function eliminateSingle(desk: Desk, step: i32): f64 {
  const column = columnOf(desk, step);
  const inverse = reciprocalOf(column[step]);
  for (let next = step + 1; next < desk.pivots; next++) {
    const factor = column[next] * inverse;
    subtractMultiple(columnOf(desk, next), column, factor, next, desk.pivots);
    column[next] = factor;
  }
  desk.inverseDiagonal[2 * step] = inverse;
  desk.inverseDiagonal[2 * step + 1] = 0;
  return abs(column[step]);
}

function eliminatePair(desk: Desk, step: i32): f64 {
  const first = columnOf(desk, step);
  const second = columnOf(desk, step + 1);
  const tie = first[step + 1];
  const determinant = first[step] * second[step + 1] - tie * tie;
  const inverse = from(desk.inverseDiagonal, 2 * step);
  inverse[0] = second[step + 1] / determinant;
  inverse[1] = -tie / determinant;
  inverse[2] = first[step] / determinant;
  inverse[3] = 0;
  for (let next = step + 2; next < desk.pivots; next++) {
    const ofFirst = first[next] * inverse[0] + second[next] * inverse[1];
    const ofSecond = first[next] * inverse[1] + second[next] * inverse[2];
    subtractMultiple(columnOf(desk, next), first, ofFirst, next, desk.pivots);
    subtractMultiple(columnOf(desk, next), second, ofSecond, next, desk.pivots);
    first[next] = ofFirst;
    second[next] = ofSecond;
  }
  first[step + 1] = 0;
  return abs(determinant) / max(abs(tie), abs(second[step + 1]));
}

/** P A Pᵀ = L D Lᵀ, from the lower triangle. Returns the size of the weakest pivot. */
export function factorSymmetric(desk: Desk): f64 {
  let weakest = Infinity;
  startOrders(desk);
  for (let step = 0; step < desk.pivots; ) {
    const column = columnOf(desk, step);
    const greatest = greatestOf(column, step + 1, desk.pivots);
    if (max(greatest, abs(column[step])) < WEAK && step < desk.strongPivots) {
      swapSymmetric(desk, step, --desk.strongPivots);
      continue;
    }
    const isPair = chooseSymmetric(desk, step, greatest);
    weakest = min(weakest, isPair ? eliminatePair(desk, step) : eliminateSingle(desk, step));
    step += isPair ? 2 : 1;
  }
  return weakest;
}
