import { type Cliques, entryOf, LinearSolver, type SolverOptions, type SparseMatrix } from "../sparse/index.js";
import { Assembler } from "./assembler.js";
import { type Constraints, Unknowns } from "./constraints.js";
import type { Field } from "./form/field.js";
import type { Integral } from "./integral.js";
import { type Finishing, KeptFactors } from "./kept-factors.js";
import type { Equations } from "./newton.js";
import { type Anchor, addPatchMatrix, addPatchResidual, fillEmptyRows, type Patch } from "./patches.js";
import type { Space } from "./space.js";
import type { Turning } from "./turning.js";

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
  /** Sets of lumps, whose equations also gain a full matrix times their values. `matrices` has those, row by row. */
  joints?: Cliques & { matrices: Field };
}

const GIVEN = -1;

/** The discrete equations of a weak problem, with the factors of their Jacobian at some earlier state. */
export class System implements Equations {
  readonly unknowns: Unknowns;
  readonly assembler: Assembler;
  readonly solver: LinearSolver;
  /** The values that the factors in use were made at; empty before the first. They rebuild those factors. */
  factoredAt = new Float64Array();
  /** Further linear terms, which their owner replaces as the geometry changes. */
  patches: Patch[] = [];
  anchors: Anchor[] = [];
  /** If the mesh turns as a whole: how far it has since the factors were made. */
  turning?: Turning;
  private readonly kept: KeptFactors;
  private readonly cutIntegral?: Integral;
  /** Of the rules that the factors in use have. */
  private edition?: number;
  private readonly reduced: Float64Array;
  private readonly lumpUnknowns: Int32Array;

  constructor(
    readonly space: Space,
    constraints: Constraints,
    integrals: readonly Integral[],
    private readonly options: SystemOptions,
  ) {
    this.unknowns = new Unknowns(constraints);
    this.lumpUnknowns = numberLumps(space, this.unknowns, options.lumps);
    const { members = [], width = 1 } = options.lumps?.joints ?? {};
    const joined = { members: Int32Array.from(members, (lump) => this.lumpUnknowns[lump]), width };
    this.assembler = new Assembler(space, this.unknowns, integrals, options.threads ?? 1, [joined]);
    this.solver = options.solver ?? new LinearSolver(options);
    this.cutIntegral = integrals.find(({ edition }) => edition);
    const others = [...this.lumpUnknowns].filter((unknown) => unknown !== GIVEN);
    this.kept = new KeptFactors(this.assembler, this.solver, { symmetric: options.symmetric, others });
    this.reduced = new Float64Array(this.unknowns.count);
  }

  get values(): Float64Array {
    return this.assembler.values;
  }

  factor(): void {
    this.factoredAt = new Float64Array();
    if (this.turning) this.turning.angle = 0;
    this.kept.renew(this.finishing);
    this.edition = this.cutIntegral?.edition?.();
    this.factoredAt = this.values.slice();
  }

  /** Of all integrals or of one, with the patches. It holds until the assembler is next asked for one. */
  residual(only?: readonly Integral[]): Float64Array {
    const residual = this.assembler.residual(only);
    for (const patch of this.patches) addPatchResidual(patch, this.values, residual);
    return residual;
  }

  /** Where the cut has moved, the factors first take up the cells that it changes. */
  excess(result: Float64Array): void {
    if (this.edition !== this.cutIntegral?.edition?.() && !this.kept.update(this.finishing)) this.factor();
    this.edition = this.cutIntegral?.edition?.();
    const residual = this.residual();
    for (const { index, stiffness, rest } of this.anchors) residual[index] += stiffness * (this.values[index] - rest);
    this.unknowns.reduce(residual, this.reduced);
    this.forEachLump((unknown, stiffness, load) => {
      this.reduced[unknown] += stiffness * this.values[this.unknowns.indices[unknown]] - load;
    });
    const firstLump = this.space.solvedSize - this.lumpUnknowns.length;
    this.forEachJoined((unknown, lump, stiffness) => {
      this.reduced[unknown] += stiffness * this.values[firstLump + lump];
    });
    this.turning?.turn(this.reduced, -1);
    this.solver.applyFactors(this.reduced, result);
    this.turning?.turn(result, 1);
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

  private get finishing(): Finishing {
    return {
      alone: (matrix) => {
        this.addOwnTerms(matrix);
        this.turning?.turnBack(matrix, this.kept.rows);
      },
      whole: (matrix) => this.cutIntegral && fillEmptyRows(matrix),
    };
  }

  private addOwnTerms({ pattern, values }: SparseMatrix): void {
    this.forEachLump((unknown, stiffness) => {
      values[entryOf(pattern, unknown, unknown)] += stiffness;
    });
    this.forEachJoined((unknown, lump, stiffness) => {
      const other = this.lumpUnknowns[lump];
      if (other !== GIVEN) values[entryOf(pattern, unknown, other)] += stiffness;
    });
    for (const patch of this.patches) addPatchMatrix(patch, this.unknowns, { pattern, values });
    for (const { index, stiffness } of this.anchors) {
      const unknown = this.unknowns.links.unknowns[this.unknowns.links.starts[index]];
      values[entryOf(pattern, unknown, unknown)] += stiffness;
    }
  }

  /** Over the free ones. */
  private forEachLump(visit: (unknown: number, stiffness: number, load: number) => void): void {
    const { space, values, options } = this;
    if (!options.lumps) return;
    const [stiffnesses, loads] = [options.lumps.stiffness, options.lumps.load].map((field) => space.indexOf(field));
    for (const [lump, unknown] of this.lumpUnknowns.entries()) {
      if (unknown !== GIVEN) visit(unknown, values[stiffnesses + lump], values[loads + lump]);
    }
  }

  /** Over the joints' entries that are not nought, in the rows of free lumps. */
  private forEachJoined(visit: (unknown: number, lump: number, stiffness: number) => void): void {
    const { joints } = this.options.lumps ?? {};
    if (!joints) return;
    const { members, width } = joints;
    const matrices = this.space.part(this.values, joints.matrices);
    for (let row = 0; row < members.length; row++) {
      const unknown = this.lumpUnknowns[members[row]];
      if (unknown === GIVEN) continue;
      for (let column = 0, first = row - (row % width); column < width; column++) {
        const stiffness = matrices[row * width + column];
        if (stiffness !== 0) visit(unknown, members[first + column], stiffness);
      }
    }
  }
}

/** The unknown that each lump is. Their field is the last of the unknown ones. */
function numberLumps(space: Space, { indices }: Unknowns, lumps?: Lumps): Int32Array {
  if (!lumps) return new Int32Array();
  const first = space.indexOf(lumps.field);
  const numbers = new Int32Array(space.sizeOf(lumps.field)).fill(GIVEN);
  for (let unknown = indices.length - 1; indices[unknown] >= first; unknown--)
    numbers[indices[unknown] - first] = unknown;
  return numbers;
}
