// Lists the contacts that may close within a substep, from the places at its start.
import { greater2, lower, minus, upper } from "../../../compute/kernels/twins";
import { along, at, cross, dot, length, right, unit, vector } from "../plane";
import { Body, Kind, world } from "../world";
import { after, before, chordOf, jointOf } from "./curve";
import { faces, imageOffset, locate } from "./locate";
import { Bend, Contact, Grip, Pair } from "./state";

/** A spline lies within this share of a side's length from its chord. */
export const BULGE: f64 = 0.15;
/** Near bodies may travel this share of the narrower one's width against each other in a substep. */
const TRAVEL: f64 = 0.08;
/** Adhesion falls to nothing at this share of the narrower body's width. */
export const ADHESION_RANGE: f64 = 0.01;
/** The share of that range which a contact may cross in a substep. */
const ADHESION_TRAVEL: f64 = 0.5;
/** The penalty is this many times as stiff as a node of the boundary. */
const PENALTY_RATIO: f64 = 20;
/** And no more than this many times as stiff as the bodies' inertia, for the sake of the pivots. */
const GREATEST_CONTRAST: f64 = 1e12;
/** As shares of the width: a node this little behind a side is taken to touch it; so is one this deep in a body. */
const GRAZE: f64 = 1e-3;
const SHEET_DEPTH: f64 = 0.02;
const SOLID_DEPTH: f64 = 0.3;
/** A node that may yet turn to face a side is listed too. */
const LENIENCY: f64 = 0.4;
/** A rim whose concave bends add up to less than this [rad] cannot touch itself. */
const FOLDING: f64 = 1.5;

/** Of the pair in hand: how near a node must be to be listed, and the first contact of the node in hand. */
let reach: f64 = 0;
let firstOfNode = 0;
/** The greatest allowance of the former contacts, which must be found again. */
let deepestKnown: f64 = 0;

function shiftOf(body: Body): v128 {
  return vector(body.shiftX, body.shiftY);
}

function widthOf(contact: Contact): f64 {
  return min(world.bodies[contact.slave].width, world.bodies[contact.master].width);
}

/** The next free contact, filled in but not yet counted. The table has one to spare. */
function draft(pair: Pair, node: i32, radius: f64, side: i32, foot: f64): Contact {
  const contact = world.contacts[min(world.contactCount, world.contactRoom)];
  contact.slave = pair.slave;
  contact.master = pair.master;
  contact.imageA = pair.imageA;
  contact.imageB = pair.imageB;
  contact.node = node;
  contact.radius = radius;
  contact.side = side;
  contact.foot = foot;
  contact.allowance = 0;
  contact.push = 0;
  contact.rub = 0;
  contact.closedFor = 0;
  contact.stuckFor = 0;
  contact.grip = Grip.Open;
  locate(contact, world.startRims, world.starts);
  return contact;
}

/** Takes over the forces of the node's former contact on the nearest side of the same master. */
function inherit(contact: Contact): void {
  const sides = world.bodies[contact.master].rimCount;
  let best = -1;
  let nearest = 3;
  for (let index = world.formerOfNode[contact.node]; index >= 0; index = world.formerContacts[index].nextOfNode) {
    const former = world.formerContacts[index];
    if (former.master !== contact.master || former.imageA !== contact.imageA || former.imageB !== contact.imageB)
      continue;
    const apart = abs(former.side - contact.side);
    if (former.isInherited || former.grip === Grip.Open || min(apart, sides - apart) >= nearest) continue;
    nearest = min(apart, sides - apart);
    best = index;
  }
  if (best < 0) return;
  const source = world.formerContacts[best];
  contact.push = source.push;
  contact.rub = source.rub;
  contact.closedFor = source.closedFor;
  contact.stuckFor = source.stuckFor;
  contact.grip = source.grip;
  source.isInherited = true;
}

function adhesionOf(slave: Body, master: Body): f64 {
  if (slave.kind !== Kind.Soft) return 0;
  const adhesion = world.meetings[slave.material * world.materialCount + master.material].adhesion;
  // Between soft grains, each one's nodes carry half.
  return master.kind === Kind.Soft ? adhesion / 2 : adhesion;
}

/** The length of the half sides at the node, as the master sees them. */
function facingLength(contact: Contact, slave: Body): f64 {
  const node = contact.node - slave.firstRim;
  const arriving = -dot(chordOf(world.startRims, slave, before(slave, node)), contact.tangent());
  const leaving = -dot(chordOf(world.startRims, slave, node), contact.tangent());
  return (max(arriving, 0) + max(leaving, 0)) / 2;
}

function setPull(contact: Contact, slave: Body, master: Body): void {
  const range = ADHESION_RANGE * widthOf(contact);
  const isBefore = master.kind === Kind.Plane || master.kind === Kind.Disc || abs(contact.foot - 0.5) < 0.55;
  const closeness = contact.isLive && isBefore ? min(max(1 - contact.gap / range, 0), 1) : 0;
  contact.pull = adhesionOf(slave, master) * closeness;
  if (contact.pull > 0) contact.pull *= facingLength(contact, slave);
  if (contact.pull === 0) return;
  const gap = contact.gap;
  const side = contact.side;
  locate(contact, world.rims, world.places);
  world.haste = max(world.haste, abs(contact.gap - gap) / (ADHESION_TRAVEL * range));
  contact.side = side;
  contact.gap = gap;
}

function keep(contact: Contact): void {
  const slave = world.bodies[contact.slave];
  const master = world.bodies[contact.master];
  contact.friction = world.meetings[slave.material * world.materialCount + master.material].friction;
  if (contact.isLive) {
    world.deepest = max(world.deepest, -contact.gap);
    if (contact.gap < -2 * world.targetGap) contact.allowance = -contact.gap;
  }
  contact.gap += contact.allowance;
  setPull(contact, slave, master);
  inherit(contact);
  world.contactCount++;
}

function isListed(contact: Contact): bool {
  for (let index = firstOfNode; index < min(world.contactCount, world.contactRoom); index++) {
    if (world.contacts[index].side === contact.side) return true;
  }
  return false;
}

/** Where a point lies along a side's chord, from 0 to 1. */
function alongChord(master: Body, side: i32, point: v128): f64 {
  const chord = chordOf(world.startRims, master, side);
  return dot(minus(point, at(world.startRims, master.firstRim + side)), chord) / dot(chord, chord);
}

function distanceToChord(master: Body, side: i32, point: v128, foot: f64): f64 {
  const offset = minus(point, at(world.startRims, master.firstRim + side));
  return length(along(offset, -min(max(foot, 0), 1), chordOf(world.startRims, master, side)));
}

/** Whether a node that is behind a side is inside the master, rather than beyond its far side. */
function isInside(contact: Contact, master: Body, point: v128, sideCount: i32): bool {
  const depth = -contact.gap / widthOf(contact);
  if (!contact.isLive || depth > (master.isSheet ? SHEET_DEPTH : SOLID_DEPTH)) return false;
  if (master.isSheet) return true;
  if (contact.slave === contact.master && contact.imageA === 0 && contact.imageB === 0) return depth < SHEET_DEPTH;
  const own = distanceToChord(master, contact.side, point, alongChord(master, contact.side, point));
  for (let nth = 0; nth < sideCount; nth++) {
    const side = world.nearSides[nth];
    const isBeside = side === before(master, contact.side) || side === after(master, contact.side);
    if (isBeside && master.kind === Kind.Soft) continue;
    const isFacing = faces(contact, world.startRims, right(unit(chordOf(world.startRims, master, side))), 0);
    const distance = distanceToChord(master, side, point, alongChord(master, side, point));
    if ((isFacing || !isBeside) && distance < own) return false;
  }
  return true;
}

/** Lists the sides that are nearer to the node than their neighbours, or that bound a concave corner near it. */
function searchRim(pair: Pair, node: i32, radius: f64, point: v128, sideCount: i32): void {
  const master = world.bodies[pair.master];
  for (let nth = 0; nth < sideCount; nth++) {
    const side = world.nearSides[nth];
    const foot = alongChord(master, side, point);
    if (foot < 0 || foot > 1) {
      const other = foot < 0 ? before(master, side) : after(master, side);
      const bend = jointOf(master, foot < 0 ? side : other).bend;
      const otherFoot = alongChord(master, other, point);
      // Both sides of a convex corner are tried, since the node may face only one.
      const margin: f64 = bend === Bend.Convex ? 0.05 : 0;
      if (bend !== Bend.Concave && (foot < 0 ? otherFoot < 1 - margin : otherFoot > margin)) continue;
    }
    const bulge = master.kind === Kind.Soft ? BULGE * length(chordOf(world.startRims, master, side)) : 0;
    if (distanceToChord(master, side, point, foot) > reach + radius + bulge) continue;
    const contact = draft(pair, node, radius, side, foot);
    if (contact.gap > reach || isListed(contact) || !faces(contact, world.startRims, contact.normal(), LENIENCY))
      continue;
    const isClear = contact.gap > -max(GRAZE * widthOf(contact), 2 * world.targetGap);
    const isPastCorner = radius > 0 && !contact.isLive && contact.distance > 0;
    if (isClear || isPastCorner || isInside(contact, master, point, sideCount)) keep(contact);
  }
}

/** How far a point is from a body's box, along the axis on which that is more. */
function outside(body: Body, low: v128, high: v128): f64 {
  const apart = greater2(minus(vector(body.lowX, body.lowY), high), minus(low, vector(body.highX, body.highY)));
  return max(lower(apart), upper(apart));
}

function listNearSides(slave: Body, master: Body, offset: v128): i32 {
  let count = 0;
  for (let side = 0; side < master.rimCount; side++) {
    const start = along(at(world.startRims, master.firstRim + side), 1, offset);
    const chord = chordOf(world.startRims, master, side);
    const end = along(start, 1, chord);
    const apart = outside(slave, f64x2.pmin(start, end), f64x2.pmax(start, end)) - reach;
    if (apart < 0 || apart * apart < BULGE * BULGE * dot(chord, chord)) world.nearSides[count++] = side;
  }
  return count;
}

function searchPlane(pair: Pair, node: i32, radius: f64): void {
  const slave = world.bodies[pair.slave];
  const plane = world.bodies[pair.master];
  const gap =
    cross(
      minus(at(world.startRims, node), at(world.startRims, plane.firstRim)),
      unit(chordOf(world.startRims, plane, 0)),
    ) - radius;
  const shifted = along(at(world.startRims, node), 1, shiftOf(slave));
  const predicted = cross(minus(shifted, at(world.rims, plane.firstRim)), unit(chordOf(world.rims, plane, 0))) - radius;
  if (min(gap, predicted) > reach) return;
  world.haste = max(world.haste, (gap - predicted) / (TRAVEL * slave.width));
  keep(draft(pair, node, radius, 0, 0));
}

function canFold(body: Body): bool {
  let folding: f64 = 0;
  for (let side = 0; side < body.rimCount; side++) {
    const arriving = unit(chordOf(world.startRims, body, before(body, side)));
    const leaving = unit(chordOf(world.startRims, body, side));
    if (cross(arriving, leaving) < 0) folding += length(minus(leaving, arriving));
  }
  return folding > FOLDING;
}

function searchPair(pair: Pair): void {
  const slave = world.bodies[pair.slave];
  const master = world.bodies[pair.master];
  const isSelf = pair.slave === pair.master && pair.imageA === 0 && pair.imageB === 0;
  if (isSelf && !canFold(slave)) return;
  const isPlane = master.kind === Kind.Plane;
  const offset = imageOffset(world.starts, pair.imageA, pair.imageB);
  const cellShift = minus(imageOffset(world.places, pair.imageA, pair.imageB), offset);
  const travel = isPlane ? 0 : length(minus(minus(shiftOf(slave), shiftOf(master)), cellShift));
  const width = min(slave.width, master.width);
  const range = adhesionOf(slave, master) > 0 ? ADHESION_RANGE * width : 0;
  const cellSlack = world.cell < 0 ? 0 : world.bodies[world.cell].slack * (abs(pair.imageA) + abs(pair.imageB));
  reach = travel + slave.slack + master.slack + cellSlack + range + deepestKnown;

  const hasSides = !isPlane && master.kind !== Kind.Disc;
  const sideCount = hasSides ? listNearSides(slave, master, offset) : 0;
  if (hasSides && sideCount === 0) return;
  // A disc meets what is rigid by its centre, which follows its rim's nodes.
  const isRound = slave.kind === Kind.Disc && master.kind !== Kind.Soft;
  const radius = isRound ? slave.lever : 0;
  const first = slave.firstRim + (isRound ? slave.rimCount : 0);
  const listed = world.contactCount;
  for (let node = first; node < first + (isRound ? 1 : slave.rimCount); node++) {
    if (slave.kind === Kind.Polygon && world.joints[node].bend !== Bend.Convex) continue;
    firstOfNode = world.contactCount;
    const point = minus(at(world.startRims, node), offset);
    if (isPlane) searchPlane(pair, node, radius);
    else if (outside(master, point, point) > reach + radius) continue;
    else if (hasSides) searchRim(pair, node, radius, point, sideCount);
    else if (length(minus(point, at(world.starts, master.firstNode))) < master.lever + radius + reach)
      keep(draft(pair, node, radius, 0, 0));
  }
  if (world.contactCount === listed || isPlane || isSelf) return;
  world.haste = max(world.haste, (travel + slave.straying + master.straying) / (TRAVEL * width));
}

function linkFormerContacts(): void {
  deepestKnown = 0;
  for (let node = 0; node < world.rimCount; node++) world.formerOfNode[node] = -1;
  for (let index = 0; index < world.formerCount; index++) {
    const former = world.formerContacts[index];
    former.isInherited = false;
    deepestKnown = max(deepestKnown, former.allowance);
    former.nextOfNode = world.formerOfNode[former.node];
    world.formerOfNode[former.node] = index;
  }
}

/** Fills the table of contacts from so many pairs. If `contactCount` exceeds the room, it must be called again. */
export function searchContacts(pairCount: i32): void {
  linkFormerContacts();
  world.contactCount = 0;
  world.deepest = 0;
  world.haste = 0;
  for (let index = 0; index < pairCount; index++) searchPair(world.pairs[index]);
  if (world.contactCount > world.contactRoom) return;
  for (let index = 0; index < world.bodyCount; index++) world.bodies[index].firstContact = -1;
  for (let index = world.contactCount - 1; index >= 0; index--) {
    const contact = world.contacts[index];
    contact.nextOfSlave = world.bodies[contact.slave].firstContact;
    contact.nextOfMaster = world.bodies[contact.master].firstContact;
    world.bodies[contact.slave].firstContact = index;
    world.bodies[contact.master].firstContact = index;
  }
}

/** Chooses each contact's penalty, once the bodies have their factors. */
export function choosePenalties(): void {
  for (let index = 0; index < world.contactCount; index++) {
    const contact = world.contacts[index];
    const slave = world.bodies[contact.slave];
    const master = world.bodies[contact.master];
    const suited = max(slave.softness + master.softness, world.leastSoftness) / PENALTY_RATIO;
    const give =
      world.penalty > 0 ? 1 / (world.penalty * min(slave.spacing, world.joints[contact.node].share)) : suited;
    contact.give = max(give / world.stiffening, (slave.looseness + master.looseness) / GREATEST_CONTRAST);
  }
}
