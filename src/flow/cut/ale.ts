// The temporary ALE mesh: where each node was a step ago, had it gone with the grains near it. Choi spreads the grains'
// motion by Laplace's equation; weights that fall with the distance (Shepard 1968) need no solve.
import type { Images } from "../../fem/cut/images.js";
import type { Mesh } from "../../fem/mesh/mesh.js";
import type { Triple } from "../riding/riders.js";

/** In its radii: how far beyond its rim a grain takes nodes along. */
const REACH = 1.5;
/** Of that: the least distance that counts. */
const NEAREST = 1e-4;

/** A rigid motion: x ↦ `to` + R(turn) (x − `from`). */
export class Shift {
  private readonly cos: number;
  private readonly sin: number;

  constructor(
    private readonly from: Triple,
    private readonly to: Triple,
  ) {
    this.cos = Math.cos(to[2] - from[2]);
    this.sin = Math.sin(to[2] - from[2]);
  }

  /** How far it moves a point, along x and along y. */
  alongX(x: number, y: number): number {
    const { from, to } = this;
    return to[0] - from[0] + (this.cos - 1) * (x - from[0]) - this.sin * (y - from[1]);
  }

  alongY(x: number, y: number): number {
    const { from, to } = this;
    return to[1] - from[1] + this.sin * (x - from[0]) + (this.cos - 1) * (y - from[1]);
  }

  /** Of interleaved x, y. */
  moved(points: Float64Array): Float64Array {
    const result = new Float64Array(points.length);
    for (let at = 0; at < points.length; at += 2) {
      result[at] = points[at] + this.alongX(points[at], points[at + 1]);
      result[at + 1] = points[at + 1] + this.alongY(points[at], points[at + 1]);
    }
    return result;
  }
}

export const pullAt = (share: number): number => (share < 1 ? (1 / Math.max(share, NEAREST) - 1) ** 2 : 0);

export interface Departures {
  points: Float64Array;
  /** For each node: whether it went with the mesh alone. */
  isAlone: Uint8Array;
}

/** Given how far the nodes on the boundaries move, fills in the other nodes' shifts. */
export function spreadFromWalls({ nodes, boundaries, corners }: Mesh, shifts: Float64Array): void {
  const onWalls = new Set(boundaries.flatMap((boundary) => [...boundary.nodes]));
  const sources = [...onWalls].filter((node) => node < corners);
  for (let node = 0; node < nodes.length / 2; node++) {
    if (onWalls.has(node)) continue;
    let [total, x, y] = [0, 0, 0];
    for (const source of sources) {
      const squared = (nodes[2 * node] - nodes[2 * source]) ** 2 + (nodes[2 * node + 1] - nodes[2 * source + 1]) ** 2;
      const weight = 1 / (squared * squared);
      total += weight;
      x += weight * shifts[2 * source];
      y += weight * shifts[2 * source + 1];
    }
    shifts[2 * node] = x / total;
    shifts[2 * node + 1] = y / total;
  }
}

/**
 * `bodies`, `mesh` and the nodes' shifts `byWalls` lead from the end of the step back to its start. The walls' distances
 * are the nodes'.
 */
export function departuresOf(
  nodes: Float64Array,
  wallDistances: Float64Array,
  images: Images,
  bodies: readonly Shift[],
  mesh: Shift,
  byWalls?: Float64Array,
): Departures {
  const points = mesh.moved(nodes);
  for (let at = 0; byWalls && at < points.length; at++) points[at] += byWalls[at];
  const isAlone = new Uint8Array(nodes.length / 2).fill(1);
  const range = REACH * images.all.reduce((most, { radius }) => Math.max(most, radius), 0);
  const sums = { pull: 0, x: 0, y: 0, reach: 0 };
  for (let node = 0; node < isAlone.length; node++) {
    const x = nodes[2 * node];
    const y = nodes[2 * node + 1];
    if (wallDistances[node] < NEAREST * range) continue;
    sums.pull = sums.x = sums.y = sums.reach = 0;
    images.near(x, y, range, ({ body, shift, radius }, distance) => {
      const pull = pullAt(distance / (REACH * radius));
      sums.pull += pull;
      sums.x += pull * (x + bodies[body].alongX(x - shift[0], y - shift[1]) - points[2 * node]);
      sums.y += pull * (y + bodies[body].alongY(x - shift[0], y - shift[1]) - points[2 * node + 1]);
      sums.reach += pull * REACH * radius;
    });
    if (sums.pull === 0) continue;
    const total = sums.pull + 1 + pullAt((wallDistances[node] * sums.pull) / sums.reach);
    points[2 * node] += sums.x / total;
    points[2 * node + 1] += sums.y / total;
    isAlone[node] = 0;
  }
  return { points, isAlone };
}
