import type { Field } from "./form/field.js";
import type { Term } from "./form/term.js";
import { type Edges, elementCount, type Mesh } from "./mesh/mesh.js";
import { CELL_RULE, type Rule, SIDE_RULES } from "./quadrature.js";

/** A weak form over some elements, or parts of them. An element may come more than once. */
export interface Integral {
  form: Term;
  elements: ArrayLike<number>;
  /** For each entry of `elements`. Entries that share a rule should give the same object. */
  ruleOf(entry: number): Rule;
  /** Where the rules change, as on cut cells: a number that changes with them. A rule may then be empty. */
  edition?(): number;
  /** Whether an entry's rule is among those that change from step to step. */
  isChanging?(entry: number): boolean;
  /** Uniform fields that stand for other values in each entry, such as its own body's: the index of the first. */
  standIns?: ReadonlyMap<Field, (entry: number) => number>;
}

export function overMesh(form: Term, mesh: Mesh): Integral {
  const elements = new Uint32Array(elementCount(mesh)).map((_, element) => element);
  return { form, elements, ruleOf: () => CELL_RULE[mesh.kind] };
}

export function overEdges(form: Term, mesh: Mesh, edges: readonly Edges[]): Integral {
  const sides = edges.flatMap(({ side }) => [...side]);
  const elements = edges.flatMap(({ element }) => [...element]);
  return { form, elements, ruleOf: (entry) => SIDE_RULES[mesh.kind][sides[entry]] };
}
