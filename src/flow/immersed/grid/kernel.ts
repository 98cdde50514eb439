// ISPM's map: Peskin's four-point kernel on the lattice of the velocity's nodes.
import { REFERENCE } from "../../../fem/mesh/mapping.js";
import { elementCount } from "../../../fem/mesh/mesh.js";
import type { Finder, Lines } from "./finder.js";

export const KERNEL_NODES = 16;

/** φ and dφ/dr at the four nodes round a point that lies `share` of the way between the middle two. */
export function writeKernel(share: number, values: Float64Array, slopes: Float64Array): void {
  const root = Math.sqrt(1 + 4 * share - 4 * share * share);
  const rise = (2 - 4 * share) / root;
  values.set([3 - 2 * share - root, 3 - 2 * share + root, 1 + 2 * share + root, 1 + 2 * share - root]);
  slopes.set([-2 - rise, -2 + rise, 2 + rise, 2 - rise]);
  for (let node = 0; node < 4; node++) {
    values[node] /= 8;
    slopes[node] /= 8;
  }
}

/** A node beyond a wall stands for the straight line through the two within, so that linear flows stay exact. */
function fold(weights: Float64Array, isLow: boolean): void {
  if (!isLow) weights.reverse();
  weights.set([weights[1] + 2 * weights[0], weights[2] - weights[0], weights[3], 0]);
  if (!isLow) weights.reverse();
}

/** What it has found holds until the next point. */
export class Kernel {
  /** The same for all points that have the same nodes. */
  key = 0;
  readonly nodes = new Int32Array(KERNEL_NODES);
  readonly values = new Float64Array(KERNEL_NODES);
  /** Along x and y, for each node. */
  readonly slopes = new Float64Array(2 * KERNEL_NODES);
  private readonly lattice: Int32Array;
  private readonly counts: number[];
  private readonly axes = [0, 1].map(() => ({ first: 0, values: new Float64Array(4), slopes: new Float64Array(4) }));

  /** The lattice has `perCell` steps in a cell: 2 if all of Q2's nodes are in it, and 1 with the corners alone. */
  constructor(
    private readonly finder: Finder,
    private readonly perCell: 1 | 2,
  ) {
    const { mesh } = finder;
    const lines = finder.lines as Lines;
    this.counts = lines.map(({ length }) => perCell * (length - 1));
    this.lattice = new Int32Array((this.counts[0] + 1) * (this.counts[1] + 1));
    const columns = lines[0].length - 1;
    for (let element = 0; element < elementCount(mesh); element++) {
      for (const [local, [xi, eta]] of REFERENCE.quadrilaterals.slice(0, perCell === 1 ? 4 : 9).entries()) {
        const [i, j] = [(element % columns) + (xi + 1) / 2, Math.floor(element / columns) + (eta + 1) / 2];
        this.lattice[perCell * (j * (this.counts[0] + 1) + i)] = mesh.elements[9 * element + local];
      }
    }
  }

  /** Returns whether the point is in the fluid. If not, it takes the nearest that is. */
  find(x: number, y: number): boolean {
    const isWet = this.finder.find(x, y);
    this.findAlong(0);
    this.findAlong(1);
    const [alongX, alongY] = this.axes;
    const [columns, rows] = this.counts;
    const [repeatsX, repeatsY] = this.finder.periods;
    this.key = (alongY.first + 1) * (columns + 2) + alongX.first + 1;
    for (let node = 0; node < KERNEL_NODES; node++) {
      const [i, j] = [node & 3, node >> 2];
      const column = repeatsX ? (alongX.first + i + columns) % columns : alongX.first + i;
      const row = repeatsY ? (alongY.first + j + rows) % rows : alongY.first + j;
      this.nodes[node] = this.lattice[row * (columns + 1) + column];
      this.values[node] = alongX.values[i] * alongY.values[j];
      this.slopes[2 * node] = alongX.slopes[i] * alongY.values[j];
      this.slopes[2 * node + 1] = alongX.values[i] * alongY.slopes[j];
    }
    return isWet;
  }

  private findAlong(axis: number): void {
    const { finder, perCell } = this;
    const own = this.axes[axis];
    const [lines, cell, count] = [(finder.lines as Lines)[axis], finder.cell[axis], this.counts[axis]];
    const place = perCell * (cell + (finder.within[axis] + 1) / 2);
    const below = Math.min(Math.floor(place), count - 1);
    writeKernel(place - below, own.values, own.slopes);
    for (let node = 0; node < 4; node++) own.slopes[node] *= perCell / (lines[cell + 1] - lines[cell]);
    own.first = below - 1;
    if (finder.periods[axis] || (below > 0 && below < count - 1)) return;
    for (const weights of [own.values, own.slopes]) fold(weights, below === 0);
    own.first += below === 0 ? 1 : -1;
  }
}
