// The second half of a step's work: velocity Verlet, which is central differences, with a symplectic rotation.
import { squared } from "../../compute/kernels/vector";
import { Body } from "./state/body";
import { Pair } from "./state/pair";
import { world } from "./state/world";

/** Adds the loads of a body's links to its own, in the order of its neighbours' ids. */
export function addLinkLoads(body: Body): void {
  let fx = body.fx;
  let fy = body.fy;
  let fz = body.fz;
  let tx = body.tx;
  let ty = body.ty;
  let tz = body.tz;
  const neighbours = body.neighbours;
  for (let index = 0; index < body.neighbourCount; index++) {
    const link = neighbours[index].link;
    if (!link.touching) continue;
    const pair = link.pair as Pair;
    if (link.first === body) {
      fx += pair.fx;
      fy += pair.fy;
      fz += pair.fz;
      tx += pair.firstTx;
      ty += pair.firstTy;
      tz += pair.firstTz;
    } else {
      fx -= pair.fx;
      fy -= pair.fy;
      fz -= pair.fz;
      tx += pair.secondTx;
      ty += pair.secondTy;
      tz += pair.secondTz;
    }
  }
  body.fx = fx;
  body.fy = fy;
  body.fz = world.isPlanar ? 0 : fz;
  body.tx = world.isPlanar ? 0 : tx;
  body.ty = world.isPlanar ? 0 : ty;
  body.tz = tz;
}

/** Sets a body's contact loads. */
export function gather(body: Body): void {
  if (!world.isLean) {
    body.fx = body.sphereFx;
    body.fy = body.sphereFy;
    body.fz = body.sphereFz;
    body.tx = body.sphereTx;
    body.ty = body.sphereTy;
    body.tz = body.sphereTz;
    body.sphereFx = body.sphereFy = body.sphereFz = 0;
    body.sphereTx = body.sphereTy = body.sphereTz = 0;
  }
  addLinkLoads(body);
}

function dampedAgainst(load: f64, speed: f64): f64 {
  return speed === 0 ? load : load - copysign(world.localDamping * load, speed);
}

/** Cundall's local damping, which is (10) of Liu, Bosco and Suiker (2017). For scenes without gravity. */
export function dampLocally(body: Body): void {
  body.fx = dampedAgainst(body.fx, body.vx);
  body.fy = dampedAgainst(body.fy, body.vy);
  body.fz = dampedAgainst(body.fz, body.vz);
  body.tx = dampedAgainst(body.tx, body.spinX);
  body.ty = dampedAgainst(body.ty, body.spinY);
  body.tz = dampedAgainst(body.tz, body.spinZ);
}

/** Carries a grain and its anchor along with one step of the cell's flow. Its velocity in the world's frame stays. */
export function carryWithCell(body: Body): void {
  const cell = world.cell;
  const stretch = cell.stretch;
  const x = body.x - cell.lowX;
  const y = body.y - cell.lowY;
  const z = body.z - cell.lowZ;
  const shiftX = stretch.x(x, y, z);
  const shiftY = stretch.y(x, y, z);
  const shiftZ = stretch.z(x, y, z);
  const lossX = stretch.x(body.vx, body.vy, body.vz);
  const lossY = stretch.y(body.vx, body.vy, body.vz);
  const lossZ = stretch.z(body.vx, body.vy, body.vz);
  body.x += shiftX;
  body.y += shiftY;
  body.z += shiftZ;
  // The anchor is never further off than the margin, and `cell.travel` allows for the stretch of that way too.
  body.anchorX += shiftX;
  body.anchorY += shiftY;
  body.anchorZ += shiftZ;
  body.vx -= lossX;
  body.vy -= lossY;
  body.vz -= lossZ;
  body.odometer += cell.travel * body.radius;
}

function halfKick(body: Body): void {
  const half = 0.5 * world.step;
  body.vx += half * (body.fx * body.inverseMass + world.gravityX);
  body.vy += half * (body.fy * body.inverseMass + world.gravityY);
  body.vz += half * (body.fz * body.inverseMass + world.gravityZ);
  body.lx += half * body.tx;
  body.ly += half * body.ty;
  body.lz += half * body.tz;
}

/** tan(h) / h, from h². A series, so that every machine gives the same bits; its error is below h⁶ / 18. */
function tangentRatio(halfAngleSquared: f64): f64 {
  return 1 + halfAngleSquared * (1.0 / 3.0 + halfAngleSquared * (2.0 / 15.0));
}

export function halfTangent(angle: f64): f64 {
  return 0.5 * angle * tangentRatio(0.25 * angle * angle);
}

/** ω = R I⁻¹ Rᵀ L */
export function updateSpin(body: Body): void {
  const frame = body.rotation;
  const x = body.inverseInertiaX * frame.backX(body.lx, body.ly, body.lz);
  const y = body.inverseInertiaY * frame.backY(body.lx, body.ly, body.lz);
  const z = body.inverseInertiaZ * frame.backZ(body.lx, body.ly, body.lz);
  body.spinX = frame.x(x, y, z);
  body.spinY = frame.y(x, y, z);
  body.spinZ = frame.z(x, y, z);
}

/**
 * Free rotation for one step, by splitting (Dullweber, Leimkuhler and McLachlan 1997). The kinetic energy is that of
 * a ball with the middle moment of inertia, plus a correction about each of the two other axes. Each part is a plain
 * rotation, the ball's commutes with the others, and the angular momentum stays exactly as it is.
 * Returns the furthest that a point at unit distance from the centroid has moved.
 */
function turn(body: Body): f64 {
  const step = world.step;
  const frame = body.rotation;
  const rateX = step * (body.inverseInertiaX - body.inverseInertiaY);
  const rateZ = step * (body.inverseInertiaZ - body.inverseInertiaY);
  const momentumX = frame.backX(body.lx, body.ly, body.lz);
  const momentumY = frame.backY(body.lx, body.ly, body.lz);
  const momentumZ = frame.backZ(body.lx, body.ly, body.lz);

  // Half a step about x, a whole one about z and half about x, each as the tangent of half its angle.
  const before = halfTangent(0.5 * rateX * momentumX);
  const perBefore = 1 / (1 + before * before);
  const turnedY = ((1 - before * before) * momentumY + 2 * before * momentumZ) * perBefore;
  const turnedZ = ((1 - before * before) * momentumZ - 2 * before * momentumY) * perBefore;
  const middle = halfTangent(rateZ * turnedZ);
  const turnedX = ((1 - middle * middle) * momentumX + 2 * middle * turnedY) / (1 + middle * middle);
  const after = halfTangent(0.5 * rateX * turnedX);
  const ownW = 1 - before * after;
  const ownX = before + after;
  const ownY = middle * (after - before);
  const ownZ = middle * (1 + before * after);
  const w = body.qw * ownW - body.qx * ownX - body.qy * ownY - body.qz * ownZ;
  const x = body.qw * ownX + body.qx * ownW + body.qy * ownZ - body.qz * ownY;
  const y = body.qw * ownY - body.qx * ownZ + body.qy * ownW + body.qz * ownX;
  const z = body.qw * ownZ + body.qx * ownY - body.qy * ownX + body.qz * ownW;

  // The ball turns about the angular momentum.
  const halfRate = 0.5 * step * body.inverseInertiaY;
  const toTangent = halfRate * tangentRatio(halfRate * halfRate * squared(body.lx, body.ly, body.lz));
  const ballX = toTangent * body.lx;
  const ballY = toTangent * body.ly;
  const ballZ = toTangent * body.lz;
  const newW = w - ballX * x - ballY * y - ballZ * z;
  const newX = x + ballX * w + ballY * z - ballZ * y;
  const newY = y - ballX * z + ballY * w + ballZ * x;
  const newZ = z + ballX * y - ballY * x + ballZ * w;

  const toUnit = 1 / sqrt(newW * newW + squared(newX, newY, newZ));
  const changeW = toUnit * newW - body.qw;
  const changeSquared = squared(toUnit * newX - body.qx, toUnit * newY - body.qy, toUnit * newZ - body.qz);
  body.qw = toUnit * newW;
  body.qx = toUnit * newX;
  body.qy = toUnit * newY;
  body.qz = toUnit * newZ;
  frame.setRotation(body.qw, body.qx, body.qy, body.qz);
  updateSpin(body);
  return 2 * sqrt(changeW * changeW + changeSquared);
}

/** Asks for a search if a body has strayed too far from its anchor. */
export function notePlace(body: Body): void {
  const margin = (world.cell.margin - world.cell.travel) * body.radius;
  const strayed = squared(body.x - body.anchorX, body.y - body.anchorY, body.z - body.anchorZ);
  if (!(strayed <= margin * margin)) {
    world.linksAreStale = 1;
    if (!isFinite(strayed)) world.inTrouble = 1;
  }
  if (world.wallsMeetImages) noteLaps(body);
}

/** Notes that no point of a body has moved further than this, now that it has its new place. */
export function noteTravel(body: Body, travel: f64): void {
  body.odometer += travel;
  if (!isFinite(travel)) world.inTrouble = 1;
  notePlace(body);
}

/** To a wall, a grain that passes the end of a period has jumped to its start. */
function noteLaps(body: Body): void {
  const x = world.cell.lapsX(body.x) - world.cell.lapsX(body.anchorX);
  const y = world.cell.lapsY(body.y) - world.cell.lapsY(body.anchorY);
  const z = world.cell.lapsZ(body.z) - world.cell.lapsZ(body.anchorZ);
  const jump = abs(x) + abs(y) + abs(z);
  if (jump === 0) return;
  body.odometer += jump;
  world.linksAreStale = 1;
}

function drift(body: Body): void {
  const step = world.step;
  body.x += step * body.vx;
  body.y += step * body.vy;
  body.z += step * body.vz;
  if (world.cell.deforms) carryWithCell(body);
  const travel = step * sqrt(squared(body.vx, body.vy, body.vz)) + body.radius * turn(body);
  noteTravel(body, travel);
}

/** The parts of a step that a call of `moveGrains` does. Joining one step's end to the next's start saves a pass. */
export enum Move {
  Start,
  Finish,
  FinishAndStart,
}

export function moveGrains(first: i32, end: i32, move: Move): void {
  for (let index = first; index < end; index++) {
    const body = world.grain(index);
    if (body.isGhost) continue;
    if (move !== Move.Start) gather(body);
    if (body.inverseMass === 0) continue;
    if (move !== Move.Start && world.localDamping > 0) dampLocally(body);
    if (move !== Move.Start) halfKick(body);
    if (move === Move.Finish) {
      updateSpin(body);
    } else {
      halfKick(body);
      drift(body);
    }
  }
}
