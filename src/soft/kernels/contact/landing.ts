// A node that lands on a surface within a step leaves the scheme with a velocity and an acceleration that point away
// from it, and may bounce off faster than it came. So it is made to land dead (after Taylor and Papadopoulos 1993).
import { Table } from "../../../compute/kernels/table";
import { lower, upper } from "../../../compute/kernels/twins";
import { addTo, at, dot, scaled, vector } from "../plane";
import { Kind, world } from "../world";
import { Contact, Grip, Term } from "./state";
import { shareOf, termOf } from "./terms";

/** A contact is new, or newly stuck, for so many substeps. */
const YOUTH = 2;
const SWEEPS = 4;

function nodeOf(term: Term): i32 {
  const body = world.bodies[term.body];
  return body.firstNode + term.handle - body.firstHandle;
}

function lightnessAt(unknown: i32): f64 {
  return world.masses[unknown] > 0 && !world.held[unknown] ? 1 / world.masses[unknown] : 0;
}

/** The change of a term's rates under a unit impulse on the slave. */
function kickOf(term: Term, direction: v128): v128 {
  const share = shareOf(term, direction);
  return vector(lower(share) * lightnessAt(2 * nodeOf(term)), upper(share) * lightnessAt(2 * nodeOf(term) + 1));
}

/** Applies the impulse that ends the relative rate along a direction. It keeps the momentum, and adds no energy. */
function stopAlong(index: i32, direction: v128, rates: Table<f64>): void {
  const count = world.contacts[index].termCount;
  let rate: f64 = 0;
  let lightness: f64 = 0;
  for (let nth = 0; nth < count; nth++) {
    const term = termOf(index, nth);
    rate += dot(shareOf(term, direction), at(rates, nodeOf(term)));
    lightness += dot(shareOf(term, direction), kickOf(term, direction));
  }
  if (lightness === 0) return;
  for (let nth = 0; nth < count; nth++) {
    const term = termOf(index, nth);
    addTo(rates, nodeOf(term), scaled(kickOf(term, direction), -rate / lightness));
  }
}

function runsOnBelt(contact: Contact): bool {
  const wall = world.bodies[world.bodies[contact.slave].isWall ? contact.slave : contact.master];
  return wall.beltX !== 0 || wall.beltY !== 0 || wall.beltSpin !== 0;
}

/** After a substep. Rigid bodies' impacts on each other are left to the choice of the formula. */
export function landNodes(velocities: Table<f64>, accelerations: Table<f64>): void {
  for (let sweep = 0; sweep < SWEEPS; sweep++) {
    for (let index = 0; index < world.contactCount; index++) {
      const contact = world.contacts[index];
      const isSoft = world.bodies[contact.slave].kind === Kind.Soft || world.bodies[contact.master].kind === Kind.Soft;
      if (contact.push === 0 || !isSoft) continue;
      if (contact.closedFor < YOUTH) {
        stopAlong(index, contact.normal(), velocities);
        stopAlong(index, contact.normal(), accelerations);
      }
      if (contact.grip === Grip.Stuck && contact.stuckFor < YOUTH && !runsOnBelt(contact)) {
        stopAlong(index, contact.tangent(), velocities);
        stopAlong(index, contact.tangent(), accelerations);
      }
    }
  }
  for (let index = 0; index < world.contactCount; index++) {
    const contact = world.contacts[index];
    contact.closedFor = contact.push > 0 ? min(contact.closedFor + 1, YOUTH) : 0;
    contact.stuckFor = contact.push > 0 && contact.grip === Grip.Stuck ? min(contact.stuckFor + 1, YOUTH) : 0;
  }
}
