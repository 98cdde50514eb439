import { Table } from "../../../compute/kernels/table";
import { Front, system } from "../state";
import { allocateShared, Desk } from "./desk";
import { diagonalOffset, factorBytes, factorEntries, indexBytes, padded, pivotIndices, restIndices } from "./layout";

/** The padding names some pivot's index, to which the solves then add nothing. */
function storeIndices(desk: Desk, factor: usize, ranks: Table<i32>, order: Table<i32>): void {
  const pivots = desk.pivots;
  const ofPivots = pivotIndices(factor);
  const ofRest = restIndices(factor, pivots);
  for (let pivot = 0; pivot < padded(pivots); pivot++) ofPivots[pivot] = ranks[order[pivot]];
  for (let row = 0; row < desk.rest; row++) ofRest[row] = ranks[pivots + row];
  for (let row = desk.rest; row < padded(desk.rest); row++) ofRest[row] = ranks[0];
}

function storeEntries(desk: Desk, factor: usize, source: usize): void {
  let target = factor + indexBytes(desk.pivots, desk.rest);
  const bytes = factorEntries(desk.pivots, desk.rest) * sizeof<f64>();
  if (system.wide) {
    memory.copy(target, source, bytes);
    return;
  }
  for (const end = source + bytes; source < end; source += 32, target += 16) {
    const top = f32x4.demote_f64x2_zero(v128.load(source));
    const low = f32x4.demote_f64x2_zero(v128.load(source, 16));
    v128.store(target, v128.shuffle<f64>(top, low, 0, 2));
  }
}

/** Sends what a branch adds to the equations beyond it to the branch's own slots. */
function redirectToSlots(desk: Desk, front: Front): void {
  const root = system.fronts[system.branches[front.branch].last];
  const beyond = root.ranks[0] + root.own;
  const rows = restIndices(front.lower, front.pivots);
  for (let row = desk.rest - 1; row >= 0 && rows[row] >= beyond; row--) rows[row] = desk.slots[rows[row]];
}

/** Returns false if the heap is full. */
export function storeFactors(desk: Desk, front: Front): bool {
  const bytes = factorBytes(desk.pivots, desk.rest);
  const fits = bytes <= factorBytes(front.own, front.later);
  front.lower = fits ? front.plannedLower : allocateShared(<f64>bytes, true);
  if (system.symmetric) front.upper = front.lower;
  else front.upper = fits ? front.plannedUpper : allocateShared(<f64>bytes, true);
  if (front.lower === 0 || front.upper === 0) return false;

  storeIndices(desk, front.lower, desk.rows, desk.rowOrder);
  storeEntries(desk, front.lower, desk.lower);
  if (front.branch >= 0) redirectToSlots(desk, front);
  if (system.symmetric) {
    const diagonal = front.lower + diagonalOffset(desk.pivots, desk.rest);
    memory.copy(diagonal, changetype<usize>(desk.inverseDiagonal), 2 * <usize>desk.pivots * sizeof<f64>());
  } else {
    storeIndices(desk, front.upper, desk.columns, desk.columnOrder);
    storeEntries(desk, front.upper, desk.upper);
  }
  return true;
}
