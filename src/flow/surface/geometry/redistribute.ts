// Keeps the markers evenly spaced, and the volume as it was.
import type { Vec2 } from "../../../shape/outline/outline.js";
import { between, cross, difference, distance, dot2, moved } from "../../../shape/outline/plane.js";
import {
  type Chain,
  indexIn,
  isEnd,
  markerNormal,
  outward,
  pointIn,
  type Spacing,
  sidesOf,
  sweptArea,
} from "./chain.js";

/** The sides that are left alone, in local spacings. */
const SIDE = { least: 0.55, most: 1.45 };
/** A turn beyond the first is a corner, which no curve is drawn through. One beyond the second is cut off [rad]. */
const TURN = { corner: 0.7, spike: 2.4 };
const FEWEST_POINTS = { open: 3, closed: 6 };

function turnAt(chain: Chain, index: number): number {
  if (isEnd(chain, indexIn(chain, index))) return 0;
  const [a, b, c] = [-1, 0, 1].map((offset) => pointIn(chain, index + offset));
  const [before, after] = [difference(b, a), difference(c, b)];
  return Math.atan2(cross(before, after), dot2(before, after));
}

/** Of the side that leaves a marker: the mean of those at its two ends, leaving out corners. */
function curvatureOf(chain: Chain, index: number): number {
  const curvatures = [index, index + 1].flatMap((at) => {
    const turn = turnAt(chain, at);
    if (isEnd(chain, indexIn(chain, at)) || Math.abs(turn) > TURN.corner) return [];
    const [a, b, c] = [-1, 0, 1].map((offset) => pointIn(chain, at + offset));
    return [(2 * turn) / (distance(a, b) + distance(b, c))];
  });
  return curvatures.reduce((sum, curvature) => sum + curvature / curvatures.length, 0);
}

/** Halves each side that is too long, on the curve through its neighbours. */
function splitOnce(chain: Chain, spacing: Spacing): Chain {
  const points = sidesOf(chain).flatMap(([a, b], index) => {
    const [middle, length] = [between(a, b, 0.5), distance(a, b)];
    if (length <= SIDE.most * spacing(middle) && chain.points.length >= FEWEST_POINTS.open) return [a];
    return [a, moved(middle, (curvatureOf(chain, index) * length) / 8, outward(a, b))];
  });
  return { ...chain, points: chain.isClosed ? points : [...points, chain.points[chain.points.length - 1]] };
}

/** The marker that begins the side most in need of removal, if one is. */
function shortestSide(chain: Chain, spacing: Spacing): number | undefined {
  let [shortest, least]: [number | undefined, number] = [undefined, SIDE.least];
  for (const [index, [a, b]] of sidesOf(chain).entries()) {
    const share = Math.abs(turnAt(chain, index)) > TURN.spike ? 0 : distance(a, b) / spacing(between(a, b, 0.5));
    if (share < least) [shortest, least] = [index, share];
  }
  return shortest;
}

/** Makes one marker of a side's two, placed so that the area stays. An end stays where it is. */
function collapse(chain: Chain, index: number): Chain {
  const following = indexIn(chain, index + 1);
  const without = (gone: number): Vec2[] => chain.points.filter((_, at) => at !== gone);
  if (isEnd(chain, index)) return { ...chain, points: without(following) };
  if (isEnd(chain, following)) return { ...chain, points: without(index) };
  const [a, b, c, d] = [-1, 0, 1, 2].map((offset) => pointIn(chain, index + offset));
  const middle = between(b, c, 0.5);
  const lost = sweptArea({ points: [b, c, d, middle, a], isClosed: true });
  const across = outward(a, d);
  const shift = (2 * lost) / dot2(across, across);
  // Where the neighbours nearly meet, no small shift would do.
  const merged = Math.abs(shift) * distance(a, d) < distance(b, c) ? moved(middle, shift, across) : middle;
  return { ...chain, points: chain.points.with(index, merged).filter((_, at) => at !== following) };
}

/** Markers stay where they are unless a side is too long or too short, so that a remeshing does not blur the surface. */
export function redistribute(given: Chain, spacing: Spacing): Chain {
  let chain = given;
  while (chain.points.length > FEWEST_POINTS[chain.isClosed ? "closed" : "open"]) {
    const side = shortestSide(chain, spacing);
    if (side === undefined) break;
    chain = collapse(chain, side);
  }
  for (let count = 0; count < chain.points.length; ) {
    count = chain.points.length;
    chain = splitOnce(chain, spacing);
  }
  return chain;
}

/** Adds an area by moving the inner markers outwards, each by the same share of its `room`. */
export function swell(chains: Chain[], area: number, room: Spacing): Chain[] {
  const ways = chains.map((chain) =>
    chain.points.map((point, index): Vec2 => {
      const normal = markerNormal(chain, index);
      return moved([0, 0], isEnd(chain, index) ? 0 : room(point) / Math.hypot(...normal), normal);
    }),
  );
  const swollen = (share: number): Chain[] =>
    chains.map((chain, at) => ({ ...chain, points: chain.points.map((point, k) => moved(point, share, ways[at][k])) }));
  const areaAt = (share: number): number =>
    swollen(share).reduce((sum, chain, at) => sum + sweptArea(chain, chains[at].points[0]), 0);
  // The area is a quadratic in the share.
  const [less, same, more] = [-1, 0, 1].map(areaAt);
  const [slope, bend] = [(more - less) / 2, (more + less) / 2 - same];
  if (!(slope > 0)) return chains;
  return swollen((2 * area) / (slope + Math.sqrt(Math.max(slope ** 2 + 4 * bend * area, 0))));
}
