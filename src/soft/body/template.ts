/** Each a weighted sum of nodes. The terms of sum i are those from `starts[i]` up to `starts[i + 1]`. */
export interface NodeSums {
  starts: Int32Array;
  nodes: Int32Array;
  weights: Float64Array;
}

/** The nodes and shape functions of a grain of size 1, about its centroid and not turned. */
export interface Template {
  /** x, y of each. Those of the boundary come first, in one anticlockwise loop. */
  nodes: Float64Array;
  boundaryCount: number;
  /** For each node of the boundary, 1 if the outline has a corner there, at which its spline breaks. */
  corners: Uint8Array;
  /** Each node's share of the mass. All are positive, and they add up to 1. */
  massShares: Float64Array;
  /**
   * The shape functions at the middle of each side of the cells, which is the place numbered the count of nodes plus
   * the side's index. The first sides are the boundary's: side i runs from node i to the next.
   */
  middles: NodeSums;
  /** Six places for each triangle of integration: its nodes anticlockwise, then the middles of the sides that leave them. */
  cells: Int32Array;
}

export const nodeCount = ({ nodes }: Pick<Template, "nodes">): number => nodes.length / 2;
export const cellCount = ({ cells }: Pick<Template, "cells">): number => cells.length / 6;
export const sideCount = ({ middles }: Template): number => middles.starts.length - 1;

/** x, y of the nodes and then of the middles, given those of the nodes. */
export function withMiddles({ middles }: Pick<Template, "middles">, places: Float64Array): Float64Array {
  const { starts, nodes, weights } = middles;
  const all = new Float64Array(places.length + 2 * (starts.length - 1));
  all.set(places);
  for (let side = 0, at = places.length; at < all.length; side++, at += 2) {
    for (let term = starts[side]; term < starts[side + 1]; term++) {
      all[at] += weights[term] * places[2 * nodes[term]];
      all[at + 1] += weights[term] * places[2 * nodes[term] + 1];
    }
  }
  return all;
}

/** x, y of the nodes of a grain of this size, turned by this angle, with its centroid here. */
export function placedNodes({ nodes }: Template, size: number, angle: number, [x, y]: readonly number[]): Float64Array {
  const [cos, sin] = [size * Math.cos(angle), size * Math.sin(angle)];
  const places = new Float64Array(nodes.length);
  for (let at = 0; at < nodes.length; at += 2) {
    places[at] = x + (cos * nodes[at] - sin * nodes[at + 1]);
    places[at + 1] = y + (sin * nodes[at] + cos * nodes[at + 1]);
  }
  return places;
}

/** Visits the nodes whose places make up this place, which is a node or a middle. */
export function forNodesOf(
  template: Pick<Template, "nodes" | "middles">,
  place: number,
  visit: (node: number, weight: number) => void,
): void {
  const { starts, nodes, weights } = template.middles;
  const side = place - nodeCount(template);
  if (side < 0) visit(place, 1);
  else for (let term = starts[side]; term < starts[side + 1]; term++) visit(nodes[term], weights[term]);
}

/** Where each of several lists starts when they are joined, and where the last ends. */
export function startsOf(lists: readonly ArrayLike<unknown>[]): Int32Array {
  const starts = new Int32Array(lists.length + 1);
  for (const [index, list] of lists.entries()) starts[index + 1] = starts[index] + list.length;
  return starts;
}

/** Many times faster than `flat`. */
export const joined = (lists: number[][]): number[] => ([] as number[]).concat(...lists);
