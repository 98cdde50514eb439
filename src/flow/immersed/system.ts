import type { Constraints } from "../../fem/constraints.js";
import type { Integral } from "../../fem/integral.js";
import type { Space } from "../../fem/space.js";
import { System, type SystemOptions } from "../../fem/system.js";
import type { SparseMatrix } from "../../sparse/index.js";
import { addMultiple } from "../../sparse/vectors.js";
import type { Contacts } from "./contact/contacts.js";
import { Foresight } from "./contact/foresight.js";
import { Expansion, JointMatrix } from "./matrix.js";
import { Followers } from "./terms/followers.js";
import type { SolidTerm } from "./terms/term.js";

/** The fluid's equations and the bodies', as one system for Newton's method. */
export class ImmersedSystem extends System {
  terms: SolidTerm[] = [];
  /** One of the terms. */
  contacts?: Contacts;
  /** To be dropped whenever the contacts are posed anew. */
  foresight?: Foresight;
  /** Called whenever new factors have been made. */
  onFactored = (): void => {};
  readonly followers: Followers;
  readonly matrix: JointMatrix;
  /** What the bodies added to the fluid's equations in the last step. Beside a wall, the wall bears it. */
  readonly borne: Float64Array;
  private readonly ofUnknowns: Float64Array;

  constructor(space: Space, constraints: Constraints, integrals: readonly Integral[], options: SystemOptions) {
    super(space, constraints, integrals, { ...options, lumps: undefined });
    this.followers = new Followers(space.solvedSize);
    this.matrix = new JointMatrix(this.unknowns, this.followers);
    this.borne = new Float64Array(space.solvedSize);
    this.ofUnknowns = new Float64Array(this.unknowns.count);
  }

  override factor(): void {
    const { contacts, solver, unknowns, followers, values } = this;
    this.factoredAt = new Float64Array();
    this.foresight = undefined;
    solver.factor(this.jacobian());
    this.factoredAt = values.slice();
    this.onFactored();
    if (contacts?.list.length)
      this.foresight = new Foresight(contacts, solver, new Expansion(unknowns.links, followers), values);
  }

  override excess(result: Float64Array): void {
    const imbalance = this.imbalance();
    this.solver.applyFactors(imbalance, result);
    this.foresight?.amend(this.values, imbalance, result);
  }

  /** For the output. */
  override residual(only?: readonly Integral[]): Float64Array {
    const residual = super.residual(only);
    addMultiple(residual, 1, this.borne);
    return residual;
  }

  /** Of each unknown's equation. It holds until the next call. */
  imbalance(): Float64Array {
    this.followers.spread(this.values);
    const residual = this.assembler.residual();
    for (const term of this.terms) term.addResidual(this.values, residual);
    this.followers.handOn(residual);
    this.unknowns.reduce(residual, this.ofUnknowns);
    return this.ofUnknowns;
  }

  jacobian(): SparseMatrix {
    this.followers.spread(this.values);
    return this.matrix.assemble(this.assembler.jacobian(), this.terms, this.values);
  }
}
