// Dynamic relaxation of a plane sample. Only the equilibrium matters, so each grain's mass is scaled to its contacts'
// stiffness, and motion is counted by the step. Every sum runs in the order of the ids, or is exact.
import { Table } from "../../../compute/kernels/table";
import { gather, halfTangent, noteTravel } from "../motion";
import { Body } from "../state/body";
import { world } from "../state/world";
import { Mover, Relaxation } from "./state";

/** The next step's motion under a load, with the local damping of Liu, Bosco and Suiker (2017), (10). */
export function nextShift(relaxation: Relaxation, shift: f64, load: f64, gain: f64): f64 {
  const damping = select<f64>(copysign(relaxation.damping * load, shift), 0, shift !== 0);
  return shift + gain * (load - damping);
}

function lessMoment(row: v128, force: f64, place: v128): v128 {
  return f64x2.sub(row, f64x2.mul(f64x2.splat(force), place));
}

/** Reads the loads, once the links' are `areNew` and must first be gathered. */
export function weighLoads(relaxation: Relaxation, areNew: bool): void {
  const movers: Table<Mover> = relaxation.movers;
  let unbalanced: f64 = 0;
  let kinetic: f64 = 0;
  // Rows of −Σ f ⊗ x.
  let innerX = f64x2.splat(0);
  let innerY = f64x2.splat(0);
  let frameX = f64x2.splat(0);
  let frameY = f64x2.splat(0);
  for (let id = 0; id < world.firstWallId; id++) {
    const body = world.body(id);
    const mover = movers[id];
    if (areNew && !world.isLean) gather(body);
    const fx = body.fx;
    const fy = body.fy;
    const place = f64x2(body.x - relaxation.originX, body.y - relaxation.originY);
    if (mover.isInFrame) {
      frameX = lessMoment(frameX, fx, place);
      frameY = lessMoment(frameY, fy, place);
      mover.fx = fx;
      mover.fy = fy;
      mover.torque = body.tz;
      continue;
    }
    innerX = lessMoment(innerX, fx, place);
    innerY = lessMoment(innerY, fy, place);
    const turning = body.tz * mover.perRadius;
    unbalanced += fx * fx + fy * fy + turning * turning;
    kinetic += mover.mass * (mover.shiftX * mover.shiftX + mover.shiftY * mover.shiftY);
  }
  relaxation.unbalanced = unbalanced;
  relaxation.kinetic = 0.5 * kinetic;
  const rowX = f64x2.add(innerX, frameX);
  const rowY = f64x2.add(innerY, frameY);
  relaxation.virialXX = f64x2.extract_lane(rowX, 0);
  relaxation.virialXY = f64x2.extract_lane(rowX, 1);
  relaxation.virialYX = f64x2.extract_lane(rowY, 0);
  relaxation.virialYY = f64x2.extract_lane(rowY, 1);
  const squares = f64x2.add(f64x2.mul(innerX, innerX), f64x2.mul(innerY, innerY));
  relaxation.innerVirial = sqrt(f64x2.extract_lane(squares, 0) + f64x2.extract_lane(squares, 1));
}

/** The velocities are what stretches the friction springs and the bonds. */
function displace(body: Body, x: f64, y: f64, turn: f64, perStep: f64): void {
  body.x += x;
  body.y += y;
  body.vx = perStep * x;
  body.vy = perStep * y;
  body.spinZ = perStep * turn;
  if (world.isLean) {
    body.fx = body.fy = body.tz = 0;
    noteTravel(body, 0);
    return;
  }
  turnBy(body, halfTangent(turn));
  body.rotation.setRotation(body.qw, body.qx, body.qy, body.qz);
  noteTravel(body, abs(x) + abs(y) + body.radius * abs(turn));
}

/** By the tangent of half the angle. */
function turnBy(body: Body, tangent: f64): void {
  const w = body.qw - tangent * body.qz;
  const z = body.qz + tangent * body.qw;
  const toUnit = 1 / sqrt(w * w + z * z);
  body.qw = toUnit * w;
  body.qz = toUnit * z;
}

/** Inner grains follow their loads and the step's even strain. The host has set the motion of the frame's. */
export function relaxGrains(relaxation: Relaxation): void {
  const movers: Table<Mover> = relaxation.movers;
  const perStep = 1 / world.step;
  for (let id = 0; id < world.firstWallId; id++) {
    const body = world.body(id);
    const mover = movers[id];
    let x = mover.shiftX;
    let y = mover.shiftY;
    if (!mover.isInFrame) {
      // Local damping would let a grain that touches nothing coast for ever.
      const isLoose = body.fx === 0 && body.fy === 0;
      mover.shiftX = select<f64>(0, nextShift(relaxation, x, body.fx, mover.gain), isLoose);
      mover.shiftY = select<f64>(0, nextShift(relaxation, y, body.fy, mover.gain), isLoose);
      mover.turn = select<f64>(0, nextShift(relaxation, mover.turn, body.tz, mover.turnGain), isLoose);
      const fromX = body.x - relaxation.originX;
      const fromY = body.y - relaxation.originY;
      x = mover.shiftX + relaxation.strainXX * fromX + relaxation.strainXY * fromY;
      y = mover.shiftY + relaxation.strainYX * fromX + relaxation.strainYY * fromY;
    }
    mover.angle += mover.turn;
    displace(body, x, y, mover.turn, perStep);
  }
}

export function stillGrains(): void {
  for (let index = 0; index < world.grainCount; index++) {
    const body = world.grain(index);
    body.vx = body.vy = body.spinZ = 0;
    if (!world.isLean) body.lz = 0;
  }
}

/** Among discs alone no load depends on an angle, so they are turned only once the relaxation is over. */
export function finishTurns(relaxation: Relaxation): void {
  for (let id = 0; world.isLean && id < world.firstWallId; id++) {
    turnBy(world.body(id), Math.tan(0.5 * relaxation.movers[id].angle));
  }
}
