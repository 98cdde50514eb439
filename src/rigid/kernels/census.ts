// Sums over the whole system, in the order of the ids, so that they do not depend on where anything is stored.
import { dot, greater, squared } from "../../compute/kernels/vector";
import { countBonds } from "./bonds/census";
import { setWay } from "./mesh/placement";
import { surveySpheres } from "./spheres/survey";
import { Body } from "./state/body";
import { Pair } from "./state/pair";
import { ownScratch } from "./state/scratch";
import { world } from "./state/world";
import { StressSums } from "./stress";

@unmanaged
export class Census {
  mass: f64;
  /** [J] */
  translational: f64;
  rotational: f64;
  /** −m g · x */
  potential: f64;
  elastic: f64;
  /** What rounding left over while the spheres' part of `elastic` was summed. */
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
  /** Null unless the host asks for them. It comes last, since a new census keeps it. */
  stress: StressSums | null;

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
  census.mass += mass;
  if (census.stress !== null) (census.stress as StressSums).addMotion(body, mass);
  census.translational += 0.5 * mass * speedSquared;
  census.rotational += rotationalEnergy(body);
  census.potential -= mass * dot(world.gravityX, world.gravityY, world.gravityZ, body.x, body.y, body.z);
  census.unbalanced += sqrt(
    squared(body.fx + mass * world.gravityX, body.fy + mass * world.gravityY, body.fz + mass * world.gravityZ),
  );
  const speed = sqrt(speedSquared) + body.radius * sqrt(squared(body.spinX, body.spinY, body.spinZ));
  if (speed <= census.greatestSpeed || isNaN(census.greatestSpeed)) return;
  census.greatestSpeed = speed;
  census.fastest = body.id;
}

/** Adds the pair's load to the wall's, with the torque taken about the wall's own origin. */
function loadWall(wall: Body, grain: Body, pair: Pair): void {
  const x = grain.x - world.cell.lapsX(grain.x) - wall.x;
  const y = grain.y - world.cell.lapsY(grain.y) - wall.y;
  const z = grain.z - world.cell.lapsZ(grain.z) - wall.z;
  wall.fx -= pair.fx;
  wall.fy -= pair.fy;
  wall.fz -= pair.fz;
  wall.tx -= pair.firstTx + (y * pair.fz - z * pair.fy);
  wall.ty -= pair.firstTy + (z * pair.fx - x * pair.fz);
  wall.tz -= pair.firstTz + (x * pair.fy - y * pair.fx);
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
    census.elastic += pair.energy;
    census.contacts += <f64>pair.contacts;
    census.greatestFrequencySquared = greater(census.greatestFrequencySquared, pair.frequencySquared);
    if (link.second.id >= world.firstWallId) loadWall(link.second, body, pair);
    else if (census.stress !== null) countStress(census.stress as StressSums, body, link.second, pair);
    census.noteOverlap(pair.overlap, body.id, link.second.id);
  }
}

/** Also sets the force and torque on each wall. */
export function takeCensus(census: Census): void {
  memory.fill(changetype<usize>(census), 0, offsetof<Census>("stress"));
  const stress = census.stress;
  if (stress !== null) stress.clear();
  for (let index = 0; index < world.wallCount; index++) {
    const wall = world.walls[index];
    wall.fx = wall.fy = wall.fz = 0;
    wall.tx = wall.ty = wall.tz = 0;
  }
  surveySpheres(census, null, 0, world.spheres.linkCount);
  census.elastic += census.elasticRemainder;
  for (let id = 0; id < world.firstWallId; id++) {
    if (world.bodyById[id] === 0) continue;
    countMotion(census, world.body(id));
    countContacts(census, world.body(id));
  }
  countBonds(census);
  if (stress !== null) stress.finish();
}
