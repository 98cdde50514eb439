import { Census, CensusSum } from "../census";
import { capShare } from "../spheres/law";
import { world } from "../state/world";
import { StressSums } from "../stress";
import { Bond, bonds } from "./state";

/** ω² of its fastest vibration. As for a contact, the sideways one needs no accuracy, and counts by half. */
export function bondFrequencySquared(bond: Bond): f64 {
  const first = world.body(bond.firstId);
  const second = world.body(bond.secondId);
  const shifting = max(bond.normalStiffness, 0.5 * bond.shearStiffness) * (first.inverseMass + second.inverseMass);
  const turning = max(bond.bendingStiffness, world.isPlanar ? 0 : bond.twistingStiffness);
  return max(shifting, turning * (first.inverseInertiaZ + second.inverseInertiaZ));
}

/** A bond counts as the contact that it stands in for. */
export function countBonds(census: Census): void {
  for (let index = 0; index < bonds().count; index++) {
    const bond = bonds().list[index];
    if (!bond.acts) continue;
    const first = world.body(bond.firstId);
    const second = world.body(bond.secondId);
    if (first.isGhost) continue;
    census.contacts++;
    census.add(CensusSum.Elastic, bond.energy);
    census.greatestFrequencySquared = max(census.greatestFrequencySquared, bondFrequencySquared(bond));
    const smaller = min(first.radius, second.radius);
    const radii = first.radius + second.radius;
    census.noteOverlap(capShare(radii - bond.distance, smaller) * (1 - smaller / radii), first.id, second.id);
    if (census.stress === null) continue;
    const back = -bond.distance;
    const stiffness = max(bond.normalStiffness, bond.shearStiffness);
    const x = back * bond.normalX;
    const y = back * bond.normalY;
    (census.stress as StressSums).addContact(bond.fx, bond.fy, bond.fz, x, y, back * bond.normalZ, stiffness, true);
  }
}
