// Looks at the contacts between spheres without changing them.
import { Table } from "../../../compute/kernels/table";
import { lane } from "../../../compute/kernels/twins";
import { Census } from "../census";
import { ownScratch } from "../state/scratch";
import { world } from "../state/world";
import { StressSums } from "../stress";
import { BATCH, refreshMixes, runBatch } from "./batch";
import { capShare, elasticEnergy, frequencySquared, normalForce } from "./law";
import { SphereLink } from "./state";
import { Touch } from "./touch";

const COARSE_GRID: f64 = f64(1 << 24);

@unmanaged
export class SphereContact {
  firstId: i32;
  secondId: i32;
  normalX: f64;
  normalY: f64;
  normalZ: f64;
  /** On the first. */
  fx: f64;
  fy: f64;
  fz: f64;
  /** From the first's centre to the contact, and to the second's centre [m]. */
  arm: f64;
  distance: f64;
}

function countStress(stress: StressSums, touch: Touch, side: i32): void {
  const push = lane(normalForce(touch), side);
  const back = -lane(touch.firstArm, side) - lane(touch.secondArm, side);
  const x = lane(touch.normalX, side);
  const y = lane(touch.normalY, side);
  const z = lane(touch.normalZ, side);
  const fx = push * x + lane(touch.forceX, side);
  const fy = push * y + lane(touch.forceY, side);
  const fz = push * z + lane(touch.forceZ, side);
  const stiffness = max(lane(touch.secant, side) * world.spheres.energyStiffness, lane(touch.stiffness, side));
  stress.addContact(fx, fy, fz, back * x, back * y, back * z, stiffness, false);
}

/** In two parts, each on a grid on which sums are exact in any order. One grid would be too coarse or too short. */
function countEnergy(census: Census, energy: f64): void {
  const fine = world.spheres.torqueRounding;
  const coarse = COARSE_GRID * fine;
  const rounded = energy + coarse - coarse;
  census.elasticOfSpheres += rounded;
  census.elasticRemainder += energy - rounded + fine - fine;
}

function count(census: Census, link: SphereLink, touch: Touch, side: i32): void {
  census.contacts++;
  if (census.stress !== null) countStress(census.stress as StressSums, touch, side);
  countEnergy(census, lane(elasticEnergy(touch), side));
  census.greatestFrequencySquared = max(census.greatestFrequencySquared, lane(frequencySquared(touch), side));
  // The lens that two spheres share is about as large as a cap of the same depth and the reduced radius.
  const smaller = min(link.first.radius, link.second.radius);
  const share = (capShare(lane(touch.overlap, side), smaller) * lane(touch.radius, side)) / smaller;
  census.noteOverlap(share, link.first.id, link.second.id);
}

function describe(contact: SphereContact, link: SphereLink, touch: Touch, side: i32): void {
  const push = lane(normalForce(touch), side);
  contact.firstId = link.first.id;
  contact.secondId = link.second.id;
  contact.normalX = lane(touch.normalX, side);
  contact.normalY = lane(touch.normalY, side);
  contact.normalZ = lane(touch.normalZ, side);
  contact.fx = push * contact.normalX + lane(touch.forceX, side);
  contact.fy = push * contact.normalY + lane(touch.forceY, side);
  contact.fz = push * contact.normalZ + lane(touch.forceZ, side);
  contact.arm = lane(touch.firstArm, side);
  contact.distance = contact.arm + lane(touch.secondArm, side);
}

/**
 * Adds the contacts among a range of links to the census, and lists them, in no fixed order, where either is given.
 * Returns their number. A contact between two ranks counts in the census of its first sphere's.
 */
export function surveySpheres(census: Census | null, contacts: Table<SphereContact> | null, from: i32, to: i32): i32 {
  const scratch = ownScratch();
  const end = min(to, world.spheres.zones[world.spheres.zoneCount - 1].ownTo);
  let listed = 0;
  refreshMixes(scratch);
  for (let start = from; start < end; start += BATCH) {
    const near = runBatch(scratch, start, min(start + BATCH, end), 0, world.pass);
    for (let index = 0; index < near; index++) {
      const touch = scratch.touches[index >> 1];
      const side = index & 1;
      if (lane(touch.isAlive, side) === 0) continue;
      const link = side === 0 ? touch.lowerLink : touch.upperLink;
      if (census !== null && !link.first.isGhost) count(census, link, touch, side);
      if (contacts !== null) describe(contacts[listed], link, touch, side);
      listed++;
    }
  }
  return listed;
}
