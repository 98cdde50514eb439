/**
 * Where a square matrix may be nonzero, by compressed rows. It is structurally symmetric, holds the whole diagonal,
 * and each row's columns ascend. A pattern is never changed once a solver has seen it: make a new one.
 */
export interface SparsePattern {
  readonly size: number;
  /** Row `i` has the entries from `rowStarts[i]` up to, but not including, `rowStarts[i + 1]`. */
  readonly rowStarts: Uint32Array;
  readonly columns: Uint32Array;
}

export interface SparseMatrix {
  readonly pattern: SparsePattern;
  /** One for each of the pattern's entries. */
  readonly values: Float64Array;
  /** Promises that A = Aᵀ to rounding, which halves the cost. It may be indefinite. Both triangles are still given. */
  readonly symmetric?: boolean;
}

/** Sets of unknowns that are all coupled to each other, such as those of elements. Negative members are ignored. */
export interface Cliques {
  readonly members: ArrayLike<number>;
  /** The number of members in each. */
  readonly width: number;
}

/** For each unknown, the cliques that hold it: their group, and where their members start. */
type Memberships = Record<"starts" | "group" | "first", Uint32Array>;

function membershipsOf(size: number, groups: readonly Cliques[]): Memberships {
  const starts = new Uint32Array(size + 1);
  for (const { members } of groups) {
    for (let at = 0; at < members.length; at++) if (members[at] >= 0) starts[members[at] + 1]++;
  }
  for (let row = 0; row < size; row++) starts[row + 1] += starts[row];
  const next = starts.slice();
  const group = new Uint32Array(starts[size]);
  const first = new Uint32Array(starts[size]);
  groups.forEach(({ members, width }, index) => {
    for (let at = 0; at < members.length; at++) {
      if (members[at] < 0) continue;
      const slot = next[members[at]]++;
      group[slot] = index;
      first[slot] = at - (at % width);
    }
  });
  return { starts, group, first };
}

/** Whether an unknown is in the very cliques of the one before it, as a node's second component is. */
function repeatsPrevious({ starts, group, first }: Memberships, row: number): boolean {
  const count = starts[row + 1] - starts[row];
  if (row === 0 || count === 0 || starts[row] - starts[row - 1] !== count) return false;
  for (let slot = starts[row]; slot < starts[row + 1]; slot++) {
    if (first[slot] !== first[slot - count] || group[slot] !== group[slot - count]) return false;
  }
  return true;
}

/** The pattern that assembly over these cliques fills, with the whole diagonal. */
export function patternOfCliques(size: number, groups: readonly Cliques[]): SparsePattern {
  const memberships = membershipsOf(size, groups);
  const { starts, group, first } = memberships;
  const bound = groups.reduce((sum, { members, width }) => sum + members.length * width, size);
  const columns = new Uint32Array(bound);
  const rowStarts = new Uint32Array(size + 1);
  const seenIn = new Int32Array(size).fill(-1);
  let end = 0;
  for (let row = 0; row < size; row++) {
    if (repeatsPrevious(memberships, row)) {
      for (let at = rowStarts[row - 1]; at < rowStarts[row]; at++) columns[end++] = columns[at];
      rowStarts[row + 1] = end;
      continue;
    }
    seenIn[row] = row;
    columns[end++] = row;
    for (let slot = starts[row]; slot < starts[row + 1]; slot++) {
      const { members, width } = groups[group[slot]];
      for (let at = first[slot]; at < first[slot] + width; at++) {
        const column = members[at];
        if (column < 0 || seenIn[column] === row) continue;
        seenIn[column] = row;
        columns[end++] = column;
      }
    }
    rowStarts[row + 1] = end;
  }
  return { size, rowStarts, columns: transposed(rowStarts, columns) };
}

/** The pattern is symmetric, so this only sorts each row, and is far quicker than a sort. */
function transposed(rowStarts: Uint32Array, columns: Uint32Array): Uint32Array {
  const size = rowStarts.length - 1;
  const sorted = new Uint32Array(rowStarts[size]);
  const next = rowStarts.slice();
  for (let row = 0, at = 0; row < size; row++)
    for (const end = rowStarts[row + 1]; at < end; at++) sorted[next[columns[at]]++] = row;
  return sorted;
}

/** The index of an entry among a matrix's values, or −1 if the pattern lacks it. */
export function entryOf({ rowStarts, columns }: SparsePattern, row: number, column: number): number {
  let low = rowStarts[row];
  let high = rowStarts[row + 1];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (columns[middle] < column) low = middle + 1;
    else high = middle;
  }
  return low < rowStarts[row + 1] && columns[low] === column ? low : -1;
}

const areEqual = (one: Uint32Array, other: Uint32Array): boolean =>
  one === other || (one.length === other.length && one.every((entry, index) => entry === other[index]));

export const isSamePattern = (one: SparsePattern, other: SparsePattern): boolean =>
  one.size === other.size && areEqual(one.rowStarts, other.rowStarts) && areEqual(one.columns, other.columns);

/** A x */
export function multiply(
  { pattern, values }: SparseMatrix,
  x: Float64Array,
  product: Float64Array = new Float64Array(pattern.size),
): Float64Array {
  const { size, rowStarts, columns } = pattern;
  for (let row = 0, at = 0; row < size; row++) {
    const last = (rowStarts[row + 1] - 1) | 0;
    // Two sums, so that neither waits for the other.
    let even = 0;
    let odd = 0;
    for (; at < last; at += 2) {
      even += values[at] * x[columns[at]];
      odd += values[at + 1] * x[columns[at + 1]];
    }
    if (at === last) even += values[at] * x[columns[at++]];
    product[row] = even + odd;
  }
  return product;
}
