import type { Vec2 } from "../../shape/outline/outline.js";
import { CORNERS, type ElementKind, elementCount, type Mesh, NODES } from "./mesh.js";

/** Where an element's nodes are in its reference cell. */
// biome-ignore format: one kind a line
export const REFERENCE: Record<ElementKind, readonly Vec2[]> = {
  triangles: [[0, 0], [1, 0], [0, 1], [0.5, 0], [0.5, 0.5], [0, 0.5]],
  quadrilaterals: [[-1, -1], [1, -1], [1, 1], [-1, 1], [0, -1], [1, 0], [0, 1], [-1, 0], [0, 0]],
};

/** The parabola that is 1 at `node` and 0 at the others of −1, 0 and 1. */
const parabola = (node: number, at: number): number => (node === 0 ? 1 - at * at : (at * (at + node)) / 2);

/** The quadratic shape functions. */
export function weightsAt(kind: ElementKind, xi: number, eta: number): number[] {
  if (kind === "quadrilaterals") return REFERENCE[kind].map((node) => parabola(node[0], xi) * parabola(node[1], eta));
  const rest = 1 - xi - eta;
  return [rest * (2 * rest - 1), xi * (2 * xi - 1), eta * (2 * eta - 1), 4 * rest * xi, 4 * xi * eta, 4 * eta * rest];
}

/** Where a point of an element's reference cell lies, measured from the element's first corner. */
export function offsetIn({ kind, nodes, elements }: Mesh, element: number, xi: number, eta: number): Vec2 {
  const first = element * NODES[kind];
  const shares = weightsAt(kind, xi, eta);
  let x = 0;
  let y = 0;
  for (let k = 1; k < shares.length; k++) {
    x += shares[k] * (nodes[2 * elements[first + k]] - nodes[2 * elements[first]]);
    y += shares[k] * (nodes[2 * elements[first + k] + 1] - nodes[2 * elements[first] + 1]);
  }
  return [x, y];
}

export function placeIn(mesh: Mesh, element: number, xi: number, eta: number): Vec2 {
  const corner = mesh.elements[element * NODES[mesh.kind]];
  const [x, y] = offsetIn(mesh, element, xi, eta);
  return [mesh.nodes[2 * corner] + x, mesh.nodes[2 * corner + 1] + y];
}

/** ∂x/∂ξ and ∂x/∂η, by central differences: they are exact for parabolas. */
export function tangentsIn(mesh: Mesh, element: number, xi: number, eta: number): [Vec2, Vec2] {
  const across = (dXi: number, dEta: number): Vec2 => {
    const ahead = offsetIn(mesh, element, xi + dXi, eta + dEta);
    const behind = offsetIn(mesh, element, xi - dXi, eta - dEta);
    return [ahead[0] - behind[0], ahead[1] - behind[1]];
  };
  return [across(0.5, 0), across(0, 0.5)];
}

export function jacobianIn(mesh: Mesh, element: number, xi: number, eta: number): number {
  const [first, second] = tangentsIn(mesh, element, xi, eta);
  return first[0] * second[1] - first[1] * second[0];
}

/** The first element whose Jacobian is not positive at each of its nodes, or −1. */
export function firstInverted(mesh: Mesh): number {
  for (let element = 0; element < elementCount(mesh); element++) {
    if (!REFERENCE[mesh.kind].every(([xi, eta]) => jacobianIn(mesh, element, xi, eta) > 0)) return element;
  }
  return -1;
}

/** A side counts as straight if its middle is off by less than this share of its length. */
const STRAIGHTNESS = 1e-12;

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
