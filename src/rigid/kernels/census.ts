// Sums over the whole system, exact until their last rounding, so that they do not depend on where anything is stored.
import { Tally } from "../../compute/kernels/tally";
import { dot, greater, squared } from "../../compute/kernels/vector";
import { countBonds } from "./bonds/census";
import { setWay } from "./mesh/placement";
import { surveySpheres } from "./spheres/survey";
import { Body } from "./state/body";
import { Pair } from "./state/pair";
import { ownScratch } from "./state/scratch";
import { world } from "./state/world";
import { StressSums } from "./stress";

/** The census's tallies. Those of each wall follow them. */
export enum CensusSum {
  Mass,
  Translational,
  Rotational,
  Potential,
  Elastic,
  Unbalanced,
  Count,
}

/** The force on a wall, and the torque about its own origin. */
export enum WallSum {
  Fx,
  Fy,
  Fz,
  Tx,
  Ty,
  Tz,
  Count,
}

@unmanaged
export class Census {
  mass: f64;
  /** [J] */
  translational: f64;
  rotational: f64;
  /** −m g · x */
  potential: f64;
  elastic: f64;
  /** The part of it between spheres, on a coarse grid, and what rounding to that left over. */
  elasticOfSpheres: f64;
  elasticRemainder: f64;
  contacts: f64;
  /** Σ |F + m g| [N] */
  unbalanced: f64;
  /** Of any point of any grain [m/s]. */
  greatestSpeed: f64;
  greatestFrequencySquared: f64;
  /** As a share of the smaller grain's volume, between the bodies with these ids. */
  deepestOverlap: f64;
  deepestFirst: i32;
  deepestSecond: i32;
  /** The id of the grain with the greatest speed. */
  fastest: i32;
  /** Null unless the host asks for them. A new census keeps this field and the next. */
  stress: StressSums | null;
  tallies: Tally;

  add(sum: CensusSum, term: f64): void {
    this.tallies.after(sum).add(term);
  }

  take(sum: CensusSum): f64 {
    return this.tallies.after(sum).take();
  }

  talliesOf(wall: Body): Tally {
    return this.tallies.after(CensusSum.Count + WallSum.Count * (wall.id - world.firstWallId));
  }

  /** NaN counts as the greatest. Of equal speeds, that of the lowest id is kept. */
  noteSpeed(speed: f64, id: i32): void {
    const greatest = this.greatestSpeed;
    if (speed < greatest || (isNaN(greatest) && !isNaN(speed))) return;
    if ((speed === greatest || isNaN(greatest)) && id > this.fastest) return;
    this.greatestSpeed = speed;
    this.fastest = id;
  }

  /** Of equal overlaps, that of the lowest ids is kept, so that the order of the calls does not matter. */
  noteOverlap(overlap: f64, first: i32, second: i32): void {
    const isLower = first < this.deepestFirst || (first === this.deepestFirst && second < this.deepestSecond);
    if (overlap < this.deepestOverlap || (overlap === this.deepestOverlap && !isLower)) return;
    this.deepestOverlap = overlap;
    this.deepestFirst = first;
    this.deepestSecond = second;
  }
}

export function rotationalEnergy(body: Body): f64 {
  if (world.isLean) return (0.5 * squared(body.spinX, body.spinY, body.spinZ)) / body.inverseInertiaZ;
  return 0.5 * dot(body.spinX, body.spinY, body.spinZ, body.lx, body.ly, body.lz);
}

function countMotion(census: Census, body: Body): void {
  if (body.inverseMass === 0) return;
  const mass = 1 / body.inverseMass;
  const speedSquared = squared(body.vx, body.vy, body.vz);
  census.add(CensusSum.Mass, mass);
  if (census.stress !== null) (census.stress as StressSums).addMotion(body, mass);
  census.add(CensusSum.Translational, 0.5 * mass * speedSquared);
  census.add(CensusSum.Rotational, rotationalEnergy(body));
  census.add(CensusSum.Potential, -mass * dot(world.gravityX, world.gravityY, world.gravityZ, body.x, body.y, body.z));
  census.add(
    CensusSum.Unbalanced,
    sqrt(squared(body.fx + mass * world.gravityX, body.fy + mass * world.gravityY, body.fz + mass * world.gravityZ)),
  );
  census.noteSpeed(sqrt(speedSquared) + body.radius * sqrt(squared(body.spinX, body.spinY, body.spinZ)), body.id);
}

function loadWall(census: Census, wall: Body, grain: Body, pair: Pair): void {
  const x = grain.x - world.cell.lapsX(grain.x) - wall.x;
  const y = grain.y - world.cell.lapsY(grain.y) - wall.y;
  const z = grain.z - world.cell.lapsZ(grain.z) - wall.z;
  const tallies = census.talliesOf(wall);
  tallies.after(WallSum.Fx).add(-pair.fx);
  tallies.after(WallSum.Fy).add(-pair.fy);
  tallies.after(WallSum.Fz).add(-pair.fz);
  tallies.after(WallSum.Tx).add(-(pair.firstTx + (y * pair.fz - z * pair.fy)));
  tallies.after(WallSum.Ty).add(-(pair.firstTy + (z * pair.fx - x * pair.fz)));
  tallies.after(WallSum.Tz).add(-(pair.firstTz + (x * pair.fy - y * pair.fx)));
}

function countStress(stress: StressSums, first: Body, second: Body, pair: Pair): void {
  const way = ownScratch();
  setWay(way, first, second);
  // The grains' turning makes a contact vibrate faster, so this errs on the stiff side.
  const stiffness = pair.frequencySquared / (first.inverseMass + second.inverseMass);
  stress.addContact(pair.fx, pair.fy, pair.fz, way.apartX, way.apartY, way.apartZ, stiffness, true);
}

function countContacts(census: Census, body: Body): void {
  for (let index = body.neighbourCount - 1; index >= 0 && body.neighbours[index].id > body.id; index--) {
    const link = body.neighbours[index].link;
    if (!link.touching) continue;
    const pair = link.pair as Pair;
    census.add(CensusSum.Elastic, pair.energy);
    census.contacts += <f64>pair.contacts;
    census.greatestFrequencySquared = greater(census.greatestFrequencySquared, pair.frequencySquared);
    if (link.second.id >= world.firstWallId) loadWall(census, link.second, body, pair);
    else if (census.stress !== null) countStress(census.stress as StressSums, body, link.second, pair);
    census.noteOverlap(pair.overlap, body.id, link.second.id);
  }
}

/** Counts this rank's grains, and the contacts in which they come first. `finishCensus` must follow. */
export function beginCensus(census: Census): void {
  memory.fill(changetype<usize>(census), 0, offsetof<Census>("stress"));
  surveySpheres(census, null, 0, world.spheres.linkCount);
  census.add(CensusSum.Elastic, census.elasticOfSpheres);
  census.add(CensusSum.Elastic, census.elasticRemainder);
  for (let index = 0; index < world.grainCount; index++) {
    const body = world.grain(index);
    if (body.isGhost) continue;
    countMotion(census, body);
    countContacts(census, body);
  }
  countBonds(census);
}

/** Takes in what another rank has counted, but for its tallies. */
export function joinCensus(census: Census, other: Census): void {
  census.contacts += other.contacts;
  census.greatestFrequencySquared = max(census.greatestFrequencySquared, other.greatestFrequencySquared);
  census.noteSpeed(other.greatestSpeed, other.fastest);
  census.noteOverlap(other.deepestOverlap, other.deepestFirst, other.deepestSecond);
}

/** Reads the tallies. Also sets the force and torque on each wall. */
export function finishCensus(census: Census): void {
  census.mass = census.take(CensusSum.Mass);
  census.translational = census.take(CensusSum.Translational);
  census.rotational = census.take(CensusSum.Rotational);
  census.potential = census.take(CensusSum.Potential);
  census.elastic = census.take(CensusSum.Elastic);
  census.unbalanced = census.take(CensusSum.Unbalanced);
  for (let index = 0; index < world.wallCount; index++) {
    const wall = world.walls[index];
    const tallies = census.talliesOf(wall);
    wall.fx = tallies.after(WallSum.Fx).take();
    wall.fy = tallies.after(WallSum.Fy).take();
    wall.fz = tallies.after(WallSum.Fz).take();
    wall.tx = tallies.after(WallSum.Tx).take();
    wall.ty = tallies.after(WallSum.Ty).take();
    wall.tz = tallies.after(WallSum.Tz).take();
  }
  const stress = census.stress;
  if (stress !== null) stress.finish();
}
