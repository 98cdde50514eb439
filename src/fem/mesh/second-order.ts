import type { Circle } from "./geometry/curve.js";
import { CORNERS, type Edges, type ElementKind, type Mesh, NODES, type Seam } from "./mesh.js";

/** A part of the rim of a mesh of the first order. */
export interface Rim {
  /** Start and end of each edge, with the mesh on its left. */
  ends: number[];
  /** For each edge, the circle of which it is an arc. */
  circles?: (Circle | undefined)[];
}

/** Edge k of `high` is the image of edge k of `low`, and so runs the other way. */
export interface LinearSeam {
  axis: 0 | 1;
  period: number;
  low: Rim;
  high: Rim;
}

/** A mesh of the first order. */
export interface LinearMesh {
  kind: ElementKind;
  points: ArrayLike<number>;
  /** The corners of each element, anticlockwise. */
  cells: ArrayLike<number>;
  boundaries: (Rim & { name: string })[];
  holes: Rim[];
  seams: LinearSeam[];
}

/** Finds the sides of cells by their ends. Side k of cell c has the number c · corners + k. */
export class SideIndex {
  private readonly firstFrom: Int32Array;
  private readonly nextFrom: Int32Array;

  constructor(
    private readonly cells: ArrayLike<number>,
    private readonly corners: number,
    points: number,
  ) {
    this.firstFrom = new Int32Array(points).fill(-1);
    this.nextFrom = new Int32Array(cells.length);
    for (let side = 0; side < cells.length; side++) {
      this.nextFrom[side] = this.firstFrom[cells[side]];
      this.firstFrom[cells[side]] = side;
    }
  }

  endOf(side: number): number {
    return this.cells[(side + 1) % this.corners === 0 ? side + 1 - this.corners : side + 1];
  }

  /** −1 if there is none. */
  find(start: number, end: number): number {
    let side = this.firstFrom[start];
    while (side >= 0 && this.endOf(side) !== end) side = this.nextFrom[side];
    return side;
  }
}

/** Adds the middles of sides, on their circles where they have one, and the centres of quadrilaterals. */
export function toSecondOrder(linear: LinearMesh): Mesh {
  const { kind, points, cells } = linear;
  const [corners, perElement] = [CORNERS[kind], NODES[kind]];
  const [cornerCount, count] = [points.length / 2, cells.length / corners];
  const index = new SideIndex(cells, corners, cornerCount);
  const { middles, nodeCount } = numberMiddles(cells, index, cornerCount);

  const nodes = new Float64Array(2 * (nodeCount + (kind === "quadrilaterals" ? count : 0)));
  nodes.set(points);
  const elements = new Uint32Array(perElement * count);
  for (let side = 0; side < cells.length; side++) {
    const start = cells[side];
    const end = index.endOf(side);
    const slot = Math.floor(side / corners) * perElement + (side % corners);
    elements[slot] = start;
    elements[slot + corners] = middles[side];
    nodes[2 * middles[side]] = (points[2 * start] + points[2 * end]) / 2;
    nodes[2 * middles[side] + 1] = (points[2 * start + 1] + points[2 * end + 1]) / 2;
  }

  const edgesOf = ({ ends, circles }: Rim): Edges => {
    const edges = emptyEdges(ends.length / 2);
    for (let edge = 0; 2 * edge < ends.length; edge++) {
      const side = index.find(ends[2 * edge], ends[2 * edge + 1]);
      if (side < 0) throw new Error("An edge of the rim belongs to no element.");
      edges.nodes[3 * edge] = ends[2 * edge];
      edges.nodes[3 * edge + 1] = ends[2 * edge + 1];
      edges.nodes[3 * edge + 2] = middles[side];
      edges.element[edge] = Math.floor(side / corners);
      edges.side[edge] = side % corners;
      const circle = circles?.[edge];
      if (circle) putOnCircle(nodes, middles[side], circle);
    }
    return edges;
  };
  const boundaries = linear.boundaries.map((rim) => ({ name: rim.name, ...edgesOf(rim) }));
  const holes = linear.holes.map(edgesOf);
  const seams = linear.seams.map(({ axis, period, low, high }) => seamOf(axis, period, edgesOf(low), edgesOf(high)));
  if (kind === "quadrilaterals") {
    for (let element = 0; element < count; element++) elements[perElement * (element + 1) - 1] = nodeCount + element;
    placeCentres(nodes, elements);
  }
  return { kind, nodes, corners: cornerCount, elements, boundaries, holes, seams };
}

function numberMiddles(cells: ArrayLike<number>, index: SideIndex, first: number) {
  const middles = new Int32Array(cells.length);
  let nodeCount = first;
  for (let side = 0; side < cells.length; side++) {
    const twin = index.find(index.endOf(side), cells[side]);
    middles[side] = twin >= 0 && twin < side ? middles[twin] : nodeCount++;
  }
  return { middles, nodeCount };
}

function emptyEdges(count: number): Edges {
  return { nodes: new Uint32Array(3 * count), element: new Uint32Array(count), side: new Uint32Array(count) };
}

export function putOnCircle(nodes: Float64Array | number[], node: number, { centre, radius }: Circle): void {
  const dx = nodes[2 * node] - centre[0];
  const dy = nodes[2 * node + 1] - centre[1];
  const stretch = radius / Math.sqrt(dx * dx + dy * dy);
  nodes[2 * node] = centre[0] + stretch * dx;
  nodes[2 * node + 1] = centre[1] + stretch * dy;
}

/** By Gordon and Hall's blending, which keeps the order of convergence beside a curved side. */
export function placeCentres(nodes: Float64Array, elements: Uint32Array): void {
  const corners = CORNERS.quadrilaterals;
  for (let first = 0; first < elements.length; first += NODES.quadrilaterals) {
    for (let axis = 0; axis < 2; axis++) {
      let sum = 0;
      for (let k = first; k < first + corners; k++) {
        sum += nodes[2 * elements[k + corners] + axis] / 2 - nodes[2 * elements[k] + axis] / 4;
      }
      nodes[2 * elements[first + 2 * corners] + axis] = sum;
    }
  }
}

export function seamOf(axis: 0 | 1, period: number, low: Edges, high: Edges): Seam {
  const images = new Map<number, number>();
  for (let first = 0; first < low.nodes.length; first += 3) {
    images.set(low.nodes[first], high.nodes[first + 1]);
    images.set(low.nodes[first + 1], high.nodes[first]);
    images.set(low.nodes[first + 2], high.nodes[first + 2]);
  }
  return { axis, period, low, high, pairs: Uint32Array.from([...images].flat()) };
}
