// Refines a mesh of quadrilaterals in places. Neighbours differ by one level at most, and the nodes between them hang.
import { type Edges, type Mesh, NODES } from "./mesh.js";
import { seamOf } from "./second-order.js";

const WIDTH = NODES.quadrilaterals;
const CENTRE = 8;
export const LEAF = -1;

/** A side of a large cell, beside two small ones. Their own middles lie at its quarters. */
export interface HangingSide {
  start: number;
  end: number;
  middle: number;
  quarters: readonly [nearStart: number, nearEnd: number];
}

export interface Quadtree {
  mesh: Mesh;
  hanging: HangingSide[];
  /** Nine nodes for each cell of every level. Those of the base come first. */
  cells: Uint32Array;
  roots: number;
  /** For each cell, the first of its four children, or `LEAF`. Child k has the cell's corner k. */
  children: Int32Array;
  /** For each leaf. */
  elementOf: Int32Array;
}

/** Says whether to split the cell whose corners are the four numbers from `first` on. */
export type Splitting = (nodes: readonly number[], cells: readonly number[], first: number) => boolean;

class Refinement {
  readonly nodes: number[];
  readonly cells: number[];
  readonly children: number[];
  /** By a side's middle node: those of its halves. The first is at the end that has the lower number. */
  private readonly halves: (readonly [number, number] | undefined)[] = [];
  /** By a side's middle node: the same side across a seam, running the same way. */
  private readonly images = new Map<
    number,
    { from: number; to: number; imageFrom: number; imageTo: number; middle: number }
  >();

  constructor(base: Mesh) {
    this.nodes = Array.from(base.nodes);
    this.cells = Array.from(base.elements);
    this.children = Array(base.elements.length / WIDTH).fill(LEAF);
    for (const { low, high } of base.seams) {
      for (let at = 0; at < low.nodes.length; at += 3) {
        const [from, to, middle] = low.nodes.subarray(at);
        const [imageTo, imageFrom, image] = high.nodes.subarray(at);
        this.pair([from, to, middle], [imageFrom, imageTo, image]);
      }
    }
  }

  /** The middles of a side's halves, if it has been split. */
  quartersOf(start: number, end: number, middle: number): readonly [number, number] | undefined {
    const halves = this.halves[middle];
    return halves && (start < end ? halves : [halves[1], halves[0]]);
  }

  /** Whether a neighbour is two levels finer, or finer at all across a seam. */
  isUnbalanced(cell: number): boolean {
    for (let side = 0; side < 4; side++) {
      const middle = this.cells[WIDTH * cell + 4 + side];
      const halves = this.halves[middle];
      if (halves && (this.images.has(middle) || this.halves[halves[0]] || this.halves[halves[1]])) return true;
    }
    return false;
  }

  split(cell: number): void {
    const own = this.cells.slice(WIDTH * cell, WIDTH * (cell + 1));
    const quarters = [0, 1, 2, 3].map((side) => this.halve(own[side], own[(side + 1) % 4], own[4 + side]));
    const spokes = [0, 1, 2, 3].map((side) => this.addNode([own[4 + side], own[CENTRE]], [0.5, 0.5]));
    this.children[cell] = this.children.length;
    for (let corner = 0; corner < 4; corner++) {
      const before = (corner + 3) % 4;
      const corners = [own[corner], own[4 + corner], own[CENTRE], own[4 + before]];
      const middles = [quarters[corner][0], spokes[corner], spokes[before], quarters[before][1]];
      for (const ring of [corners, middles]) for (let k = 0; k < 4; k++) this.cells.push(ring[(k + 4 - corner) % 4]);
      this.cells.push(this.addNode([...corners, ...middles], CENTRE_WEIGHTS));
      this.children.push(LEAF);
    }
  }

  private halve(start: number, end: number, middle: number): readonly [number, number] {
    const known = this.quartersOf(start, end, middle);
    if (known) return known;
    const [nearStart, nearEnd] = [
      this.addNode([start, end, middle], QUARTER_WEIGHTS),
      this.addNode([end, start, middle], QUARTER_WEIGHTS),
    ];
    this.halves[middle] = start < end ? [nearStart, nearEnd] : [nearEnd, nearStart];
    const image = this.images.get(middle);
    if (image) {
      const [imageStart, imageEnd] =
        start === image.from ? [image.imageFrom, image.imageTo] : [image.imageTo, image.imageFrom];
      const twins = this.halve(imageStart, imageEnd, image.middle);
      this.pair([start, middle, nearStart], [imageStart, image.middle, twins[0]]);
      this.pair([end, middle, nearEnd], [imageEnd, image.middle, twins[1]]);
    }
    return [nearStart, nearEnd];
  }

  private pair(one: number[], other: number[]): void {
    for (const [[from, to, middle], [imageFrom, imageTo, image]] of [
      [one, other],
      [other, one],
    ])
      this.images.set(middle, { from, to, imageFrom, imageTo, middle: image });
  }

  private addNode(from: number[], weights: readonly number[]): number {
    const { nodes } = this;
    let x = 0;
    let y = 0;
    for (let at = 1; at < from.length; at++) {
      x += weights[at] * (nodes[2 * from[at]] - nodes[2 * from[0]]);
      y += weights[at] * (nodes[2 * from[at] + 1] - nodes[2 * from[0] + 1]);
    }
    this.halves[nodes.length / 2] = undefined;
    return nodes.push(nodes[2 * from[0]] + x, nodes[2 * from[0] + 1] + y) / 2 - 1;
  }
}

/** A parabola's value at a quarter of the way, from those at its start, end and middle. */
export const QUARTER_WEIGHTS = [3 / 8, -1 / 8, 3 / 4];
/** As in `placeCentres`. */
const CENTRE_WEIGHTS = [-1 / 4, -1 / 4, -1 / 4, -1 / 4, 1 / 2, 1 / 2, 1 / 2, 1 / 2];

function grow(base: Mesh, isSplit: Splitting): Refinement {
  const tree = new Refinement(base);
  for (let cell = 0; cell < tree.children.length; cell++)
    if (isSplit(tree.nodes, tree.cells, WIDTH * cell)) tree.split(cell);
  for (let count = 0; count < tree.children.length; ) {
    count = tree.children.length;
    for (let cell = 0; cell < tree.children.length; cell++)
      if (tree.children[cell] === LEAF && tree.isUnbalanced(cell)) tree.split(cell);
  }
  return tree;
}

/** Only the sides on the rim of `base` may be curved. */
export function refineQuadrilaterals(base: Mesh, isSplit: Splitting): Quadtree {
  const tree = grow(base, isSplit);
  const { cells, children } = tree;
  const roots = base.elements.length / WIDTH;
  const leaves: number[] = [];
  const gather = (cell: number): void => {
    if (children[cell] === LEAF) leaves.push(cell);
    else for (let child = 0; child < 4; child++) gather(children[cell] + child);
  };
  for (let root = 0; root < roots; root++) gather(root);

  const numbers = new Int32Array(tree.nodes.length / 2).fill(-1);
  const nodes = new Float64Array(tree.nodes.length);
  let count = 0;
  const numberAll = (first: number, end: number): number => {
    for (const leaf of leaves) {
      for (let local = first; local < end; local++) {
        const node = cells[WIDTH * leaf + local];
        if (numbers[node] >= 0) continue;
        nodes[2 * count] = tree.nodes[2 * node];
        nodes[2 * count + 1] = tree.nodes[2 * node + 1];
        numbers[node] = count++;
      }
    }
    return count;
  };
  const corners = numberAll(0, 4);
  numberAll(4, WIDTH);

  const renumbered = Uint32Array.from(cells, (node) => numbers[node]);
  const elements = new Uint32Array(WIDTH * leaves.length);
  const elementOf = new Int32Array(children.length).fill(-1);
  /** By a middle node: 4 × its element + its side. */
  const sideOf = new Int32Array(numbers.length);
  const hanging: HangingSide[] = [];
  leaves.forEach((leaf, element) => {
    elementOf[leaf] = element;
    elements.set(renumbered.subarray(WIDTH * leaf, WIDTH * (leaf + 1)), WIDTH * element);
    for (let side = 0; side < 4; side++) {
      const [start, end] = [cells[WIDTH * leaf + side], cells[WIDTH * leaf + ((side + 1) % 4)]];
      const middle = cells[WIDTH * leaf + 4 + side];
      const quarters = tree.quartersOf(start, end, middle);
      sideOf[middle] = 4 * element + side;
      if (!quarters) continue;
      const ends = { start: numbers[start], end: numbers[end], middle: numbers[middle] };
      hanging.push({ ...ends, quarters: [numbers[quarters[0]], numbers[quarters[1]]] });
    }
  });

  const piecesOf = (start: number, end: number, middle: number): number[][] => {
    const quarters = tree.quartersOf(start, end, middle);
    if (!quarters) return [[start, end, middle]];
    return [...piecesOf(start, middle, quarters[0]), ...piecesOf(middle, end, quarters[1])];
  };
  const edgesOf = (coarse: Edges, isReversed = false): Edges => {
    const pieces = Array.from(coarse.element).flatMap((_, edge) => {
      const own = piecesOf(coarse.nodes[3 * edge], coarse.nodes[3 * edge + 1], coarse.nodes[3 * edge + 2]);
      return isReversed ? own.reverse() : own;
    });
    return {
      nodes: Uint32Array.from(pieces.flat(), (node) => numbers[node]),
      element: Uint32Array.from(pieces, ([, , middle]) => sideOf[middle] >> 2),
      side: Uint32Array.from(pieces, ([, , middle]) => sideOf[middle] & 3),
    };
  };
  const boundaries = base.boundaries.map((edges) => ({ name: edges.name, ...edgesOf(edges) }));
  const seams = base.seams.map(({ axis, period, low, high }) =>
    seamOf(axis, period, edgesOf(low), edgesOf(high, true)),
  );
  const mesh: Mesh = { kind: base.kind, nodes, corners, elements, boundaries, holes: [], seams };
  return { mesh, hanging, cells: renumbered, roots, children: Int32Array.from(children), elementOf };
}
