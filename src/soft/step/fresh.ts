// Newton's correction as the paper finds it: the whole tangent is assembled and factorised at every iteration.
// The grips come from the usual search, so that a change of grip costs it no further factorisation.
import { rowOf } from "../../compute/memory.js";
import {
  entryOf,
  LinearSolver,
  NotFiniteError,
  SingularMatrixError,
  type SparseMatrix,
  type SparsePattern,
} from "../../sparse/index.js";
import { couplings } from "../body/store.js";
import { Grip, MOST_TERMS, Ordering, Term } from "../generated/kernels.js";
import type { Contacts } from "../system/contacts.js";
import type { Member, SoftSystem } from "../system/system.js";
import type { Correction } from "./correction.js";
import { Grips } from "./grips.js";

const TOLERANCE = 1e-10;

export class FreshCorrection implements Correction {
  private readonly solver: LinearSolver;
  private readonly grips: Grips;
  /** For each node, those of its own body that it is coupled to, ascending. */
  private readonly coupled: number[][] = [];
  /** For each handle. */
  private readonly owners: Member[] = [];
  private readonly nodes: number[] = [];
  private readonly isSymmetric: boolean;

  constructor(
    private readonly system: SoftSystem,
    private readonly contacts: Contacts,
    threads: number,
  ) {
    const { members, setup } = system;
    this.solver = new LinearSolver({ kind: system.solver, threads });
    this.grips = new Grips(system, contacts);
    for (const member of members) {
      const { firstNode, handleCount } = member.body;
      for (const own of member.template
        ? couplings(member.template)
        : [
            [0, 1],
            [0, 1],
          ])
        this.coupled.push(own.map((node) => firstNode + node));
      for (let handle = 0; handle < handleCount; handle++) {
        this.owners.push(member);
        this.nodes.push(firstNode + handle);
      }
    }
    this.isSymmetric = setup.materials.every(({ friction }) => friction === 0) && setup.holds.length === 0;
  }

  prepare(): void {
    this.system.forBodies("condenseBodies");
  }

  apply(): boolean {
    const { system } = this;
    const { kernels, world, tables } = system;
    const isSettled = this.grips.solve(false);
    tables.moves.fill(0);
    kernels.followMoves(world.loads);
    kernels.loadTrials();
    const rhs = this.rightHandSide();
    const matrix = this.assemble();
    try {
      this.solver.solve(matrix, rhs, tables.halfway, { fresh: true, tolerance: TOLERANCE });
    } catch (error) {
      if (!(error instanceof SingularMatrixError || error instanceof NotFiniteError)) throw error;
      tables.halfway.fill(Number.NaN);
    }
    for (const [handle, node] of this.nodes.entries())
      tables.moves.set(tables.halfway.subarray(2 * node, 2 * node + 2), 2 * handle);
    kernels.followMoves(world.loads);
    kernels.loadTrials();

    system.forBodies("moveBodies");
    return isSettled;
  }

  close(): Promise<void> {
    return this.solver.close();
  }

  private assemble(): SparseMatrix {
    const { system } = this;
    const handles = this.handlesOfContacts();
    const pattern = this.patternWith(handles);
    const symmetric = this.isSymmetric && system.world.leafCount === system.softGrains.length;
    const matrix = { pattern, values: new Float64Array(pattern.columns.length), symmetric };
    for (const member of system.members) this.addBody(matrix, member);
    this.addContacts(matrix, handles);
    return matrix;
  }

  /** Calls back with the rows that a force on one of a handle's unknowns enters, and its weight in each. */
  private forRows(handle: number, axis: number, visit: (row: number, weight: number) => void): void {
    const { template, compliance, body, first } = this.owners[handle];
    const row = 2 * this.nodes[handle] + axis;
    if (template && !this.isHeld(row)) visit(row, 1);
    // The equation of a body that does not deform is multiplied by its compliance, which may be singular.
    for (let k = 0; !template && body.rank >= 0 && k < 4; k++) visit(first + k, compliance[4 * (row - first) + k]);
  }

  private isHeld(row: number): boolean {
    return this.system.memory.view.getUint8(this.system.world.held + row) !== 0;
  }

  private rightHandSide(): Float64Array {
    const { residuals, freeMoves, loads } = this.system.tables;
    const rhs = residuals.map((residual, row) => (this.isHeld(row) ? 0 : residual));
    for (const [handle, node] of this.nodes.entries())
      if (!this.owners[handle].template) rhs.set(freeMoves.subarray(2 * handle, 2 * handle + 2), 2 * node);
    for (const [at, load] of loads.entries()) {
      this.forRows(at >> 1, at & 1, (row, weight) => {
        rhs[row] += weight * load;
      });
    }
    return rhs;
  }

  /** Of each contact that has a force: those that forces can move. */
  private handlesOfContacts(): number[][] {
    const { memory, world } = this.system;
    return [...this.contacts].map(({ termCount, grip, pull }, index) => {
      if (grip === Grip.Open && pull === 0) return [];
      const all = Array.from(
        { length: termCount },
        (_, nth) => rowOf(Term, memory, world.terms, MOST_TERMS * index + nth).handle,
      );
      return [...new Set(all)].filter((handle) => this.owners[handle].body.rank >= 0);
    });
  }

  private patternWith(contacts: number[][]): SparsePattern {
    const coupled = [...this.coupled];
    for (const handles of contacts) {
      const nodes = handles.map((handle) => this.nodes[handle]);
      for (const node of nodes)
        coupled[node] = [...new Set([...coupled[node], ...nodes])].sort((one, other) => one - other);
    }
    const rowStarts = new Uint32Array(2 * coupled.length + 1);
    const columns = new Uint32Array(coupled.reduce((sum, { length }) => sum + 4 * length, 0));
    for (let row = 0, at = 0; row < 2 * coupled.length; rowStarts[++row] = at) {
      for (const node of coupled[row >> 1]) {
        columns[at++] = 2 * node;
        columns[at++] = 2 * node + 1;
      }
    }
    return { size: 2 * coupled.length, rowStarts, columns };
  }

  private addBody({ pattern, values }: SparseMatrix, { body, first, end, factor, index }: Member): void {
    if (!factor) {
      for (let row = first; row < end; row++) values[entryOf(pattern, row, row)] = 1;
      return;
    }
    const { memory, kernels } = this.system;
    const kept = factor.slice();
    kernels.assembleBody(index);
    const ordering = new Ordering(memory, body.ordering);
    const [order, firsts, starts] = [ordering.nodes, ordering.firsts, ordering.starts].map((table) =>
      memory.words(table, body.nodeCount),
    );
    const placeOf = new Int32Array(order.length);
    for (const [place, node] of order.entries()) placeOf[node] = place;
    for (let row = first; row < end; row++) {
      const own = placeOf[(row - first) >> 1];
      for (let at = pattern.rowStarts[row]; at < pattern.rowStarts[row + 1]; at++) {
        const column = pattern.columns[at];
        if (column < first || column >= end) continue;
        const other = placeOf[(column - first) >> 1];
        const late = Math.max(own, other);
        const block = Math.min(own, other) - firsts[late];
        const within = own >= other ? 2 * (row & 1) + (column & 1) : 2 * (column & 1) + (row & 1);
        if (block >= 0) values[at] = factor[4 * (starts[late] + block) + within];
      }
    }
    factor.set(kept);
  }

  private addContacts({ pattern, values }: SparseMatrix, handlesOfContacts: number[][]): void {
    const { kernels, world, tables } = this.system;
    const { moves, loads } = tables;

    for (const [index, handles] of handlesOfContacts.entries()) {
      const unknowns = handles.flatMap((handle) => [2 * handle, 2 * handle + 1]);
      for (const moved of unknowns) {
        for (const at of unknowns) loads[at] = 0;
        moves[moved] = 1;
        kernels.addContactChange(index, world.moves, world.loads);
        moves[moved] = 0;
        const column = 2 * this.nodes[moved >> 1] + (moved & 1);
        for (const at of unknowns) {
          this.forRows(at >> 1, at & 1, (row, weight) => {
            values[entryOf(pattern, row, column)] -= weight * loads[at];
          });
        }
      }
    }
  }
}
