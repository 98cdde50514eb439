// An interior-point method for the linearised contact problem, for when the search among the grips goes in circles.
// With N the push, T the rub and g the gap, the products N g, (μ N − T) s₊ and (μ N + T) s₋ fall to 0 together,
// while the slip is s₋ − s₊.
import { Contact, Grip } from "../contact/state";
import { world } from "../world";
import { addUnknown } from "./trials";

/** A step goes at most this share of the way to where a positive quantity would vanish. */
const CAUTION: f64 = 0.98;

function roomForward(contact: Contact): f64 {
  return contact.friction * contact.trialPush - contact.trialRub;
}

function roomBackward(contact: Contact): f64 {
  return contact.friction * contact.trialPush + contact.trialRub;
}

/** Starts well inside, with forces and gaps of at least these sizes. */
export function startInside(force: f64, gap: f64): void {
  for (let index = 0; index < world.contactCount; index++) {
    const contact = world.contacts[index];
    contact.trialPush = 0;
    contact.trialRub = 0;
    if (!contact.isLive) continue;
    contact.spareGap = max(contact.gap, gap);
    contact.trialPush = contact.push + (force * gap) / contact.spareGap;
    contact.trialRub = contact.rub / 2;
    if (contact.friction === 0) continue;
    const product = contact.trialPush * contact.spareGap;
    contact.slipForward = product / roomForward(contact);
    contact.slipBackward = product / roomBackward(contact);
  }
}

/** Lists the unknowns of a Newton step, and returns the mean of the products. */
export function listInside(): f64 {
  let sum: f64 = 0;
  let count = 0;
  world.unknownCount = 0;
  for (let index = 0; index < world.contactCount; index++) {
    const contact = world.contacts[index];
    contact.firstUnknown = world.unknownCount;
    contact.unknownCount = 0;
    if (!contact.isLive) continue;
    const push = addUnknown(index, contact.normal(), contact.normal());
    push.diagonal += contact.spareGap / contact.trialPush;
    sum += contact.spareGap * contact.trialPush;
    count++;
    if (contact.friction === 0) continue;
    const forward = contact.slipForward / roomForward(contact);
    const backward = contact.slipBackward / roomBackward(contact);
    const rub = addUnknown(index, contact.tangent(), contact.tangent());
    rub.diagonal += forward + backward;
    rub.coupling = contact.friction * (backward - forward);
    sum += contact.slipForward * roomForward(contact) + contact.slipBackward * roomBackward(contact);
    count += 2;
  }
  return sum / max(count, 1);
}

/** The change of a product's second factor, given that of its first, which takes the product to the target. */
function partnerChange(first: f64, change: f64, second: f64, target: f64): f64 {
  return (target - second * change) / first - second;
}

/** The share of these changes that leaves both factors positive. */
function allowed(first: f64, change: f64, second: f64, target: f64): f64 {
  const fall = max(-change / first, -partnerChange(first, change, second, target) / second);
  return fall > CAUTION ? CAUTION / fall : 1;
}

/** Writes the right-hand side of the Newton step towards products of this size. */
export function aimInside(target: f64): void {
  for (let index = 0; index < world.contactCount; index++) {
    const contact = world.contacts[index];
    if (contact.unknownCount > 0) world.values[contact.firstUnknown] = target / contact.trialPush - contact.trialGap;
    if (contact.unknownCount > 1)
      world.values[contact.firstUnknown + 1] =
        target / roomBackward(contact) - target / roomForward(contact) - contact.trialSlip;
  }
}

/** The share of that step, once solved for, that can be taken. */
export function reachInside(target: f64): f64 {
  let share: f64 = 1;
  for (let index = 0; index < world.contactCount; index++) {
    const contact = world.contacts[index];
    if (contact.unknownCount === 0) continue;
    const push = world.values[contact.firstUnknown];
    share = min(share, allowed(contact.trialPush, push, contact.spareGap, target));
    if (contact.unknownCount === 1) continue;
    const rub = world.values[contact.firstUnknown + 1];
    share = min(share, allowed(roomForward(contact), contact.friction * push - rub, contact.slipForward, target));
    share = min(share, allowed(roomBackward(contact), contact.friction * push + rub, contact.slipBackward, target));
  }
  return share;
}

export function stepInside(target: f64, share: f64): void {
  for (let index = 0; index < world.contactCount; index++) {
    const contact = world.contacts[index];
    if (contact.unknownCount === 0) continue;
    const push = world.values[contact.firstUnknown];
    contact.spareGap += share * partnerChange(contact.trialPush, push, contact.spareGap, target);
    if (contact.unknownCount > 1) {
      const rub = world.values[contact.firstUnknown + 1];
      const limit = contact.friction * push;
      contact.slipForward += share * partnerChange(roomForward(contact), limit - rub, contact.slipForward, target);
      contact.slipBackward += share * partnerChange(roomBackward(contact), limit + rub, contact.slipBackward, target);
      contact.trialRub += share * rub;
    }
    contact.trialPush += share * push;
  }
}

/** Reads the grips off the factors of each product, with forces turned into lengths by this compliance. */
export function gripInside(compliance: f64): void {
  for (let index = 0; index < world.contactCount; index++) {
    const contact = world.contacts[index];
    const isRough = contact.friction > 0;
    if (!contact.isLive || compliance * contact.trialPush < contact.spareGap) contact.grip = Grip.Open;
    else if (!isRough) contact.grip = Grip.Forward;
    else if (contact.slipForward > contact.slipBackward)
      contact.grip = compliance * roomForward(contact) < contact.slipForward ? Grip.Forward : Grip.Stuck;
    else contact.grip = compliance * roomBackward(contact) < contact.slipBackward ? Grip.Backward : Grip.Stuck;
  }
}
