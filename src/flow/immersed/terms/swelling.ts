// The modified balance of mass: the fluid under a body makes room as the body swells, and its pressure does no work there.
// With p for an element's mean pressure and A for its area, the terms are δp dA/dt and p δA.
import { CORNERS, NODES } from "../../../fem/mesh/mesh.js";
import type { Fluid } from "../../fluid.js";
import { DROP, PRESSURE } from "../../forms.js";
import { commonPressure } from "../../formulas.js";
import { QuadPoint } from "../solid/bilinear.js";
import type { Body, Solids } from "../solid/solids.js";
import type { Overlay } from "./overlay.js";
import type { CliqueSink, MatrixSink, SolidTerm, Stride } from "./term.js";

export class Swelling implements SolidTerm {
  private stride!: Stride;
  /** For each element, the pressure that the fluid's equations leave out: that of the openings, and the hydrostatic beyond where its body started, since it has its given size there. */
  private readonly resting: Float64Array;
  /** For each element and axis, the share of the drop over a period that it lacks. */
  private readonly drops: Float64Array;
  private readonly firstPressure: number;
  private readonly firstDrop: number;
  /** Of one element: the values that make its pressure, their weights, its nodes' numbers and ∂A/∂x. */
  private readonly sources: number[] = [];
  private readonly weights: number[] = [];
  private readonly numbers = new Int32Array(8);
  private readonly slopes = new Float64Array(8);

  constructor(
    private readonly overlay: Overlay,
    private readonly solids: Solids,
    private readonly fluid: Fluid,
  ) {
    this.resting = new Float64Array(solids.quadCount);
    this.drops = new Float64Array(2 * solids.quadCount);
    this.firstPressure = fluid.space.indexOf(PRESSURE);
    this.firstDrop = fluid.space.indexOf(DROP);
  }

  pose(stride: Stride): void {
    this.stride = stride;
    const { setup, scales, mesh } = this.fluid;
    const slope = setup.gravity.map((g, axis) => (setup.periodic?.[axis] ? 0 : setup.density * g));

    const level = commonPressure(setup);
    const point = new QuadPoint(this.solids.quads);
    for (const body of this.solids.bodies) {
      const centre = this.solids.mean(body, stride.middle);
      for (let quad = body.quads[0]; quad < body.quads[1]; quad++) {
        const { x, y } = point.moveTo(stride.middle, quad, 0, 0);
        this.resting[quad] = level + slope[0] * (x - body.position[0]) + slope[1] * (y - body.position[1]);
        // A body is not to feel the pressure fall for ever as it goes downstream.
        for (const { axis, period } of mesh.seams)
          this.drops[2 * quad + axis] =
            (centre[axis] - scales.min[axis]) / period - this.overlay.turns[2 * quad + axis];
      }
    }
  }

  addResidual(values: Float64Array, residual: Float64Array): void {
    const { sources, weights, numbers, slopes } = this;
    this.forEachQuad((quad) => {
      const pressure = this.pressureOf(quad, values);
      this.writeSlopes(values, 0.5);
      let rate = 0;
      for (let at = 0; at < 8; at++) {
        residual[numbers[at]] += pressure * slopes[at];
        rate += slopes[at] * values[numbers[at]];
      }
      for (let at = 0; at < sources.length; at++) residual[sources[at]] += weights[at] * rate;
    });
  }

  addMatrix(values: Float64Array, sink: MatrixSink): void {
    const { sources, weights, numbers, slopes } = this;
    const block: number[] = [];
    this.forEachQuad((quad) => {
      const turning = (this.pressureOf(quad, values) * this.stride.step) / 4;
      this.writeSlopes(values, 1);
      for (let row = 0; row < sources.length; row++)
        for (let at = 0; at < 8; at++) block[8 * row + at] = weights[row] * slopes[at];
      sink.add(sources, numbers, block);
      this.addDrops(quad);
      this.writeSlopes(values, 0.5);
      for (let at = 0; at < 8; at++)
        for (let column = 0; column < sources.length; column++)
          block[at * sources.length + column] = slopes[at] * weights[column];
      sink.add(numbers, sources, block);
      for (let at = 0; at < 64; at++) block[at] = 0;
      for (let corner = 0; corner < 4; corner++) {
        const [x, nextX] = [2 * corner, 2 * ((corner + 1) % 4)];
        block[8 * x + nextX + 1] = block[8 * (nextX + 1) + x] = turning;
        block[8 * (x + 1) + nextX] = block[8 * nextX + x + 1] = -turning;
      }
      sink.add(numbers, numbers, block);
    });
  }

  /** Of every pair, whatever its body. */
  addCliques(sink: CliqueSink): void {
    const { overlay, solids, numbers } = this;
    const { elements, kind } = this.fluid.mesh;
    const clique: number[] = [];
    for (const body of solids.bodies) {
      for (let quad = body.quads[0]; quad < body.quads[1]; quad++) {
        this.takeQuad(quad);
        if (body.kind === "elastic")
          sink([...numbers, this.stride.base + solids.level, this.firstDrop, this.firstDrop + 1]);
        for (let pair = overlay.firstPairs[quad]; pair < overlay.firstPairs[quad + 1]; pair++) {
          clique.length = 0;
          for (let at = 0; at < 8; at++) clique.push(numbers[at]);
          for (let local = 0; local < NODES[kind]; local++) {
            const node = elements[NODES[kind] * overlay.cellOfPair[pair] + local];
            clique.push(2 * node, 2 * node + 1);
            if (local < CORNERS[kind]) clique.push(this.firstPressure + node);
          }
          sink(clique);
        }
      }
    }
  }

  private forEachQuad(visit: (quad: number) => void): void {
    for (const { quads } of this.solids.bodies.filter(({ kind }: Body) => kind === "elastic")) {
      for (let quad = quads[0]; quad < quads[1]; quad++) {
        this.takeQuad(quad);
        visit(quad);
      }
    }
  }

  private takeQuad(quad: number): void {
    const { overlay, sources, weights, solids } = this;
    const { elements, kind } = this.fluid.mesh;
    const { base } = this.stride;
    const [nodes, corners] = [NODES[kind], CORNERS[kind]];
    for (let at = 0; at < 8; at++) this.numbers[at] = base + 2 * solids.quads[4 * quad + (at >> 1)] + (at & 1);
    sources.length = weights.length = 0;
    sources.push(base + solids.level);
    weights.push(1);
    for (let pair = overlay.firstPairs[quad]; pair < overlay.firstPairs[quad + 1]; pair++) {
      for (let corner = 0; corner < corners; corner++) {
        const source = this.firstPressure + elements[nodes * overlay.cellOfPair[pair] + corner];
        const weight = overlay.pressures.numbers[corners * pair + corner] / overlay.areas[quad];
        const known = sources.indexOf(source);
        if (known >= 0) weights[known] += weight;
        else weights[sources.push(source) - 1] = weight;
      }
    }
  }

  private addDrops(quad: number): void {
    this.sources.push(this.firstDrop, this.firstDrop + 1);
    this.weights.push(this.drops[2 * quad], this.drops[2 * quad + 1]);
  }

  private pressureOf(quad: number, values: Float64Array): number {
    const { sources, weights, drops, firstDrop } = this;
    let pressure =
      this.resting[quad] + drops[2 * quad] * values[firstDrop] + drops[2 * quad + 1] * values[firstDrop + 1];
    for (let at = 0; at < sources.length; at++) pressure += weights[at] * values[sources[at]];
    return pressure;
  }

  /** ∂A/∂x at this share of the step. A is quadratic, so that of the middle gives its change exactly. */
  private writeSlopes(values: Float64Array, share: number): void {
    const { numbers, slopes } = this;
    const { state, base, step } = this.stride;
    for (let at = 0; at < 8; at++) {
      // The other component, at the corners on either side.
      const next = numbers[((at + 2) & 7) ^ 1];
      const last = numbers[((at + 6) & 7) ^ 1];
      const apart =
        state.places[next - base] - state.places[last - base] + share * step * (values[next] - values[last]);
      slopes[at] = (at & 1 ? -0.5 : 0.5) * apart;
    }
  }
}
