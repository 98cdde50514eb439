import { InputError } from "../../engine/errors.js";
import { estimateElements } from "./estimate.js";
import { refuseClashes } from "./geometry/clashes.js";
import { divide, type FullSizes, fullSizes } from "./geometry/demands.js";
import { BOX_SIDES, type Layout, layOut } from "./geometry/layout.js";
import type { Annulus, Box, ElementKind, Mesh, MeshRequest, Sizes } from "./mesh.js";
import { inSpaceOrder } from "./ordering.js";
import { toQuadrilaterals } from "./quadrilaterals.js";
import { toSecondOrder } from "./second-order.js";
import { annulusMesh, gridMesh } from "./structured.js";
import { subdivide } from "./subdivide.js";
import { triangulate } from "./unstructured.js";

export { estimateElements };

const MOST_ELEMENTS = 2e7;
/** An empty annulus up to this ratio of its radii gets rings of cells. */
const WIDEST_RINGS = 3;
/** So that no element meets its own image. */
const FEWEST_IN_PERIOD = 3;

/** Throws an InputError if a hole touches the rim or another, or if the mesh would be far too large. */
export function generateMesh(request: MeshRequest): Mesh {
  const { domain, holes = [], refine = 1, kind = "triangles", periodic = [false, false] } = request;
  const estimate = estimateElements(request);
  if (!(estimate <= MOST_ELEMENTS)) {
    const reason = `the mesh would have about ${estimate.toPrecision(2)} elements, and the limit is ${MOST_ELEMENTS.toPrecision(1)}.`;
    throw new InputError(reason, "Refine it less, and check the units: a bare number is in metres.");
  }
  if (domain.kind !== "box" && periodic.includes(true)) throw new TypeError("Only a box can repeat.");
  if (domain.kind === "mesh") {
    if (holes.length > 0) throw new TypeError("A given mesh takes no holes.");
    return subdivide(domain.mesh, refine);
  }

  const sizes = fullSizes(request.sizes, refine);
  if (holes.length === 0 && sizes.patches.length === 0) {
    if (domain.kind === "box") return gradedGrid(domain, sizes, kind, periodic);
    const isEven = Object.keys(sizes.atBoundaries).length === 0;
    if (domain.kind === "annulus" && isEven && domain.outer <= WIDEST_RINGS * domain.inner) {
      return rings(domain, sizes, kind);
    }
  }
  const layout = layOut(domain, holes, periodic);
  refuseClashes(layout);
  const coarse = kind === "triangles" ? sizes : fullSizes(request.sizes, refine / 2);
  for (const period of layout.periods) if (period) coarse.largest = Math.min(coarse.largest, period / FEWEST_IN_PERIOD);
  const triangles = triangulate(layout, coarse);
  return toSecondOrder(inSpaceOrder(kind === "triangles" ? triangles : toQuadrilaterals(triangles)));
}

/** Triangles within any curves that do not cross. The first loop may be several, which bound separate pieces. */
export const meshLayout = (layout: Layout, sizes: Sizes, refine: number): Mesh =>
  toSecondOrder(inSpaceOrder(triangulate(layout, fullSizes(sizes, refine))));

/** The lines crowd towards the boundaries that ask for it, so the cells there are long and thin, as boundary layers are. */
function gradedGrid(
  { min, max }: Box,
  sizes: FullSizes,
  kind: ElementKind,
  periodic: readonly [boolean, boolean],
): Mesh {
  const [xs, ys] = [0, 1].map((axis) => {
    const width = max[axis] - min[axis];
    const fewest = periodic[axis] ? FEWEST_IN_PERIOD : Math.max(2, sizes.acrossGaps);
    const [low, high] = BOX_SIDES.slice(2 * axis).map((name) => (!periodic[axis] && sizes.atBoundaries[name]) || width);
    const largest = Math.min(sizes.largest / width, 1 / fewest);
    const spacingAt = (share: number): number =>
      Math.min(largest, low / width + sizes.growth * share, high / width + sizes.growth * (1 - share));
    // An even number keeps the diagonals symmetric.
    const cuts = divide(1, spacingAt, 2);
    const even = low === high ? cuts.map((cut, k) => k && (cut + 1 - cuts[cuts.length - k]) / 2) : cuts;
    return [...even.map((share) => min[axis] + share * width), max[axis]];
  });
  return gridMesh(xs, ys, kind, periodic);
}

function rings(annulus: Annulus, { largest, aroundHoles, acrossGaps }: FullSizes, kind: ElementKind): Mesh {
  const { inner, outer } = annulus;
  const whole = (count: number): number => Math.ceil(count - 1e-6);
  const spacing = Math.min(largest, (outer - inner) / acrossGaps);
  const around = 4 * whole(Math.max(aroundHoles, (2 * Math.PI * outer) / spacing) / 4);
  const across = Math.max(2, whole((around * Math.log(outer / inner)) / (2 * Math.PI)));
  return annulusMesh(annulus, [across, around], kind);
}
