// A grain that deforms is drawn from its mesh, and not from its shape.
import type { FieldMesh } from "../../engine/fields.js";
import type { TriangleMesh } from "../../shape/mesh.js";
import { type Snapshot, withDepth } from "./snapshot.js";

/** By the grains' ids. */
export function deformedSurfaces(meshes: FieldMesh[]): Map<number, TriangleMesh> {
  const surfaces = new Map<number, TriangleMesh>();
  for (const { nodes, triangles, owners = [] } of meshes) {
    for (let first = 0, end = 0, corner = 0; first < owners.length; first = end) {
      while (end < owners.length && owners[end] === owners[first]) end++;
      const firstCorner = corner;
      while (corner < triangles.length && triangles[corner] < end) corner++;
      surfaces.set(owners[first], {
        positions: withDepth(nodes.subarray(2 * first, 2 * end)),
        triangles: triangles.slice(firstCorner, corner).map((node) => node - first),
      });
    }
  }
  return surfaces;
}

/** Whether the grain in a row keeps its shape. */
export function rigidRowsOf({ grains, meshes }: Snapshot): (row: number) => boolean {
  const deformed = new Set(meshes.flatMap(({ owners = [] }) => [...new Set(owners)]));
  return (row) => !deformed.has(grains.id[row]);
}
