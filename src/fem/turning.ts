// Factors serve a mesh that has turned as a whole, if its vectors are turned back to where they were made.
import type { SparseMatrix } from "../sparse/index.js";

export class Turning {
  private cos = 1;
  private sin = 0;

  /** Of each vector among the unknowns, the number of its x is flagged. Its y follows, and has the same couplings. */
  constructor(private readonly isFirst: Uint8Array) {}

  /** Since the factors were made [rad]. */
  set angle(angle: number) {
    [this.cos, this.sin] = [Math.cos(angle), Math.sin(angle)];
  }

  /** Forwards with a `sense` of 1, and back with −1. */
  turn(numbers: Float64Array, sense: 1 | -1): void {
    if (this.sin === 0) return;
    for (let at = 0; at < numbers.length; at++) if (this.isFirst[at]) this.turnPair(numbers, at, at + 1, sense);
  }

  /** Rᵀ A R, in these rows. */
  turnBack({ pattern: { rowStarts, columns }, values }: SparseMatrix, rows: Int32Array): void {
    if (this.sin === 0) return;
    for (const row of rows) {
      for (let at = rowStarts[row]; at < rowStarts[row + 1]; at++)
        if (this.isFirst[columns[at]]) this.turnPair(values, at, at + 1, -1);
    }
    for (const row of rows) {
      const length = rowStarts[row + 1] - rowStarts[row];
      if (this.isFirst[row])
        for (let at = rowStarts[row]; at < rowStarts[row + 1]; at++) this.turnPair(values, at, at + length, -1);
    }
  }

  private turnPair(numbers: Float64Array, ofX: number, ofY: number, sense: number): void {
    const x = numbers[ofX];
    const y = numbers[ofY];
    numbers[ofX] = this.cos * x - sense * this.sin * y;
    numbers[ofY] = sense * this.sin * x + this.cos * y;
  }
}
