import { Locator } from "./locate.js";
import { weightsAt } from "./mapping.js";
import { CORNERS, type Mesh, NODES } from "./mesh.js";

/** Reads a mesh's quadratic fields at other points. A point outside the mesh takes the value at the rim nearby. */
export class Transfer {
  private readonly width: number;
  private readonly corners: number;
  private readonly nodes: Uint32Array;
  private readonly weights: Float64Array;

  /** `points` has x, y of each. */
  constructor(mesh: Mesh, points: Float64Array) {
    const locator = new Locator(mesh);
    const width = NODES[mesh.kind];
    this.width = width;
    this.corners = CORNERS[mesh.kind];
    this.nodes = new Uint32Array((points.length / 2) * width);
    this.weights = new Float64Array(this.nodes.length);
    for (let point = 0; point < points.length / 2; point++) {
      const { element, xi, eta } = locator.nearest(points[2 * point], points[2 * point + 1]);
      const shares = weightsAt(mesh.kind, xi, eta);
      for (let local = 0; local < width; local++) {
        this.nodes[point * width + local] = mesh.elements[element * width + local];
        this.weights[point * width + local] = shares[local];
      }
    }
  }

  /** From x, y at each node to x, y at each point. */
  vectors(field: Float64Array): Float64Array {
    const { nodes, weights, width } = this;
    const result = new Float64Array((2 * nodes.length) / width);
    for (let at = 0, place = 0; at < nodes.length; place += 2) {
      for (const end = at + width; at < end; at++) {
        result[place] += weights[at] * field[2 * nodes[at]];
        result[place + 1] += weights[at] * field[2 * nodes[at] + 1];
      }
    }
    return result;
  }

  /** From so many numbers at each corner to as many at each of the first points. */
  linear(field: Float64Array, result: Float64Array, each = 1): Float64Array {
    const { nodes, weights, width, corners } = this;
    result.fill(0);
    for (let to = 0, first = 0; to < result.length; to += each, first += width) {
      const ofCentre = width > 2 * corners ? weights[first + 2 * corners] / corners : 0;
      for (let corner = 0; corner < corners; corner++) {
        const ofSides =
          weights[first + corners + corner] + weights[first + corners + ((corner + corners - 1) % corners)];
        const [weight, from] = [weights[first + corner] + ofSides / 2 + ofCentre, each * nodes[first + corner]];
        for (let part = 0; part < each; part++) result[to + part] += weight * field[from + part];
      }
    }
    return result;
  }
}
