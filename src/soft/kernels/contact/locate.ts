// Finds the point of the master's rim that a contact's node meets.
import { Table } from "../../../compute/kernels/table";
import { both, lower, minus, upper } from "../../../compute/kernels/twins";
import { along, at, cross, dot, length, right, scaled, unit } from "../plane";
import { Body, bench, Kind, world } from "../world";
import { after, before, bendOn, chordOf, footOn, jointOf, nodeNormal, pointOn, shapeSide, slopeOn } from "./curve";
import { Bend, Contact } from "./state";

/** A side reaches this share of the nodes' spacing beyond a convex corner, so that flush corners hold each other. */
const LEDGE: f64 = 0.02;
const LONGEST_WALK = 64;

/** By how much the master's image lies from the master, with the cell's edges taken from `nodes`. */
export function imageOffset(nodes: Table<f64>, imageA: i32, imageB: i32): v128 {
  if (imageA === 0 && imageB === 0) return both(0);
  const edges = world.bodies[world.cell].firstNode;
  return along(scaled(at(nodes, edges), imageA), imageB, at(nodes, edges + 1));
}

export function isWithinOneRim(contact: Contact): bool {
  return contact.slave === contact.master && contact.imageA === 0 && contact.imageB === 0;
}

/** Whether the slave's surface looks towards a side with this normal. `leniency` widens the angle. */
export function faces(contact: Contact, rims: Table<f64>, normal: v128, leniency: f64): bool {
  if (contact.radius > 0) return true;
  const slave = world.bodies[contact.slave];
  const own = nodeNormal(rims, slave, contact.node - slave.firstRim);
  return dot(own, normal) < world.joints[contact.node].facing + leniency;
}

function setNormal(contact: Contact, normal: v128): void {
  contact.normalX = lower(normal);
  contact.normalY = upper(normal);
}

function locateOnDisc(contact: Contact, master: Body, away: v128): void {
  contact.distance = length(away);
  setNormal(contact, scaled(away, 1 / contact.distance));
  contact.gap = contact.distance - master.lever - contact.radius + contact.allowance;
  contact.isLive = true;
}

/** Moves from side to side until the foot lies on one. Returns false if it stays too far beyond a corner. */
function walk(contact: Contact, rims: Table<f64>, master: Body, point: v128): bool {
  const curve = bench().curve;
  const isClinging = world.isSettling && contact.push > 0;
  let cameFrom = -1;
  let lastHeight: f64 = 0;
  for (let steps = 0; steps <= LONGEST_WALK; steps++) {
    const side = contact.side;
    shapeSide(curve, rims, master, side);
    contact.foot = footOn(curve, master, point, min(max(contact.foot, 0), 1));
    const isPastEnd = contact.foot > 1;
    if (master.kind === Kind.Plane || (contact.foot >= 0 && !isPastEnd)) return true;

    const next = isPastEnd ? after(master, side) : before(master, side);
    const bend = jointOf(master, isPastEnd ? next : side).bend;
    const beyond = (isPastEnd ? contact.foot - 1 : -contact.foot) * length(curve.linear);
    const spacing = min(world.bodies[contact.slave].spacing, length(curve.linear));
    // The other side of a concave corner has a contact of its own.
    if (bend === Bend.Concave) return beyond < spacing / 2;
    if (bend === Bend.Convex) {
      const ledge = contact.radius > 0 ? 0 : LEDGE * spacing;
      if (isClinging && beyond < 10 * ledge) return true;
      // Off the corner itself, the side that the node is further above is the one that keeps it out.
      const height = cross(
        minus(minus(point, curve.start), pointOn(curve, contact.foot)),
        unit(slopeOn(curve, contact.foot)),
      );
      if (next === cameFrom && height >= lastHeight) return beyond < ledge;
      if (!faces(contact, rims, right(unit(chordOf(rims, master, next))), 0)) return beyond < ledge;
      lastHeight = height;
    } else if (next === cameFrom) return true;
    cameFrom = side;
    contact.side = next;
    contact.foot = isPastEnd ? 0 : 1;
  }
  return false;
}

/** Sets the contact's side, foot, normal and gap for these places. Leaves the side's curve on the bench. */
export function locate(contact: Contact, rims: Table<f64>, nodes: Table<f64>): void {
  const master = world.bodies[contact.master];
  const point = minus(at(rims, contact.node), imageOffset(nodes, contact.imageA, contact.imageB));
  if (master.kind === Kind.Disc) {
    locateOnDisc(contact, master, minus(point, at(nodes, master.firstNode)));
    return;
  }
  const isOnSide = walk(contact, rims, master, point);
  const curve = bench().curve;
  const slope = slopeOn(curve, contact.foot);
  contact.speed = length(slope);
  const normal = right(scaled(slope, 1 / contact.speed));
  setNormal(contact, normal);
  contact.bend = dot(normal, bendOn(curve, contact.foot));
  contact.distance = dot(normal, minus(minus(point, curve.start), pointOn(curve, contact.foot)));
  contact.gap = contact.distance - contact.radius + contact.allowance;

  const node = contact.node - master.firstRim;
  const isOwnSide = isWithinOneRim(contact) && (contact.side === node || after(master, contact.side) === node);
  contact.isLive = isOnSide && !isOwnSide && (master.kind === Kind.Plane || faces(contact, rims, normal, 0));
}
