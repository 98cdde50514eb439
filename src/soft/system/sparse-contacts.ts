// The contacts' equations as one sparse matrix, for MUMPS. Each body that forces can move gives a dense block.
import { rowOf } from "../../compute/memory.js";
import { entryOf, LinearSolver, NotFiniteError, patternOfCliques, SingularMatrixError } from "../../sparse/index.js";
import { Unknown } from "../generated/kernels.js";
import { DOUBLE, type SoftSystem } from "./system.js";

export class SparseContacts {
  private readonly solver = new LinearSolver({ kind: "mumps" });
  private hasFactors = false;
  /** Addresses of the room for one body's unknowns and block. */
  private readonly room = { members: 0, block: 0 };

  constructor(private readonly system: SoftSystem) {}

  factorise(): void {
    const { memory, world, kernels } = this.system;
    const { room } = this;
    const size = world.unknownCount;
    if (size === 0) return;
    room.members = memory.reserve(room.members, 2 ** Math.ceil(Math.log2(size)) * DOUBLE);
    const blocks = Array.from(memory.words(world.leaves, world.leafCount), (body) => {
      const width = kernels.listMembers(body, room.members);
      room.block = memory.reserve(room.block, 2 ** Math.ceil(Math.log2(width ** 2 + 1)) * DOUBLE);
      kernels.fillLeaf(body, room.members, width, room.block);
      const members = memory.words(room.members, width).slice();
      return { members, width, entries: memory.doubles(room.block, width ** 2).slice() };
    });
    const pattern = patternOfCliques(size, blocks);
    const values = new Float64Array(pattern.columns.length);
    for (const { members, entries } of blocks) {
      let at = 0;
      for (const row of members) for (const column of members) values[entryOf(pattern, row, column)] += entries[at++];
    }
    for (let row = 0; row < size; row++) {
      const { diagonal, coupling } = rowOf(Unknown, memory, world.unknowns, row);
      values[entryOf(pattern, row, row)] += diagonal;
      if (coupling !== 0) values[entryOf(pattern, row, row - 1)] += coupling;
    }
    try {
      this.solver.factor({ pattern, values });
      this.hasFactors = true;
    } catch (error) {
      if (!(error instanceof SingularMatrixError || error instanceof NotFiniteError)) throw error;
      this.hasFactors = false;
    }
  }

  /** Turns the right-hand side in `world.values` into the solution. Without one, Newton's method takes a shorter step. */
  solve(): void {
    const { memory, world } = this.system;
    const values = memory.doubles(world.values, world.unknownCount);
    if (this.hasFactors) this.solver.applyFactors(values, values);
    else values.fill(Number.NaN);
  }

  close(): Promise<void> {
    return this.solver.close();
  }
}
