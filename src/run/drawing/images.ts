import type { GrainStates } from "../../engine/engine.js";
import type { Backdrop } from "../frames/backdrop.js";
import type { Snapshot } from "../frames/snapshot.js";
import { planarBounds, reachOf } from "./framing.js";

/** With each grain wherever it or an image of it cuts the fluid, which then shows no empty holes. Ids may repeat. */
export function withImages(snapshot: Snapshot, { periods, surfaces }: Backdrop): Snapshot {
  const { grains, meshes } = snapshot;
  if (!periods || meshes.length === 0) return snapshot;
  const { min, max } = planarBounds(meshes[0].nodes);
  const reaches = surfaces.map(reachOf);
  const rows: number[] = [];
  const places: number[] = [];
  for (const [row, size] of grains.size.entries()) {
    const reach = size * reaches[grains.shape[row]];
    const [xs, ys] = periods.map((period, axis) => {
      const own = grains.position[3 * row + axis];
      if (period === 0) return [own];
      const first = own + period * Math.ceil((min[axis] - reach - own) / period);
      return [first, first + period, first + 2 * period].filter((place) => place - reach < max[axis]);
    });
    for (const x of xs) {
      for (const y of ys) {
        rows.push(row);
        places.push(x, y, 0);
      }
    }
  }
  const copies = Object.entries(grains).map(([name, values]: [string, Float64Array | Uint32Array]) => {
    const width = values.length / grains.id.length;
    const picked = rows.flatMap((row) => [...values.subarray(width * row, width * (row + 1))]);
    return [name, values instanceof Uint32Array ? Uint32Array.from(picked) : Float64Array.from(picked)];
  });
  const images: GrainStates = { ...Object.fromEntries(copies), position: Float64Array.from(places) };
  return { ...snapshot, grains: images };
}
