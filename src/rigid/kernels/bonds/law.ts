// Bonds after Liu, Bosco and Suiker (2017), (7) and (8), with twisting added for three dimensions. They are worked
// through in one fixed order, after the contacts between spheres, so the sums do not depend on the threads.
import { addressOf, strideOf } from "../../../compute/kernels/table";
import { dot, squared } from "../../../compute/kernels/vector";
import { setWay } from "../mesh/placement";
import { imageBits, keepSphereSpring } from "../spheres/links";
import { CROSSES_PERIOD } from "../spheres/state";
import { Body } from "../state/body";
import { ownScratch } from "../state/scratch";
import { world } from "../state/world";
import { Bond, BondState, bonds } from "./state";

@unmanaged
class Triple {
  x: f64;
  y: f64;
  z: f64;

  add(x: f64, y: f64, z: f64): void {
    this.x += x;
    this.y += y;
    this.z += z;
  }
}

function tripleAt(address: usize): Triple {
  return changetype<Triple>(address);
}

function addLoad(body: Body, fx: f64, fy: f64, fz: f64, tx: f64, ty: f64, tz: f64): void {
  const sums = addressOf(body) + world.spheres.loadOffset;
  tripleAt(sums).add(fx, fy, fz);
  tripleAt(sums + offsetof<Triple>()).add(tx, ty, tz);
}

/** Carries a sideways vector along with the bond: into the plane of its new normal, and round it by a small angle. */
function carry(vector: Triple, bond: Bond, angle: f64): void {
  const before = squared(vector.x, vector.y, vector.z);
  if (before === 0) return;
  const along = dot(vector.x, vector.y, vector.z, bond.normalX, bond.normalY, bond.normalZ);
  const x = vector.x - along * bond.normalX + angle * (bond.normalY * vector.z - bond.normalZ * vector.y);
  const y = vector.y - along * bond.normalY + angle * (bond.normalZ * vector.x - bond.normalX * vector.z);
  const z = vector.z - along * bond.normalZ + angle * (bond.normalX * vector.y - bond.normalY * vector.x);
  const restored = sqrt(before / max(squared(x, y, z), f64.MIN_NORMAL_VALUE));
  vector.x = restored * x;
  vector.y = restored * y;
  vector.z = restored * z;
}

function measure(bond: Bond, first: Body, second: Body): void {
  const way = ownScratch();
  setWay(way, second, first);
  bond.distance = sqrt(squared(way.apartX, way.apartY, way.apartZ));
  const perDistance = 1 / bond.distance;
  bond.normalX = perDistance * way.apartX;
  bond.normalY = perDistance * way.apartY;
  bond.normalZ = perDistance * way.apartZ;
}

/** Notes the springs' energy, and whether they have failed. Tension counts as positive, so compression strengthens. */
function judge(bond: Bond): void {
  const stretch = bond.distance - bond.length;
  const slip = sqrt(squared(bond.slipX, bond.slipY, bond.slipZ));
  const bend = sqrt(squared(bond.bendX, bond.bendY, bond.bendZ));
  const tension = bond.normalStiffness * stretch;
  const shear = bond.shearStiffness * slip;
  const bending = bond.bendingStiffness * bend;
  const twisting = bond.twistingStiffness * abs(bond.twist);
  bond.energy = 0.5 * (tension * stretch + shear * slip + bending * bend + twisting * abs(bond.twist));
  const byForces = tension * bond.perTensileStrength + shear * bond.perShearStrength;
  const byMoments = bending * bond.perBendingStrength + twisting * bond.perTwistingStrength;
  if (byForces + byMoments < 1 || bond.state !== BondState.Whole) return;
  bond.state = BondState.Breaking;
  bonds().breaking++;
}

function loadBond(bond: Bond, first: Body, second: Body): void {
  const step = world.step;
  measure(bond, first, second);
  const nx = bond.normalX;
  const ny = bond.normalY;
  const nz = bond.normalZ;
  // As for a contact, the springs act in the middle of the overlap or the gap.
  const firstArm = 0.5 * (bond.distance + first.radius - second.radius);
  const secondArm = bond.distance - firstArm;
  const turnX = firstArm * first.spinX + secondArm * second.spinX;
  const turnY = firstArm * first.spinY + secondArm * second.spinY;
  const turnZ = firstArm * first.spinZ + secondArm * second.spinZ;
  let vx = first.vx - second.vx + (ny * turnZ - nz * turnY);
  let vy = first.vy - second.vy + (nz * turnX - nx * turnZ);
  let vz = first.vz - second.vz + (nx * turnY - ny * turnX);
  if (world.cell.deforms) {
    vx += bond.distance * world.cell.rate.x(nx, ny, nz);
    vy += bond.distance * world.cell.rate.y(nx, ny, nz);
    vz += bond.distance * world.cell.rate.z(nx, ny, nz);
  }
  const speed = dot(vx, vy, vz, nx, ny, nz);
  const slipRateX = vx - speed * nx;
  const slipRateY = vy - speed * ny;
  const slipRateZ = vz - speed * nz;
  const twistRate = dot(first.spinX - second.spinX, first.spinY - second.spinY, first.spinZ - second.spinZ, nx, ny, nz);
  const bendRateX = first.spinX - second.spinX - twistRate * nx;
  const bendRateY = first.spinY - second.spinY - twistRate * ny;
  const bendRateZ = first.spinZ - second.spinZ - twistRate * nz;
  if (step > 0) {
    const slip = tripleAt(addressOf(bond) + offsetof<Bond>("slipX"));
    const bend = tripleAt(addressOf(bond) + offsetof<Bond>("bendX"));
    const aboutNormal = (step * dot(turnX, turnY, turnZ, nx, ny, nz)) / bond.distance;
    carry(slip, bond, aboutNormal);
    if (!world.isPlanar) carry(bend, bond, aboutNormal);
    slip.add(step * slipRateX, step * slipRateY, step * slipRateZ);
    bend.add(step * bendRateX, step * bendRateY, step * bendRateZ);
    bond.twist += step * twistRate;
  }
  judge(bond);

  const damping = world.interaction(first, second).damping;
  const push = bond.normalStiffness * (bond.length - bond.distance) - damping * bond.normalDashpot * speed;
  const shearX = -(bond.shearStiffness * bond.slipX + damping * bond.shearDashpot * slipRateX);
  const shearY = -(bond.shearStiffness * bond.slipY + damping * bond.shearDashpot * slipRateY);
  const shearZ = -(bond.shearStiffness * bond.slipZ + damping * bond.shearDashpot * slipRateZ);
  const twisting = bond.twistingStiffness * bond.twist + damping * bond.twistingDashpot * twistRate;
  const mx = -(bond.bendingStiffness * bond.bendX + damping * bond.bendingDashpot * bendRateX + twisting * nx);
  const my = -(bond.bendingStiffness * bond.bendY + damping * bond.bendingDashpot * bendRateY + twisting * ny);
  const mz = -(bond.bendingStiffness * bond.bendZ + damping * bond.bendingDashpot * bendRateZ + twisting * nz);
  bond.fx = push * nx + shearX;
  bond.fy = push * ny + shearY;
  bond.fz = push * nz + shearZ;
  const tx = shearY * nz - shearZ * ny;
  const ty = shearZ * nx - shearX * nz;
  const tz = shearX * ny - shearY * nx;
  addLoad(first, bond.fx, bond.fy, bond.fz, firstArm * tx + mx, firstArm * ty + my, firstArm * tz + mz);
  addLoad(second, -bond.fx, -bond.fy, -bond.fz, secondArm * tx - mx, secondArm * ty - my, secondArm * tz - mz);
}

export function findBondLoads(): void {
  for (let index = 0; index < bonds().count; index++) {
    const bond = bonds().list[index];
    if (bond.acts) loadBond(bond, world.body(bond.firstId), world.body(bond.secondId));
  }
}

/** The key of the link between the nearest images of two spheres. */
function linkKey(first: Body, second: Body): i32 {
  const cell = world.cell;
  const x = first.x - second.x;
  const y = first.y - second.y;
  const z = first.z - second.z;
  const image = imageBits(<i32>cell.excessX(x, y, z), <i32>cell.excessY(x, y, z), <i32>cell.excessZ(x, y, z));
  return second.id | <i32>(image & ~CROSSES_PERIOD);
}

/** Gives each breaking bond's slip to the contact that follows it, in the list of kept springs. A search must follow. */
export function releaseBonds(): void {
  for (let index = 0; index < bonds().count; index++) {
    const bond = bonds().list[index];
    if (bond.state !== BondState.Breaking || !bond.acts) continue;
    bond.state = BondState.Broken;
    const spring = keepSphereSpring(bond.firstId, linkKey(world.body(bond.firstId), world.body(bond.secondId)));
    memory.fill(addressOf(spring), 0, world.spheres.springBytes);
    spring.slipX = bond.slipX;
    spring.slipY = bond.slipY;
    spring.slipZ = bond.slipZ;
    spring.pass = world.pass;
  }
  bonds().breaking = 0;
}

/** Whether a bond stands in for the contact of these two. */
export function areBonded(one: Body, other: Body): bool {
  if (bonds().count === 0) return false;
  const firstId = min(one.id, other.id);
  const secondId = max(one.id, other.id);
  const end = addressOf(bonds().list[bonds().count]);
  for (let address = bonds().starts.get(firstId); address !== 0 && address < end; address += strideOf<Bond>()) {
    const bond = changetype<Bond>(address);
    if (bond.firstId !== firstId) break;
    if (bond.secondId === secondId) return bond.state !== BondState.Broken;
  }
  return false;
}
