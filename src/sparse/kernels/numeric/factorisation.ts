// Threads take the branches in turn. Whoever finishes a front's last child goes on to that front, so none waits.
import { Branch, Fault, Front, System, system, take, takeBytes, takeCleared } from "../state";
import { DESK_BYTES, Desk, deskOf, hasFailed, ownDesk, sharedHeap } from "./desk";
import { factorFront } from "./front";
import { Heap, takeHeap } from "./heap";
import { factorBytes, padded, STRIP } from "./layout";
import { help, pause } from "./sharing";

const DESK_HEAP_BYTES: f64 = 4 * 1024 * 1024;
/** No wider front fits into the memory. */
const WIDEST_FRONT = 65536;
const NEXT_BRANCH = changetype<usize>(system) + offsetof<System>("nextBranch");
const UNFINISHED_ROOTS = changetype<usize>(system) + offsetof<System>("unfinishedRoots");

/** The bytes of the factors, if no pivot is delayed. */
export function plannedBytes(): f64 {
  let bytes: f64 = 0;
  for (let index = 0; index < system.frontCount; index++) {
    const front = system.fronts[index];
    bytes += <f64>factorBytes(front.own, front.later);
  }
  return system.symmetric ? bytes : 2 * bytes;
}

function remainderBytes(front: Front): f64 {
  return 8 * <f64>padded(front.later) * <f64>padded(front.later);
}

/** The most bytes that fronts and their waiting Schur complements take at once, on one thread. */
export function workingBytes(): f64 {
  let held: f64 = 0;
  let most: f64 = 0;
  for (let index = 0; index < system.frontCount; index++) {
    const front = system.fronts[index];
    held += remainderBytes(front);
    most = max(most, held + 32 * <f64>front.own * <f64>(front.own + front.later));
    for (let child = front.firstChild; child >= 0; child = system.fronts[child].nextSibling) {
      held -= remainderBytes(system.fronts[child]);
    }
  }
  return most;
}

function giveMemory(heap: Heap, bytes: f64): void {
  heap.start = takeBytes(bytes);
  heap.end = system.top;
  heap.empty();
}

function setUpDesk(desk: Desk): void {
  desk.heap = takeHeap();
  giveMemory(desk.heap, DESK_HEAP_BYTES);
  desk.rowPlaces = take<i32>(system.size);
  desk.columnPlaces = system.symmetric ? desk.rowPlaces : take<i32>(system.size);
  desk.slots = take<i32>(system.size);
  const widest = padded(min(system.size + 1, WIDEST_FRONT));
  desk.ownOffsets = take<i32>(widest);
  desk.laterOffsets = take<i32>(widest);
  desk.sums = take<f64>(2 * widest);
  desk.solved = take<f64>(widest);
  desk.weakestPivot = Infinity;
}

function resetSchedule(): void {
  system.fault = Fault.None;
  system.strained = false;
  system.nextBranch = 0;
  system.unfinishedRoots = 0;
  for (let index = system.frontCount - 1; index >= 0; index--) {
    const front = system.fronts[index];
    front.unfinishedChildren = 0;
    if (front.parent >= 0) system.fronts[front.parent].unfinishedChildren++;
    else system.unfinishedRoots++;
  }
}

/** For the fronts that change, in the memory of the last factorisation. */
export function prepareAgain(): void {
  for (let thread = 0; thread < system.threads; thread++) {
    deskOf(thread).weakestPivot = Infinity;
    deskOf(thread).delays = 0;
  }
  system.again = true;
  resetSchedule();
}

/** Lays out all that a factorisation and its solves need. L and Uᵀ each lie in the order in which a solve reads them. */
export function prepareFactors(heapBytes: f64): void {
  system.vector = take<f64>(system.size);
  system.forward = take<f64>(system.slotCount);
  system.backward = take<f64>(system.slotCount);
  system.halfway = take<f64>(system.size + STRIP * system.frontCount);
  system.desks = changetype<usize>(takeCleared<u8>(system.threads * <i32>DESK_BYTES));
  for (let thread = 0; thread < system.threads; thread++) setUpDesk(deskOf(thread));
  const bytes = plannedBytes();
  let lower = takeBytes(bytes);
  let upper = lower + <usize>bytes;
  system.heap = changetype<usize>(takeHeap());
  giveMemory(sharedHeap(), heapBytes);

  system.again = false;
  resetSchedule();
  for (let index = 0; index < system.frontCount; index++) {
    const front = system.fronts[index];
    const size = factorBytes(front.own, front.later);
    upper -= size;
    front.plannedLower = lower;
    front.plannedUpper = upper;
    lower += size;
  }
}

/** Factorises a branch, and as much of the trunk above it as is then ready. */
function climb(desk: Desk, branch: Branch): void {
  let front = system.fronts[branch.last];
  for (let row = 0; row < front.later; row++) desk.slots[front.ranks[front.own + row]] = branch.firstSlot + row;
  for (let index = branch.first; index <= branch.last; index++) if (!factorFront(desk, system.fronts[index])) return;
  while (front.parent >= 0) {
    front = system.fronts[front.parent];
    if (atomic.sub<i32>(changetype<usize>(front) + offsetof<Front>("unfinishedChildren"), 1) > 1) return;
    if (!factorFront(desk, front)) return;
  }
  atomic.sub<i32>(UNFINISHED_ROOTS, 1);
}

/** A task with one item for each thread. Any thread that joins stays until all is done. */
export function factorise(_first: i32, _end: i32, _argument: i32): void {
  while (!hasFailed()) {
    const branch = atomic.add<i32>(NEXT_BRANCH, 1);
    if (branch >= system.branchCount) break;
    climb(ownDesk(), system.branches[branch]);
  }
  for (let spins = 0; atomic.load<i32>(UNFINISHED_ROOTS) > 0 && !hasFailed(); spins++) {
    if (help()) spins = 0;
    pause(spins);
  }
}

/** Gathers what the threads found. */
export function finishFactors(): void {
  for (let index = 0, pivots = 0; index < system.frontCount; index++) {
    system.fronts[index].firstPivot = pivots;
    pivots += padded(system.fronts[index].pivots);
  }
  system.weakestPivot = Infinity;
  system.delays = 0;
  for (let thread = 0; thread < system.threads; thread++) {
    system.weakestPivot = min(system.weakestPivot, deskOf(thread).weakestPivot);
    system.delays += deskOf(thread).delays;
  }
}
