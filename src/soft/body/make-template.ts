import { InputError } from "../../engine/errors.js";
import { centredOutline, isConvex, type Outline } from "../../shape/outline/outline.js";
import { integrationPoints, POINT_WEIGHTS } from "./cells.js";
import { boundaryMiddle, type Cloud, distance, halfway, innerMiddle, type Weighted } from "./middles.js";
import { type Focus, type Nodes, nodesIn, nodesInDisc } from "./nodes.js";
import { forNodesOf, joined, nodeCount, startsOf, type Template } from "./template.js";

type Functions = Pick<Template, "nodes" | "middles" | "cells">;

/** A curved side may change the area of a point of its cell by this factor. */
const MOST_BULGE = 2;
/** A node keeps at least this share of the mass of the area nearest to it. */
const LEAST_MASS = 0.4;
const CIRCLE_POINTS = 8192;

function shapeFunctions({ nodes, corners, triangles }: Nodes): Functions {
  const [count, boundaryCount] = [nodes.length / 2, corners.length];
  const ends = Array.from(corners, (_, node) => [node, (node + 1) % boundaryCount]);
  const keyOf = (a: number, b: number): number => Math.min(a, b) * count + Math.max(a, b);
  const sides = new Map(ends.map(([a, b], side) => [keyOf(a, b), side]));
  const cells = new Int32Array(2 * triangles.length);
  for (const [at, node] of triangles.entries()) {
    const first = at - (at % 3);
    const next = triangles[first + ((at + 1) % 3)];
    if (!sides.has(keyOf(node, next))) sides.set(keyOf(node, next), ends.push([node, next]) - 1);
    cells[first + at] = node;
    cells[first + at + 3] = count + (sides.get(keyOf(node, next)) as number);
  }
  const neighbours = Array.from({ length: count }, (): number[] => []);
  for (const [a, b] of ends) {
    neighbours[a].push(b);
    neighbours[b].push(a);
  }
  const spacings = neighbours.map(
    (own, node) => own.reduce((sum, other) => sum + distance(nodes, node, other), 0) / own.length,
  );
  const cloud: Cloud = { nodes, boundaryCount, corners, neighbours, spacings };
  const convex = isConvex({ points: nodes.subarray(0, 2 * boundaryCount) });
  const sums = ends.map(([a, b], side) =>
    side < boundaryCount ? boundaryMiddle(cloud, side) : innerMiddle(cloud, a, b, convex),
  );
  const functionsOf = (middles: Weighted[]): Functions => ({
    nodes,
    cells,
    middles: {
      starts: startsOf(middles.map((sum) => sum.nodes)),
      nodes: new Int32Array(joined(middles.map((sum) => sum.nodes))),
      weights: new Float64Array(joined(middles.map((sum) => sum.weights))),
    },
  });

  const straight = integrationPoints(functionsOf(ends.map(([a, b]) => halfway(a, b)))).areas;
  for (const [point, area] of integrationPoints(functionsOf(sums)).areas.entries()) {
    if (area > straight[point] / MOST_BULGE) continue;
    const first = 6 * Math.floor(point / 3);
    for (const side of cells.subarray(first + 3, first + 6).map((place) => place - count)) {
      if (side < boundaryCount) sums[side] = halfway(ends[side][0], ends[side][1]);
    }
  }
  return functionsOf(sums);
}

/** ∫ N dA, which gives the true weight and inertia; blended with the nearest area where it would be too light. */
function massSharesOf(functions: Functions): Float64Array {
  const { cells } = functions;
  const [integrals, nearest] = [0, 1].map(() => new Float64Array(nodeCount(functions)));
  for (const [point, area] of integrationPoints(functions).areas.entries()) {
    const first = 6 * Math.floor(point / 3);
    nearest[cells[first + (point % 3)]] += area;
    for (const [i, share] of POINT_WEIGHTS[point % 3].entries()) {
      forNodesOf(functions, cells[first + i], (node, weight) => {
        integrals[node] += area * share * weight;
      });
    }
  }
  const lightest = integrals.reduce((least, value, node) => Math.min(least, value / nearest[node]), LEAST_MASS);
  const blend = (LEAST_MASS - lightest) / (1 - lightest);
  const total = nearest.reduce((sum, area) => sum + area);
  return integrals.map((value, node) => ((1 - blend) * value + blend * nearest[node]) / total);
}

/** The spline differs a little from a rough outline. The masses are tilted so that their centroid is still the origin. */
function balanced(shares: Float64Array, nodes: Float64Array): Float64Array {
  const mean = (value: (x: number, y: number) => number): number =>
    shares.reduce((sum, share, node) => sum + share * value(nodes[2 * node], nodes[2 * node + 1]), 0);
  const [cx, cy] = [mean((x) => x), mean((_, y) => y)];
  const [xx, xy, yy] = [mean((x) => (x - cx) ** 2), mean((x, y) => (x - cx) * (y - cy)), mean((_, y) => (y - cy) ** 2)];
  const [alongX, alongY] = [yy * cx - xy * cy, xx * cy - xy * cx].map((value) => value / (xx * yy - xy * xy));
  return shares.map(
    (share, node) => share * (1 - alongX * (nodes[2 * node] - cx) - alongY * (nodes[2 * node + 1] - cy)),
  );
}

/** Of diameter 1, starting at the point nearest to this one. */
function circleFrom([x, y]: readonly number[]): Outline {
  const angle = (at: number): number => Math.atan2(y, x) + (2 * Math.PI * (at >> 1)) / CIRCLE_POINTS;
  const length = 2 * CIRCLE_POINTS;
  return { points: Float64Array.from({ length }, (_, at) => 0.5 * (at % 2 ? Math.sin : Math.cos)(angle(at))) };
}

/** Without an outline it is a disc's. A focus is given for the grain at size 1, about its centroid and not turned. */
export function makeTemplate(outline: Outline | undefined, count: number, focus?: Focus): Template {
  const unit = outline ? centredOutline(outline, 1) : focus && circleFrom(focus.centre);
  const placed = unit ? nodesIn(unit, count, focus) : nodesInDisc(count);
  if (!placed) throw new InputError(`${count} nodes are too few to follow this outline.`, "Give it more.");
  const functions = shapeFunctions(placed);
  const { nodes, corners } = placed;
  return { ...functions, boundaryCount: corners.length, corners, massShares: balanced(massSharesOf(functions), nodes) };
}
