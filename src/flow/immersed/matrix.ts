// The Jacobian of fluid and bodies together. Its pattern lasts until a body reaches a cell that it has no room for.
import type { Unknowns } from "../../fem/constraints.js";
import { cached } from "../../fem/form/term.js";
import { entryOf, patternOfCliques, type SparseMatrix, type SparsePattern } from "../../sparse/index.js";
import type { Followers } from "./terms/followers.js";
import type { MatrixSink, SolidTerm } from "./terms/term.js";

/** A contact between two bodies that the kernel carries over splines has 6 × 16 × 9. */
const MOST_LINKS = 4096;

/** The unknowns that some values come down to, each with its weight and the place of its value in the list. */
export class Expansion {
  count = 0;
  readonly unknowns = new Int32Array(MOST_LINKS);
  readonly weights = new Float64Array(MOST_LINKS);
  readonly slots = new Int32Array(MOST_LINKS);
  private slot = 0;

  constructor(
    private readonly links: Unknowns["links"],
    private readonly followers: Followers,
  ) {}

  of(indices: ArrayLike<number>): this {
    this.count = 0;
    for (this.slot = 0; this.slot < indices.length; this.slot++) {
      const index = indices[this.slot];
      if (this.followers.has(index)) this.followers.resolve(index, this.take);
      else this.take(index, 1);
    }
    return this;
  }

  private readonly take = (index: number, weight: number): void => {
    const { starts, unknowns, weights } = this.links;
    for (let at = starts[index]; at < starts[index + 1]; at++) {
      this.unknowns[this.count] = unknowns[at];
      this.weights[this.count] = weight * weights[at];
      this.slots[this.count++] = this.slot;
    }
  };
}

const following = (index: number): number => index + 1;

function union(one: SparsePattern, other: SparsePattern): SparsePattern {
  const { size } = one;
  const rowStarts = new Uint32Array(size + 1);
  const columns = new Uint32Array(one.columns.length + other.columns.length);
  let end = 0;
  for (let row = 0; row < size; row++) {
    let at = other.rowStarts[row];
    const last = other.rowStarts[row + 1];
    for (let own = one.rowStarts[row]; own < one.rowStarts[row + 1]; own++) {
      const column = one.columns[own];
      for (; at < last && other.columns[at] <= column; at++)
        if (other.columns[at] < column) columns[end++] = other.columns[at];
      columns[end++] = column;
    }
    while (at < last) columns[end++] = other.columns[at++];
    rowStarts[row + 1] = end;
  }
  return { size, rowStarts, columns: columns.slice(0, end) };
}

export class JointMatrix implements MatrixSink {
  pattern?: SparsePattern;
  private entries = new Float64Array();
  private hasRoom = true;
  /** Where each column of a block lay in the last row. */
  private readonly offsets = new Int32Array(MOST_LINKS);
  private readonly rows: Expansion;
  private readonly columns: Expansion;

  private readonly links: Unknowns["links"];

  constructor(
    { links }: Unknowns,
    private readonly followers: Followers,
  ) {
    this.links = links;
    this.rows = new Expansion(links, followers);
    this.columns = new Expansion(links, followers);
  }

  /** It holds until the next call. */
  assemble(fluid: SparseMatrix, terms: SolidTerm[], values: Float64Array): SparseMatrix {
    if (!this.fill(fluid, terms, values)) {
      this.pattern = union(fluid.pattern, this.patternOf(terms, fluid.pattern.size));
      if (!this.fill(fluid, terms, values)) throw new Error("A term has entries beyond its cliques.");
    }
    return { pattern: this.pattern as SparsePattern, values: this.entries };
  }

  add(rowIndices: ArrayLike<number>, columnIndices: ArrayLike<number>, block: ArrayLike<number>): void {
    if (!this.hasRoom) return;
    const { entries, offsets } = this;
    const pattern = this.pattern as SparsePattern;
    const { rowStarts, columns } = pattern;
    const rows = this.rows.of(rowIndices);
    const { count, unknowns, weights, slots } = this.columns.of(columnIndices);
    for (let row = 0; row < rows.count; row++) {
      const first = rows.slots[row] * columnIndices.length;
      const own = rows.unknowns[row];
      const start = rowStarts[own];
      const end = rowStarts[own + 1];
      let entry = start;
      for (let column = 0; column < count; column++) {
        const value = block[first + slots[column]];
        if (value === 0) continue;
        // A node's second unknown follows its first, and has a row like it.
        const wanted = unknowns[column];
        if (entry + 1 < end && columns[entry + 1] === wanted) entry++;
        else if (start + offsets[column] < end && columns[start + offsets[column]] === wanted)
          entry = start + offsets[column];
        else entry = entryOf(pattern, own, wanted);
        offsets[column] = Math.max(entry - start, 0);
        if (entry < 0) {
          this.hasRoom = false;
          return;
        }
        entries[entry] += rows.weights[row] * weights[column] * value;
      }
    }
  }

  addAlongBoth(rows: Int32Array, columns: Int32Array, block: ArrayLike<number>): void {
    if (!this.hasRoom) return;
    if (!this.areTwins(rows) || !this.areTwins(columns)) {
      this.add(rows, columns, block);
      this.add(rows.map(following), columns.map(following), block);
      return;
    }
    const { entries } = this;
    const pattern = this.pattern as SparsePattern;
    const { starts, unknowns } = this.links;
    for (let row = 0, at = 0; row < rows.length; row++) {
      const own = unknowns[starts[rows[row]]];
      const rowLength = pattern.rowStarts[own + 1] - pattern.rowStarts[own];
      for (let column = 0; column < columns.length; column++, at++) {
        const other = unknowns[starts[columns[column]]];
        const entry = entryOf(pattern, own, other);
        // Both unknowns of a node lie in the same cliques, so their rows are alike.
        const twin = entry + rowLength + 1;
        if (entry < 0 || pattern.columns[twin] !== other + 1) {
          this.hasRoom = false;
          return;
        }
        entries[entry] += block[at];
        entries[twin] += block[at];
      }
    }
  }

  /** Whether each of these values and the one after it are just two unknowns in a row. */
  private areTwins(indices: Int32Array): boolean {
    const { starts, unknowns, weights } = this.links;
    const { rowStarts } = this.pattern as SparsePattern;
    for (let nth = 0; nth < indices.length; nth++) {
      const index = indices[nth];
      const link = starts[index];
      if (this.followers.has(index) || this.followers.has(index + 1)) return false;
      if (starts[index + 1] !== link + 1 || starts[index + 2] !== link + 2) return false;
      const unknown = unknowns[link];
      if (unknowns[link + 1] !== unknown + 1 || weights[link] !== 1 || weights[link + 1] !== 1) return false;
      if (2 * rowStarts[unknown + 1] !== rowStarts[unknown] + rowStarts[unknown + 2]) return false;
    }
    return true;
  }

  /** Returns whether the pattern has room for all. */
  private fill(fluid: SparseMatrix, terms: SolidTerm[], values: Float64Array): boolean {
    if (!this.pattern) return false;
    const { size, rowStarts, columns } = this.pattern;
    if (this.entries.length === columns.length) this.entries.fill(0);
    else this.entries = new Float64Array(columns.length);
    this.hasRoom = true;
    for (const term of terms) if (this.hasRoom) term.addMatrix(values, this);
    if (!this.hasRoom) return false;
    const { entries } = this;
    const own = fluid.pattern;
    for (let row = 0; row < size; row++) {
      for (let from = own.rowStarts[row], to = rowStarts[row]; from < own.rowStarts[row + 1]; from++) {
        while (columns[to] < own.columns[from]) to++;
        entries[to] += fluid.values[from];
      }
    }
    return true;
  }

  private patternOf(terms: SolidTerm[], size: number): SparsePattern {
    const byWidth = new Map<number, number[]>();
    const seenIn = new Int32Array(size).fill(-1);
    const distinct: number[] = [];
    let clique = 0;
    for (const term of terms) {
      term.addCliques((indices) => {
        const { count, unknowns } = this.rows.of(indices);
        distinct.length = 0;
        for (let at = 0; at < count; at++) {
          if (seenIn[unknowns[at]] !== clique) distinct.push(unknowns[at]);
          seenIn[unknowns[at]] = clique;
        }
        clique++;
        const members = cached(byWidth, distinct.length, (): number[] => []);
        for (let at = 0; at < distinct.length; at++) members.push(distinct[at]);
      });
    }
    return patternOfCliques(
      size,
      Array.from(byWidth, ([width, members]) => ({ width, members: new Int32Array(members) })),
    );
  }
}
