// Adds the children's Schur complements into a front.
import { Table } from "../../../compute/kernels/table";
import { Front, from, system } from "../state";
import { Desk, Handover, Link } from "./desk";
import { addOwnEntries } from "./entries";
import { padded, remainderStride, restIndices, restOf } from "./layout";

const DOUBLE: usize = 8;

/** Links a child's rows or columns to their places, and sorts them. Returns whether they were in order. */
function link(links: Table<Link>, child: Front, factor: usize, places: Table<i32>): bool {
  const delayed = restIndices(factor, child.pivots);
  const later = from(child.ranks, child.own - child.delayed);
  let ordered = true;
  for (let source = 0, count = restOf(child); source < count; source++) {
    const place = places[source < child.delayed ? delayed[source] : later[source]];
    let at = source;
    for (; at > 0 && links[at - 1].place > place; at--) {
      links[at].source = links[at - 1].source;
      links[at].place = links[at - 1].place;
      ordered = false;
    }
    links[at].source = source;
    links[at].place = place;
  }
  return ordered;
}

/** The number of links to places before this one. */
function linksBefore(links: Table<Link>, count: i32, place: i32): i32 {
  let low = 0;
  for (let high = count; low < high; ) {
    const middle = (low + high) >> 1;
    const before = links[middle].place < place;
    low = select<i32>(middle + 1, low, before);
    high = select<i32>(high, middle, before);
  }
  return low;
}

/** A symmetric block has its lower triangle alone, which is enough while the parent keeps its order. */
function fillUpperTriangle(handover: Handover): void {
  const block = changetype<Table<f64>>(handover.block);
  const height = padded(handover.count);
  for (let column = 1; column < handover.count; column++) {
    for (let row = 0; row < column; row++) block[column * height + row] = block[row * height + column];
  }
}

/** Gives the front's rows and columns their places, and links the children's to them. */
export function placeAndLink(desk: Desk): void {
  for (let place = 0, count = desk.pivots + desk.rest; place < count; place++) {
    desk.rowPlaces[desk.rows[place]] = place;
    desk.columnPlaces[desk.columns[place]] = place;
  }
  for (let index = desk.front.firstChild, turn = 0; index >= 0; index = system.fronts[index].nextSibling) {
    const child = system.fronts[index];
    const handover = desk.handovers[turn++];
    const ordered = link(handover.rows, child, child.lower, desk.rowPlaces);
    if (!system.symmetric) link(handover.columns, child, child.upper, desk.columnPlaces);
    else if (!ordered) fillUpperTriangle(handover);
    handover.pivotRows = linksBefore(handover.rows, handover.count, desk.pivots);
    handover.pivotColumns = linksBefore(handover.columns, handover.count, desk.pivots);
  }
}

function addTo(target: usize, source: usize): void {
  store<f64>(target, load<f64>(target) + load<f64>(source));
}

/**
 * Adds the child's entries in some linked rows and columns, each to `origin` plus its places times the steps [bytes].
 * Of a `triangle`, little more than the lower half is added.
 */
function addBlock(
  handover: Handover,
  firstRow: i32,
  endRow: i32,
  firstColumn: i32,
  endColumn: i32,
  origin: usize,
  rowStep: usize,
  columnStep: usize,
  triangle: bool,
): void {
  if (firstRow >= endRow) return;
  const columns = handover.columns;
  const stride = handover.stride;
  const end = changetype<usize>(handover.rows[endRow]);
  let column = firstColumn;
  for (; column + 3 < endColumn; column += 4) {
    const source0 = handover.block + <usize>columns[column].source * stride;
    const source1 = handover.block + <usize>columns[column + 1].source * stride;
    const source2 = handover.block + <usize>columns[column + 2].source * stride;
    const source3 = handover.block + <usize>columns[column + 3].source * stride;
    const target0 = origin + <usize>columns[column].place * columnStep;
    const target1 = origin + <usize>columns[column + 1].place * columnStep;
    const target2 = origin + <usize>columns[column + 2].place * columnStep;
    const target3 = origin + <usize>columns[column + 3].place * columnStep;
    let row = changetype<usize>(handover.rows[triangle ? column : firstRow]);
    do {
      const source = <usize>changetype<Link>(row).source * DOUBLE;
      const target = <usize>changetype<Link>(row).place * rowStep;
      addTo(target0 + target, source0 + source);
      addTo(target1 + target, source1 + source);
      addTo(target2 + target, source2 + source);
      addTo(target3 + target, source3 + source);
      row += offsetof<Link>();
    } while (row < end);
  }
  for (; column < endColumn; column++) {
    const source = handover.block + <usize>columns[column].source * stride;
    const target = origin + <usize>columns[column].place * columnStep;
    let row = changetype<usize>(handover.rows[triangle ? column : firstRow]);
    do {
      const link = changetype<Link>(row);
      addTo(target + <usize>link.place * rowStep, source + <usize>link.source * DOUBLE);
      row += offsetof<Link>();
    } while (row < end);
  }
}

/** Assembles all but the Schur complement. */
export function assemblePanels(desk: Desk): void {
  const pivots = <usize>desk.pivots;
  const squareStride = <usize>padded(desk.pivots) * DOUBLE;
  const stride = remainderStride(desk.rest);
  const square = changetype<usize>(desk.square);
  const below = changetype<usize>(desk.below);
  const beside = changetype<usize>(desk.beside);
  memory.fill(square, 0, (system.symmetric ? below : beside) + pivots * stride - square);
  addOwnEntries(desk, false);
  const skipped = pivots * DOUBLE;
  for (let turn = 0; turn < desk.childCount; turn++) {
    const child = desk.handovers[turn];
    const rows = child.pivotRows;
    const columns = child.pivotColumns;
    addBlock(child, 0, rows, 0, columns, square, DOUBLE, squareStride, system.symmetric);
    addBlock(child, rows, child.count, 0, columns, below - skipped, DOUBLE, stride, false);
    if (!system.symmetric) addBlock(child, 0, rows, columns, child.count, beside - skipped, stride, DOUBLE, false);
  }
}

/** Adds the children's shares of some columns of the Schur complement. */
export function assembleRemainder(desk: Desk, firstColumn: i32, endColumn: i32): void {
  const stride = remainderStride(desk.rest);
  const origin = desk.front.remainder - <usize>desk.pivots * (stride + DOUBLE);
  for (let turn = 0; turn < desk.childCount; turn++) {
    const child = desk.handovers[turn];
    const first = linksBefore(child.columns, child.count, desk.pivots + firstColumn);
    const end = linksBefore(child.columns, child.count, desk.pivots + endColumn);
    addBlock(child, child.pivotRows, child.count, first, end, origin, DOUBLE, stride, system.symmetric);
  }
}
