import { NODES } from "../../fem/mesh/mesh.js";
import { Groups } from "../../shape/repair/groups.js";
import { placeOf } from "../boundary/rim.js";
import type { Fluid } from "../fluid.js";

const WIDTH = NODES.quadrilaterals;
const CENTRE = 8;
/** A piece counts if it has a node with |c| above this. One that has all but dissolved does not. */
const PURE = 0.5;

/** How many separate pieces the first fluid and the second are in. */
export function countPieces({ mesh, cutting }: Fluid, phase: Float64Array): [number, number] {
  const isWet = Array.from(phase.keys(), (node) => !cutting?.isInBody(placeOf(mesh, node)));
  const groups = new Groups(phase.length);
  const join = (one: number, other: number): void => {
    if (isWet[one] && isWet[other] && phase[one] > 0 === phase[other] > 0) groups.join(one, other);
  };
  for (let first = 0; first < mesh.elements.length; first += WIDTH) {
    const nodes = mesh.elements.subarray(first, first + WIDTH);
    for (let side = 0; side < 4; side++)
      for (const neighbour of [side, (side + 1) % 4, CENTRE]) join(nodes[4 + side], nodes[neighbour]);
  }
  for (const { pairs } of mesh.seams) for (let at = 0; at < pairs.length; at += 2) join(pairs[at], pairs[at + 1]);
  const pure = [...phase.keys()].filter((node) => isWet[node] && Math.abs(phase[node]) > PURE);
  const roots = [...new Set(pure.map((node) => groups.of(node)))];
  const ofFirst = roots.filter((root) => phase[root] > 0).length;
  return [ofFirst, roots.length - ofFirst];
}
