// Factorises one front (Duff and Reid 1983). Pivots are chosen within their own block and checked afterwards; if one
// was unsafe, the front is assembled again without it, and the parent gets it (Duff, Hogg and Lopez 2020).
import { strideOf, Table } from "../../../compute/kernels/table";
import { Front, from, system } from "../state";
import { assemblePanels, placeAndLink } from "./assembly";
import { allocate, allocateShared, Desk, free, Handover, Link } from "./desk";
import { addOwnEntries } from "./entries";
import { factorEntries, padded, remainderStride, restIndices, restOf } from "./layout";
import { packTriangle } from "./panels";
import { factorSymmetric, factorUnsymmetric } from "./pivots";
import { doJob, Job } from "./sharing";
import { storeFactors } from "./storage";

/** So many attempts delay one pivot each. Later ones delay all from the unsafe one on. */
const PATIENT_ATTEMPTS = 3;

/** The next free byte of the scratch block that is being divided up. */
let cursor: usize = 0;

function carve<T>(count: usize): Table<T> {
  const table = changetype<Table<T>>(cursor);
  cursor += (count * strideOf<T>() + 31) & ~31;
  return table;
}

/** Lists the delayed unknowns of the children, the front's own and the later ones. Returns their block, or 0. */
function listUnknowns(desk: Desk, front: Front): usize {
  let delayed = 0;
  let links = 0;
  desk.childCount = 0;
  for (let index = front.firstChild; index >= 0; index = system.fronts[index].nextSibling) {
    delayed += system.fronts[index].delayed;
    links += 2 * padded(restOf(system.fronts[index]));
    desk.childCount++;
  }
  desk.front = front;
  desk.pivots = delayed + front.own;
  desk.rest = front.later;
  const size = desk.pivots + desk.rest;
  const handoverBytes = <f64>(desk.childCount + 1) * <f64>strideOf<Handover>();
  const block = allocate(desk, 8 * <f64>(size + 8 + links) + handoverBytes);
  if (block === 0) return 0;
  cursor = block;
  desk.rows = carve<i32>(size);
  desk.columns = carve<i32>(size);
  desk.handovers = carve<Handover>(desk.childCount);
  let place = 0;
  for (let index = front.firstChild, turn = 0; index >= 0; index = system.fronts[index].nextSibling) {
    const child = system.fronts[index];
    const handover = desk.handovers[turn++];
    handover.block = child.remainder;
    handover.count = restOf(child);
    handover.stride = remainderStride(handover.count);
    handover.rows = carve<Link>(handover.count);
    handover.columns = system.symmetric ? handover.rows : carve<Link>(handover.count);
    for (let at = 0; at < child.delayed; at++, place++) {
      desk.rows[place] = restIndices(child.lower, child.pivots)[at];
      desk.columns[place] = restIndices(child.upper, child.pivots)[at];
    }
  }
  for (let at = 0; place < size; at++, place++) {
    desk.rows[place] = front.ranks[at];
    desk.columns[place] = front.ranks[at];
  }
  return block;
}

/** Makes room for the dense blocks of one attempt. Returns their block, or 0. */
function layOutPanels(desk: Desk): usize {
  const width = <usize>padded(desk.pivots);
  const height = <usize>padded(desk.rest);
  const block = allocate(desk, 8 * <f64>(width + 4) * <f64>(2 * width + 4 * height + 16));
  if (block === 0) return 0;
  const pivots = <usize>desk.pivots;
  cursor = block;
  desk.square = carve<f64>(width * pivots);
  desk.below = carve<f64>(height * pivots);
  desk.beside = carve<f64>(system.symmetric ? 0 : height * pivots);
  desk.lower = changetype<usize>(carve<f64>(factorEntries(desk.pivots, desk.rest)));
  desk.upper = changetype<usize>(carve<f64>(factorEntries(desk.pivots, desk.rest)));
  desk.inverseDiagonal = carve<f64>(2 * pivots);
  desk.rowOrder = carve<i32>(width);
  desk.columnOrder = carve<i32>(width);
  for (let place = desk.pivots; place < <i32>width; place++) {
    desk.rowOrder[place] = 0;
    desk.columnOrder[place] = 0;
  }
  return block;
}

/** Returns whether every pivot was safe. */
function tryPivots(desk: Desk): bool {
  placeAndLink(desk);
  desk.firstUnsafe = desk.pivots;
  if (desk.pivots === 0) return true;
  assemblePanels(desk);
  const weakest = system.symmetric ? factorSymmetric(desk) : factorUnsymmetric(desk);
  packTriangle(desk, desk.lower, true);
  if (!system.symmetric) packTriangle(desk, desk.upper, false);
  doJob(desk, Job.Panels);
  if (desk.firstUnsafe < desk.pivots) return false;
  desk.weakestPivot = min(desk.weakestPivot, weakest);
  return true;
}

/** Puts ranks in the order of their pivots, but those from `first` up to `end` last. It overwrites `order`. */
function moveLast(ranks: Table<i32>, order: Table<i32>, count: i32, first: i32, end: i32): void {
  for (let pivot = 0; pivot < count; pivot++) order[pivot] = ranks[order[pivot]];
  for (let pivot = 0; pivot < first; pivot++) ranks[pivot] = order[pivot];
  for (let pivot = end; pivot < count; pivot++) ranks[pivot - end + first] = order[pivot];
  const last = from(ranks, count - end);
  for (let pivot = first; pivot < end; pivot++) last[pivot] = order[pivot];
}

function delayUnsafe(desk: Desk, attempt: i32): void {
  const first = desk.firstUnsafe;
  const end = attempt < PATIENT_ATTEMPTS && first < desk.strongPivots ? first + 1 : desk.pivots;
  moveLast(desk.rows, desk.rowOrder, desk.pivots, first, end);
  moveLast(desk.columns, desk.columnOrder, desk.pivots, first, end);
  desk.pivots -= end - first;
  desk.rest += end - first;
}

/** Forms the Schur complement, and frees the children's. One that stays, under a front that changes, is kept. */
function formRemainder(desk: Desk, front: Front): bool {
  const bytes = <f64>remainderStride(desk.rest) * <f64>padded(desk.rest);
  const staysHere = front.parent >= 0 && system.fronts[front.parent].branch >= 0;
  if (desk.rest > 0) {
    const isKept = !front.changes && front.parent >= 0 && system.fronts[front.parent].changes;
    front.remainder = staysHere && !isKept ? allocate(desk, bytes) : allocateShared(bytes, isKept);
    if (front.remainder === 0) return false;
    doJob(desk, Job.Remainder);
    if (front.delayed > 0) addOwnEntries(desk, true);
  }
  for (let index = front.firstChild; index >= 0; index = system.fronts[index].nextSibling) {
    const child = system.fronts[index];
    if (child.changes === front.changes) free(desk, child.remainder);
  }
  return true;
}

/** Returns false if the heap is full. */
export function factorFront(desk: Desk, front: Front): bool {
  if (system.again && !front.changes) return true;
  const lists = listUnknowns(desk, front);
  if (lists === 0) return false;
  let panels = layOutPanels(desk);
  for (let attempt = 0; panels !== 0 && !tryPivots(desk); attempt++) {
    delayUnsafe(desk, attempt);
    free(desk, panels);
    panels = layOutPanels(desk);
  }
  if (panels === 0) return false;
  front.pivots = desk.pivots;
  front.delayed = desk.rest - front.later;
  desk.delays += front.delayed;
  if (!storeFactors(desk, front) || !formRemainder(desk, front)) return false;
  free(desk, panels);
  free(desk, lists);
  return true;
}
