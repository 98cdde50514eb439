// Each body's part in an iteration: its residual, the response of its handles, and its correction.
import { Table } from "../../../compute/kernels/table";
import { both, lower, minus, mulAdd2, plus, times, upper } from "../../../compute/kernels/twins";
import { internalForce } from "../body/exports";
import { Solid } from "../body/state";
import { addTo, along, at, cross, dot, from, left, put, scaled, turned } from "../plane";
import { Body, bench, Kind, world } from "../world";
import { lessProduct, solveBackward, solveForward, subtractRow } from "./envelope";
import { assemble, factorise, freedomOf, interiorCount, turnWeights } from "./factors";
import { followNodes, massOf, meanOf, turnBetween, turnBy } from "./motion";

function weighSoft(body: Body): void {
  const places = from(world.places, body.firstNode);
  const residuals = from(world.residuals, body.firstNode);
  body.isBroken = !internalForce(changetype<Solid>(body.solid), places, residuals);
  let virial: f64 = 0;
  let surprise: f64 = 0;
  for (let own = 0; own < body.nodeCount; own++) {
    const node = body.firstNode + own;
    const internal = at(residuals, own);
    virial += dot(minus(at(places, own), at(places, 0)), internal);
    const velocity = scaled(minus(at(places, own), at(world.anchors, node)), world.rate);
    const acceleration = scaled(minus(velocity, at(world.drifts, node)), world.rate);
    let residual = along(
      minus(at(world.applied, node), internal),
      -massOf(node),
      along(acceleration, body.drag, velocity),
    );
    let unforeseen = residual;
    if (own < body.handleCount) {
      unforeseen = times(plus(residual, at(world.expected, body.firstHandle + own)), freedomOf(node));
      residual = plus(residual, at(world.pushes, body.firstHandle + own));
    }
    surprise += dot(unforeseen, unforeseen);
    put(residuals, own, residual);
  }
  body.turnStiffness = body.turnsFreely ? virial : 0;
  body.surprise = surprise * body.softness;
}

/** Finds the soft grains' residuals at the present places. */
export function weighBodies(first: i32, end: i32, _: i32): void {
  for (let index = first; index < end; index++)
    if (world.bodies[index].kind === Kind.Soft) weighSoft(world.bodies[index]);
}

/** Writes the handles' moves under these forces. Both are in the frame of the factors. */
function comply(body: Body, forces: Table<f64>, moves: Table<f64>): void {
  const count = body.handleCount;
  for (let node = 0; node < count; node++) put(moves, node, both(0));
  for (let loaded = 0; loaded < count; loaded++) {
    if (forces[2 * loaded] === 0 && forces[2 * loaded + 1] === 0) continue;
    const alongX = from(body.compliance, 2 * loaded * count);
    const alongY = from(alongX, count);
    const x = both(forces[2 * loaded]);
    const y = both(forces[2 * loaded + 1]);
    for (let node = 0; node < count; node++)
      put(moves, node, mulAdd2(at(alongX, node), x, mulAdd2(at(alongY, node), y, at(moves, node))));
  }
}

function turnAll(values: Table<f64>, count: i32, cos: f64, sin: f64): void {
  for (let node = 0; node < count; node++) put(values, node, turned(at(values, node), cos, sin));
}

function condenseSoft(body: Body): void {
  if (body.isStale) {
    body.isBroken = !factorise(body);
    body.isStale = body.isBroken;
    if (body.isBroken) return;
  }
  if (body.turnsFreely) {
    const turn = turnBetween(body, from(world.factored, body.firstNode), from(world.places, body.firstNode));
    body.cos = lower(turn);
    body.sin = upper(turn);
  }
  const inner = interiorCount(body);
  const values = from(world.halfway, body.firstNode);
  for (let row = 0; row < body.nodeCount; row++)
    put(values, row, turned(at(world.residuals, body.firstNode + body.ordering.nodes[row]), body.cos, -body.sin));
  solveForward(body, values, 0, inner);
  for (let row = inner; row < body.nodeCount; row++) put(values, row, lessProduct(body, values, row, 0, inner));
  const moves = from(world.freeMoves, body.firstHandle);
  comply(body, from(values, inner), moves);
  turnAll(moves, body.handleCount, body.cos, body.sin);
}

/** A body that does not deform heads for anchor + drift / rate, and yields to the forces by its compliance. */
function condenseRigid(body: Body): void {
  const forces = bench().vector;
  const moves = from(world.freeMoves, body.firstHandle);
  for (let own = 0; own < body.nodeCount; own++)
    put(forces, own, plus(at(world.applied, body.firstNode + own), at(world.pushes, body.firstHandle + own)));
  comply(body, forces, moves);
  for (let own = 0; own < body.nodeCount; own++) {
    const node = body.firstNode + own;
    addTo(
      moves,
      own,
      along(minus(at(world.anchors, node), at(world.places, node)), 1 / world.rate, at(world.drifts, node)),
    );
  }
}

/** Finds `freeMoves`, after making new factors for the grains that are stale. */
export function condenseBodies(first: i32, end: i32, _: i32): void {
  for (let index = first; index < end; index++) {
    const body = world.bodies[index];
    if (body.kind === Kind.Soft) condenseSoft(body);
    else condenseRigid(body);
  }
}

/** Leaves a soft grain's whole matrix in its envelope, in place of its factor. */
export function assembleBody(index: i32): void {
  assemble(world.bodies[index]);
}

/** Finds the `moves` under the `loads`. */
export function respondBodies(first: i32, end: i32, _: i32): void {
  const forces = bench().vector;
  for (let index = first; index < end; index++) {
    const body = world.bodies[index];
    for (let node = 0; node < body.handleCount; node++)
      put(forces, node, turned(at(world.loads, body.firstHandle + node), body.cos, -body.sin));
    const moves = from(world.moves, body.firstHandle);
    comply(body, forces, moves);
    turnAll(moves, body.handleCount, body.cos, body.sin);
  }
}

/** Adds to `loads` the forces under these moves that a soft grain's factors leave out. */
export function addOmittedForces(body: Body, moves: Table<f64>, loads: Table<f64>): void {
  const weights = bench().vector;
  turnWeights(body, weights);
  let turn: f64 = 0;
  for (let node = 0; node < body.handleCount; node++)
    turn += dot(at(weights, node), at(moves, body.firstHandle + node));
  for (let node = 0; node < body.handleCount; node++) {
    const propped = scaled(at(moves, body.firstHandle + node), body.propping);
    addTo(loads, body.firstHandle + node, along(propped, -body.turnStiffness * turn, at(weights, node)));
  }
}

/** Writes the moves of all of a soft grain's nodes, given those of its boundary. */
function expand(body: Body, handles: Table<f64>, moves: Table<f64>): void {
  const inner = interiorCount(body);
  const values = from(world.halfway, body.firstNode);
  for (let row = inner; row < body.nodeCount; row++) {
    put(values, row, turned(at(handles, row - inner), body.cos, -body.sin));
    subtractRow(body, values, row, 0, inner);
  }
  solveBackward(body, values, 0, inner);
  for (let row = 0; row < body.nodeCount; row++)
    put(moves, body.ordering.nodes[row], turned(at(values, row), body.cos, body.sin));
}

/**
 * Parts the moves into a deformation and a motion as a whole, whose turn it bends into a true one: a straight move
 * would strain a stiff grain more than its load does.
 */
function bendTurn(body: Body, moves: Table<f64>): void {
  const places = from(world.places, body.firstNode);
  const centre = meanOf(body, places);
  const shift = meanOf(body, moves);
  let moment: f64 = 0;
  let inertia: f64 = 0;
  for (let node = 0; node < body.nodeCount; node++) {
    const arm = minus(at(places, node), centre);
    moment += massOf(body.firstNode + node) * cross(arm, minus(at(moves, node), shift));
    inertia += massOf(body.firstNode + node) * dot(arm, arm);
  }
  const angle = moment / inertia;
  const turn = turnBy(angle);
  body.strainingCorrection = 0;
  for (let node = 0; node < body.nodeCount; node++) {
    const arm = minus(at(places, node), centre);
    const straining = along(minus(at(moves, node), shift), -angle, left(arm));
    body.strainingCorrection += dot(straining, straining);
    if (body.turnsFreely)
      put(moves, node, plus(shift, minus(turned(plus(arm, straining), lower(turn), upper(turn)), arm)));
  }
}

function measureStraining(body: Body): void {
  const starts = from(world.starts, body.firstNode);
  const places = from(world.places, body.firstNode);
  const startCentre = meanOf(body, starts);
  const centre = meanOf(body, places);
  const turn = turnBetween(body, starts, places);
  body.strainingStride = 0;
  for (let node = 0; node < body.nodeCount; node++) {
    const carried = turned(minus(at(starts, node), startCentre), lower(turn), upper(turn));
    const change = minus(minus(at(places, node), centre), carried);
    body.strainingStride += dot(change, change);
  }
}

function applyMoves(body: Body, moves: Table<f64>): void {
  if (body.kind === Kind.Soft) bendTurn(body, moves);
  let largest: f64 = 0;
  body.correction = 0;
  body.stride = 0;
  for (let own = 0; own < body.nodeCount; own++) {
    const node = body.firstNode + own;
    const move = times(at(moves, own), freedomOf(node));
    addTo(world.places, node, move);
    const way = minus(at(world.places, node), at(world.starts, node));
    largest = max(largest, dot(move, move));
    body.correction += dot(move, move);
    body.stride += dot(way, way);
  }
  body.largestCorrection = Math.sqrt(largest);
  if (body.kind === Kind.Soft) measureStraining(body);
  followNodes(body);
}

/** Moves all the nodes by `halfway`. */
export function moveBodies(first: i32, end: i32, _: i32): void {
  for (let index = first; index < end; index++)
    applyMoves(world.bodies[index], from(world.halfway, world.bodies[index].firstNode));
}

/** Moves the handles by `moves`, and the interiors with them. */
export function correctBodies(first: i32, end: i32, _: i32): void {
  for (let index = first; index < end; index++) {
    const body = world.bodies[index];
    const handles = from(world.moves, body.firstHandle);
    if (body.kind === Kind.Soft) expand(body, handles, bench().vector);
    applyMoves(body, body.kind === Kind.Soft ? bench().vector : handles);
  }
}
