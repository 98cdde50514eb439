import type { Grain, Material } from "../../../rigid/setup.js";
import type { SoftMaterial } from "../../../soft/setup.js";
import type { Context } from "../context.js";

/** The usual damping time, in times that a wave takes to cross a grain. */
const USUAL_DAMPING = 0.5;
export const MOST_POISSON = 0.4999;

/** What the scene says of a material. A copy of one has its name, and then words in brackets. */
export function entryOfMaterial(material: Material, index: number, scene: Context["scene"]) {
  const names = Object.keys(scene.materials);
  const name = index < names.length ? names[index] : names.findLast((own) => material.name.startsWith(`${own} (`));
  return { name, entry: name === undefined ? undefined : scene.materials[name] };
}

/** With the keys that soft grains heed. */
export function softMaterials(context: Context, materials: Material[], softGrains: Grain[]): SoftMaterial[] {
  const { scene, faults, choices, given } = context;
  const names = Object.keys(scene.materials);
  return materials.map((material, index) => {
    const { name, entry } = entryOfMaterial(material, index, scene);
    const { law, yield_stress: yieldStress, hardening, damping_time: dampingTime, rayleigh, adhesion } = entry ?? {};
    const soft = {
      ...material,
      law: law ?? "neo-hookean",
      yieldStress,
      hardening,
      dampingTime: dampingTime ?? 0,
      rayleigh,
      adhesion,
    };
    const path = (key: string): string[] => ["materials", name ?? material.name, key];
    const own = softGrains.filter((grain) => grain.material === index);
    if (own.length === 0) {
      const idle = ["law", "yield_stress", "hardening", "damping_time", "rayleigh"].filter((key) => given(path(key)));
      const isUsed = softGrains.some((grain) => materials[grain.material].name.startsWith(`${name} (`));
      if (index < names.length && !isUsed)
        for (const key of idle)
          faults.warn(path(key), "this has no effect, since no soft grain is made of this material.");
      return soft;
    }

    if (material.poisson > MOST_POISSON)
      faults.add(
        path("poisson"),
        "a soft grain needs some give in its volume.",
        `Use 0.49 for rubber, and ${MOST_POISSON} at most.`,
      );
    if (rayleigh && dampingTime !== undefined)
      faults.add(path("rayleigh"), "a material has one kind of damping.", "Remove `rayleigh` or `damping_time`.");
    if (hardening !== undefined && yieldStress === undefined)
      faults.add(path("hardening"), "only a material that yields can harden.", "Add a `yield_stress`.");
    if (yieldStress !== undefined && law === "st-venant-kirchhoff")
      faults.add(path("law"), "a plastic material is neo-Hookean until it yields.", "Remove `law` or `yield_stress`.");
    if (!law) choices[path("law").join(".")] = { value: soft.law, why: "the default" };
    if (rayleigh || dampingTime !== undefined) return soft;
    const size = own.reduce((sum, grain) => sum + grain.size, 0) / own.length;
    const value = USUAL_DAMPING * size * Math.sqrt(material.density / material.young);
    choices[path("damping_time").join(".")] = {
      value,
      unit: "s",
      why: "half the time that a wave takes to cross a grain",
    };
    return { ...soft, dampingTime: value };
  });
}
