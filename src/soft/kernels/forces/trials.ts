// The linearised contact problem: forces are tried, and each contact is open, stuck or sliding.
import { Table } from "../../../compute/kernels/table";
import { plus } from "../../../compute/kernels/twins";
import { Contact, Grip } from "../contact/state";
import { addGeometricChange } from "../contact/tangent";
import { clearHandles, forceOf, relativeMove, spread, termOf } from "../contact/terms";
import { addOmittedForces } from "../grains/balance";
import { along, at, dot, put, scaled } from "../plane";
import { Kind, world } from "../world";
import { Unknown } from "./state";

/** After so many changes, a grip counts as wavering. */
const WAVERING = 2;

/** The friction over the normal force, of a contact that is not stuck. */
export function leanOf(contact: Contact): f64 {
  if (contact.grip === Grip.Forward) return contact.friction;
  return contact.grip === Grip.Backward ? -contact.friction : 0;
}

/** Returns the mean push of the contacts that have one. */
export function startTrials(): f64 {
  let sum: f64 = 0;
  let count = 0;
  for (let index = 0; index < world.contactCount; index++) {
    const contact = world.contacts[index];
    contact.trialPush = contact.push;
    contact.trialRub = contact.rub;
    contact.flips = 0;
    sum += contact.push;
    if (contact.push > 0) count++;
  }
  return sum / max(count, 1);
}

/** Sets `loads` to what the trial forces add to the present ones. */
export function loadTrials(): void {
  clearHandles(world.loads);
  for (let index = 0; index < world.contactCount; index++) {
    const contact = world.contacts[index];
    if (contact.trialPush === contact.push && contact.trialRub === contact.rub) continue;
    spread(index, forceOf(contact, contact.trialPush - contact.push, contact.trialRub - contact.rub), world.loads);
  }
}

/** Finds the gaps and slips that `moves` leave, with the penalty's give added. */
export function readMoves(): void {
  for (let index = 0; index < world.contactCount; index++) {
    const contact = world.contacts[index];
    if (!contact.isLive) continue;
    const move = relativeMove(index, world.moves);
    contact.trialGap =
      contact.gap + dot(contact.normal(), move) + contact.give * (contact.trialPush - contact.pushMultiplier);
    contact.trialSlip =
      contact.slip + dot(contact.tangent(), move) + contact.give * (contact.trialRub - contact.rubMultiplier);
  }
}

export function addFreeMoves(): void {
  for (let node = 0; node < world.handleCount; node++)
    put(world.moves, node, plus(at(world.moves, node), at(world.freeMoves, node)));
}

export function addUnknown(index: i32, row: v128, column: v128): Unknown {
  const contact = world.contacts[index];
  const unknown = world.unknowns[world.unknownCount++];
  contact.unknownCount++;
  unknown.contact = index;
  unknown.row = row;
  unknown.column = column;
  unknown.diagonal = contact.give;
  unknown.coupling = 0;
  unknown.lowestRank = world.leafCount;
  unknown.highestRank = -1;
  for (let nth = 0; nth < contact.termCount; nth++) {
    const rank = world.bodies[termOf(index, nth).body].rank;
    if (rank < 0) continue;
    unknown.lowestRank = min(unknown.lowestRank, rank);
    unknown.highestRank = max(unknown.highestRank, rank);
  }
  return unknown;
}

/**
 * Lists the forces that the grips leave unknown, and makes the trial forces agree with the grips.
 * Returns whether the grips are those of the last list.
 */
export function listGripped(): bool {
  let isSame = true;
  world.unknownCount = 0;
  for (let index = 0; index < world.contactCount; index++) {
    const contact = world.contacts[index];
    contact.firstUnknown = world.unknownCount;
    contact.unknownCount = 0;
    if (contact.grip !== contact.listedGrip) isSame = false;
    contact.listedGrip = contact.grip;
    if (contact.grip === Grip.Open) contact.trialPush = 0;
    else addUnknown(index, contact.normal(), along(contact.normal(), leanOf(contact), contact.tangent()));
    if (contact.grip === Grip.Stuck) addUnknown(index, contact.tangent(), contact.tangent());
    else contact.trialRub = leanOf(contact) * contact.trialPush;
  }
  return isSame;
}

/** The greatest gap that should be closed, or slip that should be stopped. */
export function worstBreach(): f64 {
  let worst: f64 = 0;
  for (let index = 0; index < world.contactCount; index++) {
    const contact = world.contacts[index];
    if (contact.unknownCount > 0) worst = max(worst, abs(contact.trialGap));
    if (contact.unknownCount > 1) worst = max(worst, abs(contact.trialSlip));
  }
  return worst;
}

/** Changes the trial forces by the solution. */
export function takeSolution(): void {
  for (let index = 0; index < world.contactCount; index++) {
    const contact = world.contacts[index];
    if (contact.unknownCount === 0) continue;
    const push = world.values[contact.firstUnknown];
    contact.trialPush += push;
    contact.trialRub += contact.unknownCount > 1 ? world.values[contact.firstUnknown + 1] : leanOf(contact) * push;
  }
}

/** Writes the right-hand side for the forces that close the gripped gaps, and stop the slips of stuck contacts. */
export function aimAtGaps(): void {
  for (let index = 0; index < world.contactCount; index++) {
    const contact = world.contacts[index];
    if (contact.unknownCount > 0) world.values[contact.firstUnknown] = -contact.trialGap;
    if (contact.unknownCount > 1) world.values[contact.firstUnknown + 1] = -contact.trialSlip;
  }
}

function slidingWith(rub: f64): Grip {
  return rub > 0 ? Grip.Forward : Grip.Backward;
}

/** The grip that the trial calls for. A breach that would move nothing much, and load nothing much, is let be. */
function gripFor(contact: Contact): Grip {
  const slave = world.bodies[contact.slave];
  const master = world.bodies[contact.master];
  const softness = max(slave.softness + master.softness, world.leastSoftness);
  const slightGap = max(min(min(world.slightMove, world.slightForce * softness), world.targetGap / 2), world.rounding);
  const slightForce = min(
    world.slightForce,
    max(world.slightMove, world.rounding) / (slave.looseness + master.looseness),
  );
  if (contact.grip === Grip.Open) {
    if (contact.trialGap > -slightGap) return Grip.Open;
    const sticks = abs(contact.trialSlip) < -contact.friction * contact.trialGap;
    return sticks ? Grip.Stuck : slidingWith(-contact.trialSlip);
  }
  if (contact.trialPush < -slightForce) return Grip.Open;
  if (contact.friction === 0) return contact.grip;
  if (contact.grip !== Grip.Stuck)
    return leanOf(contact) * contact.trialSlip > contact.friction * slightGap ? Grip.Stuck : contact.grip;
  const excess = abs(contact.trialRub) - contact.friction * max(contact.trialPush, 0);
  return excess > slightForce ? slidingWith(contact.trialRub) : Grip.Stuck;
}

/** Heads or tails, by a multiplicative hash. Any large odd numbers would do. */
function toss(index: i32, round: i32): bool {
  const mixed = <u32>(index * 0x9e3779b1 + round * 0x85ebca6b);
  return ((mixed ^ (mixed >> 15)) * 0x2c1b3c6d) >> 31 === 1;
}

/** Returns how many grips are wrong. Those that waver change only half the time, which breaks their cycles. */
export function regrip(round: i32): i32 {
  let changes = 0;
  for (let index = 0; index < world.contactCount; index++) {
    const contact = world.contacts[index];
    const grip = contact.isLive ? gripFor(contact) : Grip.Open;
    if (grip === contact.grip) continue;
    changes++;
    if (contact.flips++ < WAVERING || toss(index, round)) contact.grip = grip;
  }
  return changes;
}

/**
 * Sets `loads` to the forces under these moves that the factors leave out: those of turning normals, sliding feet and
 * turning stresses. Sets the right-hand side to what they leave out of the slips.
 */
export function loadOmitted(moves: Table<f64>): void {
  clearHandles(world.loads);
  for (let index = 0; index < world.contactCount; index++) {
    const contact = world.contacts[index];
    if (!contact.isLive || (contact.unknownCount === 0 && contact.pull === 0)) continue;
    const slip = addGeometricChange(index, contact.trialPush - contact.pull, contact.trialRub, moves, world.loads);
    if (contact.unknownCount > 0) world.values[contact.firstUnknown] = 0;
    if (contact.unknownCount > 1) world.values[contact.firstUnknown + 1] = -slip;
  }
  for (let index = 0; index < world.bodyCount; index++) {
    if (world.bodies[index].kind === Kind.Soft) addOmittedForces(world.bodies[index], moves, world.loads);
  }
}

/** Adds to the right-hand side, for the forces with which the gripped contacts resist `moves`. */
export function aimAtMoves(): void {
  for (let index = 0; index < world.unknownCount; index++) {
    const unknown = world.unknowns[index];
    world.values[index] -= dot(unknown.row, relativeMove(unknown.contact, world.moves));
  }
}

/** Adds the forces that were solved for to `loads`. */
export function loadSolution(): void {
  for (let index = 0; index < world.unknownCount; index++) {
    const unknown = world.unknowns[index];
    spread(unknown.contact, scaled(unknown.column, world.values[index]), world.loads);
  }
}

export function augment(): void {
  for (let index = 0; index < world.contactCount; index++) {
    const contact = world.contacts[index];
    contact.pushMultiplier = contact.push;
    contact.rubMultiplier = contact.rub;
  }
}

/** The trial forces, brought within Coulomb's cone, become the present ones. */
export function adoptTrials(): void {
  for (let index = 0; index < world.contactCount; index++) {
    const contact = world.contacts[index];
    contact.push = max(contact.trialPush, 0);
    const limit = contact.friction * contact.push;
    contact.rub = min(max(contact.trialRub, -limit), limit);
  }
}
