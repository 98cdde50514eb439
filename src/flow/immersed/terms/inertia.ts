// At the bodies' nodes: their mass and weight beyond those of the fluid under them, their loads, and ISPM's holds.
import { vectorAt } from "../../formulas.js";
import type { FlowSetup } from "../../setup.js";
import type { Fixtures } from "../solid/fixtures.js";
import { forEachShare, NEUTRAL, sharedMasses } from "../solid/masses.js";
import type { Solids } from "../solid/solids.js";
import type { CliqueSink, MatrixSink, SolidTerm, Stride } from "./term.js";

/** A node that is lighter than the fluid has a negative excess of mass, whose ringing would grow at θ = ½. */
const LIGHT_THETA = 0.6;
/** A hold of ISPM is a dashpot, this much stiffer than the body and the fluid at a node. */
const HOLD_STIFFNESS = 300;

export class Inertia implements SolidTerm {
  /** Of each node [kg/m]. */
  readonly excess: Float64Array;
  /** The velocities of the held numbers. */
  readonly aims: Float64Array;
  private readonly dashpots: Float64Array;
  private readonly forces: Float64Array;
  /** What the fluid under each node would need beside its acceleration, to stay in place [N/m]. */
  private readonly buoyancy: Float64Array;
  /** For each element, the mass that its corners share with each other [kg/m]. */
  readonly shared: Float64Array;
  private stride!: Stride;

  constructor(
    private readonly solids: Solids,
    private readonly fixtures: Fixtures,
    private readonly setup: FlowSetup,
  ) {
    this.excess = new Float64Array(solids.nodeCount);
    this.shared = new Float64Array(solids.quadCount);
    [this.aims, this.dashpots, this.forces, this.buoyancy] = [0, 1, 2, 3].map(
      () => new Float64Array(solids.rest.length),
    );
  }

  pose(stride: Stride, wetShares: Float64Array): void {
    this.stride = stride;
    const { solids, setup, forces, buoyancy } = this;
    const { state, middle, time, step } = stride;
    const [areas, wetAreas] = [solids.areasAt(state.places), solids.areasAt(solids.rest, wetShares)];
    for (const { nodes, density } of solids.bodies) {
      for (let node = nodes[0]; node < nodes[1]; node++) {
        const mass = density * solids.areas[node];
        this.excess[node] = mass - (setup.inertia ? setup.density * wetAreas[node] : 0);
        if (Math.abs(this.excess[node]) < NEUTRAL * mass) this.excess[node] = 0;
        const driving =
          setup.force && vectorAt(setup.force, middle[2 * node], middle[2 * node + 1], time + step / 2, "fluid.force");
        for (let axis = 0; axis < 2; axis++) {
          buoyancy[2 * node + axis] =
            -setup.density * setup.gravity[axis] * areas[node] - (driving?.[axis] ?? 0) * wetAreas[node];
          forces[2 * node + axis] = mass * setup.gravity[axis] + buoyancy[2 * node + axis];
        }
      }
    }
    this.shared.set(
      sharedMasses(solids, (density, quad) => density - (setup.inertia ? setup.density * wetShares[quad] : 0)),
    );
    this.fixtures.addLoads(middle, time + step / 2, forces);
    this.fixtures.aim(state.places, time, step, this.aims);
    for (const { numbers, body } of this.fixtures.holds.filter(({ body }) => body.kind === "carried")) {
      const own = body.mu * step + setup.viscosity + ((body.density + setup.density) * body.spacing ** 2) / step;
      for (const number of numbers) this.dashpots[number] = HOLD_STIFFNESS * own;
    }
  }

  addResidual(values: Float64Array, residual: Float64Array): void {
    const { base } = this.stride;
    for (let number = 0; number < this.forces.length; number++) {
      const inertial = this.excess[number >> 1] * this.accelerationOf(number, values);
      residual[base + number] += inertial - this.forces[number] + this.pullOnHold(number, values);
    }
    forEachShare(this.solids, this.shared, (row, column, mass) => {
      residual[base + row] += mass * this.accelerationOf(column, values);
    });
  }

  addMatrix(_: Float64Array, sink: MatrixSink): void {
    const [index, entry] = [new Int32Array(1), new Float64Array(1)];
    for (let number = 0; number < this.forces.length; number++) {
      index[0] = this.stride.base + number;
      entry[0] = this.excess[number >> 1] / this.spanOf(number) + this.dashpots[number];
      sink.add(index, index, entry);
    }
    const other = new Int32Array(1);
    forEachShare(this.solids, this.shared, (row, column, mass) => {
      index[0] = this.stride.base + row;
      other[0] = this.stride.base + column;
      entry[0] = mass / this.spanOf(column);
      sink.add(index, other, entry);
    });
  }

  addCliques(sink: CliqueSink): void {
    for (let at = this.stride.base; at < this.stride.base + this.forces.length; at += 2) sink([at, at + 1]);
  }

  accelerationOf(number: number, values: Float64Array): number {
    const { base, state } = this.stride;
    return (values[base + number] - state.velocities[number]) / this.spanOf(number);
  }

  /** On a hold of ISPM [N/m]. */
  pullOnHold(number: number, values: Float64Array): number {
    return this.dashpots[number] * (values[this.stride.base + number] - this.aims[number]);
  }

  /** What the surrounding fluid gives to the fluid under a node, beyond what that hands on to the body [N/m]. */
  displacedLoad(number: number, density: number, values: Float64Array): number {
    const displaced = density * this.solids.areas[number >> 1] - this.excess[number >> 1];
    return displaced * this.accelerationOf(number, values) + this.buoyancy[number];
  }

  /** From the step's start to when its velocities hold [s]. */
  private spanOf(number: number): number {
    const { theta, step } = this.stride;
    return step * (this.excess[number >> 1] < 0 ? Math.max(theta, LIGHT_THETA) : theta);
  }
}
