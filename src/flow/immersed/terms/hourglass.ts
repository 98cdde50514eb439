// Under a stress near the shear modulus, enhanced elements buckle into hourglasses (Wriggers and Reese 1996). So
// their modes get a spring, which grows as the square of the element's mean stress, and so is nothing where it only bends.
// They have no mass, but the fluid's viscosity as the nodes do.
import { type GaussPoints, MODES } from "../solid/bilinear.js";
import { placeOfPoint, SURVEY } from "../solid/point-laws.js";
import type { Solids } from "../solid/solids.js";
import type { SolidState } from "../solid/state.js";
import type { CliqueSink, MatrixSink, SolidTerm, Stride } from "./term.js";

/** The spring's modulus, over σ² / µ. */
const FIRMNESS = 6;

export const springEnergy = ({ springs, pulls }: SolidState): number =>
  pulls.reduce((sum, pull, at) => sum + (pull === 0 ? 0 : pull ** 2 / (2 * springs[at >> 1])), 0);

export class Hourglass implements SolidTerm {
  /** For each element and mode: ∫ |∇M|², and that times the modulus. */
  private readonly shapes: Float64Array;
  private readonly springs: Float64Array;
  /** At the step's start. A spring that stiffens keeps its pull, and one that softens its length, so neither gains energy. */
  private readonly pulls: Float64Array;
  private stride!: Stride;

  constructor(
    private readonly solids: Solids,
    { weights, slopes }: GaussPoints,
    private readonly viscosity: number,
  ) {
    this.shapes = new Float64Array(2 * solids.quadCount);
    this.springs = this.shapes.slice();
    this.pulls = new Float64Array(2 * this.shapes.length);
    for (const [point, weight] of weights.entries()) {
      for (const mode of [0, 1]) {
        const at = 2 * (MODES * point + 4 + mode);
        this.shapes[2 * (point >> 2) + mode] += weight * (slopes[at] ** 2 + slopes[at + 1] ** 2);
      }
    }
  }

  /** `survey` is that of the step's start. */
  pose(stride: Stride, survey: Float64Array): void {
    this.stride = stride;
    const mean = new Float64Array(3);
    for (const { quads, mu } of this.solids.bodies.filter(({ kind }) => kind === "elastic")) {
      for (let quad = quads[0]; quad < quads[1]; quad++) {
        mean.fill(0);
        for (let point = 4 * quad; point < 4 * quad + 4; point++)
          for (let part = 0; part < 3; part++)
            mean[part] += survey[placeOfPoint(point, SURVEY.count) + 2 * (SURVEY.stress + part)] / 4;
        const greatest = Math.abs(mean[0] + mean[2]) / 2 + Math.sqrt((mean[0] - mean[2]) ** 2 / 4 + mean[1] ** 2);
        const modulus = (FIRMNESS * greatest ** 2) / mu;
        for (let mode = 2 * quad; mode < 2 * quad + 2; mode++) this.springs[mode] = modulus * this.shapes[mode];
      }
    }
    const { springs, pulls } = stride.state;
    for (let at = 0; at < pulls.length; at++)
      this.pulls[at] = pulls[at] === 0 ? 0 : pulls[at] * Math.min(this.springs[at >> 1] / springs[at >> 1], 1);
  }

  /** `numbers` are the solids' values. */
  stateAfter(numbers: Float64Array): Pick<SolidState, "springs" | "pulls"> {
    const rates = numbers.subarray(this.solids.rest.length);
    const pulls = this.pulls.map((pull, at) => pull + this.springs[at >> 1] * this.stride.step * rates[at]);
    return { springs: this.springs.slice(), pulls };
  }

  addResidual(values: Float64Array, residual: Float64Array): void {
    const { base, step } = this.stride;
    for (let at = 0, number = this.solids.rest.length; at < 2 * this.springs.length; at++, number++)
      residual[base + number] +=
        this.pulls[at] + (this.springs[at >> 1] * step + this.viscosity * this.shapes[at >> 1]) * values[base + number];
  }

  addMatrix(_: Float64Array, sink: MatrixSink): void {
    const [index, entry] = [new Int32Array(1), new Float64Array(1)];
    for (let at = 0; at < 2 * this.springs.length; at++) {
      index[0] = this.stride.base + this.solids.rest.length + at;
      entry[0] = this.springs[at >> 1] * this.stride.step + this.viscosity * this.shapes[at >> 1];
      sink.add(index, index, entry);
    }
  }

  /** It has only a diagonal. */
  addCliques(_: CliqueSink): void {}
}
