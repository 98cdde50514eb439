import { LinearSolver, type SolverOptions } from "../sparse/index.js";
import { Assembler } from "./assembler.js";
import { type Constraints, Unknowns } from "./constraints.js";
import type { Integral } from "./integral.js";
import type { Equations } from "./newton.js";
import type { Space } from "./space.js";

export interface SystemOptions extends SolverOptions {
  /** Promises that the Jacobian is. */
  symmetric: boolean;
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
    this.solver = new LinearSolver(options);
    this.reduced = new Float64Array(this.unknowns.count);
  }

  get values(): Float64Array {
    return this.assembler.values;
  }

  factor(): void {
    this.factoredAt = new Float64Array();
    this.solver.factor({ ...this.assembler.jacobian(), symmetric: this.options.symmetric });
    this.factoredAt = this.values.slice();
  }

  excess(result: Float64Array): void {
    this.unknowns.reduce(this.assembler.residual(), this.reduced);
    this.solver.applyFactors(this.reduced, result);
  }

  move(change: Float64Array, scale: number): void {
    this.unknowns.move(this.values, change, scale);
  }

  restore(values: Float64Array, factoredAt: Float64Array): void {
    if (factoredAt.length > 0) {
      this.values.set(factoredAt);
      this.factor();
    }
    this.values.set(values);
  }

  close(): Promise<void> {
    return Promise.all([this.assembler.close(), this.solver.close()]).then(() => undefined);
  }
}
