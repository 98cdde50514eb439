// The shape functions at the middles of the cells' sides.
import { shapeValues } from "./rpim.js";

export interface Weighted {
  nodes: number[];
  weights: number[];
}

/** Nodes with those of the boundary first, and the nodes that the cells join to each. */
export interface Cloud {
  nodes: Float64Array;
  boundaryCount: number;
  corners: Uint8Array;
  neighbours: number[][];
  /** For each node, the mean distance to those. */
  spacings: number[];
}

const FEWEST_IN_SUPPORT = 8;
const MOST_IN_SUPPORT = 20;
/** Shape functions whose sizes add up to more than this magnify errors, and get a wider support. */
const WILDEST = 2;
/** The spline's steps may differ by this factor. */
const MOST_UNEVEN = 3;

export const halfway = (a: number, b: number): Weighted => ({ nodes: [a, b], weights: [0.5, 0.5] });

export const distance = (nodes: Float64Array, a: number, b: number): number =>
  Math.hypot(nodes[2 * a] - nodes[2 * b], nodes[2 * a + 1] - nodes[2 * b + 1]);

/** On the boundary only its own nodes count: the cubic through the four nearest, which stops at a corner. */
export function boundaryMiddle({ nodes, boundaryCount, corners }: Cloud, side: number): Weighted {
  const [before, from, to, after] = [-1, 0, 1, 2].map((step) => (side + step + boundaryCount) % boundaryCount);
  const length = distance(nodes, from, to);
  const through = [from, to];
  const along = [-0.5, 0.5];
  for (const [end, beyond, sign] of [
    [from, before, -1],
    [to, after, 1],
  ]) {
    const step = distance(nodes, end, beyond) / length;
    if (corners[end] || step < 1 / MOST_UNEVEN) continue;
    through.push(beyond);
    along.push(sign * (0.5 + step));
  }
  const lagrange = (own: number): number =>
    along.reduce((product, other) => (other === own ? product : (product * other) / (other - own)), 1);
  return { nodes: through, weights: along.map(lagrange) };
}

/** Whether the straight way from a place inside to a node crosses no side of the boundary. */
function isVisible({ nodes, boundaryCount }: Cloud, x: number, y: number, node: number): boolean {
  const [dx, dy] = [nodes[2 * node] - x, nodes[2 * node + 1] - y];
  for (let from = 0; from < boundaryCount; from++) {
    const to = (from + 1) % boundaryCount;
    const ax = nodes[2 * from] - x;
    const ay = nodes[2 * from + 1] - y;
    const bx = nodes[2 * to] - x;
    const by = nodes[2 * to + 1] - y;
    if (from === node || to === node || (dx * ay - dy * ax) * (dx * by - dy * bx) >= 0) continue;
    if ((ax * by - ay * bx) * ((ax - dx) * (by - dy) - (ay - dy) * (bx - dx)) < 0) return false;
  }
  return true;
}

/** The support starts as the neighbours of both ends, and takes in the next nearest until it fits a quadratic well. */
export function innerMiddle(cloud: Cloud, a: number, b: number, isConvex: boolean): Weighted {
  const { nodes, neighbours, spacings } = cloud;
  const [x, y] = [0, 1].map((axis) => (nodes[2 * a + axis] + nodes[2 * b + axis]) / 2);
  const seen = (list: number[]): number[] => [...new Set(list)].filter((n) => isConvex || isVisible(cloud, x, y, n));
  const spacing = (spacings[a] + spacings[b]) / 2;
  const valuesOn = (support: number[]) =>
    shapeValues(
      support.map((node) => (nodes[2 * node] - x) / spacing),
      support.map((node) => (nodes[2 * node + 1] - y) / spacing),
    );
  const away = (node: number): number => Math.hypot(nodes[2 * node] - x, nodes[2 * node + 1] - y);

  const support = seen([...neighbours[a], ...neighbours[b]]);
  let farther: number[] | undefined;
  let incomplete: Weighted | undefined;
  while (support.length <= MOST_IN_SUPPORT) {
    const { weights, isComplete } = valuesOn(support);
    if (weights.reduce((total, weight) => total + Math.abs(weight), 0) <= WILDEST) {
      if (isComplete && support.length >= FEWEST_IN_SUPPORT) return { nodes: support, weights };
      incomplete ??= { nodes: [...support], weights };
    }
    farther ??= seen(support.flatMap((node) => neighbours[node]))
      .filter((node) => !support.includes(node))
      .sort((one, other) => away(one) - away(other));
    if (farther.length === 0) break;
    // Nodes that are equally far come together, so that a symmetric grain stays so.
    const reach = away(farther[0]) * (1 + 1e-9);
    while (farther.length > 0 && away(farther[0]) <= reach) support.push(farther.shift() as number);
  }
  return incomplete ?? halfway(a, b);
}
