// ∂H/∂t + u ∂H/∂x = v, on linear pieces with streamline upwinding: Choi's (6.31).
import { pieceAt } from "./profile.js";
import type { Sheet } from "./sheets.js";

/** Of the flow's speed: the upwinding fades where the surface is slower than this. */
const SLOW = 0.02;

/** A point of a sheet, the span of x that it stands for, and the velocity there. */
export interface SurfacePoint {
  x: number;
  width: number;
  u: number;
  v: number;
}

/** What is known of ∂H/∂t = `rate` × H + `known`, at each marker. */
export interface HeightRate {
  rate: number;
  known: Float64Array;
}

/** Thomas's algorithm. The rows become the solution. */
function solveTridiagonal([lower, diagonal, upper]: Float64Array[], rows: Float64Array): Float64Array {
  for (let row = 1; row < rows.length; row++) {
    const share = lower[row] / diagonal[row - 1];
    diagonal[row] -= share * upper[row - 1];
    rows[row] -= share * rows[row - 1];
  }
  for (let row = rows.length - 1; row >= 0; row--)
    rows[row] = (rows[row] - upper[row] * (rows[row + 1] ?? 0)) / diagonal[row];
  return rows;
}

/** The heights at the end of a step, from the flow on the sheet that was foretold for it. */
export function heightsAfter(
  sheet: Sheet,
  { rate, known }: HeightRate,
  flow: readonly SurfacePoint[],
  speed: number,
): Float64Array {
  const { xs, ys, ends } = sheet;
  const bands = [0, 1, 2].map(() => new Float64Array(xs.length));
  const loads = new Float64Array(xs.length);
  for (const { x, width, u, v } of flow) {
    const piece = pieceAt(sheet, x);
    const length = xs[piece + 1] - xs[piece];
    const shapes = [(xs[piece + 1] - x) / length, (x - xs[piece]) / length];
    const upwind = u / (2 * Math.hypot(u, SLOW * speed));
    for (const row of [0, 1]) {
      const test = width * (shapes[row] + (2 * row - 1) * upwind);
      loads[piece + row] += test * (v - shapes[0] * known[piece] - shapes[1] * known[piece + 1]);
      for (const column of [0, 1])
        bands[1 + column - row][piece + row] += test * (rate * shapes[column] + ((2 * column - 1) * u) / length);
    }
  }
  for (const [end, marker] of [0, xs.length - 1].entries()) {
    if (ends[end] !== "pinned") continue;
    for (const [band, entries] of bands.entries()) entries[marker] = Number(band === 1);
    loads[marker] = ys[marker];
  }
  return solveTridiagonal(bands, loads);
}
