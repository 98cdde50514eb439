// Linear terms that no integral over points gives, added to a system's equations as small full matrices.
import { entryOf, type SparseMatrix } from "../sparse/index.js";
import type { Unknowns } from "./constraints.js";

/** The equations of these values gain `matrix` times them. The pattern must couple them already. */
export interface Patch {
  indices: Int32Array;
  /** Row by row. */
  matrix: Float64Array;
}

/** The equation of a free value gains `stiffness` × (value − `rest`). */
export interface Anchor {
  index: number;
  stiffness: number;
  rest: number;
}

export function addPatchResidual({ indices, matrix }: Patch, values: Float64Array, residual: Float64Array): void {
  const size = indices.length;
  for (let row = 0; row < size; row++) {
    let sum = 0;
    for (let column = 0; column < size; column++) sum += matrix[row * size + column] * values[indices[column]];
    residual[indices[row]] += sum;
  }
}

/** Adds Tᵀ K T. */
export function addPatchMatrix({ indices, matrix }: Patch, { links }: Unknowns, target: SparseMatrix): void {
  const own: { slot: number; unknown: number; weight: number }[] = [];
  indices.forEach((index, slot) => {
    for (let at = links.starts[index]; at < links.starts[index + 1]; at++)
      own.push({ slot, unknown: links.unknowns[at], weight: links.weights[at] });
  });
  const { pattern, values } = target;
  for (const row of own) {
    for (const column of own) {
      const entry = matrix[row.slot * indices.length + column.slot];
      values[entryOf(pattern, row.unknown, column.unknown)] += row.weight * column.weight * entry;
    }
  }
}

/** An unknown that no integral reaches, as inside a body, keeps its value. */
export function fillEmptyRows({ pattern, values }: SparseMatrix): void {
  const { size, rowStarts } = pattern;
  for (let row = 0; row < size; row++) {
    let at = rowStarts[row];
    while (at < rowStarts[row + 1] && values[at] === 0) at++;
    if (at === rowStarts[row + 1]) values[entryOf(pattern, row, row)] = 1;
  }
}
