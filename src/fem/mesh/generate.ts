import type { Mesh, MeshRequest } from "./mesh.js";
import { annulusMesh, boxMesh } from "./structured.js";

export function generateMesh(request: MeshRequest): Mesh {
  const { domain, holes = [], sizes, refine = 1, kind = "triangles", periodic } = request;
  const steps = (length: number): number => Math.max(2, Math.round((length * refine) / sizes.largest));
  if (holes.length === 0 && domain.kind === "box") {
    return boxMesh(
      domain,
      [steps(domain.max[0] - domain.min[0]), steps(domain.max[1] - domain.min[1])],
      kind,
      periodic,
    );
  }
  if (holes.length === 0 && domain.kind === "annulus") {
    return annulusMesh(domain, [steps(domain.outer - domain.inner), steps(2 * Math.PI * domain.outer)], kind);
  }
  throw new Error("Only an empty box or annulus can be meshed.");
}
