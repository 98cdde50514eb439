import { BoxTree } from "../mesh/box-tree.js";
import { modulo } from "../mesh/geometry/curve.js";
import { NODES } from "../mesh/mesh.js";
import { LEAF, type Quadtree } from "../mesh/quadtree.js";
import { Quad } from "./quad.js";

const WIDTH = NODES.quadrilaterals;
const CENTRE = 8;

/** Finds the element that holds a point, by going down the quadtree. A point outside gets an element nearby. */
export class Finder {
  /** The nodes' places when the mesh was made. All points are in that frame. */
  readonly nodes: Float64Array;
  /** The last point, brought into the period. */
  x = 0;
  y = 0;
  private readonly roots: BoxTree;
  private readonly quad = new Quad();
  private root = 0;

  constructor(private readonly tree: Quadtree) {
    this.nodes = tree.mesh.nodes.slice();
    const boxes: number[] = [];
    for (let root = 0; root < tree.roots; root++) {
      const { x, y, reach } = this.quad.set(this.nodes, tree.cells, WIDTH * root);
      boxes.push(x - reach, y - reach, x + reach, y + reach);
    }
    this.roots = new BoxTree(boxes);
    this.quad.set(this.nodes, tree.cells, 0);
  }

  find(x: number, y: number): number {
    const { children, elementOf, mesh } = this.tree;
    this.x = x;
    this.y = y;
    for (const { axis, period, pairs } of mesh.seams) {
      const low = this.nodes[2 * pairs[0] + axis];
      const along = axis === 0 ? x : y;
      if (along < low || along > low + period) this[axis === 0 ? "x" : "y"] = low + modulo(along - low, period);
    }
    if (!this.quad.holds(this.x, this.y)) this.findRoot();
    let cell = this.root;
    while (children[cell] !== LEAF) {
      const isHighXi = this.isLeftOfSpoke(cell, 1) ? !this.isLeftOfSpoke(cell, 2) : this.isLeftOfSpoke(cell, 0);
      const isHighEta = isHighXi ? this.isLeftOfSpoke(cell, 1) : !this.isLeftOfSpoke(cell, 3);
      cell = children[cell] + (isHighEta ? (isHighXi ? 2 : 3) : isHighXi ? 1 : 0);
    }
    return elementOf[cell];
  }

  /** A spoke runs from the centre to the middle of a side. */
  private isLeftOfSpoke(cell: number, side: number): boolean {
    const { nodes } = this;
    const from = 2 * this.tree.cells[WIDTH * cell + CENTRE];
    const to = 2 * this.tree.cells[WIDTH * cell + 4 + side];
    return (
      (nodes[to] - nodes[from]) * (this.y - nodes[from + 1]) >
      (nodes[to + 1] - nodes[from + 1]) * (this.x - nodes[from])
    );
  }

  private findRoot(): void {
    const { quad, nodes, tree, x, y } = this;
    let least = Number.POSITIVE_INFINITY;
    for (let range = 0; least === Number.POSITIVE_INFINITY; range = 2 * range + quad.reach) {
      this.roots.overlapping(x - range, y - range, x + range, y + range, (root) => {
        quad.set(nodes, tree.cells, WIDTH * root);
        let miss = 0;
        for (let side = 0; side < 4; side++) miss -= Math.min(quad.insideOf(side, x, y), 0) / quad.width;
        if (miss < least) [least, this.root] = [miss, root];
      });
      if (!Number.isFinite(range)) throw new RangeError("A point that is not finite lies in no element.");
    }
    quad.set(nodes, tree.cells, WIDTH * this.root);
  }
}
