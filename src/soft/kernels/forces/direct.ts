// A contact's force as a function of the moves alone, for a Newton step on all the nodes at once.
import { Table } from "../../../compute/kernels/table";
import { Grip } from "../contact/state";
import { addGeometricChange } from "../contact/tangent";
import { forceOf, relativeMove, spread } from "../contact/terms";
import { dot } from "../plane";
import { world } from "../world";
import { leanOf } from "./trials";

/** Adds to `loads` the consistent tangent times `moves`: how the contact's forces on the handles change in its grip. */
export function addContactChange(index: i32, moves: Table<f64>, loads: Table<f64>): void {
  const contact = world.contacts[index];
  const slip = addGeometricChange(index, contact.push - contact.pull, contact.rub, moves, loads);
  if (contact.grip === Grip.Open) return;
  const move = relativeMove(index, moves);
  const push = -dot(contact.normal(), move) / contact.give;
  const rub =
    contact.grip === Grip.Stuck ? -(dot(contact.tangent(), move) + slip) / contact.give : leanOf(contact) * push;
  spread(index, forceOf(contact, push, rub), loads);
}

/** Sets the trial forces to those that the grips give after `world.moves`. `scratch` is a table of handles. */
export function followMoves(scratch: Table<f64>): void {
  for (let index = 0; index < world.contactCount; index++) {
    const contact = world.contacts[index];
    contact.trialPush = 0;
    contact.trialRub = 0;
    if (contact.grip === Grip.Open) continue;
    const move = relativeMove(index, world.moves);
    const slip = contact.slip + dot(contact.tangent(), move) + addGeometricChange(index, 0, 0, world.moves, scratch);
    contact.trialPush = contact.pushMultiplier - (contact.gap + dot(contact.normal(), move)) / contact.give;
    contact.trialRub =
      contact.grip === Grip.Stuck ? contact.rubMultiplier - slip / contact.give : leanOf(contact) * contact.trialPush;
  }
}
