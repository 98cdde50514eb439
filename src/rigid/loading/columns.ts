// The columns of series.csv that every kind of cell has.
import type { Mat3 } from "../../compute/matrix.js";
import type { Readings } from "../measure/tensor.js";

const NAMES = "xyz";

/** Such as `gradient_xy`, for row x and column y. */
export function matrixColumns(name: string, matrix: Mat3, dimensions: 2 | 3): Readings {
  const axes = [0, 1, 2].slice(0, dimensions);
  return Object.fromEntries(
    axes.flatMap((row) => axes.map((column) => [`${name}_${NAMES[row]}${NAMES[column]}`, matrix[3 * row + column]])),
  );
}

/** The mean of the principal stresses, with compression positive. */
export function pressureOf(stress: Mat3, dimensions: 2 | 3): number {
  return -(stress[0] + stress[4] + (dimensions === 3 ? stress[8] : 0)) / dimensions;
}

/** q: √(3 J₂), and in two dimensions the difference of the principal values. */
export function deviatorOf([xx, xy, xz, yx, yy, yz, zx, zy, zz]: Mat3, dimensions: 2 | 3): number {
  if (dimensions === 2) return Math.sqrt((xx - yy) ** 2 + (xy + yx) ** 2);
  const shears = (xy + yx) ** 2 + (xz + zx) ** 2 + (yz + zy) ** 2;
  return Math.sqrt(((xx - yy) ** 2 + (yy - zz) ** 2 + (zz - xx) ** 2) / 2 + 0.75 * shears);
}

/** Cauchy's stress with tension positive, the soil engineer's p and q, and the deformation gradient. */
export function cellColumns(stress: Mat3, gradient: Mat3, dimensions: 2 | 3): Readings {
  return {
    ...matrixColumns("stress", stress, dimensions),
    pressure: pressureOf(stress, dimensions),
    deviator: deviatorOf(stress, dimensions),
    ...matrixColumns("gradient", gradient, dimensions),
  };
}
