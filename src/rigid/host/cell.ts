import {
  AXES,
  applied,
  columnAt,
  determinant,
  diagonal,
  inverseOf,
  type Mat3,
  perAxis,
  product,
  rowAt,
  scaled,
  sizeOf,
  sumOf,
  UNIT_MATRIX,
  ZERO_MATRIX,
} from "../../compute/matrix.js";
import type { Memory } from "../../compute/memory.js";
import { dot, norm, subtract, type Vec3, ZERO } from "../../compute/vector.js";
import type { CellState } from "../../engine/engine.js";
import { CELL_OFFSET, type Kernels, LONGEST_NECK, MARGIN, Matrix, Periods, type World } from "../generated/kernels.js";
import type { RigidSetup } from "../setup.js";

/** The furthest apart that two linked grains can be, over the sum of their radii. */
const LONGEST_LINK = 1 + LONGEST_NECK + 2 * MARGIN;
/** An edge is shortened by another once it leans over more than this share of it. Above a half, so it stays so. */
const MOST_LEAN = 0.51;

/** The directions that repeat, and the flow that deforms them. */
export class PeriodicCell {
  readonly low: Vec3;
  /** The indices of the edges that repeat. Any other edge is a unit vector. */
  readonly axes: number[];
  /** By columns. Any edges that span the same lattice would do, so they are kept short. */
  edges: Mat3;
  /** F, from the scene's start. */
  gradient = UNIT_MATRIX;
  /** The velocity gradient L [1/s]. */
  rate = ZERO_MATRIX;
  private readonly repeats: boolean[];
  private inverse = UNIT_MATRIX;
  private stretch = ZERO_MATRIX;
  private readonly stored: Periods;

  constructor(
    private readonly memory: Memory,
    private readonly kernels: Kernels,
    private readonly world: World,
    { periodic = [] }: RigidSetup,
  ) {
    this.axes = AXES.filter((axis) => periodic[axis]);
    this.repeats = AXES.map((axis) => this.axes.includes(axis));
    this.low = perAxis((axis) => periodic[axis]?.[0] ?? 0);
    this.edges = diagonal(perAxis((axis) => (periodic[axis]?.[1] ?? 1) - this.low[axis]));
    const [lowX, lowY, lowZ] = this.low;
    const [edges, inverse, rate, stretch] = [0, 0, 0, 0].map(() => memory.allocate(Matrix.bytes));
    this.stored = new Periods(memory, world.address + CELL_OFFSET);
    this.stored.set({ lowX, lowY, lowZ, edges, inverse, rate, stretch, margin: MARGIN });
    this.stored.repeats = Number(this.axes.length > 0);
    this.storeEdges();
  }

  /** An area, in two dimensions. */
  get volume(): number {
    return determinant(this.edges);
  }

  state(): CellState | undefined {
    if (this.axes.length === 0) return undefined;
    return {
      origin: this.low,
      edges: AXES.map((axis) => (this.axes.includes(axis) ? columnAt(this.edges, axis) : ZERO)),
    };
  }

  /** The distance between the two faces that an edge joins. */
  width(axis: number): number {
    return 1 / norm(rowAt(this.inverse, axis));
  }

  /** A point's image within the cell. */
  wrapped(point: Vec3): Vec3 {
    return this.axes.length > 0 ? this.less(point, subtract(point, this.low), Math.floor) : point;
  }

  /** Writes where a point lies along each axis: as a share of the cell where that repeats, and otherwise in metres. */
  locate(x: number, y: number, z: number, place: Float64Array): void {
    const { inverse, low, repeats } = this;
    for (let axis = 0; axis < 3; axis++) {
      const row = 3 * axis;
      const along = inverse[row] * (x - low[0]) + inverse[row + 1] * (y - low[1]) + inverse[row + 2] * (z - low[2]);
      place[axis] = repeats[axis] ? along - Math.floor(along) : along;
    }
  }

  /** How `locate` measures along each axis. */
  directions(): { repeats: boolean; perMetre: number }[] {
    return AXES.map((axis) => ({ repeats: this.repeats[axis], perMetre: 1 / this.width(axis) }));
  }

  /** The shortest of the ways from one point to the images of another. */
  wayBetween(from: Vec3, to: Vec3): Vec3 {
    const direct = subtract(to, from);
    return this.axes.length > 0 ? this.less(direct, direct, Math.round) : direct;
  }

  /** Comes before steps of the world's length. */
  prepareSteps(): void {
    const perStep = scaled(this.rate, this.world.step);
    this.stretch = sumOf(perStep, product(perStep, perStep), 0.5);
    this.store(this.stored.rate, this.rate);
    this.store(this.stored.stretch, this.stretch);
    this.stored.set({ deforms: Number(sizeOf(this.rate) > 0), travel: LONGEST_LINK * sizeOf(this.stretch) });
  }

  /** Follows the grains through one step of the flow, which also brings unlinked grains nearer. */
  deform(): void {
    const { stored, stretch } = this;
    if (!stored.deforms) return;
    this.edges = sumOf(this.edges, product(stretch, this.edges));
    this.gradient = sumOf(this.gradient, product(stretch, this.gradient));
    this.storeEdges();
    stored.margin -= stored.travel;
    if (stored.margin < 2 * stored.travel) this.world.linksAreStale = 1;
  }

  noteSearch(): void {
    this.stored.margin = MARGIN;
  }

  /** Shortens the edges by one another (Lagrange and Gauss). No grain moves and no contact changes. Returns whether any was. */
  remap(): boolean {
    for (const long of this.axes) {
      for (const short of this.axes) {
        const by = columnAt(this.edges, short);
        const lean = dot(columnAt(this.edges, long), by) / dot(by, by);
        if (long === short || Math.abs(lean) <= MOST_LEAN) continue;
        const edges = [...this.edges];
        for (const row of AXES) edges[3 * row + long] -= Math.sign(lean) * by[row];
        this.edges = edges;
        this.storeEdges();
        this.kernels.remapSphereLinks(long, short);
        this.remap();
        return true;
      }
    }
    return false;
  }

  save(): Float64Array {
    return Float64Array.from([...this.edges, ...this.gradient, ...this.rate]);
  }

  restore(numbers: Float64Array): void {
    [this.edges, this.gradient, this.rate] = [0, 9, 18].map((start) => [...numbers.subarray(start, start + 9)]);
    this.storeEdges();
    this.prepareSteps();
  }

  /** The vector, less as many whole edges as lie along `measured`. */
  private less(vector: Vec3, measured: Vec3, toWhole: (count: number) => number): Vec3 {
    const counts = applied(this.inverse, measured);
    const wholes = perAxis((axis) => (this.axes.includes(axis) ? toWhole(counts[axis]) : 0));
    return subtract(vector, applied(this.edges, wholes));
  }

  private storeEdges(): void {
    this.inverse = inverseOf(this.edges);
    const repeating = diagonal(perAxis((axis) => Number(this.axes.includes(axis))));
    this.store(this.stored.edges, product(this.edges, repeating));
    this.store(this.stored.inverse, product(repeating, this.inverse));
  }

  private store(address: number, matrix: Mat3): void {
    for (const [index, value] of matrix.entries())
      this.memory.view.setFloat64(address + index * Float64Array.BYTES_PER_ELEMENT, value, true);
  }
}
