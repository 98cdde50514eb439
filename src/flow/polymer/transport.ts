import { Assembler } from "../../fem/assembler.js";
import { Constraints, Unknowns } from "../../fem/constraints.js";
import { type Field, PLACE } from "../../fem/form/field.js";
import type { Term } from "../../fem/form/term.js";
import type { Integral } from "../../fem/integral.js";
import { KeptFactors } from "../../fem/kept-factors.js";
import type { Edges, Mesh } from "../../fem/mesh/mesh.js";
import { fillEmptyRows } from "../../fem/patches.js";
import { Space } from "../../fem/space.js";
import {
  entryOf,
  LinearSolver,
  type SolverOptions,
  type SparseMatrix,
  type SparsePattern,
} from "../../sparse/index.js";
import { RATE, VELOCITY } from "../forms.js";
import { MODE, type ModeForms, PASSING } from "./forms.js";
import { GRADIENT } from "./rheology.js";

/** Of the greatest diagonal entry nearby. */
const SLIVER_DAMPING = 1e-6;

/** Where the polymer lives. */
export interface Ground {
  mesh: Mesh;
  /** The integrals of a form over the fluid. */
  over(form: Term): Integral[];
  along(form: Term, edges: readonly Edges[]): Integral[];
  /** Over what bodies cover of the cells that they cut. */
  overCovered?(form: Term): Integral[];
  /** Where fluid may come in. */
  openings: Edges[];
  /** Adds to the seams' ties. It treats all components of a corner alike. */
  tie?(constraints: Constraints, space: Space): void;
  /** Whether the fluid decides the values at a corner. Those inside a body may be wild. */
  isSound?(corner: number): boolean;
  /** Mends the wild values of a linear field, in place. */
  tame?(values: Float64Array, components: number): void;
}

/** One for the projections, and one for each mode. They may outlive a mesh. */
export class PolymerSolvers {
  private readonly made: LinearSolver[] = [];

  constructor(private readonly options: SolverOptions = {}) {}

  get ofMass(): LinearSolver {
    return this.ofMode(-1);
  }

  ofMode(mode: number): LinearSolver {
    this.made[mode + 1] ??= new LinearSolver(mode < 0 ? {} : this.options);
    return this.made[mode + 1];
  }

  async close(): Promise<void> {
    await Promise.all(this.made.map((solver) => solver.close()));
  }
}

/** The pattern of one component alone, and where its entries stand among those of all. */
function oneComponent(whole: SparsePattern, components: number): { pattern: SparsePattern; entries: Uint32Array } {
  const size = whole.size / components;
  const rowStarts = new Uint32Array(size + 1);
  const [columns, entries] = [0, 1].map(() => new Uint32Array(whole.columns.length / components ** 2));
  for (let row = 0, count = 0; row < size; row++) {
    const end = whole.rowStarts[row * components + 1];
    for (let at = whole.rowStarts[row * components]; at < end; at += components) {
      columns[count] = whole.columns[at] / components;
      entries[count++] = at;
    }
    rowStarts[row + 1] = count;
  }
  return { pattern: { size, rowStarts, columns }, entries };
}

/** The discrete equations of one mode at a time, and the projection onto their functions. */
export class Transport {
  readonly space: Space;
  readonly unknowns: Unknowns;
  readonly assembler: Assembler;
  private readonly integrals: Record<"transport" | "gradient" | "stress", Integral[]>;
  private readonly factors: KeptFactors[] = [];
  private readonly mass: ReturnType<typeof oneComponent>;
  private readonly reduced: Float64Array;
  private readonly single: Float64Array;
  private readonly spread: Float64Array;

  constructor(
    private readonly ground: Ground,
    readonly forms: ModeForms,
    private readonly solvers: PolymerSolvers,
    threads: number,
  ) {
    const { mesh } = ground;
    const { log, known } = forms;
    const space = new Space(mesh, [log], [known, VELOCITY, PASSING, GRADIENT, RATE, MODE]);
    const constraints = new Constraints(space.solvedSize);
    for (let component = 0; component < log.components; component++) {
      const indexOf = (corner: number): number => space.indexOf(log, corner, component);
      for (const { pairs } of mesh.seams) {
        for (let at = 0; at < pairs.length; at += 2)
          if (pairs[at] < mesh.corners) constraints.tie(indexOf(pairs[at + 1]), [[indexOf(pairs[at]), 1]]);
      }
    }
    ground.tie?.(constraints, space);
    this.space = space;
    this.unknowns = new Unknowns(constraints);
    const ghosts = (of: keyof ModeForms["ghosts"]): Integral[] => ground.overCovered?.(forms.ghosts[of]) ?? [];
    this.integrals = {
      transport: [
        ...ground.over(forms.transport(mesh.kind)),
        ...ground.along(forms.inflow, ground.openings),
        ...ghosts("transport"),
      ],
      gradient: [...ground.over(forms.gradient), ...ghosts("gradient")],
      stress: ground.over(forms.stress),
    };
    this.assembler = new Assembler(space, this.unknowns, Object.values(this.integrals).flat(), threads);
    this.mass = oneComponent(this.assembler.pattern, log.components);
    this.reduced = new Float64Array(this.unknowns.count);
    this.single = new Float64Array(this.mass.pattern.size);
    this.spread = new Float64Array(space.solvedSize);
  }

  part(field: Field): Float64Array {
    return this.space.part(this.assembler.values, field);
  }

  /** Before the first projection, and again whenever the nodes have moved. */
  follow(places: Float64Array): void {
    this.part(PLACE).set(places);
    const { pattern, entries } = this.mass;
    const all = this.assembler.jacobian(this.integrals.gradient).values;
    const values = new Float64Array(entries.length);
    for (let at = 0; at < entries.length; at++) values[at] = all[entries[at]];
    fillEmptyRows({ pattern, values });
    this.solvers.ofMass.factor({ pattern, values, symmetric: true });
  }

  /** Unless it is to be `whole`, only cut cells and those near them may be taken up anew. */
  factor(mode: number, isWhole: boolean): void {
    const finishing = {
      whole: (matrix: SparseMatrix): void => {
        if (this.ground.isSound) this.dampSlivers(matrix);
        fillEmptyRows(matrix);
      },
    };
    if (isWhole || !this.factorsOf(mode).update(finishing)) this.factorsOf(mode).renew(finishing);
  }

  factorsOf(mode: number): KeptFactors {
    const options = { symmetric: false, only: this.integrals.transport, isStored: true };
    this.factors[mode] ??= new KeptFactors(this.assembler, this.solvers.ofMode(mode), options);
    return this.factors[mode];
  }

  /** Writes J⁻¹ R, with the factors that the mode has. */
  excess(mode: number, result: Float64Array): void {
    this.unknowns.reduce(this.assembler.residual(this.integrals.transport), this.reduced);
    this.solvers.ofMode(mode).applyFactors(this.reduced, result);
  }

  /** Writes three numbers for each corner. The gradient's projection clears ψ. */
  project(what: "gradient" | "stress", result: Float64Array): void {
    const { reduced, single, spread } = this;
    const { log } = this.forms;
    const { components } = log;
    if (what === "gradient") this.part(log).fill(0);
    this.unknowns.reduce(this.assembler.residual(this.integrals[what]), reduced);
    for (let component = 0; component < 3; component++) {
      for (let row = 0; row < single.length; row++) single[row] = reduced[row * components + component];
      this.solvers.ofMass.applyFactors(single, single);
      for (let row = 0; row < single.length; row++) reduced[row * components + component] = single[row];
    }
    this.unknowns.move(spread.fill(0), reduced, 1);
    for (let at = 0, from = 0; at < result.length; from += components) {
      for (let component = 0; component < 3; component++) result[at++] = spread[from + component];
    }
  }

  /** A corner that has next to no fluid would take wild values for the least gain. Only the Jacobian is changed. */
  private dampSlivers({ pattern, values }: SparseMatrix): void {
    const { rowStarts, columns, size } = pattern;
    const { components } = this.forms.log;
    const diagonalOf = (row: number): number => entryOf(pattern, row, row);
    for (let row = 0; row < size; row++) {
      if (this.ground.isSound?.(Math.floor(this.unknowns.indices[row] / components))) continue;
      let greatest = 0;
      for (let at = rowStarts[row] + (row % components); at < rowStarts[row + 1]; at += components)
        greatest = Math.max(greatest, values[diagonalOf(columns[at])]);
      values[diagonalOf(row)] += SLIVER_DAMPING * greatest;
    }
  }
}
