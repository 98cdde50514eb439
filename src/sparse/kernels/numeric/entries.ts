// Adds the matrix's own entries, scaled, into a front.
import { Table } from "../../../compute/kernels/table";
import { fetchLines } from "../prefetch";
import { from, system } from "../state";
import { Desk } from "./desk";
import { padded } from "./layout";

/** Adds one entry, if it belongs to the part that is being assembled: the Schur complement, or all else. */
function addEntry(desk: Desk, row: i32, column: i32, value: f64, toRemainder: bool): void {
  const pivots = desk.pivots;
  const height = padded(desk.rest);
  if (toRemainder) {
    const remainder = changetype<Table<f64>>(desk.front.remainder);
    if (min(row, column) >= pivots) remainder[(column - pivots) * height + row - pivots] += value;
  } else if (column >= pivots) {
    if (row < pivots && !system.symmetric) desk.beside[row * height + column - pivots] += value;
  } else if (row >= pivots) desk.below[column * height + row - pivots] += value;
  else desk.square[column * padded(pivots) + row] += value;
}

/**
 * Lists where in a row the front's own columns lie, and where the later ones; earlier fronts have taken the others.
 * It has no branch, since none could be foreseen, and serves all the rows of a node.
 */
function sortColumns(desk: Desk, unknown: i32): void {
  const rankOf = system.rankOf;
  const columns = system.columns;
  const ownOffsets = desk.ownOffsets;
  const laterOffsets = desk.laterOffsets;
  const firstOwn = desk.front.ranks[0];
  const firstLater = firstOwn + desk.front.own;
  const start = system.rowStarts[unknown];
  const end = system.rowStarts[unknown + 1];
  let own = 0;
  let later = 0;
  let at = start;
  do {
    const rank = rankOf[columns[at]];
    ownOffsets[own] = at - start;
    laterOffsets[later] = at - start;
    own += i32(rank >= firstOwn) & i32(rank < firstLater);
    later += i32(rank >= firstLater);
  } while (++at < end);
  desk.ownColumns = own;
  desk.laterColumns = later;
}

function fetchRow(unknown: i32): void {
  const start = system.rowStarts[unknown];
  const count = <usize>(system.rowStarts[unknown + 1] - start);
  fetchLines(changetype<usize>(from(system.values, start)), count * sizeof<f64>());
  fetchLines(changetype<usize>(from(system.columns, start)), count * sizeof<i32>());
  if (!system.symmetric) fetchLines(changetype<usize>(from(system.mirrors, start)), count * sizeof<i32>());
}

/** These lie all over the matrix, so they are read in a tight loop of their own. */
function gatherMirrored(desk: Desk, start: i32, mirrored: Table<f64>): void {
  const values = system.values;
  const mirrors = from(system.mirrors, start);
  const offsets = desk.laterOffsets;
  for (let index = 0, count = desk.laterColumns; index < count; index++)
    mirrored[index] = values[mirrors[offsets[index]]];
}

/** Adds the rows of the front's own unknowns, and their columns in the later rows. */
export function addOwnEntries(desk: Desk, toRemainder: bool): void {
  const columns = system.columns;
  const values = system.values;
  const rankOf = system.rankOf;
  const columnScales = system.columnScales;
  const columnPlaces = desk.columnPlaces;
  const first = desk.front.ranks[0];
  const mirrored = desk.sums;
  for (let rank = first; rank < first + desk.front.own; rank++) fetchRow(system.unknownAt[rank]);
  for (let rank = first; rank < first + desk.front.own; rank++) {
    const unknown = system.unknownAt[rank];
    if (rank === first || system.nodeAt[rank] !== system.nodeAt[rank - 1]) sortColumns(desk, unknown);
    const start = system.rowStarts[unknown];
    const row = desk.rowPlaces[rank];
    const column = columnPlaces[rank];
    const rowScale = system.rowScales[unknown];
    if (!system.symmetric) gatherMirrored(desk, start, mirrored);
    for (let index = 0, count = desk.ownColumns; index < count; index++) {
      const at = start + desk.ownOffsets[index];
      const other = columns[at];
      addEntry(desk, row, columnPlaces[rankOf[other]], values[at] * rowScale * columnScales[other], toRemainder);
    }
    for (let index = 0, count = desk.laterColumns; index < count; index++) {
      const at = start + desk.laterOffsets[index];
      const other = columns[at];
      // A later unknown has one place, as a row and as a column.
      const place = columnPlaces[rankOf[other]];
      let value = values[at] * rowScale * columnScales[other];
      if (!system.symmetric) {
        addEntry(desk, row, place, value, toRemainder);
        value = mirrored[index] * system.rowScales[other] * columnScales[unknown];
      }
      addEntry(desk, place, column, value, toRemainder);
    }
  }
}
