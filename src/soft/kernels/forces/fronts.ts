// Solves for the contact forces by nested dissection of the grains. Each body is a leaf, and where two branches join,
// the contacts between them are eliminated. So the closing of a contact calls for no new ordering or analysis.
import { Table } from "../../../compute/kernels/table";
import { both, mulAdd2, sumOfBoth } from "../../../compute/kernels/twins";
import { world } from "../world";
import { eliminate, PANEL, rowAt } from "./elimination";
import { fillLeaf, listMembers } from "./leaves";
import { Front, Remainder } from "./state";

const ALIGNMENT: usize = 16;

/** The first free bytes for factors and for remainders. Only the main thread comes here. */
let factorTop: usize = 0;
let remainderTop: usize = 0;
let isFull = false;

function bytesOf<T>(count: i32): usize {
  return (<usize>count * sizeof<T>() + ALIGNMENT - 1) & ~(ALIGNMENT - 1);
}

function deskAddress(): usize {
  return world.arena + 2 * world.arenaBytes;
}

/** Whether a front of this size fits in all three blocks, with room to list the unknowns once more. */
function hasRoom(size: i32): bool {
  const bytes = 8 * <f64>size * <f64>(size + 2) + 8 * <f64>(world.unknownCount + 4 * PANEL) + 256;
  const used = max(factorTop - world.arena, remainderTop - world.arena - world.arenaBytes);
  if (<f64>used + bytes > <f64>world.arenaBytes) isFull = true;
  return !isFull;
}

/** Its members may be written before `closeRemainder` fixes their count. */
function openRemainder(): Remainder {
  const remainder = changetype<Remainder>(remainderTop);
  remainder.members = changetype<Table<i32>>(remainderTop + ALIGNMENT);
  return remainder;
}

function closeRemainder(remainder: Remainder, size: i32): void {
  remainder.size = size;
  remainder.entries = changetype<Table<f64>>(changetype<usize>(remainder.members) + bytesOf<i32>(size));
  remainderTop = changetype<usize>(remainder.entries) + bytesOf<f64>(size * size);
}

/** Gives a slot to each member that has none yet, and is a pivot of these ranks or, if not `arePivots`, is not. */
function seat(front: Front, remainder: Remainder, low: i32, high: i32, arePivots: bool): void {
  for (let nth = 0; nth < remainder.size; nth++) {
    const unknown = world.unknowns[remainder.members[nth]];
    const isPivot = unknown.lowestRank >= low && unknown.highestRank < high;
    if (isPivot !== arePivots || unknown.slot >= 0) continue;
    unknown.slot = front.size;
    front.members[front.size++] = remainder.members[nth];
  }
}

/** The spare unknown fills a front up. */
function pad(front: Front, multiple: i32): void {
  while (front.size % multiple !== 0) front.members[front.size++] = world.unknownCount;
}

function addRemainder(matrix: Table<f64>, size: i32, remainder: Remainder): void {
  const slots = remainder.members;
  const count = remainder.size;
  for (let nth = 0; nth < count; nth++) slots[nth] = world.unknowns[slots[nth]].slot;
  for (let nth = 0; nth < count; nth++) {
    const target = rowAt(matrix, size, slots[nth]);
    const source = rowAt(remainder.entries, count, nth);
    for (let column = 0; column < count; column++) target[slots[column]] += source[column];
  }
}

function addDiagonal(matrix: Table<f64>, front: Front): void {
  for (let slot = 0; slot < front.pivots; slot++) {
    const row = rowAt(matrix, front.size, slot);
    if (front.members[slot] === world.unknownCount) {
      row[slot] = 1;
      continue;
    }
    const unknown = world.unknowns[front.members[slot]];
    row[slot] += unknown.diagonal;
    if (unknown.coupling !== 0) row[slot - 1] += unknown.coupling;
  }
}

function keepFactors(matrix: Table<f64>, front: Front): void {
  const pivots = front.pivots;
  front.upper = changetype<Table<f64>>(factorTop + bytesOf<i32>(front.size));
  front.lower = rowAt(front.upper, front.size, pivots);
  memory.copy(changetype<usize>(front.upper), changetype<usize>(matrix), bytesOf<f64>(pivots * front.size));
  for (let row = pivots; row < front.size; row++) {
    const target = rowAt(front.lower, pivots, row - pivots);
    const source = rowAt(matrix, front.size, row);
    for (let column = 0; column < pivots; column += 2) target.setLanes(column, source.lanes(column));
  }
  factorTop = changetype<usize>(rowAt(front.lower, pivots, front.size - pivots));
  world.frontCount++;
}

/** Joins two remainders, the last ones made, and eliminates the unknowns that lie wholly within these ranks. */
function join(one: Remainder, other: Remainder, low: i32, high: i32): void {
  if (!hasRoom(one.size + other.size + PANEL)) return;
  const front = world.fronts[world.frontCount];
  front.members = changetype<Table<i32>>(factorTop);
  front.size = 0;
  seat(front, one, low, high, true);
  seat(front, other, low, high, true);
  pad(front, PANEL);
  front.pivots = front.size;
  seat(front, one, low, high, false);
  seat(front, other, low, high, false);
  const left = front.size - front.pivots;
  pad(front, 2);

  const matrix = changetype<Table<f64>>(deskAddress());
  memory.fill(deskAddress(), 0, bytesOf<f64>(front.size * front.size));
  addRemainder(matrix, front.size, one);
  addRemainder(matrix, front.size, other);
  addDiagonal(matrix, front);
  eliminate(matrix, front.size, front.pivots);

  remainderTop = changetype<usize>(one);
  const remainder = openRemainder();
  closeRemainder(remainder, left);
  for (let nth = 0; nth < left; nth++) {
    remainder.members[nth] = front.members[front.pivots + nth];
    world.unknowns[remainder.members[nth]].slot = -1;
    const source = rowAt(matrix, front.size, front.pivots + nth);
    const target = rowAt(remainder.entries, left, nth);
    for (let column = 0; column < left; column++) target[column] = source[front.pivots + column];
  }
  if (front.pivots > 0) keepFactors(matrix, front);
}

/** Leaves the remainder of the leaves with ranks from `low` up to `high` on top. */
function reduceBranch(low: i32, high: i32): Remainder {
  const remainder = openRemainder();
  if (!hasRoom(0)) return remainder;
  if (high - low === 1) {
    const size = listMembers(world.leaves[low], remainder.members);
    if (!hasRoom(size)) return remainder;
    closeRemainder(remainder, size);
    fillLeaf(world.leaves[low], remainder.members, size, remainder.entries);
    return remainder;
  }
  // Walls and the cell touch grains all over, so they join last.
  const middle = high > world.grainLeafCount ? high - 1 : (low + high) >> 1;
  reduceBranch(low, middle);
  const other = reduceBranch(middle, high);
  if (!isFull) join(remainder, other, low, high);
  return remainder;
}

/** Factorises the equations of `world.unknowns`. Returns false if the arena is too small. */
export function factoriseContacts(): bool {
  factorTop = world.arena;
  remainderTop = world.arena + world.arenaBytes;
  isFull = false;
  world.frontCount = 0;
  for (let index = 0; index < world.unknownCount; index++) world.unknowns[index].slot = -1;
  if (world.unknownCount === 0) return true;
  const root = reduceBranch(0, world.leafCount);
  if (!isFull && root.size > 0) {
    const nothing = openRemainder();
    closeRemainder(nothing, 0);
    join(root, nothing, 0, world.leafCount);
  }
  return !isFull;
}

/** Over the columns from `first` up to `end`. */
function product(row: Table<f64>, values: Table<f64>, first: i32, end: i32): f64 {
  let sum = both(0);
  let column = first;
  for (; column + 1 < end; column += 2) sum = mulAdd2(row.lanes(column), values.lanes(column), sum);
  return sumOfBoth(sum) + (column < end ? row[column] * values[column] : 0);
}

function gather(front: Front, local: Table<f64>): void {
  world.values[world.unknownCount] = 0;
  for (let slot = 0; slot < front.size; slot++) local[slot] = world.values[front.members[slot]];
}

/** Turns the right-hand side in `world.values` into the solution. */
export function solveContacts(): void {
  const local = changetype<Table<f64>>(deskAddress());
  for (let index = 0; index < world.frontCount; index++) {
    const front = world.fronts[index];
    const pivots = front.pivots;
    gather(front, local);
    for (let slot = 0; slot < front.size; slot++) {
      const row = slot < pivots ? rowAt(front.upper, front.size, slot) : rowAt(front.lower, pivots, slot - pivots);
      local[slot] -= product(row, local, 0, min(slot, pivots));
      world.values[front.members[slot]] = local[slot];
    }
  }
  for (let index = world.frontCount - 1; index >= 0; index--) {
    const front = world.fronts[index];
    gather(front, local);
    for (let slot = front.pivots - 1; slot >= 0; slot--) {
      const row = rowAt(front.upper, front.size, slot);
      local[slot] = (local[slot] - product(row, local, slot + 1, front.size)) * row[slot];
      world.values[front.members[slot]] = local[slot];
    }
  }
}
