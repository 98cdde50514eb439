// Contacts that close or open within a correction would spoil Newton's method. So their law is solved exactly, on the
// compliance that the factors give at those contacts (Woodbury 1950), and the method sees only what is smooth.
import { dot, solveDense } from "../../../compute/dense.js";
import type { LinearSolver } from "../../../sparse/index.js";
import type { Expansion } from "../matrix.js";
import type { Contact, Contacts } from "./contacts.js";

/** A contact is followed once its stiffness over a correction differs from that in the factors by this share. */
const MISFIT = 0.4;
/** Each costs a pass through the factors. With more than these, new factors are cheaper. */
const MOST_FOLLOWED = 96;
const MOST_ROUNDS = 6;
const INNER = { mostTurns: 40, tolerance: 1e-7 };

/** A contact's normal speed, as a sum over the unknowns. */
interface Normal {
  contact: Contact;
  unknowns: Int32Array;
  weights: Float64Array;
  /** As it stands in the factors. */
  firmness: number;
  /** At the present values. */
  gap: number;
  /** How every contact's speed answers a unit force at this one. Only followed ones have it. */
  compliance?: number[];
}

/** Serves one set of factors, within the step in which they were made. */
export class Foresight {
  private readonly normals: Normal[];
  private readonly followed: number[] = [];

  constructor(
    private readonly contacts: Contacts,
    private readonly solver: LinearSolver,
    expansion: Expansion,
    values: Float64Array,
  ) {
    this.normals = contacts.list.map((contact) => {
      const { count, unknowns, weights, slots } = expansion.of(contact.indices);
      const gap = contacts.gapAfter(contact, values);
      return {
        contact,
        unknowns: unknowns.slice(0, count),
        weights: weights
          .slice(0, count)
          .map((weight, at) => weight * contact.shares[slots[at] >> 1] * contact.normal[slots[at] & 1]),
        firmness: contacts.firmnessAt(contact, gap),
        gap,
      };
    });
  }

  /** Takes `excess` as the factors give it for this residual, and amends both. */
  amend(values: Float64Array, residual: Float64Array, excess: Float64Array): void {
    const { normals, followed } = this;
    for (const normal of normals) normal.gap = this.contacts.gapAfter(normal.contact, values);
    const plain = this.speedsIn(excess);
    let forces = this.forcesFor(plain);
    for (let round = 0; round < MOST_ROUNDS && this.followMisfits(this.relieved(plain, forces), excess.length); round++)
      forces = this.forcesFor(plain);
    if (followed.length === 0) return;
    for (const [nth, index] of followed.entries()) push(normals[index], -forces[nth], residual);
    this.solver.applyFactors(residual, excess);
  }

  private speedsIn(change: Float64Array): number[] {
    return this.normals.map(({ unknowns, weights }) =>
      unknowns.reduce((sum, unknown, at) => sum + weights[at] * change[unknown], 0),
    );
  }

  /** How much faster each contact closes after the correction, if the followed ones bear these further forces. */
  private relieved(plain: number[], forces: number[]): number[] {
    const closing = [...plain];
    for (const [nth, index] of this.followed.entries()) {
      const { compliance = [] } = this.normals[index];
      for (let at = 0; at < closing.length; at++) closing[at] -= compliance[at] * forces[nth];
    }
    return closing;
  }

  /** The push that a contact gains by closing so much faster, beyond what the factors expect. */
  private unforeseen({ contact, gap, firmness }: Normal, closing: number): number {
    const { contacts } = this;
    return contacts.pushAt(contact, gap - contacts.step * closing) - contacts.pushAt(contact, gap) - firmness * closing;
  }

  /** Returns whether any was added. */
  private followMisfits(closing: number[], size: number): boolean {
    const { normals, followed } = this;
    const misfits = [...normals.keys()].filter((index) => {
      const normal = normals[index];
      const expected = Math.abs(normal.firmness * closing[index]);
      return !normal.compliance && Math.abs(this.unforeseen(normal, closing[index])) > MISFIT * expected;
    });
    if (misfits.length === 0 || followed.length + misfits.length > MOST_FOLLOWED) return false;
    const [force, answer] = [new Float64Array(size), new Float64Array(size)];
    for (const index of misfits) {
      push(normals[index], 1, force.fill(0));
      this.solver.applyFactors(force, answer);
      normals[index].compliance = this.speedsIn(answer);
      followed.push(index);
    }
    return true;
  }

  /** By Newton's method on the followed contacts alone, from the present values. */
  private forcesFor(plain: number[]): number[] {
    const { contacts, followed } = this;
    const own = followed.map((index) => this.normals[index]);
    const compliances = followed.map((index) => own.map(({ compliance = [] }) => compliance[index]));
    const closing = followed.map(() => 0);
    const forcesNow = (): number[] => own.map((normal, nth) => this.unforeseen(normal, closing[nth]));
    for (let turn = 0; turn < INNER.mostTurns && own.length > 0; turn++) {
      const forces = forcesNow();
      const slopes = own.map(
        ({ contact, gap, firmness }, nth) =>
          contacts.firmnessAt(contact, gap - contacts.step * closing[nth]) - firmness,
      );
      const changes = solveDense(
        compliances.map((row, nth) => row.map((entry, other) => Number(nth === other) + entry * slopes[other])),
        compliances.map((row, nth) => plain[followed[nth]] - closing[nth] - dot(row, forces)),
      );
      for (const [nth, change] of changes.entries()) closing[nth] += change;
      if (!(dot(changes, changes) > INNER.tolerance ** 2 * dot(closing, closing))) break;
    }
    return forcesNow();
  }
}

function push({ unknowns, weights }: Normal, force: number, forces: Float64Array): void {
  for (const [at, unknown] of unknowns.entries()) forces[unknown] += weights[at] * force;
}
