// IFEM's map in its weak form: ∫ β (V − u)·(δV − δu) over the bodies, which holds the fluid in them to their own velocity.
import type { Mesh } from "../../../fem/mesh/mesh.js";
import { NODES } from "../../../fem/mesh/mesh.js";
import type { FluidElement } from "../setup.js";
import type { Solids } from "../solid/solids.js";
import type { Overlay } from "./overlay.js";
import type { CliqueSink, MatrixSink, SolidTerm } from "./term.js";

/**
 * β h² / µ. A rigid grip stiffens the whole of each cell that a body cuts, and so swells it; a loose one lets the flow
 * sink in. At these values the two cancel for shear along a wall, in the mean over the wall's places in a cell.
 */
export const BALANCED_GRIP: Record<FluidElement, number> = { q2q1: 206, q1q1: 38.8, nurbs: 72.7 };

export class Grip implements SolidTerm {
  /** β [Pa s/m²] */
  strength = 0;
  private readonly count: number;
  private readonly ofFluid: Int32Array;
  private readonly ofSolid = new Int32Array(4);
  private readonly block: Float64Array;

  /** The velocity comes first in the list of values, and the solids' numbers from `base` on. */
  constructor(
    private readonly overlay: Overlay,
    private readonly solids: Solids,
    private readonly mesh: Mesh,
    private readonly base: number,
  ) {
    this.count = NODES[mesh.kind];
    this.ofFluid = new Int32Array(this.count);
    this.block = new Float64Array(this.count ** 2);
  }

  addResidual(values: Float64Array, residual: Float64Array): void {
    this.forEachBlock((rows, columns, numbers, first, sign) => {
      const scale = sign * this.strength;
      for (let row = 0, at = first; row < rows.length; row++) {
        for (let column = 0; column < columns.length; column++, at++) {
          const one = rows[row];
          const other = columns[column];
          const entry = scale * numbers[at];
          residual[one] += entry * values[other];
          residual[one + 1] += entry * values[other + 1];
          if (rows === columns) continue;
          residual[other] += entry * values[one];
          residual[other + 1] += entry * values[one + 1];
        }
      }
    });
  }

  addMatrix(_: Float64Array, sink: MatrixSink): void {
    const { block } = this;
    this.forEachBlock((rows, columns, numbers, first, sign) => {
      const scale = sign * this.strength;
      for (let at = 0; at < rows.length * columns.length; at++) block[at] = scale * numbers[first + at];
      sink.addAlongBoth(rows, columns, block);
      if (rows === columns) return;
      for (let row = 0, at = first; row < rows.length; row++)
        for (let column = 0; column < columns.length; column++)
          block[column * rows.length + row] = scale * numbers[at++];
      sink.addAlongBoth(columns, rows, block);
    });
  }

  /** `Swelling` names them, with the pressures. */
  addCliques(_: CliqueSink): void {}

  /** The indices are those along x. A block between fluid and solid stands for its transpose too. */
  private forEachBlock(
    visit: (rows: Int32Array, columns: Int32Array, numbers: Float64Array, first: number, sign: number) => void,
  ): void {
    const { overlay, solids, ofFluid, ofSolid } = this;
    const { firstPairs, crossed, ofCells, cells } = overlay;
    for (let slot = 0; slot < cells.length; slot++) {
      this.takeCell(cells[slot]);
      visit(ofFluid, ofFluid, ofCells.numbers, slot * ofCells.width, 1);
    }
    for (let quad = 0; quad < solids.quadCount; quad++) {
      if (firstPairs[quad] === firstPairs[quad + 1]) continue;
      for (let corner = 0; corner < 4; corner++) ofSolid[corner] = this.base + 2 * solids.quads[4 * quad + corner];
      visit(ofSolid, ofSolid, overlay.ofQuads, 16 * quad, 1);
      for (let pair = firstPairs[quad]; pair < firstPairs[quad + 1]; pair++) {
        this.takeCell(overlay.cellOfPair[pair]);
        visit(ofFluid, ofSolid, crossed.numbers, pair * crossed.width, -1);
      }
    }
  }

  private takeCell(cell: number): void {
    const { count, ofFluid, mesh } = this;
    for (let node = 0; node < count; node++) ofFluid[node] = 2 * mesh.elements[count * cell + node];
  }
}
