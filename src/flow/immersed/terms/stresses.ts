// The work of the bodies' elastic stress. IFEM and ISPM differ in whose velocities make its gradient, and with what slopes.
import { INPUT, OUTPUT, type PointLaws, placeOfPoint } from "../solid/point-laws.js";
import type { CliqueSink, MatrixSink, SolidTerm } from "./term.js";

/** Points that depend on the same nodes. */
export interface PointGroup {
  /** The indices of x and y of each node's velocity. */
  indices: Int32Array;
  points: number[];
  /** For each point and node, the slopes of its shape along x and y. */
  slopes: ArrayLike<number>;
}

export class Stresses implements SolidTerm {
  groups: PointGroup[] = [];
  step = 0;
  private block = new Float64Array();

  /** `weights` are the points' areas at rest. */
  constructor(
    private readonly laws: PointLaws,
    private readonly weights: Float64Array,
  ) {}

  addResidual(values: Float64Array, residual: Float64Array): void {
    this.strain(values);
    const output = this.laws.run("flux");
    for (const { indices, points, slopes } of this.groups) {
      for (let nth = 0, first = 0; nth < points.length; nth++, first += indices.length) {
        const flux = placeOfPoint(points[nth], OUTPUT.tangent);
        const weight = this.weights[points[nth]];
        for (let at = 0; at < indices.length; at++) {
          const row = flux + 4 * (at & 1);
          const own = first + (at & ~1);
          residual[indices[at]] += weight * (output[row] * slopes[own] + output[row + 2] * slopes[own + 1]);
        }
      }
    }
  }

  addMatrix(values: Float64Array, sink: MatrixSink): void {
    this.strain(values);
    const output = this.laws.run("tangent");
    for (const { indices, points, slopes } of this.groups) {
      const size = indices.length;
      if (this.block.length < size * size) this.block = new Float64Array(size * size);
      this.block.fill(0, 0, size * size);
      for (let nth = 0; nth < points.length; nth++) {
        const tangent = placeOfPoint(points[nth], OUTPUT.count) + 2 * OUTPUT.tangent;
        this.addPoint(output, tangent, this.step * this.weights[points[nth]], slopes, nth * size, size);
      }
      sink.add(indices, indices, this.block);
    }
  }

  addCliques(sink: CliqueSink): void {
    for (const { indices } of this.groups) sink(indices);
  }

  /** Gives the laws Δt times the gradient of these velocities. */
  strain(values: Float64Array): void {
    const { input } = this.laws;
    for (const { indices, points, slopes } of this.groups) {
      for (let nth = 0, first = 0; nth < points.length; nth++, first += indices.length) {
        for (let axis = 0; axis < 2; axis++) {
          let alongX = 0;
          let alongY = 0;
          for (let at = 0; at < indices.length; at += 2) {
            alongX += values[indices[at + axis]] * slopes[first + at];
            alongY += values[indices[at + axis]] * slopes[first + at + 1];
          }
          const row = placeOfPoint(points[nth], INPUT.count) + 2 * (INPUT.strain + 2 * axis);
          input[row] = this.step * alongX;
          input[row + 2] = this.step * alongY;
        }
      }
    }
  }

  /** Bᵀ T B. The tangent's numbers lie two apart, in rows of four. */
  private addPoint(
    output: Float64Array,
    tangent: number,
    scale: number,
    slopes: ArrayLike<number>,
    first: number,
    size: number,
  ): void {
    const { block } = this;
    for (let row = 0; row < size; row++) {
      const alongX = scale * slopes[first + (row & ~1)];
      const alongY = scale * slopes[first + (row | 1)];
      const at = tangent + 16 * (row & 1);
      const xx = alongX * output[at] + alongY * output[at + 8];
      const xy = alongX * output[at + 2] + alongY * output[at + 10];
      const yx = alongX * output[at + 4] + alongY * output[at + 12];
      const yy = alongX * output[at + 6] + alongY * output[at + 14];
      for (let column = 0; column < size; column += 2) {
        block[row * size + column] += xx * slopes[first + column] + xy * slopes[first + column + 1];
        block[row * size + column + 1] += yx * slopes[first + column] + yy * slopes[first + column + 1];
      }
    }
  }
}
