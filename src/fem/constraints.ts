/** Other values, each with its weight. */
export type Tie = readonly (readonly [index: number, weight: number])[];

/**
 * Says of each value whether it is free, given, or a weighted sum of others, as on a slippery wall, across a periodic
 * seam or on a rigid body. Ties may lead to further ties, but not in a circle.
 */
export class Constraints {
  private readonly given: Uint8Array;
  private readonly ties = new Map<number, Tie>();

  constructor(readonly size: number) {
    this.given = new Uint8Array(size);
  }

  /** The value stays as the caller sets it. */
  give(index: number): void {
    this.given[index] = 1;
  }

  tie(index: number, to: Tie): void {
    this.ties.set(index, to);
  }

  isFree(index: number): boolean {
    return this.given[index] === 0 && !this.ties.has(index);
  }

  /** Every tie, in terms of free and given values alone. */
  resolvedTies(): Map<number, Tie> {
    const resolve = (index: number, weight: number): Tie =>
      this.ties.get(index)?.flatMap(([other, share]) => resolve(other, weight * share)) ?? [[index, weight]];
    return new Map([...this.ties.keys()].map((index) => [index, resolve(index, 1)]));
  }
}

/** Numbers the free values. With T for the links, a change z of the unknowns changes the values by T z. */
export class Unknowns {
  /** The value that each unknown is. */
  readonly indices: Int32Array;
  /** T, by compressed rows. */
  readonly links: { starts: Uint32Array; unknowns: number[]; weights: number[] };
  private ties: Map<number, Tie>;

  constructor(private readonly constraints: Constraints) {
    const { size } = constraints;
    const unknownAt = new Int32Array(size).fill(-1);
    const indices: number[] = [];
    for (let index = 0; index < size; index++) {
      if (constraints.isFree(index)) unknownAt[index] = indices.push(index) - 1;
    }
    this.indices = Int32Array.from(indices);
    this.ties = constraints.resolvedTies();
    this.links = { starts: new Uint32Array(size + 1), unknowns: [], weights: [] };
    const link = (index: number, weight: number): void => {
      if (unknownAt[index] < 0) return;
      this.links.unknowns.push(unknownAt[index]);
      this.links.weights.push(weight);
    };
    for (let index = 0; index < size; index++) {
      const tie = this.ties.get(index);
      if (tie) for (const [other, weight] of tie) link(other, weight);
      else link(index, 1);
      this.links.starts[index + 1] = this.links.unknowns.length;
    }
  }

  get count(): number {
    return this.indices.length;
  }

  /** Takes up weights that were changed within the constraints' ties. */
  reweigh(): void {
    const { constraints, links } = this;
    this.ties = constraints.resolvedTies();
    for (const [index, tie] of this.ties) {
      let at = links.starts[index];
      for (const [other, weight] of tie) if (constraints.isFree(other)) links.weights[at++] = weight;
    }
  }

  /** Sets the tied values from the others. */
  spread(values: Float64Array): void {
    for (const [index, tie] of this.ties) {
      let sum = 0;
      for (const [other, weight] of tie) sum += weight * values[other];
      values[index] = sum;
    }
  }

  /** Adds `scale` T `change`. */
  move(values: Float64Array, change: Float64Array, scale: number): void {
    const { indices } = this;
    for (let unknown = 0; unknown < indices.length; unknown++) values[indices[unknown]] += scale * change[unknown];
    this.spread(values);
  }

  /** Writes Tᵀ `full`: the unknowns' equations, from those of all values. */
  reduce(full: Float64Array, reduced: Float64Array): void {
    const { indices } = this;
    const { starts, unknowns, weights } = this.links;
    for (let unknown = 0; unknown < indices.length; unknown++) reduced[unknown] = full[indices[unknown]];
    for (const index of this.ties.keys()) {
      for (let at = starts[index]; at < starts[index + 1]; at++) reduced[unknowns[at]] += weights[at] * full[index];
    }
  }
}
