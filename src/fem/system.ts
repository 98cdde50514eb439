import { entryOf, LinearSolver, type SolverOptions } from "../sparse/index.js";
import { Assembler } from "./assembler.js";
import { type Constraints, Unknowns } from "./constraints.js";
import type { Field } from "./form/field.js";
import type { Integral } from "./integral.js";
import type { Equations } from "./newton.js";
import type { Space } from "./space.js";

export interface SystemOptions extends SolverOptions {
  /** Promises that the Jacobian is. */
  symmetric: boolean;
  /** One that is used for a row of systems, in place of a new one. */
  solver?: LinearSolver;
  lumps?: Lumps;
}

/** Unknowns outside the mesh, such as a body's velocity. Their equations gain `stiffness` × `field` − `load`. */
export interface Lumps {
  field: Field;
  stiffness: Field;
  load: Field;
}

/** The discrete equations of a weak problem, with the factors of their Jacobian at some earlier state. */
export class System implements Equations {
  readonly unknowns: Unknowns;
  readonly assembler: Assembler;
  readonly solver: LinearSolver;
  /** The values that the factors in use were made at; empty before the first. They rebuild those factors. */
  factoredAt = new Float64Array();
  private readonly reduced: Float64Array;

  constructor(
    readonly space: Space,
    constraints: Constraints,
    integrals: readonly Integral[],
    private readonly options: SystemOptions,
  ) {
    this.unknowns = new Unknowns(constraints);
    this.assembler = new Assembler(space, this.unknowns, integrals, options.threads ?? 1);
    this.solver = options.solver ?? new LinearSolver(options);
    this.reduced = new Float64Array(this.unknowns.count);
  }

  get values(): Float64Array {
    return this.assembler.values;
  }

  factor(): void {
    this.factoredAt = new Float64Array();
    const { pattern, values } = this.assembler.jacobian();
    this.forEachLump((unknown, stiffness) => {
      values[entryOf(pattern, unknown, unknown)] += stiffness;
    });
    this.solver.factor({ pattern, values, symmetric: this.options.symmetric });
    this.factoredAt = this.values.slice();
  }

  excess(result: Float64Array): void {
    this.unknowns.reduce(this.assembler.residual(), this.reduced);
    this.forEachLump((unknown, stiffness, load) => {
      this.reduced[unknown] += stiffness * this.values[this.unknowns.indices[unknown]] - load;
    });
    this.solver.applyFactors(this.reduced, result);
  }

  move(change: Float64Array, scale: number): void {
    this.unknowns.move(this.values, change, scale);
  }

  reweighTies(): void {
    this.unknowns.reweigh();
    this.assembler.writeLinks(this.unknowns);
  }

  /** `takeUp` sets whatever follows from the values. */
  restore(values: Float64Array, factoredAt: Float64Array, takeUp = (): void => {}): void {
    if (factoredAt.length > 0) {
      this.values.set(factoredAt);
      takeUp();
      this.factor();
    }
    this.values.set(values);
    takeUp();
  }

  close(): Promise<void> {
    return Promise.all([this.assembler.close(), this.solver.close()]).then(() => undefined);
  }

  /** Over the free ones. Their field is the last of the unknown ones. */
  private forEachLump(visit: (unknown: number, stiffness: number, load: number) => void): void {
    const { space, values, options } = this;
    if (!options.lumps) return;
    const { indices } = this.unknowns;
    const [first, stiffnesses, loads] = [options.lumps.field, options.lumps.stiffness, options.lumps.load].map(
      (field) => space.indexOf(field),
    );
    for (let unknown = indices.length - 1; unknown >= 0 && indices[unknown] >= first; unknown--) {
      const place = indices[unknown] - first;
      visit(unknown, values[stiffnesses + place], values[loads + place]);
    }
  }
}
