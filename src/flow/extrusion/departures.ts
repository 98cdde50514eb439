// The surface's part in the temporary ALE scheme: nodes near it rise and fall with it.

import type { Images } from "../../fem/cut/images.js";
import { type Departures, pullAt } from "../cut/ale.js";
import { heightOf, type Profile, spans } from "./profile.js";

/** For each node, the way back from where the sheets are `after` a step to where they were `before`. */
export class SurfaceShift {
  /** Along y to the nearest sheet; 0 in the air. */
  private readonly depths: Float64Array;
  private readonly rises: Float64Array;

  /** Nodes that lie deeper than `reach` stay, and so do those that no liquid will reach. */
  constructor(
    private readonly nodes: Float64Array,
    isBuried: Uint8Array,
    before: readonly Profile[],
    after: readonly Profile[],
    private readonly reach: number,
  ) {
    this.depths = new Float64Array(nodes.length / 2).fill(Number.POSITIVE_INFINITY);
    this.rises = new Float64Array(nodes.length / 2);
    for (const [index, sheet] of after.entries()) {
      for (let node = 0; node < this.depths.length; node++) {
        const x = nodes[2 * node];
        if (isBuried[node] || !spans(sheet, x)) continue;
        const height = heightOf(sheet, x);
        const depth = Math.max(sheet.side * (height - nodes[2 * node + 1]), 0);
        if (depth >= this.depths[node]) continue;
        this.depths[node] = depth;
        this.rises[node] = height - heightOf(before[index], x);
      }
    }
  }

  /** A grain takes no node of the surface along, just as it takes none of a wall. */
  nearer(wallDistances: Float64Array): Float64Array {
    return wallDistances.map((distance, node) => Math.min(distance, this.depths[node]));
  }

  /** Adds to what the grains have done. A node at a grain's rim stays with the grain. */
  addTo({ points, isAlone }: Departures, images: Images): void {
    const { nodes, depths, rises, reach } = this;
    for (let node = 0; node < depths.length; node++) {
      if (depths[node] >= reach || rises[node] === 0) continue;
      const own = pullAt(depths[node] / reach);
      let others = 1;
      images.near(nodes[2 * node], nodes[2 * node + 1], reach, (_, distance) => {
        others += depths[node] > 0 ? pullAt(distance / reach) : 0;
      });
      points[2 * node + 1] -= (rises[node] * own) / (own + others);
      isAlone[node] = 0;
    }
  }
}
