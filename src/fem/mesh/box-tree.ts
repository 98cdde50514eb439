const LEAF = 4;
const DEEPEST = 64;

/** Numbers for each box: least x, least y, most x, most y. */
export const BOX = 4;

/** A tree of boxes along the axes, halved at the median. Node n has the children 2n and 2n + 1, and the root is 1. */
export class BoxTree {
  private readonly order: Int32Array;
  private readonly bounds: Float64Array;
  private readonly lightest: Float64Array;
  /** Where each leaf's items begin in `order`. */
  private readonly starts: Int32Array;
  private readonly firstLeaf: number;
  private readonly stack = new Int32Array(DEEPEST);
  private readonly stackBounds = new Float64Array(DEEPEST);

  constructor(
    private readonly boxes: ArrayLike<number>,
    private readonly weights?: ArrayLike<number>,
  ) {
    const count = boxes.length / BOX;
    this.firstLeaf = 1;
    while (this.firstLeaf * LEAF < count) this.firstLeaf *= 2;
    this.order = new Int32Array(count);
    const centres = [new Float64Array(count), new Float64Array(count)];
    for (let item = 0; item < count; item++) {
      this.order[item] = item;
      centres[0][item] = boxes[BOX * item] + boxes[BOX * item + 2];
      centres[1][item] = boxes[BOX * item + 1] + boxes[BOX * item + 3];
    }
    this.bounds = new Float64Array(2 * BOX * this.firstLeaf);
    this.lightest = new Float64Array(2 * this.firstLeaf);
    this.starts = new Int32Array(this.firstLeaf + 1).fill(count);
    this.build(1, 0, count, centres);
  }

  private build(node: number, from: number, to: number, centres: Float64Array[]): void {
    const { boxes, order, bounds, weights } = this;
    let [left, bottom, right, top, lightest] = [Infinity, Infinity, -Infinity, -Infinity, Infinity];
    for (let k = from; k < to; k++) {
      const at = BOX * order[k];
      if (boxes[at] < left) left = boxes[at];
      if (boxes[at + 1] < bottom) bottom = boxes[at + 1];
      if (boxes[at + 2] > right) right = boxes[at + 2];
      if (boxes[at + 3] > top) top = boxes[at + 3];
      if (weights && weights[order[k]] < lightest) lightest = weights[order[k]];
    }
    bounds[BOX * node] = left;
    bounds[BOX * node + 1] = bottom;
    bounds[BOX * node + 2] = right;
    bounds[BOX * node + 3] = top;
    this.lightest[node] = weights ? lightest : 0;
    if (node >= this.firstLeaf) {
      this.starts[node - this.firstLeaf] = from;
      return;
    }
    const middle = (from + to) >> 1;
    partition(order, centres[right - left >= top - bottom ? 0 : 1], from, to - 1, middle);
    this.build(2 * node, from, middle, centres);
    this.build(2 * node + 1, middle, to, centres);
  }

  /** Visits each item whose box meets this one. */
  overlapping(left: number, bottom: number, right: number, top: number, visit: (item: number) => void): void {
    const { bounds, boxes, stack, starts, order, firstLeaf } = this;
    stack[0] = 1;
    for (let depth = 1; depth > 0; ) {
      const node = stack[--depth];
      if (isApart(bounds, node, left, bottom, right, top)) continue;
      if (node < firstLeaf) {
        stack[depth++] = 2 * node + 1;
        stack[depth++] = 2 * node;
        continue;
      }
      for (let k = starts[node - firstLeaf]; k < starts[node - firstLeaf + 1]; k++) {
        if (!isApart(boxes, order[k], left, bottom, right, top)) visit(order[k]);
      }
    }
  }

  /**
   * The least cost of any item at a point, or `most` if that is less. An item must cost at least its weight plus
   * `slope` times the distance to its box.
   */
  least(x: number, y: number, slope: number, most: number, costs: Costs): number {
    const { bounds, lightest, stack, stackBounds, starts, order, firstLeaf } = this;
    let best = most;
    stack[0] = 1;
    stackBounds[0] = 0;
    for (let depth = 1; depth > 0; ) {
      const node = stack[--depth];
      if (stackBounds[depth] >= best) continue;
      if (node >= firstLeaf) {
        for (let k = starts[node - firstLeaf]; k < starts[node - firstLeaf + 1]; k++) {
          const cost = costs.costOf(order[k], x, y);
          if (cost < best) best = cost;
        }
        continue;
      }
      const first = lightest[2 * node] + slope * distanceTo(bounds, 2 * node, x, y);
      const second = lightest[2 * node + 1] + slope * distanceTo(bounds, 2 * node + 1, x, y);
      // The more promising child goes on top.
      stack[depth] = first < second ? 2 * node + 1 : 2 * node;
      stackBounds[depth++] = Math.max(first, second);
      stack[depth] = first < second ? 2 * node : 2 * node + 1;
      stackBounds[depth++] = Math.min(first, second);
    }
    return best;
  }
}

export interface Costs {
  costOf(item: number, x: number, y: number): number;
}

function isApart(boxes: ArrayLike<number>, box: number, left: number, bottom: number, right: number, top: number) {
  const at = BOX * box;
  return boxes[at] > right || boxes[at + 1] > top || boxes[at + 2] < left || boxes[at + 3] < bottom;
}

function distanceTo(boxes: Float64Array, box: number, x: number, y: number): number {
  const at = BOX * box;
  const dx = x < boxes[at] ? boxes[at] - x : x > boxes[at + 2] ? x - boxes[at + 2] : 0;
  const dy = y < boxes[at + 1] ? boxes[at + 1] - y : y > boxes[at + 3] ? y - boxes[at + 3] : 0;
  return Math.sqrt(dx * dx + dy * dy);
}

const GOLDEN_SHARE = 0.382;

/** Hoare's selection: no item before `rank` has a greater key than one after it. */
function partition(order: Int32Array, keys: Float64Array, first: number, last: number, rank: number): void {
  while (first < last) {
    // The key at the rank itself is an extreme one, again and again, where the items go round a circle.
    const pivot = keys[order[first + Math.floor(GOLDEN_SHARE * (last - first))]];
    let low = first;
    let high = last;
    while (low <= high) {
      while (keys[order[low]] < pivot) low++;
      while (keys[order[high]] > pivot) high--;
      if (low > high) break;
      const item = order[low];
      order[low++] = order[high];
      order[high--] = item;
    }
    if (high < rank) first = low;
    if (rank < low) last = high;
  }
}
