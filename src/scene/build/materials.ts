import type { Material } from "../../rigid/setup.js";
import { material } from "../schema/grains/materials.js";
import { DENSITY, PRESSURE } from "../units.js";
import type { Context } from "./context.js";
import { hasSoftGrains } from "./soft/scope.js";

const UNITS: Record<string, string> = { density: DENSITY.si, young: PRESSURE.si };
export const DENSEST_IN_G_PER_CM3 = 23;

/** Of several materials, each must be named. A table of grains may name any. */
const isUsed = ({ materials, grains, walls }: Context["scene"], name: string): boolean =>
  Object.keys(materials).length < 2 ||
  grains.some(({ from }) => from) ||
  [...grains, ...walls].some(({ material }) => material === name);

export function buildMaterials({ scene, choices, given, faults }: Context): Material[] {
  const entries = Object.entries(scene.materials);
  if (entries.length === 0) entries.push(["default", material.parse({})]);
  return entries.map(([name, entry]) => {
    const { density, young, poisson, friction, restitution } = entry;
    const { rolling_friction: rollingFriction, surface_energy: surfaceEnergy } = entry;
    const properties = { density, young, poisson, friction, restitution };
    for (const [key, value] of Object.entries(properties)) {
      if (given(["materials", name, key]) || (key === "restitution" && hasSoftGrains(scene))) continue;
      const overruled = key === "young" && scene.contact.stiffness !== undefined;
      const why = overruled ? "the default, for pairs that `contact.stiffness` does not cover" : "the default";
      choices[`materials.${name}.${key}`] = { value, ...(key in UNITS && { unit: UNITS[key] }), why };
    }
    if (!isUsed(scene, name)) faults.warn(["materials", name], "no grain or wall is made of it. Is its name misspelt?");
    if (properties.density < DENSEST_IN_G_PER_CM3) {
      faults.warn(["materials", name, "density"], `${properties.density} kg/m³ is very light. Was g/cm^3 meant?`);
    }
    return {
      name,
      ...properties,
      ...(rollingFriction && { rollingFriction }),
      ...(surfaceEnergy && { surfaceEnergy }),
    };
  });
}
