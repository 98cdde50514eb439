import { expect } from "vitest";
import { jacobianIn, REFERENCE } from "../../src/fem/mesh/mapping.js";
import { CORNERS, elementCount, NODES } from "../../src/fem/mesh/mesh.js";

const GAUSS = [-1, 1].map((sign) => sign / Math.sqrt(3));
/** Exact for the Jacobians of both kinds. */
const RULES = {
  triangles: REFERENCE.triangles.slice(3).map(([xi, eta]) => [xi, eta, 1 / 6]),
  quadrilaterals: GAUSS.flatMap((xi) => GAUSS.map((eta) => [xi, eta, 1])),
};

export const pointOf = (mesh, node) => [mesh.nodes[2 * node], mesh.nodes[2 * node + 1]];

const allEdges = (mesh) => [...mesh.boundaries, ...mesh.holes, ...mesh.seams.flatMap((s) => [s.low, s.high])];

function insist(isTrue, what) {
  if (!isTrue) throw new Error(`The mesh is unsound: ${what}`);
}

/** Checks all that any mesh promises, and returns its area and its extreme angles in degrees. */
export function checkMesh(mesh) {
  const { kind, elements } = mesh;
  const [corners, perElement] = [CORNERS[kind], NODES[kind]];
  const sides = new Map();
  const figures = { area: 0, sharpest: 180, widest: 0, leastJacobian: 1 };
  for (let element = 0; element < elementCount(mesh); element++) {
    const own = elements.subarray(perElement * element, perElement * (element + 1));
    insist(
      own.every((node, k) => node < mesh.corners === k < corners),
      "corners are not numbered first",
    );
    const jacobians = REFERENCE[kind].map(([xi, eta]) => jacobianIn(mesh, element, xi, eta));
    insist(Math.min(...jacobians) > 0, `element ${element} at ${pointOf(mesh, own[0])} is inverted`);
    figures.leastJacobian = Math.min(figures.leastJacobian, Math.min(...jacobians) / Math.max(...jacobians));
    for (const [xi, eta, weight] of RULES[kind]) figures.area += weight * jacobianIn(mesh, element, xi, eta);
    for (let k = 0; k < corners; k++) {
      const key = `${own[k]} ${own[(k + 1) % corners]} ${own[corners + k]}`;
      insist(!sides.has(key), "two elements lie on one side of an edge");
      sides.set(key, [element, k]);
      const [a, b, c] = [0, 1, 2].map((step) => pointOf(mesh, own[(k + step) % corners]));
      const turn = Math.atan2(a[1] - b[1], a[0] - b[0]) - Math.atan2(c[1] - b[1], c[0] - b[0]);
      const angle = ((turn * 180) / Math.PI + 360) % 360;
      figures.sharpest = Math.min(figures.sharpest, angle);
      figures.widest = Math.max(figures.widest, angle);
    }
  }
  insist(new Set(elements).size === mesh.nodes.length / 2, "a node belongs to no element");

  const reversed = (key) => key.replace(/(\d+) (\d+)/, "$2 $1");
  const open = new Set([...sides.keys()].filter((key) => !sides.has(reversed(key))));
  for (const edges of allEdges(mesh)) {
    for (const [k, element] of edges.element.entries()) {
      const key = edges.nodes.subarray(3 * k, 3 * k + 3).join(" ");
      insist(open.delete(key), "a named edge is not on the rim, runs the wrong way or is named twice");
      insist(String(sides.get(key)) === String([element, edges.side[k]]), "an edge names the wrong element");
    }
  }
  insist(open.size === 0, "an edge of the rim has no name");

  for (const { axis, period, pairs, low, high } of mesh.seams) {
    expect(new Set(pairs.filter((_, k) => k % 2 === 0))).toEqual(new Set(low.nodes));
    expect(new Set(pairs.filter((_, k) => k % 2 === 1))).toEqual(new Set(high.nodes));
    for (let k = 0; k < pairs.length; k += 2) {
      const [from, to] = [pointOf(mesh, pairs[k]), pointOf(mesh, pairs[k + 1])];
      const miss = Math.hypot(to[axis] - from[axis] - period, to[1 - axis] - from[1 - axis]);
      insist(miss < 1e-13 * period, "a periodic pair is not one period apart");
    }
  }
  return figures;
}
