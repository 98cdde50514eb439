// Writes a scene's constants into the world.
import { type Memory, rowOf } from "../../compute/memory.js";
import { isPlanar } from "../forms.js";
import {
  Body,
  Interaction,
  Law,
  LEAN_BODY_BYTES,
  LONGEST_NECK,
  SPHERES_OFFSET,
  SphereSpring,
  Spheres,
  type World,
} from "../generated/kernels.js";
import { energyStiffness, solidLaw, sphereConstants, sphereModel } from "../laws.js";
import { mix } from "../materials.js";
import type { Grain, RigidSetup } from "../setup.js";
import type { System } from "./system.js";

/** Sums of loads between spheres are exact up to this many times the force at an overlap of a quarter of the radius. */
const FORCE_RANGE = 4;

/** Adding and then subtracting this rounds a number below the bound to a multiple of 2⁻⁵² of it. */
const roundingFor = (bound: number): number => 1.5 * 2 ** Math.ceil(Math.log2(bound));

function storeInteractions(memory: Memory, world: World, setup: RigidSetup): void {
  const { materials } = setup;
  world.set({
    interactions: memory.allocate(materials.length ** 2 * Interaction.bytes),
    materialCount: materials.length,
  });
  materials
    .flatMap((one) => materials.map((other) => mix(one, other)))
    .forEach((mixture, index) => {
      const { modulus, young, shearRatio, friction, rollingFriction, adhesion, damping } = mixture;
      const interaction = rowOf(Interaction, memory, world.interactions, index);
      interaction.set({ modulus, young, shearRatio, friction, rollingFriction, adhesion, damping });
      interaction.set(sphereConstants(setup, mixture));
    });
}

/** Until it is called again, no coefficient of friction exceeds this, and that of rolling falls in proportion. */
export function capFriction({ memory, world, setup: { materials } }: System, most: number): void {
  materials
    .flatMap((one) => materials.map((other) => mix(one, other)))
    .forEach(({ friction, rollingFriction }, index) => {
      const capped = friction > most ? { friction: most, rollingFriction: (rollingFriction * most) / friction } : {};
      rowOf(Interaction, memory, world.interactions, index).set({ friction, rollingFriction, ...capped });
    });
}

export const spheresOf = (memory: Memory, world: World): Spheres => new Spheres(memory, world.address + SPHERES_OFFSET);

function storeSpheres(memory: Memory, world: World, setup: RigidSetup, grains: Grain[]): void {
  const model = sphereModel(setup);
  const used = new Set<number>();
  let radius = 0;
  for (const { shape, material, size } of grains) {
    if (!("round" in setup.shapes[shape])) continue;
    used.add(material);
    radius = Math.max(radius, size / 2);
  }
  const materials = [...used].map((index) => setup.materials[index]);
  const coefficient = Math.max(...materials.map((material) => model.coefficient(mix(material, material).modulus)), 0);
  const forceBound = FORCE_RANGE * coefficient * model.shape(radius / 4, radius) * (radius / 4);
  const roll = used.size > 0 && setup.materials.some((material) => material.rollingFriction);
  const cohere = used.size > 0 && setup.materials.some((material) => material.surfaceEnergy);
  const spheres = spheresOf(memory, world).set({
    law: model.law,
    energyStiffness: energyStiffness(model),
    forceRounding: roundingFor(forceBound),
    torqueRounding: roundingFor(forceBound * radius),
    areOwnPath: Number(solidLaw(setup) !== Law.OverlapArea),
    roll: Number(roll),
    cohere: Number(cohere),
    reach: cohere ? 1 + LONGEST_NECK : 1,
    springBytes: roll ? SphereSpring.bytes : SphereSpring.offsets.rollX,
  });
  const areAllRound = grains.every(({ shape }) => "round" in setup.shapes[shape]);
  const isLean = areAllRound && spheres.areOwnPath && setup.integrator !== "gear";
  spheres.loadOffset = isLean ? Body.offsets.fx : Body.offsets.sphereFx;
  world.set({ isLean: Number(isLean), grainBytes: isLean ? LEAN_BODY_BYTES : Body.bytes });
}

export function storeConstants(memory: Memory, world: World, setup: RigidSetup, grains: Grain[]): void {
  const [gravityX, gravityY, gravityZ] = setup.gravity;
  const { law, exponent = 0, stiffness = 0, viscousFriction = 0 } = setup.contact;
  const isForSpheres = law === "linear" || law === "hertz-mindlin";
  world.set({ gravityX, gravityY, gravityZ, isPlanar: Number(isPlanar(setup)) });
  world.set({ law: solidLaw(setup), exponent, stiffness: isForSpheres ? 0 : stiffness, viscousFriction });
  // A spring that never touched has the pass 0.
  world.pass = 1;
  storeInteractions(memory, world, setup);
  storeSpheres(memory, world, setup, grains);
  world.wallsMeetImages = Number(
    Boolean(setup.periodic?.some(Boolean)) && setup.walls.some((wall) => wall.surface ?? wall.line),
  );
}
