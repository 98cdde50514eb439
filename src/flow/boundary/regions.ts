import { type Mesh, NODES, nodeCount } from "../../fem/mesh/mesh.js";
import { Groups } from "../../shape/repair/groups.js";
import { isOpen, type RimPart } from "./rim.js";

/** The pieces of the fluid that do not touch each other. There is nearly always one. */
export interface Regions {
  ofNode: Int32Array;
  /** For each: whether it has an open boundary, which sets the level of its pressure. */
  isOpen: boolean[];
}

export function findRegions(mesh: Mesh, parts: RimPart[]): Regions {
  const groups = new Groups(nodeCount(mesh));
  const join = (nodes: Uint32Array, each: number): void => {
    for (let at = 0; at < nodes.length; at++) groups.join(nodes[at], nodes[at - (at % each)]);
  };
  join(mesh.elements, NODES[mesh.kind]);
  for (const { pairs } of mesh.seams) join(pairs, 2);

  const regions: Regions = { ofNode: new Int32Array(nodeCount(mesh)), isOpen: [] };
  for (let node = 0; node < regions.ofNode.length; node++) {
    const root = groups.of(node);
    regions.ofNode[node] = root === node ? regions.isOpen.push(false) - 1 : regions.ofNode[root];
  }
  for (const { edges } of parts.filter(({ condition }) => isOpen(condition))) {
    for (const node of edges.nodes) regions.isOpen[regions.ofNode[node]] = true;
  }
  return regions;
}
