import type { Vec2 } from "../../shape/outline/outline.js";
import { BOX, BoxTree } from "./box-tree.js";
import { modulo, norm } from "./geometry/curve.js";
import { isStraight, offsetIn, placeIn, tangentsIn } from "./mapping.js";
import { CORNERS, elementCount, type Mesh, NODES } from "./mesh.js";

/** A point of an element's reference cell: the triangle (0, 0), (1, 0), (0, 1), or the square from −1 to 1. */
export interface Location {
  element: number;
  xi: number;
  eta: number;
}

/** A point this far outside, as a share of the element's width, is on the rim: a parabola is not quite its circle. */
const FORGIVEN = 0.01;
/** A curved side stays within this share of its element's width of the box round the nodes. */
const BULGE = 0.15;
const MOST_ITERATIONS = 12;
/** In the reference cell, a point this far beyond a side is on it but for rounding. */
const ON_SIDE = 1e-10;

/** Finds the element that holds a point. */
export class Locator {
  private readonly tree: BoxTree;
  private readonly widths: Float64Array;

  constructor(private readonly mesh: Mesh) {
    const { nodes, elements, kind } = mesh;
    const boxes = new Float64Array(BOX * elementCount(mesh));
    this.widths = new Float64Array(elementCount(mesh));
    for (let element = 0; element < this.widths.length; element++) {
      const at = BOX * element;
      for (let axis = 0; axis < 2; axis++) {
        let low = Infinity;
        let high = -Infinity;
        for (let k = NODES[kind] * element; k < NODES[kind] * (element + 1); k++) {
          low = Math.min(low, nodes[2 * elements[k] + axis]);
          high = Math.max(high, nodes[2 * elements[k] + axis]);
        }
        boxes[at + axis] = low;
        boxes[at + 2 + axis] = high;
        this.widths[element] = Math.max(this.widths[element], high - low);
      }
      for (let k = 0; k < BOX; k++) boxes[at + k] += (k < 2 ? -BULGE : BULGE) * this.widths[element];
    }
    this.tree = new BoxTree(boxes);
  }

  /** Undefined outside the mesh. A point just outside is moved on to the rim. */
  find(x: number, y: number): Location | undefined {
    for (const point of this.imagesOf(x, y)) {
      const found = this.inStraightTriangle(point) ?? this.inAnyElement(point);
      if (found) return found;
    }
    return undefined;
  }

  /** A point outside the mesh is moved into the element whose middle is nearest. */
  nearest(x: number, y: number): Location {
    const found = this.find(x, y);
    if (found) return found;
    const [point] = this.imagesOf(x, y);
    let [best, least] = [0, Infinity];
    const costOf = (element: number): number => {
      const middle = CORNERS[this.mesh.kind] === 3 ? 1 / 3 : 0;
      const place = placeIn(this.mesh, element, middle, middle);
      const distance = norm(place[0] - point[0], place[1] - point[1]);
      if (distance < least) [best, least] = [element, distance];
      return distance;
    };
    this.tree.least(point[0], point[1], 1, Infinity, { costOf });
    return this.nearestIn(best, point);
  }

  /** The one between the seams first. A seam that has moved is no longer straight, so the next ones follow. */
  private imagesOf(x: number, y: number): Vec2[] {
    let images: Vec2[] = [[x, y]];
    for (const { axis, period, pairs } of this.mesh.seams) {
      const low = this.mesh.nodes[2 * pairs[0] + axis];
      const along = images[0][axis];
      const wrapped = along < low || along > low + period ? low + modulo(along - low, period) : along;
      images = [0, -period, period].flatMap((shift) =>
        images.map((image): Vec2 => (axis === 0 ? [wrapped + shift, image[1]] : [image[0], wrapped + shift])),
      );
    }
    return images;
  }

  /** Most points are in one, and need no iteration. */
  private inStraightTriangle([x, y]: Vec2): Location | undefined {
    const { kind, nodes, elements } = this.mesh;
    let found: Location | undefined;
    if (kind !== "triangles") return found;
    this.tree.overlapping(x, y, x, y, (element) => {
      if (found) return;
      const a = 2 * elements[NODES[kind] * element];
      const b = 2 * elements[NODES[kind] * element + 1];
      const c = 2 * elements[NODES[kind] * element + 2];
      const area =
        (nodes[b] - nodes[a]) * (nodes[c + 1] - nodes[a + 1]) - (nodes[b + 1] - nodes[a + 1]) * (nodes[c] - nodes[a]);
      const xi = ((x - nodes[a]) * (nodes[c + 1] - nodes[a + 1]) - (y - nodes[a + 1]) * (nodes[c] - nodes[a])) / area;
      const eta = ((y - nodes[a + 1]) * (nodes[b] - nodes[a]) - (x - nodes[a]) * (nodes[b + 1] - nodes[a + 1])) / area;
      if (Math.min(xi, eta, 1 - xi - eta) > -ON_SIDE && isStraight(this.mesh, element)) found = { element, xi, eta };
    });
    return found;
  }

  private inAnyElement(point: Vec2): Location | undefined {
    let best: Location | undefined;
    let least = FORGIVEN;
    this.tree.overlapping(...point, ...point, (element) => {
      if (least === 0) return;
      const { miss, ...location } = this.nearestIn(element, point);
      if (miss < least) [best, least] = [location, miss];
    });
    return best;
  }

  /** By Newton's method, kept inside the cell. */
  private nearestIn(element: number, point: Vec2): Location & { miss: number } {
    const { mesh } = this;
    const corner = mesh.elements[element * NODES[mesh.kind]];
    const target = [point[0] - mesh.nodes[2 * corner], point[1] - mesh.nodes[2 * corner + 1]];
    const isTriangle = CORNERS[mesh.kind] === 3;
    let [xi, eta] = isTriangle ? [1 / 3, 1 / 3] : [0, 0];
    let miss = Infinity;
    for (let iteration = 0, moved = 1; ; iteration++) {
      const [x, y] = offsetIn(mesh, element, xi, eta);
      const [dx, dy] = [target[0] - x, target[1] - y];
      miss = norm(dx, dy) / this.widths[element];
      if (moved < 1e-13 || miss < 1e-15 || iteration === MOST_ITERATIONS) break;
      const [first, second] = tangentsIn(mesh, element, xi, eta);
      const jacobian = first[0] * second[1] - first[1] * second[0];
      const next = (isTriangle ? intoTriangle : intoSquare)(
        xi + (dx * second[1] - dy * second[0]) / jacobian,
        eta + (dy * first[0] - dx * first[1]) / jacobian,
      );
      moved = Math.abs(next[0] - xi) + Math.abs(next[1] - eta);
      [xi, eta] = next;
    }
    return { element, xi, eta, miss: miss < 1e-13 ? 0 : miss };
  }
}

function intoTriangle(xi: number, eta: number): Vec2 {
  const [first, second, rest] = [xi, eta, 1 - xi - eta].map((share) => Math.max(0, share));
  return [first / (first + second + rest), second / (first + second + rest)];
}

const intoSquare = (xi: number, eta: number): Vec2 => [Math.max(-1, Math.min(1, xi)), Math.max(-1, Math.min(1, eta))];
