// A thread offers the dense work of a large front in shares, and threads that have no branch left take some.
// Each entry is computed by one thread in one order, so the bits do not depend on who takes what.
import { system } from "../state";
import { assembleRemainder } from "./assembly";
import { Desk, deskOf } from "./desk";
import { padded } from "./layout";
import { multiplyPanels, solvePanels } from "./panels";

export enum Job {
  Panels,
  Remainder,
}

/** Rows of the panels, or columns of the Schur complement. */
const SHARE = 32;
/** A smaller front is not offered. */
const LEAST_SHARES = 4;

function doShare(desk: Desk, share: i32): void {
  const first = share * SHARE;
  const end = min(first + SHARE, padded(desk.rest));
  if (desk.job === Job.Panels) solvePanels(desk, first, end);
  else {
    multiplyPanels(desk, first, end);
    assembleRemainder(desk, first, end);
  }
}

function sharesOf(desk: Desk): i32 {
  return (desk.rest + SHARE - 1) / SHARE;
}

/** Does a share of what a desk offers, if one is left. */
function takeShare(desk: Desk): bool {
  const unclaimed = changetype<usize>(desk) + offsetof<Desk>("unclaimed");
  if (atomic.load<i32>(unclaimed) <= 0) return false;
  const left = atomic.sub<i32>(unclaimed, 1);
  if (left <= 0) return false;
  doShare(desk, sharesOf(desk) - left);
  atomic.sub<i32>(changetype<usize>(desk) + offsetof<Desk>("unfinished"), 1);
  return true;
}

export function doJob(desk: Desk, job: Job): void {
  const shares = sharesOf(desk);
  desk.job = job;
  if (system.threads === 1 || shares < LEAST_SHARES) {
    for (let share = 0; share < shares; share++) doShare(desk, share);
    return;
  }
  const unfinished = changetype<usize>(desk) + offsetof<Desk>("unfinished");
  atomic.store<i32>(unfinished, shares);
  atomic.store<i32>(changetype<usize>(desk) + offsetof<Desk>("unclaimed"), shares);
  while (takeShare(desk));
  for (let spins = 0; atomic.load<i32>(unfinished) > 0; spins++) pause(spins);
}

/** Returns whether there was anything to help with. */
export function help(): bool {
  let helped = false;
  for (let thread = 0; thread < system.threads; thread++) while (takeShare(deskOf(thread))) helped = true;
  return helped;
}

const PATIENT_SPINS = 200_000;
const NAP_NANOSECONDS = 50_000;

/** After a long wait, leaves the core to whichever thread is being waited for. */
export function pause(spins: i32): void {
  if (spins > PATIENT_SPINS) atomic.wait<i32>(changetype<usize>(system), <i32>system.top, NAP_NANOSECONDS);
}
