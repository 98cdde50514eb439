// Loads between spheres are added straight to the bodies. Each is first rounded to a common grid, which makes the sums
// exact, and so the same in any order and on any number of threads.
import { addressOf } from "../../../compute/kernels/table";
import { both, lowers, minor2, minus, mulAdd2, plus, times, uppers } from "../../../compute/kernels/twins";
import { Body } from "../state/body";
import { ownScratch, Scratch } from "../state/scratch";
import { world } from "../state/world";
import { BATCH, nearLink, refreshMixes, remember, runBatch } from "./batch";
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
  const offset = world.spheres.loadOffset;
  const lowTag = low.tag;
  if (lowTag & LOADS_FIRST) sumsOf(low.first, offset).add(lowers(fx, fy), lowers(fz, tx), lowers(ty, tz));
  if (lowTag & LOADS_SECOND)
    sumsOf(low.second, offset).subtract(lowers(fx, fy), lowers(fz, backX), lowers(backY, backZ));
  if (high === low) return;
  const highTag = high.tag;
  if (highTag & LOADS_FIRST) sumsOf(high.first, offset).add(uppers(fx, fy), uppers(fz, tx), uppers(ty, tz));
  if (highTag & LOADS_SECOND)
    sumsOf(high.second, offset).subtract(uppers(fx, fy), uppers(fz, backX), uppers(backY, backZ));
}

/** The link's spring, from the zone's store if it has none yet. */
export function ownSpring(zone: Zone, link: SphereLink): SphereSpring {
  if (link.spring === null) {
    link.spring = changetype<SphereSpring>(zone.nextSpring);
    zone.nextSpring += world.spheres.springBytes;
  }
  return changetype<SphereSpring>(link.spring);
}

const CACHE_LINE: usize = 64;
/** The most that is read ahead for one batch. Beyond it the grains are not in the order of the links. */
const READ_AHEAD: usize = 16384;

/**
 * Reads, in one stream, the bodies that the links up to this one will meet first. Memory serves a stream several times
 * faster than the same lines one by one. Returns how far it has read.
 */
function readAhead(scratch: Scratch, link: SphereLink, readTo: usize): usize {
  const end = max(addressOf(link.first), addressOf(link.second)) + world.grainBytes;
  if (end <= readTo) return readTo;
  let any = 0;
  for (let address = max(readTo, end - READ_AHEAD); address < end; address += CACHE_LINE) any |= load<i32>(address);
  // Kept, so that the compiler keeps the reads.
  scratch.readAhead = any;
  return end;
}

function loadLinks(scratch: Scratch, zone: Zone, from: i32, to: i32): void {
  let readTo = world.grains;
  for (let start = from; start < to; start += BATCH) {
    readTo = readAhead(scratch, world.spheres.links[min(start + 2 * BATCH, to) - 1], readTo);
    const count = runBatch(scratch, start, min(start + BATCH, to), world.step, world.pass - 1);
    for (let index = 0; index < count; index += 2) {
      const touch = scratch.touches[index >> 1];
      const low = nearLink(scratch, index);
      const high = nearLink(scratch, index + 1);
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
