import { cross, dot, type Vec3 } from "./vector.js";

/** A 3 × 3 matrix: nine numbers, row by row. */
export type Mat3 = readonly number[];

export const AXES = [0, 1, 2] as const;

export const perAxis = (value: (axis: number) => number): Vec3 => [value(0), value(1), value(2)];

export const matrixOf = (entry: (row: number, column: number) => number): Mat3 =>
  AXES.flatMap((row) => [entry(row, 0), entry(row, 1), entry(row, 2)]);

export const diagonal = (values: Vec3): Mat3 => matrixOf((row, column) => (row === column ? values[row] : 0));

export const UNIT_MATRIX = diagonal([1, 1, 1]);
export const ZERO_MATRIX = diagonal([0, 0, 0]);

export const rowAt = (m: Mat3, row: number): Vec3 => [m[3 * row], m[3 * row + 1], m[3 * row + 2]];
export const columnAt = (m: Mat3, column: number): Vec3 => [m[column], m[3 + column], m[6 + column]];

export const transposed = (m: Mat3): Mat3 => [m[0], m[3], m[6], m[1], m[4], m[7], m[2], m[5], m[8]];
export const scaled = (m: Mat3, factor: number): Mat3 => m.map((value) => value * factor);
/** a + factor · b */
export const sumOf = (a: Mat3, b: Mat3, factor = 1): Mat3 => a.map((value, index) => value + factor * b[index]);
export const applied = (m: Mat3, v: Vec3): Vec3 => [dot(rowAt(m, 0), v), dot(rowAt(m, 1), v), dot(rowAt(m, 2), v)];
export const determinant = (m: Mat3): number => dot(rowAt(m, 0), cross(rowAt(m, 1), rowAt(m, 2)));
/** Frobenius's norm, which no stretch of a unit vector exceeds. */
export const sizeOf = (m: Mat3): number => Math.sqrt(m.reduce((sum, value) => sum + value * value, 0));

export function product(a: Mat3, b: Mat3): Mat3 {
  const result: number[] = [];
  for (let row = 0; row < 9; row += 3) {
    for (let column = 0; column < 3; column++)
      result.push(a[row] * b[column] + a[row + 1] * b[3 + column] + a[row + 2] * b[6 + column]);
  }
  return result;
}

export function inverseOf(m: Mat3): Mat3 {
  const [a, b, c] = [columnAt(m, 0), columnAt(m, 1), columnAt(m, 2)];
  const volume = dot(a, cross(b, c));
  return [...cross(b, c), ...cross(c, a), ...cross(a, b)].map((value) => value / volume);
}
