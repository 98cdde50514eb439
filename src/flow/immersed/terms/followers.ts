/**
 * The solids' numbers that are sums of other values for one step: the nodes of a rigid body, and those that ISPM's kernel
 * carries. Their equations are handed on with the same weights, so a force does the same work on either.
 */
export class Followers {
  private readonly starts: Int32Array;
  private readonly ends: Int32Array;
  private readonly leaders: number[] = [];
  private readonly weights: number[] = [];
  private readonly own: number[] = [];

  constructor(size: number) {
    this.starts = new Int32Array(size);
    this.ends = new Int32Array(size);
  }

  clear(): void {
    for (const index of this.own) this.starts[index] = this.ends[index] = 0;
    this.own.length = this.leaders.length = this.weights.length = 0;
  }

  /** All of one value's leaders must come in a row. */
  follow(index: number, leader: number, weight: number): void {
    if (this.ends[index] === 0) {
      this.own.push(index);
      this.starts[index] = this.leaders.length;
    }
    this.weights.push(weight);
    this.ends[index] = this.leaders.push(leader);
  }

  spread(values: Float64Array): void {
    const { starts, ends, leaders, weights } = this;
    for (const index of this.own) {
      values[index] = 0;
      for (let at = starts[index]; at < ends[index]; at++) values[index] += weights[at] * values[leaders[at]];
    }
  }

  handOn(residual: Float64Array): void {
    const { starts, ends, leaders, weights } = this;
    for (const index of this.own)
      for (let at = starts[index]; at < ends[index]; at++) residual[leaders[at]] += weights[at] * residual[index];
  }

  has(index: number): boolean {
    return this.ends[index] > 0;
  }

  /** Goes through a value's leaders. */
  resolve(index: number, visit: (index: number, weight: number) => void): void {
    for (let at = this.starts[index]; at < this.ends[index]; at++) visit(this.leaders[at], this.weights[at]);
  }
}
