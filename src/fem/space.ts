import { type Field, PLACE } from "./form/field.js";
import { type Mesh, NODES, nodeCount } from "./mesh/mesh.js";

/** Lays the values of all fields on a mesh out in one list: field by field, node by node, with the unknown ones first. */
export class Space {
  readonly size: number;
  /** How many of the values are the unknown fields'. */
  readonly solvedSize: number;
  private readonly starts = new Map<Field, number>();

  constructor(
    readonly mesh: Mesh,
    readonly unknown: readonly Field[],
    given: readonly Field[],
  ) {
    let size = 0;
    for (const field of new Set([...unknown, ...given, PLACE])) {
      this.starts.set(field, size);
      size += this.sizeOf(field);
    }
    this.size = size;
    this.solvedSize = unknown.reduce((sum, field) => sum + this.sizeOf(field), 0);
  }

  sizeOf({ degree, components }: Field): number {
    return components * { quadratic: nodeCount(this.mesh), linear: this.mesh.corners, uniform: 1 }[degree];
  }

  indexOf(field: Field, node = 0, component = 0): number {
    const start = this.starts.get(field.cornersOf ?? field);
    if (start === undefined) throw new Error(`The space has no field ${field.name}.`);
    return start + node * field.components + component;
  }

  /** A view of one field's share of a list of values. */
  part(values: Float64Array, field: Field): Float64Array {
    const start = this.indexOf(field);
    return values.subarray(start, start + this.sizeOf(field));
  }

  /** The mesh's number for one of an element's nodes. */
  nodeOf(element: number, node: number): number {
    return this.mesh.elements[element * NODES[this.mesh.kind] + node];
  }
}
