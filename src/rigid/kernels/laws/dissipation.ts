// Damping and friction for a pair's patches, whatever the elastic law. All vectors are in the first body's frame.
//
// The dashpot is c = 2 ζ √(K M), with K = F² / 2w from the elastic force and energy. In the variable √(2w / M) every
// impact is then that of a linear spring and dashpot, so ζ alone fixes the restitution, for any law and any shape.
import { Table } from "../../../compute/kernels/table";
import { dot, greater, lesser, squared } from "../../../compute/kernels/vector";
import { SECOND } from "../mesh/placement";
import { Body } from "../state/body";
import { Law, Pair, Spring } from "../state/pair";
import { Scratch } from "../state/scratch";
import { world } from "../state/world";
import { Patch, Wrench } from "./patch";
import { inheritSprings, keepSpring, resizeSprings } from "./springs";

/** The mean radius of a patch over its radius of gyration: 0.943 for a disc, and 0.937 for a square. */
const TWIST_LEVER: f64 = 0.94;
/** A contact point yields sideways more readily than along its normal, since the grain turns. */
export const SIDEWAYS_MASS: f64 = 0.3;
/** Sideways damping stops at this share of critical, where it settles a contact fastest. */
export const MOST_SIDEWAYS_DAMPING: f64 = 0.5;
/** The largest c Δt / M and K Δt² / M that dashpots and friction springs may have, for the step's stability. */
const STABLE_DASHPOT: f64 = 0.8;
const STABLE_SPRING: f64 = 0.25;

/** The first body's motion relative to the second, and the pair's coefficients. */
@unmanaged
export class Rubbing {
  /** At the first body's centroid. */
  vx: f64;
  vy: f64;
  vz: f64;
  spinX: f64;
  spinY: f64;
  spinZ: f64;
  /** The mean depth of an overlap that is new in this step, and otherwise infinite [m]. */
  newDepth: f64;
  /** Each per unit of a patch's area. */
  dashpot: f64;
  sidewaysDashpot: f64;
  sidewaysStiffness: f64;
}

function setRelativeMotion(scratch: Scratch, first: Body, second: Body): void {
  const rubbing = scratch.rubbing;
  const frame = first.rotation;
  const x = scratch.secondIsPlane ? first.x - second.x : -scratch.apartX;
  const y = scratch.secondIsPlane ? first.y - second.y : -scratch.apartY;
  const z = scratch.secondIsPlane ? first.z - second.z : -scratch.apartZ;
  let vx = first.vx - second.pointVelocityX(y, z);
  let vy = first.vy - second.pointVelocityY(x, z);
  let vz = first.vz - second.pointVelocityZ(x, y);
  if (world.cell.deforms) {
    vx += world.cell.rate.x(x, y, z);
    vy += world.cell.rate.y(x, y, z);
    vz += world.cell.rate.z(x, y, z);
  }
  rubbing.vx = frame.backX(vx, vy, vz);
  rubbing.vy = frame.backY(vx, vy, vz);
  rubbing.vz = frame.backZ(vx, vy, vz);
  const spinX = first.spinX - second.spinX;
  const spinY = first.spinY - second.spinY;
  const spinZ = first.spinZ - second.spinZ;
  rubbing.spinX = frame.backX(spinX, spinY, spinZ);
  rubbing.spinY = frame.backY(spinX, spinY, spinZ);
  rubbing.spinZ = frame.backZ(spinX, spinY, spinZ);
}

/** 1 / M: the relative acceleration of the contact under a unit push, shared among the patches by area. */
function mobility(scratch: Scratch, first: Body, second: Body, count: i32, area: f64): f64 {
  let nx: f64 = 0;
  let ny: f64 = 0;
  let nz: f64 = 0;
  let armX: f64 = 0;
  let armY: f64 = 0;
  let armZ: f64 = 0;
  for (let index = 0; index < count; index++) {
    const patch = scratch.patches[index];
    nx += patch.area * patch.normalX;
    ny += patch.area * patch.normalY;
    nz += patch.area * patch.normalZ;
    armX += patch.area * (patch.y * patch.normalZ - patch.z * patch.normalY);
    armY += patch.area * (patch.z * patch.normalX - patch.x * patch.normalZ);
    armZ += patch.area * (patch.x * patch.normalY - patch.y * patch.normalX);
  }
  const intoFirst = scratch.intoOther[SECOND];
  const otherX = armX - first.size * (intoFirst.shiftY * nz - intoFirst.shiftZ * ny);
  const otherY = armY - first.size * (intoFirst.shiftZ * nx - intoFirst.shiftX * nz);
  const otherZ = armZ - first.size * (intoFirst.shiftX * ny - intoFirst.shiftY * nx);
  const secondTurning = second.turningCompliance(
    intoFirst.backX(otherX, otherY, otherZ),
    intoFirst.backY(otherX, otherY, otherZ),
    intoFirst.backZ(otherX, otherY, otherZ),
  );
  const turning = first.turningCompliance(armX, armY, armZ) + secondTurning / (scratch.sizeRatio * scratch.sizeRatio);
  return first.inverseMass + second.inverseMass + turning / (area * area);
}

/** The dashpot is spread over the patch, so it also resists rocking, though never by pulling. */
function dampRocking(wrench: Wrench, patch: Patch, rubbing: Rubbing, push: f64): void {
  // The separating speed at r from the centre is r · slope.
  const slopeX = patch.normalY * rubbing.spinZ - patch.normalZ * rubbing.spinY;
  const slopeY = patch.normalZ * rubbing.spinX - patch.normalX * rubbing.spinZ;
  const slopeZ = patch.normalX * rubbing.spinY - patch.normalY * rubbing.spinX;
  const x = dot(patch.spreadXX, patch.spreadXY, patch.spreadXZ, slopeX, slopeY, slopeZ);
  const y = dot(patch.spreadXY, patch.spreadYY, patch.spreadYZ, slopeX, slopeY, slopeZ);
  const z = dot(patch.spreadXZ, patch.spreadYZ, patch.spreadZZ, slopeX, slopeY, slopeZ);
  const meanSquareSpeed = dot(x, y, z, slopeX, slopeY, slopeZ);
  if (meanSquareSpeed <= 0) return;
  let dashpot = rubbing.dashpot * patch.area;
  if (dashpot * dashpot * meanSquareSpeed > push * push) dashpot = push / sqrt(meanSquareSpeed);
  wrench.addTorque(
    dashpot * (patch.normalY * z - patch.normalZ * y),
    dashpot * (patch.normalZ * x - patch.normalX * z),
    dashpot * (patch.normalX * y - patch.normalY * x),
  );
}

/** What a force of this squared size is multiplied by to stay within Coulomb's limit. */
function withinLimit(sizeSquared: f64, limit: f64): f64 {
  return sizeSquared > limit * limit ? limit / sqrt(sizeSquared) : 1;
}

/** Adds one patch's damping and friction to the wrench, and updates its spring. */
function rub(wrench: Wrench, patch: Patch, rubbing: Rubbing): void {
  const nx = patch.normalX;
  const ny = patch.normalY;
  const nz = patch.normalZ;
  const vx = rubbing.vx + rubbing.spinY * patch.z - rubbing.spinZ * patch.y;
  const vy = rubbing.vy + rubbing.spinZ * patch.x - rubbing.spinX * patch.z;
  const vz = rubbing.vz + rubbing.spinX * patch.y - rubbing.spinY * patch.x;
  const separating = dot(vx, vy, vz, nx, ny, nz);
  // A flat contact meets its whole dashpot at once, so its first kick counts only the time since it closed.
  const closed = -separating * world.step;
  const onset = rubbing.newDepth < closed ? 0.5 + rubbing.newDepth / closed : 1;
  const push = greater(patch.force - onset * rubbing.dashpot * patch.area * separating, 0);
  dampRocking(wrench, patch, rubbing, push);

  // Twisting is a third direction of sliding, at the patch's mean radius, under the same limit.
  const lever = TWIST_LEVER * patch.gyration;
  const slipX = vx - separating * nx;
  const slipY = vy - separating * ny;
  const slipZ = vz - separating * nz;
  const slipTwist = lever * dot(rubbing.spinX, rubbing.spinY, rubbing.spinZ, nx, ny, nz);

  // A spring that softens gives up force in proportion, or it would create energy.
  const stiffness = rubbing.sidewaysStiffness * patch.area;
  const kept = stiffness < patch.springStiffness ? stiffness / patch.springStiffness : 1;
  const outOfPlane = dot(patch.springX, patch.springY, patch.springZ, nx, ny, nz);
  const perSlip = stiffness * world.step;
  const springX = kept * (patch.springX - outOfPlane * nx) - perSlip * slipX;
  const springY = kept * (patch.springY - outOfPlane * ny) - perSlip * slipY;
  const springZ = kept * (patch.springZ - outOfPlane * nz) - perSlip * slipZ;
  const springTwist = kept * patch.springTwist - perSlip * slipTwist;
  const limit = patch.friction * push;
  const held = withinLimit(squared(springX, springY, springZ) + springTwist * springTwist, limit);
  patch.springX = held * springX;
  patch.springY = held * springY;
  patch.springZ = held * springZ;
  patch.springTwist = held * springTwist;
  patch.springStiffness = stiffness;

  const dashpot = rubbing.sidewaysDashpot * patch.area;
  const x = patch.springX - dashpot * slipX;
  const y = patch.springY - dashpot * slipY;
  const z = patch.springZ - dashpot * slipZ;
  const twist = patch.springTwist - dashpot * slipTwist;
  const share = withinLimit(squared(x, y, z) + twist * twist, limit);
  const damping = push - patch.force;
  wrench.addForceAt(
    patch.x,
    patch.y,
    patch.z,
    share * x + damping * nx,
    share * y + damping * ny,
    share * z + damping * nz,
  );
  const torque = share * twist * lever;
  wrench.addTorque(torque * nx, torque * ny, torque * nz);
}

function totalArea(patches: Table<Patch>, count: i32): f64 {
  let area: f64 = 0;
  for (let index = 0; index < count; index++) area += patches[index].area;
  return area;
}

/** Adds damping and friction to the scratch's wrench, for a pair of stiffness K. False when memory ran short. */
export function dissipate(scratch: Scratch, pair: Pair, first: Body, second: Body, count: i32, stiffness: f64): bool {
  const rubbing = scratch.rubbing;
  const patches = scratch.patches;
  const interaction = world.interaction(first, second);
  const area = totalArea(patches, count);
  const inverseMass = mobility(scratch, first, second, count, area);
  const frequencySquared = stiffness * inverseMass;
  const frequency = sqrt(frequencySquared);
  const rate = 1 / world.step;
  const massPerArea = 1 / (inverseMass * area);
  const sidewaysSquared = lesser(interaction.shearRatio * frequencySquared, STABLE_SPRING * rate * rate);
  const sidewaysDamping = lesser(interaction.damping, MOST_SIDEWAYS_DAMPING);
  const sidewaysRate = 2 * sidewaysDamping * sqrt(SIDEWAYS_MASS * sidewaysSquared);
  // The speeds are half a step old, which would make the dashpot too strong.
  const decay = 2 * interaction.damping * frequency;
  rubbing.dashpot = massPerArea * lesser(decay / (1 + 0.25 * decay * world.step), STABLE_DASHPOT * rate);
  const old = pair.springs;
  rubbing.newDepth = old === null || old.count === 0 ? greater(scratch.volume, 0) / area : Infinity;
  rubbing.sidewaysStiffness = massPerArea * sidewaysSquared;
  rubbing.sidewaysDashpot = massPerArea * lesser(sidewaysRate, SIDEWAYS_MASS * STABLE_DASHPOT * rate);
  if (pair.law === Law.FacetPressure && world.viscousFriction > 0) {
    // Smeets et al. (2015), (10): a dashpot in place of the spring, no stronger than the step can bear.
    rubbing.sidewaysStiffness = 0;
    rubbing.sidewaysDashpot = lesser(world.viscousFriction, massPerArea * SIDEWAYS_MASS * STABLE_DASHPOT * rate);
  }
  setRelativeMotion(scratch, first, second);

  const speed = abs(rubbing.vx) + abs(rubbing.vy) + abs(rubbing.vz);
  const turning = abs(rubbing.spinX) + abs(rubbing.spinY) + abs(rubbing.spinZ);
  inheritSprings(pair.springs, patches, count, (speed + turning * first.radius) * world.step);
  const springs = resizeSprings(pair, count);
  if (springs === null) return false;
  for (let index = 0; index < count; index++) {
    rub(scratch.wrench, patches[index], rubbing);
    keepSpring(springs.items<Spring>()[index], patches[index]);
  }
  pair.frequencySquared = frequencySquared;
  return true;
}
