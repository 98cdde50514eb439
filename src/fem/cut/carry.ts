// Reads the fields of a cut mesh at other points. Values in a sliver or a solid mean little, so a point there takes the
// polynomial of a sound cell nearby.
import { cached } from "../form/term.js";
import { isStraight, placeIn, REFERENCE } from "../mesh/mapping.js";
import { type Mesh, NODES } from "../mesh/mesh.js";
import { type Cover, SOUND_SHARE } from "./cover.js";
import type { Finder } from "./finder.js";
import { Quad } from "./quad.js";

const WIDTH = NODES.quadrilaterals;
const CORNERS = REFERENCE.quadrilaterals.slice(0, 4);
/** A sound cell is sought on rings round the reference cell, which have these steps each way. The first meets every neighbour. */
const RINGS = [
  [-1.25, -0.5, 0.5, 1.25],
  [-3.25, -2, 0, 2, 3.25],
];
/** No polynomial is followed further from the middle of its reference cell. */
const FURTHEST = 5;
/** In place of an element: the point is the node of its own number. */
const SAME = -1;

interface Donor {
  element: number;
  /** From the cell that asks, across a seam. */
  dx: number;
  dy: number;
}

export class Carry {
  private readonly elements: Int32Array;
  /** ξ and η of each point. */
  private readonly spots: Float64Array;
  /** The mesh as the finder has it. */
  private readonly mesh: Mesh;
  private readonly shares: Float64Array;
  private readonly donors = new Map<number, Donor[]>();
  private readonly quad = new Quad();

  /** `points` has x, y of each, in the finder's frame. One that `stays` is the mesh's own node of that number. */
  constructor(
    cover: Cover,
    private readonly finder: Finder,
    points: Float64Array,
    stays: (point: number) => boolean = () => false,
  ) {
    this.mesh = { ...cover.mesh, nodes: finder.nodes };
    this.shares = cover.shares.slice();
    this.elements = new Int32Array(points.length / 2).fill(SAME);
    this.spots = new Float64Array(points.length);
    for (let point = 0; point < this.elements.length; point++)
      if (!stays(point) || (cover.soundness[point] < 1 && !cover.isBuried[point]))
        this.locate(point, points[2 * point], points[2 * point + 1]);
  }

  /** From `width` numbers at each node to as many at each point. */
  quadratic(field: Float64Array, width: number): Float64Array {
    const { elements, spots, mesh } = this;
    const result = new Float64Array(width * elements.length);
    const weights = new Float64Array(WIDTH);
    for (let point = 0; point < elements.length; point++) {
      if (elements[point] === SAME) {
        for (let at = width * point; at < width * (point + 1); at++) result[at] = field[at];
        continue;
      }
      writeQuadraticShapes(spots[2 * point], spots[2 * point + 1], weights);
      for (let local = 0; local < WIDTH; local++) {
        const node = mesh.elements[WIDTH * elements[point] + local];
        for (let part = 0; part < width; part++)
          result[width * point + part] += weights[local] * field[width * node + part];
      }
    }
    return result;
  }

  /**
   * From `width` numbers at each corner to as many at the first `count` points. Each corner adds half of its slope, which
   * makes this exact for parabolas: plain interpolation in every step would smear the field as upwinding does.
   */
  linear(field: Float64Array, width: number, count: number, isSharp = true): Float64Array {
    const { elements, spots, mesh, quad } = this;
    const result = new Float64Array(width * count);
    const slopes = isSharp ? this.slopesOf(field, width) : undefined;
    for (let point = 0; point < count; point++) {
      if (elements[point] === SAME) {
        for (let at = width * point; at < width * (point + 1); at++) result[at] = field[at];
        continue;
      }
      const first = WIDTH * elements[point];
      const xi = spots[2 * point];
      const eta = spots[2 * point + 1];
      quad.set(mesh.nodes, mesh.elements, first);
      const isInside = Math.abs(xi) <= 1 && Math.abs(eta) <= 1;
      for (let corner = 0; corner < 4; corner++) {
        const weight = ((1 + xi * CORNERS[corner][0]) * (1 + eta * CORNERS[corner][1])) / 4;
        const dx = (quad.xAt(xi, eta) - quad.corners[2 * corner]) / 2;
        const dy = (quad.yAt(xi, eta) - quad.corners[2 * corner + 1]) / 2;
        for (let part = 0, at = width * mesh.elements[first + corner]; part < width; part++, at++) {
          const gain = slopes && isInside ? dx * slopes[2 * at] + dy * slopes[2 * at + 1] : 0;
          result[width * point + part] += weight * (field[at] + gain);
        }
      }
    }
    return result;
  }

  /** At each corner, the mean over the sound cells round it. Along x and y, for each of its numbers. */
  private slopesOf(field: Float64Array, width: number): Float64Array {
    const { nodes, elements, corners, seams } = this.mesh;
    const slopes = new Float64Array(2 * field.length);
    const counts = new Float64Array(corners);
    for (let element = 0; element < this.shares.length; element++) {
      if (this.shares[element] < SOUND_SHARE) continue;
      for (let corner = 0, first = WIDTH * element; corner < 4; corner++) {
        const own = elements[first + corner];
        const next = elements[first + ((corner + 1) & 3)];
        const last = elements[first + ((corner + 3) & 3)];
        const ax = nodes[2 * next] - nodes[2 * own];
        const ay = nodes[2 * next + 1] - nodes[2 * own + 1];
        const bx = nodes[2 * last] - nodes[2 * own];
        const by = nodes[2 * last + 1] - nodes[2 * own + 1];
        const inverse = 1 / (ax * by - ay * bx);
        counts[own]++;
        for (let part = 0, at = width * own; part < width; part++, at++) {
          const alongA = field[width * next + part] - field[at];
          const alongB = field[width * last + part] - field[at];
          slopes[2 * at] += (alongA * by - alongB * ay) * inverse;
          slopes[2 * at + 1] += (alongB * ax - alongA * bx) * inverse;
        }
      }
    }
    for (const { pairs } of seams) {
      for (let at = 0; at < pairs.length; at += 2) {
        if (pairs[at] >= corners) continue;
        joinRows(counts, 1, pairs[at], pairs[at + 1]);
        joinRows(slopes, 2 * width, pairs[at], pairs[at + 1]);
      }
    }
    for (let node = 0; node < corners; node++)
      for (let at = 2 * width * node; at < 2 * width * (node + 1); at++) slopes[at] /= counts[node] || 1;
    return slopes;
  }

  private locate(point: number, atX: number, atY: number): void {
    const { finder, quad, mesh } = this;
    let element = finder.find(atX, atY);
    let { x, y } = finder;
    if (this.shares[element] < SOUND_SHARE) {
      let [best, least] = [{ element, dx: 0, dy: 0 }, Number.POSITIVE_INFINITY];
      for (const donor of cached(this.donors, element, () => this.donorsOf(element))) {
        quad.set(mesh.nodes, mesh.elements, WIDTH * donor.element, donor.dx, donor.dy);
        const distance = ((quad.x - x) ** 2 + (quad.y - y) ** 2) / quad.reach ** 2;
        // Of two that are as near, rounding must not choose.
        if (distance < (1 - 1e-9) * least) [best, least] = [donor, distance];
      }
      [element, x, y] = [best.element, x + best.dx, y + best.dy];
    }
    quad.set(mesh.nodes, mesh.elements, WIDTH * element);
    let { xi, eta } = quad.pointAt(x, y);
    if (!isStraight(mesh, element) && Math.max(Math.abs(xi), Math.abs(eta)) < 2) {
      for (let turn = 0; turn < 3; turn++) {
        const [curvedX, curvedY] = placeIn(mesh, element, xi, eta);
        ({ xi, eta } = quad.pointAt(x - curvedX + quad.xAt(xi, eta), y - curvedY + quad.yAt(xi, eta)));
      }
    }
    this.elements[point] = element;
    this.spots[2 * point] = Math.min(Math.max(xi, -FURTHEST), FURTHEST);
    this.spots[2 * point + 1] = Math.min(Math.max(eta, -FURTHEST), FURTHEST);
  }

  /** The sound cells round one that is not. In a narrow gap there are none, and the fullest must do. */
  private donorsOf(element: number): Donor[] {
    const { finder, mesh, shares } = this;
    const own = new Quad().set(mesh.nodes, mesh.elements, WIDTH * element);
    const found: Donor[] = [{ element, dx: 0, dy: 0 }];
    for (const steps of RINGS) {
      for (const xi of steps) {
        for (const eta of Math.abs(xi) === -steps[0] ? steps : [steps[0], -steps[0]]) {
          const [x, y] = [own.xAt(xi, eta), own.yAt(xi, eta)];
          found.push({ element: finder.find(x, y), dx: finder.x - x, dy: finder.y - y });
        }
      }
      const sound = found.filter((donor) => shares[donor.element] >= SOUND_SHARE);
      if (sound.length > 0) return sound;
    }
    return [found.reduce((best, donor) => (shares[donor.element] > shares[best.element] ? donor : best))];
  }
}

/** Both rows become their sum. */
function joinRows(table: Float64Array, width: number, one: number, other: number): void {
  for (let part = 0; part < width; part++) {
    table[width * one + part] += table[width * other + part];
    table[width * other + part] = table[width * one + part];
  }
}

/** The nine shape functions, in the order of an element's nodes. */
export function writeQuadraticShapes(xi: number, eta: number, shapes: Float64Array): void {
  const left = (xi * (xi - 1)) / 2;
  const right = left + xi;
  const between = 1 - xi * xi;
  const low = (eta * (eta - 1)) / 2;
  const high = low + eta;
  const middle = 1 - eta * eta;
  shapes[0] = left * low;
  shapes[1] = right * low;
  shapes[2] = right * high;
  shapes[3] = left * high;
  shapes[4] = between * low;
  shapes[5] = right * middle;
  shapes[6] = between * high;
  shapes[7] = left * middle;
  shapes[8] = between * middle;
}
