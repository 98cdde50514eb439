import type { CellState } from "../../engine/engine.js";
import type { Vec2 } from "../../shape/outline/outline.js";
import type { Member, SoftSystem } from "./system.js";

/** xx, xy, yx and yy. */
export type Mat2 = readonly [number, number, number, number];

/**
 * The cell's velocity gradient is L = rate + mobility × (stress − σ), entry by entry, with σ its stress at the end of
 * each substep. Being implicit, this servo is stable at any mobility [1/(Pa s)].
 */
export interface Steering {
  rate: Mat2;
  stress: Mat2;
  mobility: Mat2;
}

const NONE: Mat2 = [0, 0, 0, 0];
/** After each step the grains' flow takes on this share of what the servo has changed in the cell's. */
const FOLLOWING = 0.2;

const entries = (entry: (index: number) => number): Mat2 => [entry(0), entry(1), entry(2), entry(3)];
const product = (a: Mat2, b: Mat2): Mat2 => entries((k) => a[k & 2] * b[k & 1] + a[(k & 2) + 1] * b[2 + (k & 1)]);
const determinant = ([xx, xy, yx, yy]: Mat2): number => xx * yy - xy * yx;
const inverse = (a: Mat2): Mat2 => entries((k) => [a[3], -a[1], -a[2], a[0]][k] / determinant(a));
const applied = ([xx, xy, yx, yy]: Mat2, [x, y]: Vec2): Vec2 => [xx * x + xy * y, yx * x + yy * y];

/** A count of each of the cell's edges. */
export type Image = readonly [number, number];

/** The directions that repeat. Places are never wrapped, and the edges never exchanged: a contact names its image. */
export class SoftCell {
  readonly repeats: readonly [boolean, boolean];
  readonly low: Vec2;
  private steering: Steering = { rate: NONE, stress: NONE, mobility: NONE };
  /** The velocity gradient that the grains' velocities were last fitted to. */
  private carried = NONE;
  /** The velocity gradient of the last substep [1/s]. */
  rate = NONE;
  /** The edges at which F is 1. */
  private reference: Mat2;

  constructor(
    private readonly system: SoftSystem,
    readonly member: Member,
    /** Adds this velocity gradient to the grains' motion. */
    private readonly kick: (velocityAt: (place: Vec2) => Vec2) => void,
  ) {
    const [x, y] = system.setup.periodic ?? [];
    this.repeats = [Boolean(x), Boolean(y)];
    this.low = [x?.[0] ?? 0, y?.[0] ?? 0];
    this.reference = this.edges;
  }

  /** By columns. */
  get edges(): Mat2 {
    return this.edgesIn(this.system.tables.places);
  }

  /** An area. */
  get volume(): number {
    return determinant(this.edges);
  }

  /** F, from the scene's start unless it has been set. */
  get gradient(): Mat2 {
    return product(this.edges, inverse(this.reference));
  }

  set gradient(gradient: Mat2) {
    this.reference = product(inverse(gradient), this.edges);
  }

  get yields(): boolean {
    return this.steering.mobility.some((entry) => entry !== 0);
  }

  /** Holds until it is called again. The grains take on at once the flow that is prescribed. */
  steer(steering: Steering): void {
    this.steering = steering;
    this.carry(entries((k) => (steering.mobility[k] === 0 ? steering.rate[k] : this.carried[k])));
  }

  /** Cauchy's, with tension positive: the sum of force ⊗ branch over the contacts, divided by the volume. */
  stress(): Mat2 {
    const { system } = this;
    const sum = [0, 0, 0, 0];
    const add = (fx: number, fy: number, [x, y]: Vec2): void => {
      for (const [k, value] of [fx * x, fx * y, fy * x, fy * y].entries()) sum[k] -= value;
    };
    const onEdges = system.pushesOn(this.member);
    for (const edge of [0, 1]) add(onEdges[2 * edge], onEdges[2 * edge + 1], this.offset([1 - edge, edge]));
    for (const member of system.grains) {
      const pushes = system.pushesOn(member);
      const centre = system.mean(system.tables.places, member);
      for (let at = 0; at < (member.template ? pushes.length : 2); at += 2) add(pushes[at], pushes[at + 1], centre);
    }
    return entries((k) => sum[k] / this.volume);
  }

  /** Sets where the edges head in a substep, and how they yield to the forces on them. */
  aim(span: number): void {
    const { member, system } = this;
    const { rate, stress, mobility } = this.steering;
    const edges = this.edgesIn(system.tables.starts);
    const given = entries((k) => span * rate[k]);
    const square = product(given, given);
    const stretch = entries((k) => given[k] + square[k] / 2 + span * mobility[k] * stress[k]);
    const change = product(stretch, edges);
    for (let k = 0; k < 4; k++) {
      const [axis, edge] = [k >> 1, k & 1];
      const at = member.first + 2 * edge + axis;
      system.tables.anchors[at] = edges[k] + change[k];
      if (!this.yields) system.tables.places[at] = edges[k] + change[k];
      for (const other of [0, 1]) {
        const sum =
          mobility[2 * axis] * edges[edge] * edges[other] + mobility[2 * axis + 1] * edges[2 + edge] * edges[2 + other];
        member.compliance[4 * (2 * edge + axis) + 2 * other + axis] = (span * sum) / determinant(edges);
      }
    }
  }

  /** After a step, so that a servo's strain reaches the middle of the cell as well as its seams. */
  follow(span: number): void {
    const start = this.edgesIn(this.system.tables.starts);
    const { edges, carried, steering } = this;
    const rate = product(
      entries((k) => (edges[k] - start[k]) / span),
      inverse(entries((k) => (edges[k] + start[k]) / 2)),
    );
    this.rate = rate;
    this.carry(entries((k) => carried[k] + (steering.mobility[k] === 0 ? 0 : FOLLOWING * (rate[k] - carried[k]))));
  }

  offset(image: Image, table = this.system.tables.places): Vec2 {
    return applied(this.edgesIn(table), image);
  }

  /** The shortest edges of the same lattice (Lagrange and Gauss), by columns, as counts of the cell's own. */
  reduction(table = this.system.tables.places): Mat2 {
    const images: Image[] = [
      [1, 0],
      [0, 1],
    ];
    for (let long = 1, settled = 0; settled < 2 && this.repeats[0] && this.repeats[1]; long = 1 - long) {
      const [[x, y], [byX, byY]] = [this.offset(images[long], table), this.offset(images[1 - long], table)];
      const lean = (x * byX + y * byY) / (byX * byX + byY * byY);
      const times = Math.abs(lean) > 0.51 ? Math.round(lean) : 0;
      images[long] = [images[long][0] - times * images[1 - long][0], images[long][1] - times * images[1 - long][1]];
      settled = times === 0 ? settled + 1 : 0;
    }
    return [images[0][0], images[1][0], images[0][1], images[1][1]];
  }

  /** Gives, for any point, its image within the reduced cell; or the image so many reduced edges from that one. */
  wrapping(table = this.system.tables.places): (point: Vec2, beyond?: Image) => Image {
    const reduction = this.reduction(table);
    const toCounts = inverse(product(this.edgesIn(table), reduction));
    return ([x, y], beyond = [0, 0]) => {
      const counts = applied(toCounts, [x - this.low[0], y - this.low[1]]);
      const [a, b] = counts.map((count, axis) => (this.repeats[axis] ? beyond[axis] - Math.floor(count) : 0));
      return applied(reduction, [a, b]);
    };
  }

  /** The distances between the reduced cell's opposite sides. */
  widths(): Vec2 {
    const [xx, xy, yx, yy] = product(this.edges, this.reduction());
    return [this.volume / Math.hypot(xy, yy), this.volume / Math.hypot(xx, yx)];
  }

  state(): CellState {
    const edges = product(this.edges, this.reduction());
    return {
      origin: [...this.low, 0],
      edges: [0, 1, 2].map((axis) => (this.repeats[axis] ? [edges[axis], edges[2 + axis], 0] : [0, 0, 0])),
    };
  }

  save(): Float64Array {
    const { rate, stress, mobility } = this.steering;
    return Float64Array.from([...rate, ...stress, ...mobility, ...this.carried, ...this.rate, ...this.reference]);
  }

  restore(numbers: Float64Array): void {
    const [rate, stress, mobility, ...rest] = [0, 1, 2, 3, 4, 5].map((nth) => entries((k) => numbers[4 * nth + k]));
    this.steering = { rate, stress, mobility };
    [this.carried, this.rate, this.reference] = rest;
  }

  private edgesIn(table: Float64Array): Mat2 {
    const { first } = this.member;
    return [table[first], table[first + 2], table[first + 1], table[first + 3]];
  }

  private carry(rate: Mat2): void {
    const change = entries((k) => rate[k] - this.carried[k]);
    this.carried = rate;
    if (change.some((entry) => entry !== 0)) this.kick(([x, y]) => applied(change, [x - this.low[0], y - this.low[1]]));
  }
}
