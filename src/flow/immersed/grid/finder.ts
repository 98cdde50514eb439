// Finds the fluid's cell and shape functions at the points of a body.
import { Locator } from "../../../fem/mesh/locate.js";
import { REFERENCE } from "../../../fem/mesh/mapping.js";
import { CORNERS, type Mesh, NODES } from "../../../fem/mesh/mesh.js";

/** The lines of a mesh in a box, along x and y. */
export type Lines = readonly [number[], number[]];

/** For each node of a quadrilateral, which of three parabolas it has along ξ and along η. */
const [BY_XI, BY_ETA] = [0, 1].map((axis) => Int32Array.from(REFERENCE.quadrilaterals, (node) => node[axis] + 1));
/** Of a cell: a point so far beyond the box is on its side. */
const FORGIVEN = 0.05;

/** The cell between two lines that holds this place, or the nearest. */
function cellAlong(lines: number[], place: number): number {
  let [low, high] = [0, lines.length - 1];
  while (high - low > 1) {
    const middle = (low + high) >> 1;
    if (lines[middle] <= place) low = middle;
    else high = middle;
  }
  return low;
}

function writeParabolas(at: number, result: Float64Array): void {
  result[0] = (at * (at - 1)) / 2;
  result[1] = 1 - at * at;
  result[2] = (at * (at + 1)) / 2;
}

/** What it has found holds until the next point. */
export class Finder {
  element = 0;
  /** In a box: the cell's column and row. */
  readonly cell = new Int32Array(2);
  /** ξ and η. */
  readonly within = new Float64Array(2);
  /** By how many periods the point lies beyond the mesh, along x and y. */
  readonly turns = new Float64Array(2);
  readonly quadratic: Float64Array;
  readonly linear: Float64Array;
  /** 0 where the mesh does not repeat. */
  readonly periods = [0, 0];
  private readonly locator?: Locator;
  private readonly parabolas = [new Float64Array(3), new Float64Array(3)];

  constructor(
    readonly mesh: Mesh,
    readonly lines?: Lines,
  ) {
    this.quadratic = new Float64Array(NODES[mesh.kind]);
    this.linear = new Float64Array(CORNERS[mesh.kind]);
    if (!lines) this.locator = new Locator(mesh);
    for (const { axis, period } of mesh.seams) this.periods[axis] = period;
  }

  /** Returns whether the point is in the fluid. In a box, the nearest point that is has been found anyway. */
  find(x: number, y: number): boolean {
    if (!this.lines) return this.take(this.locator?.find(x, y));
    const isInColumn = this.findAlong(0, x);
    const isInRow = this.findAlong(1, y);
    this.element = this.cell[1] * (this.lines[0].length - 1) + this.cell[0];
    this.writeShapes();
    return isInColumn && isInRow;
  }

  findNearest(x: number, y: number): void {
    if (this.locator) this.take(this.locator.nearest(x, y));
    else this.find(x, y);
  }

  private take(found?: { element: number; xi: number; eta: number }): boolean {
    if (!found) return false;
    this.element = found.element;
    this.within[0] = found.xi;
    this.within[1] = found.eta;
    this.writeShapes();
    return true;
  }

  private findAlong(axis: number, place: number): boolean {
    const lines = (this.lines as Lines)[axis];
    const period = this.periods[axis];
    this.turns[axis] = period ? Math.floor((place - lines[0]) / period) : 0;
    const wrapped = place - this.turns[axis] * period;
    const cell = cellAlong(lines, wrapped);
    const share = (wrapped - lines[cell]) / (lines[cell + 1] - lines[cell]);
    this.cell[axis] = cell;
    this.within[axis] = Math.min(Math.max(2 * share - 1, -1), 1);
    return share > -FORGIVEN && share < 1 + FORGIVEN;
  }

  private writeShapes(): void {
    const { quadratic, linear, parabolas } = this;
    const xi = this.within[0];
    const eta = this.within[1];
    if (linear.length === 3) {
      linear[0] = 1 - xi - eta;
      linear[1] = xi;
      linear[2] = eta;
      for (let corner = 0; corner < 3; corner++) {
        quadratic[corner] = linear[corner] * (2 * linear[corner] - 1);
        quadratic[3 + corner] = 4 * linear[corner] * linear[(corner + 1) % 3];
      }
      return;
    }
    writeParabolas(xi, parabolas[0]);
    writeParabolas(eta, parabolas[1]);
    for (let node = 0; node < 9; node++) quadratic[node] = parabolas[0][BY_XI[node]] * parabolas[1][BY_ETA[node]];
    for (let corner = 0; corner < 4; corner++)
      linear[corner] = ((1 + (BY_XI[corner] - 1) * xi) * (1 + (BY_ETA[corner] - 1) * eta)) / 4;
  }
}
