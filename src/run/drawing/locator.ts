import type { Box } from "../../compute/vector.js";
import type { FieldMesh } from "../../engine/fields.js";
import { planarBounds } from "./framing.js";

export type Pair = readonly [number, number];

/** Of a triangle's own size: a point on a shared edge must belong to one of the two. */
const SLACK = 1e-9;
const MOST_CELLS = 512 ** 2;
const CORNERS_IN_CELL = 6;

/** Evaluates fields anywhere in a mesh, through a grid of the triangles near each place. */
export class Locator {
  readonly bounds: Box;
  /** Columns and rows, of cells that are about square. */
  private readonly counts: Pair;
  /** Each cell has a chain of entries: a triangle's first corner, then the next entry or −1. */
  private readonly heads: Int32Array;
  private readonly entries: number[] = [];

  constructor(private readonly mesh: FieldMesh) {
    const { nodes, triangles } = mesh;
    this.bounds = planarBounds(nodes);
    const { min, max } = this.bounds;
    const wanted = Math.min(Math.ceil(triangles.length / CORNERS_IN_CELL) || 1, MOST_CELLS);
    const across = Math.min(Math.ceil(Math.sqrt((wanted * (max[0] - min[0])) / (max[1] - min[1]))) || 1, wanted);
    this.counts = [across, Math.ceil(wanted / across)];
    const { entries } = this;
    const heads = new Int32Array(across * this.counts[1]).fill(-1);
    const cells = new Int32Array(nodes.length);
    for (let k = 0; k < nodes.length; k++) cells[k] = this.cellAlong(nodes[k], k % 2);
    for (let first = 0; first < triangles.length; first += 3) {
      const a = 2 * triangles[first];
      const b = 2 * triangles[first + 1];
      const c = 2 * triangles[first + 2];
      const left = Math.min(cells[a], cells[b], cells[c]);
      const right = Math.max(cells[a], cells[b], cells[c]);
      const top = Math.max(cells[a + 1], cells[b + 1], cells[c + 1]);
      for (let row = Math.min(cells[a + 1], cells[b + 1], cells[c + 1]); row <= top; row++) {
        for (let cell = row * across + left; cell <= row * across + right; cell++) {
          heads[cell] = entries.push(first, heads[cell]) - 2;
        }
      }
    }
    this.heads = heads;
  }

  /** A field of x, y pairs at a point; undefined outside the mesh, and where the field does not exist. */
  vectorAt(values: Float64Array, point: Pair): Pair | undefined {
    const { nodes, triangles } = this.mesh;
    const { entries } = this;
    const x = point[0];
    const y = point[1];
    const cell = this.cellAlong(y, 1) * this.counts[0] + this.cellAlong(x, 0);
    for (let entry = this.heads[cell]; entry >= 0; entry = entries[entry + 1]) {
      const a = 2 * triangles[entries[entry]];
      const b = 2 * triangles[entries[entry] + 1];
      const c = 2 * triangles[entries[entry] + 2];
      const u = (nodes[b] - x) * (nodes[c + 1] - y) - (nodes[c] - x) * (nodes[b + 1] - y);
      const v = (nodes[c] - x) * (nodes[a + 1] - y) - (nodes[a] - x) * (nodes[c + 1] - y);
      const w = (nodes[a] - x) * (nodes[b + 1] - y) - (nodes[b] - x) * (nodes[a + 1] - y);
      const whole = u + v + w;
      if (!(u / whole >= -SLACK && v / whole >= -SLACK && w / whole >= -SLACK)) continue;
      const alongX = (u * values[a] + v * values[b] + w * values[c]) / whole;
      const alongY = (u * values[a + 1] + v * values[b + 1] + w * values[c + 1]) / whole;
      return Number.isFinite(alongX + alongY) ? [alongX, alongY] : undefined;
    }
    return undefined;
  }

  private cellAlong(place: number, axis: number): number {
    const { min, max } = this.bounds;
    const cell = Math.floor((this.counts[axis] * (place - min[axis])) / (max[axis] - min[axis]));
    return Math.min(Math.max(cell, 0), this.counts[axis] - 1);
  }
}
