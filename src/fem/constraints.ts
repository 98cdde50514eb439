/** Other values, each with its weight. */
export type Tie = readonly (readonly [index: number, weight: number])[];

const UNTIED = -1;

/**
 * Says of each value whether it is free, given, or a weighted sum of others, as on a slippery wall, across a periodic
 * seam or on a rigid body. Ties may lead to further ties, but not in a circle.
 */
export class Constraints {
  private readonly given: Uint8Array;
  private readonly tieOf: Int32Array;
  private readonly ties: Tie[] = [];
  private readonly tiedIndices: number[] = [];

  constructor(readonly size: number) {
    this.given = new Uint8Array(size);
    this.tieOf = new Int32Array(size).fill(UNTIED);
  }

  /** The value stays as the caller sets it. */
  give(index: number): void {
    this.given[index] = 1;
  }

  /** Takes back `give`. */
  release(index: number): void {
    this.given[index] = 0;
  }

  tie(index: number, to: Tie): void {
    if (this.tieOf[index] === UNTIED) this.tieOf[index] = this.tiedIndices.push(index) - 1;
    this.ties[this.tieOf[index]] = to;
  }

  isGiven(index: number): boolean {
    return this.given[index] === 1;
  }

  isFree(index: number): boolean {
    return this.given[index] === 0 && this.tieOf[index] === UNTIED;
  }

  /** The tied values, in the order in which they were tied. */
  get tied(): Int32Array {
    return Int32Array.from(this.tiedIndices);
  }

  /** Goes through the free and given values that this one comes down to. */
  resolve(index: number, weight: number, visit: (index: number, weight: number) => void): void {
    const number = this.tieOf[index];
    if (number === UNTIED) {
      visit(index, weight);
      return;
    }
    const tie = this.ties[number];
    for (let at = 0; at < tie.length; at++) this.resolve(tie[at][0], weight * tie[at][1], visit);
  }
}

/** Numbers the free values. With T for the links, a change z of the unknowns changes the values by T z. */
export class Unknowns {
  /** The value that each unknown is. */
  readonly indices: Int32Array;
  /** T, by compressed rows. */
  readonly links: { starts: Uint32Array; unknowns: Int32Array; weights: Float64Array };
  private readonly tied: Int32Array;
  /** Each tied value as a sum of free and given ones, by compressed rows. */
  private readonly terms: { starts: Uint32Array; indices: Int32Array; weights: Float64Array };

  constructor(private readonly constraints: Constraints) {
    const { size, tied } = constraints;
    const unknownAt = new Int32Array(size).fill(-1);
    const indices = new Int32Array(size);
    const starts = new Uint32Array(size + 1);
    let count = 0;
    for (let index = 0; index < size; index++) {
      if (!constraints.isFree(index)) continue;
      indices[count] = index;
      unknownAt[index] = count++;
      starts[index + 1] = 1;
    }
    this.indices = indices.slice(0, count);
    this.tied = tied;

    const termStarts = new Uint32Array(tied.length + 1);
    const others: number[] = [];
    const addTerm = (other: number): number => others.push(other);
    for (let row = 0; row < tied.length; row++) {
      constraints.resolve(tied[row], 1, addTerm);
      termStarts[row + 1] = others.length;
      for (let at = termStarts[row]; at < others.length; at++) if (unknownAt[others[at]] >= 0) starts[tied[row] + 1]++;
    }
    this.terms = { starts: termStarts, indices: Int32Array.from(others), weights: new Float64Array(others.length) };

    for (let index = 0; index < size; index++) starts[index + 1] += starts[index];
    const unknowns = new Int32Array(starts[size]);
    for (let unknown = 0; unknown < count; unknown++) unknowns[starts[indices[unknown]]] = unknown;
    this.links = { starts, unknowns, weights: new Float64Array(unknowns.length).fill(1) };
    this.forEachTiedLink((link, term) => {
      unknowns[link] = unknownAt[others[term]];
    });
    this.reweigh();
  }

  get count(): number {
    return this.indices.length;
  }

  /** Takes up weights that were changed within the constraints' ties. */
  reweigh(): void {
    const { constraints, links, terms, tied } = this;
    let count = 0;
    const weigh = (_: number, weight: number): void => {
      terms.weights[count++] = weight;
    };
    for (let row = 0; row < tied.length; row++) constraints.resolve(tied[row], 1, weigh);
    this.forEachTiedLink((link, term) => {
      links.weights[link] = terms.weights[term];
    });
  }

  /** Sets the tied values from the others. */
  spread(values: Float64Array): void {
    const { tied } = this;
    const { starts, indices, weights } = this.terms;
    for (let row = 0; row < tied.length; row++) {
      let sum = 0;
      for (let at = starts[row]; at < starts[row + 1]; at++) sum += weights[at] * values[indices[at]];
      values[tied[row]] = sum;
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
    const { indices, tied } = this;
    const { starts, unknowns, weights } = this.links;
    for (let unknown = 0; unknown < indices.length; unknown++) reduced[unknown] = full[indices[unknown]];
    for (let row = 0; row < tied.length; row++) {
      const index = tied[row];
      for (let at = starts[index]; at < starts[index + 1]; at++) reduced[unknowns[at]] += weights[at] * full[index];
    }
  }

  /** Each term of a free value is a link too. */
  private forEachTiedLink(visit: (link: number, term: number) => void): void {
    const { constraints, links, terms, tied } = this;
    for (let row = 0; row < tied.length; row++) {
      for (let term = terms.starts[row], link = links.starts[tied[row]]; term < terms.starts[row + 1]; term++) {
        if (constraints.isFree(terms.indices[term])) visit(link++, term);
      }
    }
  }
}
