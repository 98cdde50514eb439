// Factorises a soft grain's interior, and finds the compliance of its boundary.
import { Table } from "../../../compute/kernels/table";
import { both, lower, minus, times, upper } from "../../../compute/kernels/twins";
import { addTangent } from "../body/exports";
import { Solid } from "../body/state";
import { along, at, dot, from, left, put, scaled, vector } from "../plane";
import { Body, bench, world } from "../world";
import {
  BLOCK_BYTES,
  blockAt,
  bottomOf,
  eliminateColumns,
  factoriseRows,
  reduceBlock,
  setBlock,
  solveBackward,
  solveForward,
  topOf,
} from "./envelope";
import { massOf, meanOf } from "./motion";

/** A matrix that is not positive has this share of its mean diagonal added, and then ever more. */
const FIRST_PROPPING: f64 = 1e-13;
const FIRST_INNER_PROPPING: f64 = 1e-3;
const PROPPING_GROWTH: f64 = 4;
const MOST_PROPPING: f64 = 100;

export function interiorCount(body: Body): i32 {
  return body.nodeCount - body.handleCount;
}

/** 1 for each of a node's unknowns that is free, and 0 for one that is held. */
export function freedomOf(node: i32): v128 {
  return vector(world.held[2 * node] ? 0 : 1, world.held[2 * node + 1] ? 0 : 1);
}

/** Moves one block out of the lower triangle of the dense tangent, which is left clear. */
function takeBlock(target: usize, tangent: Table<f64>, stride: i32, node: i32, other: i32): void {
  const corner = 2 * (max(node, other) * stride + min(node, other));
  const top = tangent.lanes(corner);
  const bottom = tangent.lanes(corner + stride);
  if (node >= other) setBlock(target, top, bottom);
  else setBlock(target, vector(lower(top), lower(bottom)), vector(upper(top), upper(bottom)));
  tangent.setLanes(corner, both(0));
  tangent.setLanes(corner + stride, both(0));
}

function addToDiagonal(block: usize, amounts: v128): void {
  setBlock(
    block,
    along(topOf(block), lower(amounts), vector(1, 0)),
    along(bottomOf(block), upper(amounts), vector(0, 1)),
  );
}

/** Clears the rows and columns of held unknowns, but for the diagonal. */
function releaseHeld(body: Body): void {
  const ordering = body.ordering;
  for (let row = interiorCount(body); row < body.nodeCount; row++) {
    const free = freedomOf(body.firstNode + ordering.nodes[row]);
    for (let column = ordering.firsts[row]; column <= row; column++) {
      const block = blockAt(body, row, column);
      const other = freedomOf(body.firstNode + ordering.nodes[column]);
      setBlock(
        block,
        times(topOf(block), scaled(other, lower(free))),
        times(bottomOf(block), scaled(other, upper(free))),
      );
    }
    addToDiagonal(blockAt(body, row, row), scaled(minus(both(1), free), body.stiffness));
  }
}

/** Fills the envelope with the derivative of the grain's own forces, inertia included. */
export function assemble(body: Body): void {
  const ordering = body.ordering;
  const tangent = bench().tangent;
  const stride = 2 * body.nodeCount;
  addTangent(changetype<Solid>(body.solid), from(world.places, body.firstNode), tangent, stride);
  let trace: f64 = 0;
  for (let row = 0; row < body.nodeCount; row++) {
    const node = ordering.nodes[row];
    for (let column = ordering.firsts[row]; column <= row; column++)
      takeBlock(blockAt(body, row, column), tangent, stride, node, ordering.nodes[column]);
    const diagonal = blockAt(body, row, row);
    addToDiagonal(diagonal, both(massOf(body.firstNode + node) * world.rate * (world.rate + body.drag)));
    trace += abs(lower(topOf(diagonal))) + abs(upper(bottomOf(diagonal)));
  }
  body.stiffness = trace / stride;
  body.softness = 1 / body.stiffness;
  if (!body.turnsFreely) releaseHeld(body);
}

/** Writes the weights q for which q · δ is the turn of the boundary under the moves δ. */
export function turnWeights(body: Body, weights: Table<f64>): void {
  const places = from(world.places, body.firstNode);
  let centre = both(0);
  for (let node = 0; node < body.handleCount; node++)
    centre = along(centre, 1 / <f64>body.handleCount, at(places, node));
  let moment: f64 = 0;
  for (let node = 0; node < body.handleCount; node++) {
    const arm = minus(at(places, node), centre);
    put(weights, node, left(arm));
    moment += dot(arm, arm);
  }
  for (let node = 0; node < body.handleCount; node++) put(weights, node, scaled(at(weights, node), 1 / moment));
}

/**
 * Leaves the boundary's Schur complement in `compliance`, block by block. The stiffness that stress lends to a turn is
 * taken out of it: under pressure that is negative, and the contacts' own tangent makes up for it.
 */
function condenseMatrix(body: Body): void {
  const inner = interiorCount(body);
  const weights = bench().vector;
  turnWeights(body, weights);
  let copy = changetype<usize>(body.compliance);
  for (let row = inner; row < body.nodeCount; row++) {
    eliminateColumns(body, row, 0, inner);
    const own = scaled(at(weights, row - inner), -body.turnStiffness);
    for (let column = inner; column <= row; column++, copy += BLOCK_BYTES) {
      reduceBlock(body, row, column, 0, inner);
      const block = blockAt(body, row, column);
      const other = at(weights, column - inner);
      setBlock(copy, along(topOf(block), lower(own), other), along(bottomOf(block), upper(own), other));
    }
  }
}

function factoriseBoundary(body: Body): bool {
  const inner = interiorCount(body);
  let copy = changetype<usize>(body.compliance);
  for (let row = inner; row < body.nodeCount; row++) {
    const bytes = <usize>(row - inner + 1) * BLOCK_BYTES;
    memory.copy(blockAt(body, row, inner), copy, bytes);
    addToDiagonal(blockAt(body, row, row), both(body.propping));
    copy += bytes;
  }
  return factoriseRows(body, inner, body.nodeCount);
}

function invertBoundary(body: Body): void {
  const inner = interiorCount(body);
  const size = 2 * body.handleCount;
  const values = bench().vector;
  body.looseness = 0;
  for (let unknown = 0; unknown < size; unknown++) {
    for (let row = inner; row < body.nodeCount; row++) put(values, row, both(0));
    values[2 * inner + unknown] = world.held[2 * body.firstNode + unknown] ? 0 : 1;
    solveForward(body, values, inner + unknown / 2, body.nodeCount);
    solveBackward(body, values, inner, body.nodeCount);
    for (let node = 0; node < body.handleCount; node++)
      body.compliance.setLanes(unknown * size + 2 * node, at(values, inner + node));
    body.looseness = max(body.looseness, values[2 * inner + unknown]);
  }
}

function factoriseInterior(body: Body): bool {
  for (let share: f64 = 0; share < MOST_PROPPING; share = max(PROPPING_GROWTH * share, FIRST_INNER_PROPPING)) {
    assemble(body);
    for (let row = 0; row < interiorCount(body); row++)
      addToDiagonal(blockAt(body, row, row), both(share * body.stiffness));
    if (factoriseRows(body, 0, interiorCount(body))) return true;
  }
  return false;
}

/** Makes new factors at the present places. Returns false if there are none to be had. */
export function factorise(body: Body): bool {
  const places = from(world.places, body.firstNode);
  const centre = meanOf(body, places);
  for (let node = 0; node < body.nodeCount; node++)
    put(world.factored, body.firstNode + node, minus(at(places, node), centre));
  if (!factoriseInterior(body)) return false;
  condenseMatrix(body);
  body.propping = 0;
  const inertia = massOf(body.firstNode) * world.rate * world.rate;
  while (!factoriseBoundary(body)) {
    body.propping = max(PROPPING_GROWTH * body.propping, max(inertia, FIRST_PROPPING * body.stiffness));
    if (!(body.propping < MOST_PROPPING * max(body.stiffness, inertia))) return false;
  }
  if (body.propping > 0) {
    // What only just sufficed would leave the matrix nearly singular.
    body.propping *= 2;
    factoriseBoundary(body);
  }
  invertBoundary(body);
  return true;
}
