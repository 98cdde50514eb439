// Linearises each contact: its gap, its slip, and how the handles' moves change them.

import { Table } from "../../../compute/kernels/table";
import { both, lower, minus, upper } from "../../../compute/kernels/twins";
import { addTo, along, at, cross, dot, left, scaled, vector } from "../plane";
import { Body, bench, Kind, world } from "../world";
import { after, before, jointOf, pointOn, shapeSide, slopeOn } from "./curve";
import { imageOffset, locate } from "./locate";
import { Contact, Grip, MOST_TERMS, Role, Term } from "./state";

export function termOf(index: i32, nth: i32): Term {
  return world.terms[MOST_TERMS * index + nth];
}

export function armOf(term: Term): v128 {
  return vector(term.armX, term.armY);
}

/** The force on a term's handle, of this force on the slave. */
export function shareOf(term: Term, force: v128): v128 {
  return term.role === Role.Shift ? scaled(force, term.weight) : vector(cross(armOf(term), force), 0);
}

/** Adds a force on the slave, and its reaction, to the handles. */
export function spread(index: i32, force: v128, loads: Table<f64>): void {
  for (let nth = 0; nth < world.contacts[index].termCount; nth++) {
    const term = termOf(index, nth);
    addTo(loads, term.handle, shareOf(term, force));
  }
}

/** The slave's move against the master, of these moves of the handles. */
export function relativeMove(index: i32, moves: Table<f64>): v128 {
  let sum = both(0);
  for (let nth = 0; nth < world.contacts[index].termCount; nth++) {
    const term = termOf(index, nth);
    const move = at(moves, term.handle);
    sum = term.role === Role.Shift ? along(sum, term.weight, move) : along(sum, lower(move), left(armOf(term)));
  }
  return sum;
}

function addTerm(index: i32, body: i32, handle: i32, role: Role, weight: f64, slope: f64): Term {
  const term = termOf(index, world.contacts[index].termCount++);
  term.body = body;
  term.handle = world.bodies[body].firstHandle + handle;
  term.role = role;
  term.weight = weight;
  term.slope = slope;
  return term;
}

/** `sign` is 1 for the slave and −1 for the master. An angle's `weight` is the turn that a unit move of it makes. */
function addRigidTerms(index: i32, body: i32, sign: f64, arm: v128, role: Role): void {
  const perLever = 1 / world.bodies[body].lever;
  addTerm(index, body, 0, Role.Shift, sign, 0);
  const angle = addTerm(index, body, 1, role, perLever, sign < 0 ? perLever : 0);
  angle.armX = sign * perLever * lower(arm);
  angle.armY = sign * perLever * upper(arm);
}

/** The four nodes that shape the master's side, by Hermite's functions of the end, the leaving and the arriving. */
function addSplineTerms(index: i32, contact: Contact, master: Body): void {
  const side = contact.side;
  const joint = jointOf(master, side);
  const foot = contact.foot;
  const rest = 1 - foot;
  // Each function beside its derivative.
  const end = vector(foot * foot * (3 - 2 * foot), 6 * foot * rest);
  const leave = vector(foot * rest * rest, rest * (1 - 3 * foot));
  const arrive = vector(-foot * foot * rest, foot * (3 * foot - 2));
  const ofBefore = scaled(leave, joint.leaveBefore);
  const ofOwn = along(along(end, joint.leaveOwn, leave), joint.arriveOwn, arrive);
  const ofNext = scaled(arrive, joint.arriveNext);
  const next = after(master, side);
  addNodeTerm(index, before(master, side), scaled(ofBefore, -1));
  addNodeTerm(index, side, along(minus(vector(1, 0), ofOwn), 1, ofBefore));
  addNodeTerm(index, next, minus(ofOwn, ofNext));
  addNodeTerm(index, after(master, next), ofNext);
}

function addNodeTerm(index: i32, node: i32, shape: v128): void {
  addTerm(index, world.contacts[index].master, node, Role.Shift, -lower(shape), upper(shape));
}

function wayOf(node: i32): v128 {
  return minus(at(world.places, node), at(world.starts, node));
}

/** How far a disc's surface has rolled in the substep. */
function rolled(disc: Body): f64 {
  return lower(wayOf(disc.firstNode + 1));
}

/** Adds the master's terms, and returns the way that its point of contact has come in the substep. */
function followMaster(index: i32, contact: Contact): v128 {
  const master = world.bodies[contact.master];
  if (master.kind === Kind.Disc) {
    addRigidTerms(index, contact.master, -1, scaled(contact.normal(), master.lever), Role.Roll);
    contact.stretching = 0;
    return along(wayOf(master.firstNode), rolled(master), contact.tangent());
  }
  const curve = bench().curve;
  const start = curve.start;
  const offset = pointOn(curve, contact.foot);
  let running = both(0);
  if (master.kind === Kind.Soft) {
    addSplineTerms(index, contact, master);
  } else {
    const arm = along(minus(start, at(world.places, master.firstNode)), 1, offset);
    addRigidTerms(index, contact.master, -1, arm, Role.Turn);
    running = scaled(along(vector(master.beltX, master.beltY), master.beltSpin, left(arm)), world.span);
  }
  shapeSide(curve, world.startRims, master, contact.side);
  contact.stretching = contact.speed - dot(contact.tangent(), slopeOn(curve, contact.foot));
  return along(along(minus(start, curve.start), 1, minus(offset, pointOn(curve, contact.foot))), 1, running);
}

/** Adds the slave's terms, and returns the way that its point of contact has come in the substep. */
function followSlave(index: i32, contact: Contact): v128 {
  const slave = world.bodies[contact.slave];
  const place = at(world.rims, contact.node);
  const way = minus(place, at(world.startRims, contact.node));
  if (slave.kind === Kind.Soft) {
    addTerm(index, contact.slave, contact.node - slave.firstRim, Role.Shift, 1, 0);
    return way;
  }
  if (contact.radius > 0) {
    addRigidTerms(index, contact.slave, 1, scaled(contact.normal(), -contact.radius), Role.Roll);
    return along(way, -rolled(slave), contact.tangent());
  }
  const arm = minus(place, at(world.places, slave.firstNode));
  addRigidTerms(index, contact.slave, 1, arm, Role.Turn);
  return along(way, world.span, along(vector(slave.beltX, slave.beltY), slave.beltSpin, left(arm)));
}

function linearise(index: i32): void {
  const contact = world.contacts[index];
  locate(contact, world.rims, world.places);
  contact.termCount = 0;
  if (!contact.isLive) {
    contact.push = 0;
    contact.rub = 0;
    contact.grip = Grip.Open;
    return;
  }
  const masterWay = followMaster(index, contact);
  let way = minus(followSlave(index, contact), masterWay);
  if (contact.imageA !== 0 || contact.imageB !== 0) {
    addTerm(index, world.cell, 0, Role.Shift, -contact.imageA, 0);
    addTerm(index, world.cell, 1, Role.Shift, -contact.imageB, 0);
    const offset = imageOffset(world.places, contact.imageA, contact.imageB);
    way = minus(way, minus(offset, imageOffset(world.starts, contact.imageA, contact.imageB)));
  }
  contact.slip = dot(contact.tangent(), way);
  contact.parting = dot(contact.normal(), way);
}

export function lineariseContacts(first: i32, end: i32, _: i32): void {
  for (let index = first; index < end; index++) linearise(index);
}

export function forceOf(contact: Contact, push: f64, rub: f64): v128 {
  return along(scaled(contact.normal(), push), rub, contact.tangent());
}

export function clearHandles(table: Table<f64>): void {
  memory.fill(changetype<usize>(table), 0, 2 * <usize>world.handleCount * sizeof<f64>());
}

/** Sums the contacts' forces on the handles. Returns the gap that is furthest from what it should be. */
export function sumPushes(): f64 {
  clearHandles(world.pushes);
  let worst: f64 = 0;
  for (let index = 0; index < world.contactCount; index++) {
    const contact = world.contacts[index];
    if (!contact.isLive) continue;
    worst = max(worst, contact.push > 0 ? abs(contact.gap) : -contact.gap);
    if (contact.push > 0 || contact.pull > 0)
      spread(index, forceOf(contact, contact.push - contact.pull, contact.rub), world.pushes);
  }
  return worst;
}
