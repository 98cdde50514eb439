// The scene's grains as a whole, whether or not they are in the run.
import { isOnDemand, listOnDemand } from "../../engine/lists.js";
import type { Grain, RigidSetup } from "../setup.js";

export interface Stock {
  /** The smallest and the largest of each shape and material, which stand for all in any question of bounds. */
  extremes: Grain[];
  meanSize: number;
}

/** Lists that are made on demand come from a scene file, whose ids count on from 0 through one entry after another. */
function onDemandById({ grains, batches }: RigidSetup): Grain[] {
  const runs = batches.map(({ grains: list }) => ({ list, first: list[0].id, length: list.length }));
  const count = runs.reduce((sum, { length }) => sum + length, grains.length);
  return listOnDemand(count, (id) => {
    let placed = id;
    for (const { list, first, length } of runs) {
      if (id < first) break;
      if (id < first + length) return list[id - first];
      placed -= length;
    }
    return grains[placed];
  });
}

/** Ascending by id. */
export function allGrainsOf(setup: RigidSetup): Grain[] {
  const lists = [setup.grains, ...setup.batches.map((batch) => batch.grains)];
  if (lists.some(isOnDemand)) return onDemandById(setup);
  const listed = ([] as Grain[]).concat(...lists);
  // A sort copies the list twice.
  return listed.every(({ id }, index) => id === index) ? listed : listed.sort((a, b) => a.id - b.id);
}

export function stockOf(grains: Grain[], shapeCount: number): Stock {
  const kinds = new Map<number, [smallest: Grain, largest: Grain]>();
  let sizes = 0;
  for (const grain of grains) {
    const { size } = grain;
    const kind = grain.material * shapeCount + grain.shape;
    const known = kinds.get(kind);
    if (!known) kinds.set(kind, [grain, grain]);
    else if (size < known[0].size) known[0] = grain;
    else if (size > known[1].size) known[1] = grain;
    sizes += size;
  }
  return { extremes: [...kinds.values()].flat(), meanSize: sizes / grains.length };
}
