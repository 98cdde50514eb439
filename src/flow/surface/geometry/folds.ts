// Where a surface crosses itself, the two sides are joined.
import { BOX, BoxTree } from "../../../fem/mesh/box-tree.js";
import { boxesOf } from "../../../fem/mesh/geometry/curve.js";
import type { Vec2 } from "../../../shape/outline/outline.js";
import { type Chain, chainLength, type Spacing, sweptArea } from "./chain.js";
import { crossingsOf } from "./shores.js";

const NONE = -1;
/** In local spacings: a loop that a fold cuts off is given up if it is thinner than this on the whole. */
const THINNEST_LOOP = 0.5;

/** The markers of all chains, each with the one that follows it. */
interface Links {
  points: Vec2[];
  next: number[];
}

function linksOf(chains: readonly Chain[]): Links {
  const links: Links = { points: [], next: [] };
  for (const { points, isClosed } of chains) {
    const first = links.points.length;
    for (const point of points) links.next.push(links.points.push(point));
    links.next[links.next.length - 1] = isClosed ? first : NONE;
  }
  return links;
}

/** Two markers whose sides cross. */
function firstCrossing({ points, next }: Links): [number, number] | undefined {
  const sides = points.map((from, marker) => ({ from, to: points[next[marker]] ?? from, arc: undefined, part: 0 }));
  const boxes = boxesOf(sides);
  const tree = new BoxTree(boxes);
  for (const [one, { from, to }] of sides.entries()) {
    if (next[one] === NONE) continue;
    const hits: number[] = [];
    const [left, bottom, right, top] = boxes.slice(BOX * one, BOX * (one + 1));
    tree.overlapping(left, bottom, right, top, (other) => {
      const isApart = other > one && next[other] !== NONE && next[other] !== one && next[one] !== other;
      if (isApart && crossingsOf(from, to, sides[other]).length > 0) hits.push(other);
    });
    if (hits.length > 0) return [one, Math.min(...hits)];
  }
  return undefined;
}

function chainsOf({ points, next }: Links): Chain[] {
  const isFollower = new Set(next);
  const starts = [...points.keys()].filter((marker) => !isFollower.has(marker));
  const seen = new Set<number>();
  return [...starts, ...points.keys()].flatMap((first) => {
    const chain: Chain = { points: [], isClosed: isFollower.has(first) };
    for (let marker = first; marker !== NONE && !seen.has(marker); marker = next[marker]) {
      seen.add(marker);
      chain.points.push(points[marker]);
    }
    return chain.points.length > 1 ? [chain] : [];
  });
}

export function placeOfFold(chains: readonly Chain[]): Vec2 | undefined {
  const links = linksOf(chains);
  const pair = chains.length > 0 ? firstCrossing(links) : undefined;
  return pair && links.points[pair[0]];
}

export const hasFold = (chains: readonly Chain[]): boolean => placeOfFold(chains) !== undefined;

/** Sides that cross swap their far ends. That shortens the surface each time, so it comes to an end. */
export function mergeFolds(chains: Chain[], spacing: Spacing): Chain[] {
  if (!hasFold(chains)) return chains;
  const links = linksOf(chains);
  const { next } = links;
  for (let pair = firstCrossing(links), left = next.length; pair && left > 0; pair = firstCrossing(links), left--) {
    const [one, other] = pair;
    [next[one], next[other]] = [next[other], next[one]];
  }
  const isSliver = (chain: Chain): boolean =>
    chain.isClosed && 2 * Math.abs(sweptArea(chain)) < THINNEST_LOOP * spacing(chain.points[0]) * chainLength(chain);
  return chainsOf(links).filter((chain) => !isSliver(chain));
}
