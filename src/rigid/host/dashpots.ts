import { rowOf } from "../../compute/memory.js";
import { Interaction } from "../generated/kernels.js";
import type { System } from "./system.js";

const DASHPOTS = ["damping", "sphereDashpot", "sphereShearDashpot"] as const;

/** During the work, contacts and bonds give their elastic and frictional loads alone. */
export function withoutDashpots<Result>({ memory, world }: System, work: () => Result): Result {
  const interactions = Array.from({ length: world.materialCount ** 2 }, (_, index) =>
    rowOf(Interaction, memory, world.interactions, index),
  );
  const kept = interactions.map((interaction) => Object.fromEntries(DASHPOTS.map((name) => [name, interaction[name]])));
  for (const interaction of interactions) for (const name of DASHPOTS) interaction[name] = 0;
  try {
    return work();
  } finally {
    for (const [index, interaction] of interactions.entries()) interaction.set(kept[index]);
  }
}
