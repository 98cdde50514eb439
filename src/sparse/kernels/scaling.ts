// Scales rows and columns until their absolute sums are near 1 (Sinkhorn and Knopp 1967). Scaling by greatest entries
// would not do: it leaves the viscous block of a saddle point as small as the units happen to make it.
import { Table } from "../../compute/kernels/table";
import { system, take } from "./state";

const MOST_SWEEPS = 40;
/** The sweeps end when no column's sum is off by more than this factor. */
const BALANCE: f64 = 3;
/** Scales pass to columns without a diagonal for this many sweeps. Along longer paths they would drift without bound. */
const SPREADING_SWEEPS = 2;

/** The size of a row's diagonal entry; 0 if it stands alone, since a row that just fixes a value has no units. */
function coupledDiagonal(row: i32): f64 {
  const columns = system.columns;
  const values = system.values;
  const first = system.rowStarts[row];
  let diagonal = first;
  while (columns[diagonal] !== row) diagonal++;
  for (let at = first; at < system.rowStarts[row + 1]; at++) {
    if (at !== diagonal && values[at] !== 0) return abs(values[diagonal]);
  }
  return 0;
}

/** Starts from column scales that follow any change of units exactly, or 0 for none yet. Returns their reference. */
function startFromDiagonal(): f64 {
  let reference: f64 = 0;
  let started = 0;
  for (let row = 0; row < system.size; row++) {
    const diagonal = coupledDiagonal(row);
    if (reference === 0) reference = diagonal;
    system.columnScales[row] = diagonal > 0 ? sqrt(reference / diagonal) : 0;
    started += i32(diagonal > 0);
  }
  // A few stray entries on the diagonal say nothing about units.
  if (4 * started < system.size) for (let row = 0; row < system.size; row++) system.columnScales[row] = 1;
  return reference > 0 ? reference : 1;
}

/** Scales each row to a sum of 1, and sums the columns. Returns a row that is not finite, or −1. */
function balanceRows(sums: Table<f64>): i32 {
  const columns = system.columns;
  const values = system.values;
  const columnScales = system.columnScales;
  memory.fill(changetype<usize>(sums), 0, <usize>system.size * sizeof<f64>());
  for (let row = 0; row < system.size; row++) {
    const first = system.rowStarts[row];
    const end = system.rowStarts[row + 1];
    let sum: f64 = 0;
    let at = first;
    do sum += abs(values[at]) * columnScales[columns[at]];
    while (++at < end);
    if (!isFinite(sum)) return row;
    const scale = sum > 0 ? 1 / sum : 0;
    system.rowScales[row] = scale;
    at = first;
    do sums[columns[at]] += abs(values[at]) * scale;
    while (++at < end);
  }
  return -1;
}

/** Returns whether the columns were balanced already. Those that no scaled row reaches start from 1. */
function balanceColumns(sums: Table<f64>, maySpread: bool): bool {
  const scales = system.columnScales;
  let balanced = true;
  let spreading = false;
  for (let column = 0; column < system.size; column++) {
    if (sums[column] === 0) continue;
    const sum = sums[column] * scales[column];
    if (sum === 0) spreading = true;
    if (sum > BALANCE || sum * BALANCE < 1) balanced = false;
    scales[column] = 1 / sums[column];
  }
  if (spreading && maySpread) return false;
  for (let column = 0; column < system.size; column++) {
    if (scales[column] !== 0) continue;
    scales[column] = 1;
    balanced = false;
  }
  return balanced;
}

/** Sets the scales. Returns a row that holds a number that is not finite, or −1. */
export function equilibrate(): i32 {
  const top = system.top;
  const sums = take<f64>(system.size);
  system.top = top;
  const reference = startFromDiagonal();
  for (let sweep = 0; sweep < MOST_SWEEPS; sweep++) {
    const faulty = balanceRows(sums);
    if (faulty >= 0) return faulty;
    if (balanceColumns(sums, sweep + 1 < SPREADING_SWEEPS)) break;
  }
  for (let index = 0; index < system.size; index++) {
    const row = system.rowScales[index] > 0 ? system.rowScales[index] : 1 / reference;
    const column = system.columnScales[index] > 0 ? system.columnScales[index] : 1;
    const mean = sqrt(row * column * reference);
    system.rowScales[index] = system.symmetric ? mean / reference : row;
    system.columnScales[index] = system.symmetric ? mean : column;
  }
  return -1;
}
