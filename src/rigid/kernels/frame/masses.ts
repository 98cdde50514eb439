// The masses of dynamic relaxation, which are also the gains of the servo. A contact's energy is at most that of two
// springs, of 2 kₙ and 4 kₛ, on each grain alone; and a step is stable while no stiffness exceeds 4 m / Δt².
import { greater, squared } from "../../../compute/kernels/vector";
import { bonds } from "../bonds/state";
import { surveySpheres } from "../spheres/survey";
import { Body } from "../state/body";
import { Pair } from "../state/pair";
import { world } from "../state/world";
import { Relaxation, SURVEYED_LINKS } from "./state";

/** Local damping stiffens a grain that is being slowed. */
const SAFETY: f64 = 1.25;
/** Contacts that a grain may gain before its mass is next scaled. */
const SPARE_CONTACTS = 2;
/** Adding and then subtracting this makes sums of relative overlaps exact in any order. */
const OVERLAP_ROUNDING: f64 = 24576;

function count(relaxation: Relaxation, first: Body, second: Body, force: f64, overlap: f64): void {
  const rounding = 1024 * world.spheres.forceRounding;
  relaxation.contacts++;
  relaxation.forces += force + rounding - rounding;
  relaxation.overlaps += (4 * overlap) / (first.size + second.size) + OVERLAP_ROUNDING - OVERLAP_ROUNDING;
}

function countTouch(relaxation: Relaxation, first: Body, second: Body, force: f64, overlap: f64): void {
  relaxation.movers[first.id].contacts++;
  relaxation.movers[second.id].contacts++;
  count(relaxation, first, second, force, overlap);
}

function surveyDiscs(relaxation: Relaxation): void {
  for (let from = 0; from < world.spheres.linkCount; from += SURVEYED_LINKS) {
    const listed = surveySpheres(null, relaxation.surveyed, from, from + SURVEYED_LINKS);
    for (let index = 0; index < listed; index++) {
      const contact = relaxation.surveyed[index];
      const first = world.body(contact.firstId);
      const second = world.body(contact.secondId);
      const force = sqrt(squared(contact.fx, contact.fy, 0));
      countTouch(relaxation, first, second, force, first.radius + second.radius - contact.distance);
    }
  }
}

/** Returns the greatest stiffness that a contact with a polygon may have [N/m]. */
function surveyPolygons(relaxation: Relaxation): f64 {
  let stiffest: f64 = 0;
  for (let id = 0; id < world.firstWallId; id++) {
    const body = world.body(id);
    for (let index = 0; index < body.neighbourCount; index++) {
      const link = body.neighbours[index].link;
      if (!link.touching || link.first !== body) continue;
      const pair = link.pair as Pair;
      const force = sqrt(squared(pair.fx, pair.fy, 0));
      countTouch(relaxation, body, link.second, force, force > 0 ? (2 * pair.energy) / force : 0);
      stiffest = greater(stiffest, pair.frequencySquared / (body.inverseMass + link.second.inverseMass));
    }
  }
  return stiffest;
}

/** Adds each bond's springs to the masses, and to the moments of inertia, which `turnGain` holds meanwhile. */
function addBonds(relaxation: Relaxation): void {
  for (let index = 0; index < bonds().count; index++) {
    const bond = bonds().list[index];
    if (!bond.acts) continue;
    const first = world.body(bond.firstId);
    const second = world.body(bond.secondId);
    const stiffness = bond.normalStiffness + 2 * bond.shearStiffness;
    relaxation.stiffest = greater(relaxation.stiffest, stiffness);
    count(relaxation, first, second, sqrt(squared(bond.fx, bond.fy, 0)), first.radius + second.radius - bond.distance);
    for (let end = 0; end < 2; end++) {
      const body = select<Body>(first, second, end === 0);
      const mover = relaxation.movers[body.id];
      // A lone bond acts along one line, and once broken is a contact.
      mover.mass += 0.5 * stiffness;
      mover.turnGain += bond.shearStiffness * body.radius * body.radius + 0.5 * bond.bendingStiffness;
    }
  }
}

/** Surveys the contacts, and sets each grain's mass and gains from them. */
export function scaleMasses(relaxation: Relaxation): void {
  relaxation.contacts = 0;
  relaxation.forces = relaxation.overlaps = 0;
  for (let id = 0; id < world.firstWallId; id++) relaxation.movers[id].contacts = SPARE_CONTACTS;
  surveyDiscs(relaxation);
  const normal = greater(relaxation.discStiffness, world.isLean ? 0 : surveyPolygons(relaxation));
  const sideways = relaxation.shearRatio * normal;
  relaxation.stiffest = normal + 2 * sideways;
  // A polygon is turned by its normal springs too.
  const turning = world.isLean ? sideways : normal + sideways;
  for (let id = 0; id < world.firstWallId; id++) {
    const mover = relaxation.movers[id];
    const radius = world.body(id).radius;
    mover.mass = 0.25 * <f64>mover.contacts * relaxation.stiffest;
    mover.turnGain = <f64>mover.contacts * turning * radius * radius;
  }
  addBonds(relaxation);
  for (let id = 0; id < world.firstWallId; id++) {
    const mover = relaxation.movers[id];
    mover.mass *= SAFETY;
    mover.gain = 1 / mover.mass;
    mover.turnGain = 1 / (SAFETY * mover.turnGain);
  }
}
