// Loads between spheres are added straight to the bodies. Each is first rounded to a common grid, which makes the sums
// exact, and so the same in any order and on any number of threads.
import { addressOf } from "../../../compute/kernels/table";
import { both, lowers, minor2, minus, mulAdd2, plus, times, uppers } from "../../../compute/kernels/twins";
import { Body } from "../state/body";
import { ownScratch, Scratch } from "../state/scratch";
import { world } from "../state/world";
import { BATCH, refreshMixes, remember, runBatch } from "./batch";
import { normalForce } from "./law";
import { LOADS_FIRST, LOADS_SECOND, SphereLink, SphereSpring, Zone } from "./state";
import { Touch } from "./touch";

/** A force and a torque, two numbers to a field. */
@unmanaged
class PackedLoad {
  forceXY: v128;
  forceZTorqueX: v128;
  torqueYZ: v128;

  add(forceXY: v128, forceZTorqueX: v128, torqueYZ: v128): void {
    this.forceXY = plus(this.forceXY, forceXY);
    this.forceZTorqueX = plus(this.forceZTorqueX, forceZTorqueX);
    this.torqueYZ = plus(this.torqueYZ, torqueYZ);
  }

  subtract(forceXY: v128, forceZTorqueX: v128, torqueYZ: v128): void {
    this.forceXY = minus(this.forceXY, forceXY);
    this.forceZTorqueX = minus(this.forceZTorqueX, forceZTorqueX);
    this.torqueYZ = minus(this.torqueYZ, torqueYZ);
  }
}

function sumsOf(body: Body, offset: usize): PackedLoad {
  return changetype<PackedLoad>(addressOf(body) + offset);
}

function rounded(value: v128, rounding: v128): v128 {
  return minus(plus(value, rounding), rounding);
}

/** The two links are one where the upper lane only repeats the lower. */
function addLoads(touch: Touch, low: SphereLink, high: SphereLink): void {
  // The addresses are all read before the first store, which would hold them up.
  const offset = world.spheres.loadOffset;
  const a = sumsOf(low.first, offset);
  const b = sumsOf(low.second, offset);
  const c = sumsOf(high.first, offset);
  const d = sumsOf(high.second, offset);
  const lowTag = low.tag;
  const highTag = high.tag;
  const forceRounding = both(world.spheres.forceRounding);
  const torqueRounding = both(world.spheres.torqueRounding);
  const push = normalForce(touch);
  const fx = rounded(mulAdd2(push, touch.normalX, touch.forceX), forceRounding);
  const fy = rounded(mulAdd2(push, touch.normalY, touch.forceY), forceRounding);
  const fz = rounded(mulAdd2(push, touch.normalZ, touch.forceZ), forceRounding);
  // Both spheres turn the same way under the sideways force, and opposite ways under the rolling torque.
  const turnX = minor2(touch.forceY, touch.normalZ, touch.forceZ, touch.normalY);
  const turnY = minor2(touch.forceZ, touch.normalX, touch.forceX, touch.normalZ);
  const turnZ = minor2(touch.forceX, touch.normalY, touch.forceY, touch.normalX);
  let rollX = both(0);
  let rollY = both(0);
  let rollZ = both(0);
  if (world.spheres.roll) {
    rollX = times(touch.radius, touch.rolling.forceX);
    rollY = times(touch.radius, touch.rolling.forceY);
    rollZ = times(touch.radius, touch.rolling.forceZ);
  }

  const tx = rounded(mulAdd2(touch.firstArm, turnX, rollX), torqueRounding);
  const ty = rounded(mulAdd2(touch.firstArm, turnY, rollY), torqueRounding);
  const tz = rounded(mulAdd2(touch.firstArm, turnZ, rollZ), torqueRounding);
  const backX = rounded(minus(rollX, times(touch.secondArm, turnX)), torqueRounding);
  const backY = rounded(minus(rollY, times(touch.secondArm, turnY)), torqueRounding);
  const backZ = rounded(minus(rollZ, times(touch.secondArm, turnZ)), torqueRounding);
  if (lowTag & LOADS_FIRST) a.add(lowers(fx, fy), lowers(fz, tx), lowers(ty, tz));
  if (lowTag & LOADS_SECOND) b.subtract(lowers(fx, fy), lowers(fz, backX), lowers(backY, backZ));
  if (high === low) return;
  if (highTag & LOADS_FIRST) c.add(uppers(fx, fy), uppers(fz, tx), uppers(ty, tz));
  if (highTag & LOADS_SECOND) d.subtract(uppers(fx, fy), uppers(fz, backX), uppers(backY, backZ));
}

/** The link's spring, from the zone's store if it has none yet. */
export function ownSpring(zone: Zone, link: SphereLink): SphereSpring {
  if (link.spring === null) {
    link.spring = changetype<SphereSpring>(zone.nextSpring);
    zone.nextSpring += world.spheres.springBytes;
  }
  return changetype<SphereSpring>(link.spring);
}

function loadLinks(scratch: Scratch, zone: Zone, from: i32, to: i32): void {
  const touches = scratch.touches;
  for (let start = from; start < to; start += BATCH) {
    const count = runBatch(scratch, start, min(start + BATCH, to), world.step, world.pass - 1);
    for (let index = 0; index < count; index += 2) {
      const touch = touches[index >> 1];
      const low = touch.lowerLink;
      const high = touch.upperLink;
      remember(touch, ownSpring(zone, low), ownSpring(zone, high));
      addLoads(touch, low, high);
    }
  }
}

export function findSphereLoads(firstZone: i32, endZone: i32): void {
  const scratch = ownScratch();
  refreshMixes(scratch);
  for (let index = firstZone; index < endZone; index++) {
    const zone = world.spheres.zones[index];
    loadLinks(scratch, zone, zone.ownFrom, zone.ownTo);
    loadLinks(scratch, zone, zone.copiedFrom, zone.copiedTo);
  }
}
