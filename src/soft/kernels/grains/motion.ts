// The motion of a body as a whole, its rim, and the first guess of a substep.
import { Table } from "../../../compute/kernels/table";
import { both, greater2, lesser2, lower, minus, plus, upper } from "../../../compute/kernels/twins";
import { BULGE } from "../contact/search";
import { along, at, cross, dot, from, length, put, scaled, turned, unit, vector } from "../plane";
import { Body, Kind, world } from "../world";

/** A rim is allowed this many times its predicted straying, and this share of its spacing on top. */
const STRAYING_ALLOWED: f64 = 1.5;
const LEAST_SLACK: f64 = 0.04;

export function massOf(node: i32): f64 {
  return world.masses[2 * node];
}

/** The mean by mass of a soft grain's values, which are counted from its first node. */
export function meanOf(body: Body, values: Table<f64>): v128 {
  const origin = at(values, 0);
  let sum = both(0);
  let mass: f64 = 0;
  for (let node = 0; node < body.nodeCount; node++) {
    sum = along(sum, massOf(body.firstNode + node), minus(at(values, node), origin));
    mass += massOf(body.firstNode + node);
  }
  return along(origin, 1 / mass, sum);
}

/** The cosine and sine of the turn that best takes a soft grain from one set of places to another. */
export function turnBetween(body: Body, one: Table<f64>, other: Table<f64>): v128 {
  const oneCentre = meanOf(body, one);
  const otherCentre = meanOf(body, other);
  let sum = both(0);
  for (let node = 0; node < body.nodeCount; node++) {
    const was = minus(at(one, node), oneCentre);
    const is = minus(at(other, node), otherCentre);
    sum = along(sum, massOf(body.firstNode + node), vector(dot(was, is), cross(was, is)));
  }
  return unit(sum);
}

/** The cosine and sine of an angle that agrees with this one to the second order (Cayley's map). */
export function turnBy(angle: f64): v128 {
  const half = angle / 2;
  return scaled(vector(1 - half * half, angle), 1 / (1 + half * half));
}

function placeRim(body: Body, nodes: Table<f64>, rims: Table<f64>): void {
  if (body.kind === Kind.Soft) {
    for (let node = 0; node < body.rimCount; node++) put(rims, body.firstRim + node, at(nodes, body.firstNode + node));
    return;
  }
  const angle = nodes[2 * (body.firstNode + 1)] / body.lever;
  const cos = Math.cos(angle);
  const sin = Math.sin(angle);
  const count = body.rimCount + (body.kind === Kind.Disc ? 1 : 0);
  for (let node = body.firstRim; node < body.firstRim + count; node++) {
    const joint = world.joints[node];
    put(rims, node, plus(at(nodes, body.firstNode), turned(vector(joint.armX, joint.armY), cos, sin)));
  }
}

/** Puts the rim where the nodes now are, and notes how far it is from where the search expected it. */
export function followNodes(body: Body): void {
  placeRim(body, world.places, world.rims);
  const isCell = body.kind === Kind.Cell;
  const now = isCell ? from(world.places, body.firstNode) : from(world.rims, body.firstRim);
  const then = isCell ? from(world.factored, body.firstNode) : from(world.startRims, body.firstRim);
  let furthest: f64 = 0;
  const count = isCell ? body.nodeCount : body.rimCount;
  for (let node = 0; node < count; node++) {
    const astray = minus(minus(at(now, node), at(then, node)), vector(body.shiftX, body.shiftY));
    furthest = max(furthest, dot(astray, astray));
  }
  body.straying = Math.sqrt(furthest);
}

function boundRim(body: Body): void {
  let low = both(Infinity);
  let high = both(-Infinity);
  let longest: f64 = 0;
  let perimeter: f64 = 0;
  let twiceArea: f64 = 0;
  let last = at(world.startRims, body.firstRim + body.rimCount - 1);
  for (let node = body.firstRim; node < body.firstRim + body.rimCount; node++) {
    const place = at(world.startRims, node);
    low = lesser2(low, place);
    high = greater2(high, place);
    const side = minus(place, last);
    longest = max(longest, length(side));
    perimeter += length(side);
    twiceArea += cross(minus(place, at(world.startRims, body.firstRim)), side);
    last = place;
  }
  body.presentWidth = (2 * twiceArea) / perimeter;
  const bulge = body.kind === Kind.Polygon ? 0 : BULGE * longest;
  body.lowX = lower(low) - bulge;
  body.lowY = upper(low) - bulge;
  body.highX = lower(high) + bulge;
  body.highY = upper(high) + bulge;
}

/** Readies bodies for a search, taking their present places as the prediction for the substep. */
export function surveyBodies(first: i32, end: i32, _: i32): void {
  for (let index = first; index < end; index++) {
    const body = world.bodies[index];
    const places = from(world.places, body.firstNode);
    const starts = from(world.starts, body.firstNode);
    let shift = both(0);
    if (body.kind === Kind.Soft) shift = minus(meanOf(body, places), meanOf(body, starts));
    else if (body.kind !== Kind.Cell) shift = minus(at(places, 0), at(starts, 0));
    else for (let edge = 0; edge < 2; edge++) put(world.factored, body.firstNode + edge, at(places, edge));
    body.shiftX = lower(shift);
    body.shiftY = upper(shift);
    placeRim(body, world.starts, world.startRims);
    followNodes(body);
    if (body.rimCount > 0) boundRim(body);
    const isSure = body.rank < 0;
    body.slack = isSure ? body.straying : STRAYING_ALLOWED * body.straying + LEAST_SLACK * body.spacing;
  }
}

/** Carries on the last substep's shift, turn and deformation, each by itself, so that a turn strains nothing. */
function extrapolateSoft(body: Body, share: f64): void {
  const earlier = from(world.earlier, body.firstNode);
  const starts = from(world.starts, body.firstNode);
  const earlierCentre = meanOf(body, earlier);
  const centre = meanOf(body, starts);
  const past = turnBetween(body, earlier, starts);
  const coming = turnBy((2 * share * upper(past)) / (1 + lower(past)));
  const nextCentre = along(centre, share, minus(centre, earlierCentre));
  for (let node = 0; node < body.nodeCount; node++) {
    const arm = minus(at(starts, node), centre);
    const change = minus(arm, turned(minus(at(earlier, node), earlierCentre), lower(past), upper(past)));
    put(
      world.places,
      body.firstNode + node,
      plus(nextCentre, turned(along(arm, share, change), lower(coming), upper(coming))),
    );
  }
}

/** Guesses the places at the end of a substep that is `world.foresight` times as long as the last. */
export function extrapolateBodies(first: i32, end: i32, _: i32): void {
  for (let index = first; index < end; index++) {
    const body = world.bodies[index];
    if (body.kind === Kind.Soft) {
      extrapolateSoft(body, world.foresight);
      continue;
    }
    for (let node = body.firstNode; node < body.firstNode + body.nodeCount; node++) {
      const start = at(world.starts, node);
      put(world.places, node, along(start, world.foresight, minus(start, at(world.earlier, node))));
    }
  }
}
