// Bonds the spheres that touch. A bond takes over its contact's force, so making it disturbs nothing.
import { rowOf } from "../../compute/memory.js";
import { dot, norm, scale, subtract, type Vec3, ZERO } from "../../compute/vector.js";
import { InputError } from "../../engine/errors.js";
import { Body, MARGIN, SIDEWAYS_MASS, SphereLink } from "../generated/kernels.js";
import { positionOf } from "../host/bodies.js";
import { withoutDashpots } from "../host/dashpots.js";
import type { System } from "../host/system.js";
import { mix } from "../materials.js";
import { type Contact, eachContact } from "../observe/contact-states.js";
import { type BondSettings, bondConstants } from "./settings.js";
import type { BondRecord } from "./store.js";

/** Grains that lie a rounding apart, as in a lattice, count as touching: this share of their distance. */
const ROUNDING = 1e-9;

const keyOf = (system: System, stage: number): string =>
  system.setup.stages.length > 1 ? `run.${stage}.bonds` : "run.bonds";

/** Refuses bonds that cannot be made. */
export function checkBonds(system: System): void {
  const { setup, search, cell } = system;
  const grains = system.stock.extremes;
  for (const [stage, { bonds }] of setup.stages.entries()) {
    if (!bonds) continue;
    const key = keyOf(system, stage);
    if (!search.spheres.areOwnPath || grains.some(({ shape }) => !("round" in setup.shapes[shape])))
      throw new InputError("bonds join spheres or discs, under their own laws.", "Use those alone, or no bonds.", {
        key,
      });
    const smallest = grains.reduce((least, { size }) => Math.min(least, size), Infinity);
    const largest = grains.reduce((most, { size }) => Math.max(most, size), 0);
    if ((bonds.gap ?? 0) > MARGIN * smallest) {
      const remedy = `Give at most ${(MARGIN * smallest).toPrecision(3)} m.`;
      throw new InputError("this gap is too wide for the smallest grain.", remedy, { key: `${key}.gap` });
    }
    if (cell.axes.some((axis) => cell.width(axis) <= 2 * (1 + MARGIN) * largest)) {
      const remedy = `Make each period longer than ${2 * (1 + MARGIN)} times the largest grain.`;
      throw new InputError("in so small a cell, a grain could be bonded to two images of another.", remedy, { key });
    }
  }
}

const nameOf = (first: number, second: number): string => `${first} ${second}`;

/** On the first of each pair that touches. */
function contactForces(system: System): Map<string, Vec3> {
  const forces = new Map<string, Vec3>();
  const note = ({ first, second, force }: Contact): unknown => forces.set(nameOf(first, second), force);
  withoutDashpots(system, () => eachContact(system, note, "touching"));
  return forces;
}

function recordOf(system: System, settings: BondSettings, first: Body, second: Body, force: Vec3): BondRecord {
  const { setup } = system;
  const way = system.cell.wayBetween(positionOf(second), positionOf(first));
  const normal = scale(way, 1 / norm(way));
  const push = dot(force, normal);
  const mixture = mix(setup.materials[first.material], setup.materials[second.material]);
  const constants = bondConstants(setup, settings, mixture, [first.radius, second.radius]);
  const { normalStiffness, shearStiffness, bendingStiffness, twistingStiffness } = constants;
  const [slipX, slipY, slipZ] = scale(subtract(force, scale(normal, push)), -1 / shearStiffness);
  const mass = 1 / (first.inverseMass + second.inverseMass);
  const inertia = 1 / (first.inverseInertiaZ + second.inverseInertiaZ);
  return {
    firstId: first.id,
    secondId: second.id,
    length: norm(way) + push / normalStiffness,
    normalStiffness,
    shearStiffness,
    bendingStiffness,
    twistingStiffness,
    perTensileStrength: 1 / constants.tensileStrength,
    perShearStrength: 1 / constants.shearStrength,
    perBendingStrength: 1 / constants.bendingStrength,
    perTwistingStrength: 1 / constants.twistingStrength,
    normalDashpot: 2 * Math.sqrt(normalStiffness * mass),
    shearDashpot: 2 * Math.sqrt(shearStiffness * SIDEWAYS_MASS * mass),
    bendingDashpot: 2 * Math.sqrt(bendingStiffness * inertia),
    twistingDashpot: 2 * Math.sqrt(twistingStiffness * inertia),
    slipX,
    slipY,
    slipZ,
  };
}

/** Returns the number made. Pairs that have a bond keep it. */
export function makeBonds(system: System, settings: BondSettings): number {
  const { memory, search } = system;
  system.relink();
  const forces = contactForces(system);
  const made = new Map<string, BondRecord>();
  for (let index = 0; index < search.spheres.linkCount; index++) {
    const link = rowOf(SphereLink, memory, search.spheres.links, index);
    const [first, second] = [new Body(memory, link.first), new Body(memory, link.second)];
    const distance = norm(system.cell.wayBetween(positionOf(first), positionOf(second)));
    if (distance * (1 - ROUNDING) > first.radius + second.radius + (settings.gap ?? 0)) continue;
    const pair = nameOf(first.id, second.id);
    made.set(pair, recordOf(system, settings, first, second, forces.get(pair) ?? ZERO));
  }
  const count = system.bonds.add([...made.values()]);
  system.relink();
  system.load();
  return count;
}
