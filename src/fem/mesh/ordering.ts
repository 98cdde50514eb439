import { boxRoundPoints, CORNERS } from "./mesh.js";
import type { LinearMesh } from "./second-order.js";

const BITS = 13;
/** Sets the curve's grid askew to any symmetry of the mesh, so that rounding decides nothing. */
const SKEW = Math.SQRT1_2;

/** The distance along Hilbert's curve through a square grid. */
function hilbertRank(column: number, row: number): number {
  let rank = 0;
  for (let half = 1 << (BITS - 1); half > 0; half >>= 1) {
    const isRight = column & half ? 1 : 0;
    const isUpper = row & half ? 1 : 0;
    rank += half * half * ((3 * isRight) ^ isUpper);
    if (isUpper) continue;
    const turned = isRight ? ~column : column;
    column = isRight ? ~row : row;
    row = turned;
  }
  return rank;
}

/** The same mesh, with cells that are neighbours in the list near each other in space. */
export function inSpaceOrder(mesh: LinearMesh): LinearMesh {
  const { points, cells } = mesh;
  const corners = CORNERS[mesh.kind];
  const count = cells.length / corners;
  const [min, max] = boxRoundPoints(points);
  const scale = (2 ** BITS - 1 - SKEW) / Math.max(max[0] - min[0], max[1] - min[1]);
  const keys = new Float64Array(count);
  for (let cell = 0; cell < count; cell++) {
    const [first, third] = [2 * cells[corners * cell], 2 * cells[corners * cell + 2]];
    const second = 2 * cells[corners * cell + 1];
    const column = ((points[first] + points[second] + points[third]) / 3 - min[0]) * scale + SKEW;
    const row = ((points[first + 1] + points[second + 1] + points[third + 1]) / 3 - min[1]) * scale + SKEW;
    keys[cell] = hilbertRank(Math.floor(column), Math.floor(row)) * count + cell;
  }
  keys.sort();
  const ordered = new Int32Array(cells.length);
  for (let rank = 0; rank < count; rank++) {
    const first = corners * (keys[rank] % count);
    for (let k = 0; k < corners; k++) ordered[corners * rank + k] = cells[first + k];
  }
  return { ...mesh, cells: ordered };
}
