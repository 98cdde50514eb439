// Rims push each other away within a thin skin, with a force that grows as the square of the depth. So they never overlap.
import { beltAt } from "../../../rigid/motion/evaluate.js";
import type { RigidSetup } from "../../../rigid/setup.js";
import type { Vec2 } from "../../../shape/outline/outline.js";
import type { Solids } from "../solid/solids.js";
import type { CliqueSink, MatrixSink, SolidTerm, Stride } from "../terms/term.js";
import type { Touch } from "./search.js";

/** Of the expected speed: below this slip, friction is viscous. */
const CREEP = 5e-4;

/** Of the skin: a gap that was less, as where bodies start on each other, is left to the push. */
const SHUT = 1e-3;

export interface Contact extends Touch {
  /** x and y of the velocities of the node and of the side's ends, and each one's share in the relative velocity. */
  indices: Int32Array;
  shares: number[];
  /** Of a wall that slides, along the tangent [m/s]. */
  belt: number;
  /** Friction over the speed of slip [Pa s]. */
  drag: number;
}

export class Contacts implements SolidTerm {
  list: Contact[] = [];
  /** The pressure at which the skin is used up [Pa]. */
  stiffness = 0;
  step = 0;

  constructor(
    private readonly solids: Solids,
    private readonly grains: RigidSetup,
    readonly skin: number,
    private readonly speed: number,
  ) {}

  /** Normals are those of the step's start. Friction is Coulomb's at the push and the slip of the step before. */
  pose({ base, drift, step, time, state }: Stride, touches: Touch[]): void {
    const { walls, materials } = this.grains;
    this.step = step;
    this.list = touches.map((touch) => {
      const { node, side, other, body, normal } = touch;
      const nodes = side ? [node, side.from, side.to] : [node];
      const indices = new Int32Array(2 * nodes.length).map((_, at) => base + 2 * nodes[at >> 1] + (at & 1));
      const contact = { ...touch, indices, shares: side ? [1, side.share - 1, -side.share] : [1], belt: 0, drag: 0 };
      const wall = side ? undefined : walls[-1 - other];
      if (wall?.motion) {
        const { velocity, spin } = beltAt(wall.motion, time);
        const [x, y] = state.places.subarray(2 * node);
        contact.belt = (velocity[1] + spin[2] * x) * normal[0] - (velocity[0] - spin[2] * y) * normal[1];
      }
      const friction = Math.min(body.friction, (wall ? materials[wall.material] : this.solids.bodies[other]).friction);
      const slip = Math.abs(this.relative(contact, drift, base)[1]);
      contact.drag = (friction * this.pushAt(contact, contact.gap)) / Math.max(slip, CREEP * this.speed);
      return contact;
    });
  }

  addResidual(values: Float64Array, residual: Float64Array): void {
    for (const contact of this.list) {
      const force = this.forceOf(contact, values);
      for (const [at, index] of contact.indices.entries()) residual[index] -= contact.shares[at >> 1] * force[at & 1];
    }
  }

  addMatrix(values: Float64Array, sink: MatrixSink): void {
    for (const contact of this.list) {
      const { indices, shares, normal, drag } = contact;
      const firmness = this.firmnessAt(contact, this.gapAfter(contact, values));
      if (firmness + drag === 0) continue;
      const block = new Float64Array(indices.length ** 2).map((_, at) => {
        const [row, column] = [Math.floor(at / indices.length), at % indices.length];
        const across = normal[row & 1] * normal[column & 1];
        const along = Number((row & 1) === (column & 1)) - across;
        return shares[row >> 1] * shares[column >> 1] * (firmness * across + drag * along);
      });
      sink.add(indices, indices, block);
    }
  }

  addCliques(sink: CliqueSink): void {
    for (const { indices } of this.list) sink(indices);
  }

  /** On the node [N/m]. */
  forceOf(contact: Contact, values: Float64Array): Vec2 {
    const [parting, slip] = this.relative(contact, values, 0);
    const [push, friction] = [this.pushAt(contact, contact.gap + this.step * parting), -contact.drag * slip];
    const [x, y] = contact.normal;
    return [push * x - friction * y, push * y + friction * x];
  }

  gapAfter(contact: Contact, values: Float64Array): number {
    return contact.gap + this.step * this.relative(contact, values, 0)[0];
  }

  /** Of the touches at the step's end. A node that slides far round a rim may sink in, though its gap along the first normal holds. */
  intruderAmong(touches: Touch[]): Touch | undefined {
    const wasShut = ({ node, other }: Touch): boolean =>
      this.list.some((own) => own.node === node && own.other === other && own.gap < SHUT * this.skin);
    return touches.find((touch) => touch.gap < 0 && !wasShut(touch));
  }

  /** The push that it gains for each unit of closing speed [Pa s]. */
  firmnessAt({ length }: Contact, gap: number): number {
    return (2 * this.stiffness * length * Math.max(1 - gap / this.skin, 0) * this.step) / this.skin;
  }

  pushAt({ length }: Contact, gap: number): number {
    return this.stiffness * length * Math.max(1 - gap / this.skin, 0) ** 2;
  }

  /** Along the normal, and along the tangent on its left. `values` start at the index `first`. */
  private relative({ indices, shares, normal, belt }: Contact, values: Float64Array, first: number): Vec2 {
    let [x, y] = [0, 0];
    for (let nth = 0; nth < shares.length; nth++) {
      x += shares[nth] * values[indices[2 * nth] - first];
      y += shares[nth] * values[indices[2 * nth + 1] - first];
    }
    return [x * normal[0] + y * normal[1], y * normal[0] - x * normal[1] - belt];
  }
}
