// Parts of a grain's boundary and points of its material, as it lies at the start. `places` are those of its nodes.
import { depthIn, type Region } from "../../shape/region.js";
import { cellSlopes, cellWeights, overCell } from "./cells.js";
import { cellCount, forNodesOf, nodeCount, type Template, withMiddles } from "./template.js";

/** A side is cut into so many pieces, each with two Gauss points, so that a load can end within it. */
const PIECES = 128;
const GAUSS = [0.5 - Math.sqrt(3) / 6, 0.5 + Math.sqrt(3) / 6];
/** A point counts as on the grain up to this share of a cell beyond it, since a rough outline is smoothed. */
const BEYOND = 0.2;

/** A node counts as in a region up to this share of a side beyond it. */
const NEARLY_IN = 0.05;

const isIn = (region: Region | undefined, x: number, y: number, margin: number): boolean =>
  !region || depthIn(region, [x, y, 0]) >= -margin;

function sideLength({ boundaryCount }: Template, places: Float64Array, side: number): number {
  const [from, to] = [side, side + 1].map((node) => 2 * ((node + boundaryCount) % boundaryCount));
  return Math.hypot(places[to] - places[from], places[to + 1] - places[from + 1]);
}

/** All of them, without a region. */
export function boundaryNodesIn(template: Template, places: Float64Array, region: Region | undefined): number[] {
  return [...template.corners.keys()].filter((node) => {
    const side = Math.min(sideLength(template, places, node - 1), sideLength(template, places, node));
    return isIn(region, places[2 * node], places[2 * node + 1], NEARLY_IN * side);
  });
}

export const SIDE_NUMBERS = 9;

/** Integrals over the part of the boundary in a region. */
export interface BoundaryPart {
  length: number;
  /** For each node of the boundary, ∫ N ds [m]. */
  shares: Float64Array;
  /** For each side, ∫ Nᵢ dNⱼ over its start, middle and end. */
  sweeps: Float64Array;
}

const sideShapes = (s: number): number[] => [(1 - s) * (1 - 2 * s), 4 * s * (1 - s), s * (2 * s - 1)];
const sideSlopes = (s: number): number[] => [4 * s - 3, 4 - 8 * s, 4 * s - 1];

export function boundaryPart(template: Template, places: Float64Array, region: Region | undefined): BoundaryPart {
  const { boundaryCount } = template;
  const all = withMiddles(template, places);
  const [shares, sweeps] = [1, SIDE_NUMBERS].map((numbers) => new Float64Array(numbers * boundaryCount));
  for (let side = 0; side < boundaryCount; side++) {
    const three = [side, nodeCount(template) + side, (side + 1) % boundaryCount];
    const blend = (weights: number[]): number[] =>
      [0, 1].map((axis) => weights.reduce((sum, weight, k) => sum + weight * all[2 * three[k] + axis], 0));
    for (let piece = 0; piece < PIECES; piece++) {
      const [x, y] = blend(sideShapes((piece + 0.5) / PIECES));
      if (!isIn(region, x, y, sideLength(template, places, side) / (4 * PIECES))) continue;
      for (const s of GAUSS.map((within) => (piece + within) / PIECES)) {
        const slopes = sideSlopes(s).map((slope) => slope / (GAUSS.length * PIECES));
        const step = Math.hypot(...blend(slopes));
        for (const [i, shape] of sideShapes(s).entries()) {
          for (const [j, slope] of slopes.entries()) sweeps[SIDE_NUMBERS * side + 3 * i + j] += shape * slope;
          forNodesOf(template, three[i], (node, weight) => {
            shares[node] += step * shape * weight;
          });
        }
      }
    }
  }
  return { length: shares.reduce((sum, share) => sum + share), shares, sweeps };
}

/** The shares of a cell's three nodes at a point, after so many of Newton's steps. The first ignores curved sides. */
function sharesAt(
  { cells }: Template,
  cell: number,
  all: Float64Array,
  [x, y]: readonly number[],
  steps: number,
): number[] {
  let shares = [1 / 3, 1 / 3, 1 / 3];
  for (let step = 0; step < steps; step++) {
    const [ownX, ownY] = overCell(cells, cell, all, cellWeights(shares));
    const [[bx, by], [cx, cy]] = cellSlopes(shares).map((slopes) => overCell(cells, cell, all, slopes));
    const b = shares[1] + ((x - ownX) * cy - (y - ownY) * cx) / (bx * cy - by * cx);
    const c = shares[2] + ((y - ownY) * bx - (x - ownX) * by) / (bx * cy - by * cx);
    shares = [1 - b - c, b, c];
  }
  return shares;
}

/** The shape functions at a point, or undefined if it is not on the grain. */
export function shapesAtPoint(
  template: Template,
  places: Float64Array,
  point: readonly number[],
): { nodes: number[]; weights: number[] } | undefined {
  const all = withMiddles(template, places);
  const depths = Array.from({ length: cellCount(template) }, (_, cell) =>
    Math.min(...sharesAt(template, cell, all, point, 1)),
  );
  const cell = depths.indexOf(Math.max(...depths));
  const shares = sharesAt(template, cell, all, point, 8);
  if (!(Math.min(...shares) >= -BEYOND)) return undefined;
  const sums = new Map<number, number>();
  for (const [i, share] of cellWeights(shares).entries()) {
    forNodesOf(template, template.cells[6 * cell + i], (node, weight) =>
      sums.set(node, (sums.get(node) ?? 0) + share * weight),
    );
  }
  return { nodes: [...sums.keys()], weights: [...sums.values()] };
}
