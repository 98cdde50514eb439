import { outlineProperties } from "../../shape/outline/outline.js";
import { lengthOf, norm } from "./geometry/curve.js";
import { fullSizes, ownSpacing } from "./geometry/demands.js";
import { layOut } from "./geometry/layout.js";
import { type Domain, elementCount, type Hole, type MeshRequest } from "./mesh.js";

/** The area of an element of unit spacing. */
const UNIT_AREA = { triangles: 0.43, quadrilaterals: 0.7 };

const areaOfHole = (hole: Hole): number =>
  "outline" in hole ? outlineProperties(hole.outline).area : Math.PI * hole.radius ** 2;

function areaOf(domain: Exclude<Domain, { kind: "mesh" }>): number {
  if (domain.kind === "box") return (domain.max[0] - domain.min[0]) * (domain.max[1] - domain.min[1]);
  if (domain.kind === "annulus") return Math.PI * (domain.outer ** 2 - domain.inner ** 2);
  return domain.obstacles.reduce((area, { hole }) => area - areaOfHole(hole), outlineProperties(domain.outline).area);
}

/** Without making the mesh, and mostly within a factor of two. What narrow gaps add is left out. */
export function estimateElements({ domain, holes = [], sizes, refine = 1, kind = "triangles" }: MeshRequest): number {
  if (domain.kind === "mesh") return elementCount(domain.mesh) * refine ** 2;
  const full = fullSizes(sizes, refine);
  const { largest, growth, patches } = full;
  const area = holes.reduce((rest, hole) => rest - areaOfHole(hole), areaOf(domain));
  const { parts, loops } = layOut(domain, holes);

  // ∫ dA / h² over the band in which the spacing grows from that of an edge to the largest.
  const band = (length: number, spacing: number): number => (length / growth) * (1 / spacing - 1 / largest);
  let extra = 0;
  let finest = largest;
  for (const curve of loops.flat()) {
    const spacing = ownSpacing(parts[curve.part], full);
    extra += band(lengthOf(curve), spacing);
    finest = Math.min(finest, spacing);
  }
  for (const { from, to, radius, spacing } of patches.filter((patch) => patch.spacing < largest)) {
    const length = norm(to[0] - from[0], to[1] - from[1]);
    extra += Math.min(area, radius * (2 * length + Math.PI * radius)) / spacing ** 2;
    extra += band(2 * (length + Math.PI * radius), spacing);
    finest = Math.min(finest, spacing);
  }
  return Math.ceil(Math.max(0, Math.min(area / largest ** 2 + extra, area / finest ** 2)) / UNIT_AREA[kind]);
}
