import type { Term } from "./form/term.js";
import { CORNERS, type Edges, elementCount, type Mesh, NODES } from "./mesh/mesh.js";
import { CELL_RULE, type Rule, SIDE_RULES } from "./quadrature.js";

/** A weak form over some elements, or parts of them. An element may come more than once. */
export interface Integral {
  form: Term;
  elements: ArrayLike<number>;
  /** For each entry of `elements`. Entries that share a rule should give the same object. */
  ruleOf(entry: number): Rule;
}

/** A side counts as straight if its middle is off by less than this share of its length. */
const STRAIGHTNESS = 1e-12;

export function overMesh(form: Term, mesh: Mesh): Integral {
  const elements = new Uint32Array(elementCount(mesh)).map((_, element) => element);
  return { form, elements, ruleOf: () => CELL_RULE[mesh.kind] };
}

export function overEdges(form: Term, mesh: Mesh, edges: readonly Edges[]): Integral {
  const sides = edges.flatMap(({ side }) => [...side]);
  const elements = edges.flatMap(({ element }) => [...element]);
  return { form, elements, ruleOf: (entry) => SIDE_RULES[mesh.kind][sides[entry]] };
}

/** Whether the element's corners alone give its shape. */
export function isStraight({ kind, nodes, elements }: Mesh, element: number): boolean {
  const first = element * NODES[kind];
  const corners = CORNERS[kind];
  for (let node = corners; node < NODES[kind]; node++) {
    // A quadrilateral's centre lies between the middles of two opposite sides.
    const isCentre = node === 2 * corners;
    const a = 2 * elements[first + (isCentre ? corners : node - corners)];
    const b = 2 * elements[first + (isCentre ? corners + 2 : (node + 1) % corners)];
    const middle = 2 * elements[first + node];
    const off =
      Math.abs(nodes[a] + nodes[b] - 2 * nodes[middle]) + Math.abs(nodes[a + 1] + nodes[b + 1] - 2 * nodes[middle + 1]);
    if (off > STRAIGHTNESS * (Math.abs(nodes[a] - nodes[b]) + Math.abs(nodes[a + 1] - nodes[b + 1]))) return false;
  }
  return true;
}
