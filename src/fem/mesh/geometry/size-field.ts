import type { Vec2 } from "../../../shape/outline/outline.js";
import { BoxTree, type Costs } from "../box-tree.js";
import type { Patch } from "../mesh.js";
import { norm } from "./curve.js";

/** Numbers for each patch: x and y of its start, the step to its end, the radius, the spacing. */
const PATCH = 6;

/** The spacing at any point: the least that any patch asks for, each growing with the distance from it. */
export class SizeField implements Costs {
  private readonly patches: Float64Array;
  private readonly tree: BoxTree;

  /** `cell` is the lowest and the highest corner of a domain that has `periods`. */
  constructor(
    patches: readonly Patch[],
    readonly largest: number,
    readonly growth: number,
    private readonly periods: Vec2 = [0, 0],
    private readonly cell: readonly [Vec2, Vec2] = [periods, periods],
  ) {
    const boxes: number[] = [];
    const numbers: number[] = [];
    for (const { from, to, radius, spacing } of patches) {
      numbers.push(from[0], from[1], to[0] - from[0], to[1] - from[1], radius, spacing);
      boxes.push(Math.min(from[0], to[0]) - radius, Math.min(from[1], to[1]) - radius);
      boxes.push(Math.max(from[0], to[0]) + radius, Math.max(from[1], to[1]) + radius);
    }
    this.patches = new Float64Array(numbers);
    this.tree = new BoxTree(new Float64Array(boxes), new Float64Array(patches.map(({ spacing }) => spacing)));
  }

  costOf(patch: number, x: number, y: number): number {
    const { patches } = this;
    const at = PATCH * patch;
    let dx = x - patches[at];
    let dy = y - patches[at + 1];
    const stepX = patches[at + 2];
    const stepY = patches[at + 3];
    const along = dx * stepX + dy * stepY;
    if (along > 0) {
      const share = Math.min(1, along / (stepX * stepX + stepY * stepY));
      dx -= share * stepX;
      dy -= share * stepY;
    }
    const beyond = norm(dx, dy) - patches[at + 4];
    return patches[at + 5] + (beyond > 0 ? this.growth * beyond : 0);
  }

  /** A good guess of `most` saves time. */
  at(x: number, y: number, most = this.largest): number {
    const { tree, growth } = this;
    let spacing = tree.least(x, y, growth, Math.min(most, this.largest), this);
    const dx = this.shiftToImage(x, 0, spacing);
    const dy = this.shiftToImage(y, 1, spacing);
    if (dx !== 0) spacing = tree.least(x + dx, y, growth, spacing, this);
    if (dy !== 0) spacing = tree.least(x, y + dy, growth, spacing, this);
    if (dx !== 0 && dy !== 0) spacing = tree.least(x + dx, y + dy, growth, spacing, this);
    return spacing;
  }

  /** Across the nearer seam, if it is near enough to matter. */
  private shiftToImage(value: number, axis: number, spacing: number): number {
    const period = this.periods[axis];
    if (period === 0) return 0;
    const toLow = value - this.cell[0][axis];
    const toHigh = this.cell[1][axis] - value;
    if (this.growth * Math.min(toLow, toHigh) >= spacing) return 0;
    return toLow < toHigh ? period : -period;
  }
}
