import { type Mesh, NODES, nodeCount } from "../../fem/mesh/mesh.js";
import { isOpen, type RimPart } from "./rim.js";

/** The pieces of the fluid that do not touch each other. There is nearly always one. */
export interface Regions {
  ofNode: Int32Array;
  /** For each: whether it has an open boundary, which sets the level of its pressure. */
  isOpen: boolean[];
}

export function findRegions(mesh: Mesh, parts: RimPart[]): Regions {
  const parents = new Int32Array(nodeCount(mesh)).map((_, node) => node);
  const rootOf = (node: number): number => {
    let root = node;
    while (parents[root] !== root) {
      parents[root] = parents[parents[root]];
      root = parents[root];
    }
    return root;
  };
  const join = (nodes: Uint32Array, each: number): void => {
    for (let at = 0; at < nodes.length; at++) {
      const one = rootOf(nodes[at]);
      const other = rootOf(nodes[at - (at % each)]);
      parents[Math.max(one, other)] = Math.min(one, other);
    }
  };
  join(mesh.elements, NODES[mesh.kind]);
  for (const { pairs } of mesh.seams) join(pairs, 2);

  const regions: Regions = { ofNode: new Int32Array(parents.length), isOpen: [] };
  for (let node = 0; node < parents.length; node++) {
    const root = rootOf(node);
    regions.ofNode[node] = root === node ? regions.isOpen.push(false) - 1 : regions.ofNode[root];
  }
  for (const { edges } of parts.filter(({ condition }) => isOpen(condition))) {
    for (const node of edges.nodes) regions.isOpen[regions.ofNode[node]] = true;
  }
  return regions;
}
