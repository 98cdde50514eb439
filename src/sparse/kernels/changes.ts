// Where only the entries between some unknowns change, most fronts stay as they are. Those that own such an unknown are
// factorised again, with their ancestors, from the Schur complements that the others have kept.
import { system } from "./state";

const MOST_SWEEPS = 12;
/** The sweeps end when no sum is off by more than this factor. */
const BALANCE: f64 = 3;

/** Marks the fronts, and remembers the scales, before a whole factorisation. */
export function planChanges(): void {
  for (let index = 0; index < system.frontCount; index++) system.fronts[index].changes = false;
  for (let index = 0; index < system.frontCount; index++) {
    const front = system.fronts[index];
    for (let own = 0; own < front.own; own++)
      if (system.changing[system.unknownAt[front.ranks[own]]]) front.changes = true;
    if (front.changes && front.parent >= 0) system.fronts[front.parent].changes = true;
  }
  for (let unknown = 0; unknown < system.size; unknown++) {
    system.firstScales[2 * unknown] = system.rowScales[unknown];
    system.firstScales[2 * unknown + 1] = system.columnScales[unknown];
  }
}

/** Whether it touches only unknowns that change, so that no front that stays has it. */
function isEnclosed(unknown: i32): bool {
  if (!system.changing[unknown]) return false;
  for (let at = system.rowStarts[unknown]; at < system.rowStarts[unknown + 1]; at++)
    if (!system.changing[system.columns[at]]) return false;
  return true;
}

/** Brings the sums of an unknown's row and column halfway to 1. Returns how far off they were, as a factor. */
function balance(unknown: i32): f64 {
  let ofRow: f64 = 0;
  let ofColumn: f64 = 0;
  for (let at = system.rowStarts[unknown]; at < system.rowStarts[unknown + 1]; at++) {
    const other = system.columns[at];
    ofRow += abs(system.values[at]) * system.columnScales[other];
    if (!system.symmetric) ofColumn += abs(system.values[system.mirrors[at]]) * system.rowScales[other];
  }
  ofRow *= system.rowScales[unknown];
  ofColumn = system.symmetric ? ofRow : ofColumn * system.columnScales[unknown];
  if (!(ofRow > 0 && ofColumn > 0)) return Infinity;
  system.rowScales[unknown] /= sqrt(ofRow);
  system.columnScales[unknown] /= sqrt(ofColumn);
  return max(max(ofRow, 1 / ofRow), max(ofColumn, 1 / ofColumn));
}

/** Scales the enclosed unknowns for their new entries. Returns false if some of those are not finite, or all nought. */
export function rescaleChanges(): bool {
  for (let unknown = 0; unknown < system.size; unknown++) {
    system.rowScales[unknown] = system.firstScales[2 * unknown];
    system.columnScales[unknown] = system.firstScales[2 * unknown + 1];
  }
  for (let sweep = 0, worst: f64 = Infinity; sweep < MOST_SWEEPS && worst > BALANCE; sweep++) {
    worst = 1;
    for (let unknown = 0; unknown < system.size; unknown++)
      if (isEnclosed(unknown)) worst = max(worst, balance(unknown));
    if (!isFinite(worst)) return false;
  }
  return true;
}
