// ISPM: the bodies are points that the fluid carries, and their stress acts on the fluid's own nodes.
import { cached } from "../../../fem/form/term.js";
import { KERNEL_NODES, type Kernel } from "../grid/kernel.js";
import { CORNER_ETA, CORNER_XI, cornerShape, GAUSS } from "../solid/bilinear.js";
import type { Solids } from "../solid/solids.js";
import type { Followers } from "./followers.js";
import type { PointGroup } from "./stresses.js";
import type { Stride } from "./term.js";

type CarriedGroup = PointGroup & { slopes: number[]; values: number[] };

export class Carrying {
  /** The first body that has come to an opening, which the kernel cannot carry it through. */
  stray?: number;
  private groups: CarriedGroup[] = [];

  constructor(
    private readonly solids: Solids,
    private readonly kernel: Kernel,
  ) {}

  /** The nodes are markers, which bear the body's mass and contacts. Returns the groups of its points. */
  pose({ state, middle, base }: Stride, followers: Followers): PointGroup[] {
    const { kernel, solids } = this;
    const groups = new Map<number, CarriedGroup>();
    this.stray = undefined;
    for (const { nodes, quads, index } of solids.bodies.filter(({ kind }) => kind === "carried")) {
      for (let node = nodes[0]; node < nodes[1]; node++) {
        if (!kernel.find(middle[2 * node], middle[2 * node + 1])) this.stray ??= index;
        for (const axis of [0, 1])
          for (let nth = 0; nth < KERNEL_NODES; nth++)
            followers.follow(base + 2 * node + axis, 2 * kernel.nodes[nth] + axis, kernel.values[nth]);
      }
      for (let point = 4 * quads[0]; point < 4 * quads[1]; point++) {
        kernel.find(...this.middleOf(point, state, middle));
        const group = cached(groups, kernel.key, (): CarriedGroup => {
          const indices = new Int32Array(2 * KERNEL_NODES).map((_, at) => 2 * kernel.nodes[at >> 1] + (at & 1));
          return { indices, points: [], slopes: [], values: [] };
        });
        group.points.push(point);
        for (const slope of kernel.slopes) group.slopes.push(slope);
        for (const value of kernel.values) group.values.push(value);
      }
    }
    this.groups = [...groups.values()];
    return this.groups;
  }

  /** Moves the points through a step. */
  move(points: Float64Array, values: Float64Array, step: number): void {
    for (const { indices, points: own, values: shapes } of this.groups)
      for (const [nth, point] of own.entries())
        for (let at = 0; at < indices.length; at++)
          points[2 * point + (at & 1)] += step * shapes[KERNEL_NODES * nth + (at >> 1)] * values[indices[at]];
  }

  /** A point is expected to move as its element's corners do. */
  private middleOf(point: number, { points, places }: Stride["state"], middle: Float64Array): [number, number] {
    const place: [number, number] = [points[2 * point], points[2 * point + 1]];
    for (let corner = 0; corner < 4; corner++) {
      const at = 2 * this.solids.quads[(point & ~3) + corner];
      const weight = cornerShape(corner, GAUSS * CORNER_XI[point & 3], GAUSS * CORNER_ETA[point & 3]);
      place[0] += weight * (middle[at] - places[at]);
      place[1] += weight * (middle[at + 1] - places[at + 1]);
    }
    return place;
  }
}
