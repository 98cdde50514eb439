import type { Material } from "../../rigid/setup.js";
import { material } from "../schema/grains/materials.js";
import { DENSITY, PRESSURE } from "../units.js";
import type { Context } from "./context.js";
import { hasSoftGrains } from "./soft/scope.js";

const UNITS: Record<string, string> = { density: DENSITY.si, young: PRESSURE.si };
export const DENSEST_IN_G_PER_CM3 = 23;

/** Of several materials, each must be named. A table of grains may name any. */
function unusedIn({ materials, grains, walls }: Context["scene"]): Set<string> {
  const names = Object.keys(materials);
  if (names.length < 2 || grains.some(({ from }) => from)) return new Set();
  // A name in another letter case finds its material too.
  const used = new Set([...grains, ...walls].map(({ material }) => material?.toLowerCase()));
  return new Set(names.filter((name) => !used.has(name.toLowerCase())));
}

export function buildMaterials({ scene, choices, given, faults }: Context): Material[] {
  const entries = Object.entries(scene.materials);
  if (entries.length === 0) entries.push(["default", material.parse({})]);
  const unused = unusedIn(scene);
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
    if (unused.has(name)) faults.warn(["materials", name], "no grain or wall is made of it. Is its name misspelt?");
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
