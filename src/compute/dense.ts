// Small dense matrices, as lists of rows.
export type Matrix = number[][];

export const dot = (a: readonly number[], b: readonly number[]): number =>
  a.reduce((sum, value, index) => sum + value * b[index], 0);

export const applied = (matrix: Matrix, vector: readonly number[]): number[] => matrix.map((row) => dot(row, vector));

export const columnsOf = (rows: Matrix): Matrix => rows[0].map((_, column) => rows.map((row) => row[column]));

/** Σ rᵀ r / divisor, over the rows r. */
export function gram(rows: Matrix, divisor = 1): Matrix {
  const columns = columnsOf(rows);
  return columns.map((one) => columns.map((other) => dot(one, other) / divisor));
}

/** Of a positive definite matrix, which needs no exchange of rows. */
export function inverse(given: Matrix): Matrix {
  const matrix = given.map((row) => [...row]);
  for (const [pivot, pivotRow] of matrix.entries()) {
    const size = pivotRow[pivot];
    pivotRow[pivot] = 1;
    for (const column of pivotRow.keys()) pivotRow[column] /= size;
    for (const row of matrix.filter((other) => other !== pivotRow)) {
      const share = row[pivot];
      row[pivot] = 0;
      for (const column of row.keys()) row[column] -= share * pivotRow[column];
    }
  }
  return matrix;
}

/** Solves a system whose leading minors are all positive, and so needs no exchange of rows. Both arguments are used up. */
export function solveDense(matrix: Matrix, rhs: number[]): number[] {
  const size = rhs.length;
  for (const [pivot, pivotRow] of matrix.entries()) {
    for (let below = pivot + 1; below < size; below++) {
      const row = matrix[below];
      const share = row[pivot] / pivotRow[pivot];
      for (let column = pivot + 1; column < size; column++) row[column] -= share * pivotRow[column];
      rhs[below] -= share * rhs[pivot];
    }
  }
  for (let row = size - 1; row >= 0; row--) {
    for (let column = row + 1; column < size; column++) rhs[row] -= matrix[row][column] * rhs[column];
    rhs[row] /= matrix[row][row];
  }
  return rhs;
}
