// Where a surface has met a wall or a grain, it is cut, and ends there.
import type { Vec2 } from "../../../shape/outline/outline.js";
import { between, difference, distance, moved } from "../../../shape/outline/plane.js";
import { type Chain, chainLength, isEnd, outward, type Spacing, sidesOf, sweptArea } from "./chain.js";
import { areaAlong, type Landing, type Shores } from "./shores.js";

/** In local spacings: a film of liquid or air breaks below this thickness. */
const THINNEST_FILM = 0.05;
/** In squares of the local spacing: a drop or a pocket of air below this area is given up. */
const SMALLEST_AREA = 0.3;
/** A crossing within this share of a side from a marker is at the marker. */
const AT_MARKER = 1e-5;

/** The side from a to b, cut wherever it crosses a wall. */
function cutSide(a: Vec2, b: Vec2, shores: Shores): [Vec2, Vec2][] {
  const stops = [a];
  let last = 0;
  for (const share of shores.crossings(a, b)) {
    if (share < last + AT_MARKER || share > 1 - AT_MARKER) continue;
    stops.push(between(a, b, share));
    last = share;
  }
  return stops.map((from, index) => [from, stops[index + 1] ?? b]);
}

/** The parts of a chain that lie clear of the shores. */
export function clipChain(chain: Chain, shores: Shores): Chain[] {
  const pieces = sidesOf(chain).flatMap(([a, b]) => cutSide(a, b, shores));
  const isKept = pieces.map(([a, b]) => !shores.isSolid(between(a, b, 0.5)));
  const firstLost = isKept.indexOf(false);
  if (firstLost < 0) return [chain];
  const chains: Chain[] = [];
  let isGoingOn = false;
  for (let count = 0; count < pieces.length; count++) {
    const index = (count + (chain.isClosed ? firstLost : 0)) % pieces.length;
    if (isKept[index] && !isGoingOn) chains.push({ points: [pieces[index][0]], isClosed: false });
    if (isKept[index]) chains[chains.length - 1].points.push(pieces[index][1]);
    isGoingOn = isKept[index];
  }
  return chains;
}

/** Puts the ends on the shores, which may have changed a little, and the markers that are nearly there into them. */
export function land(chain: Chain, shores: Shores, spacing: Spacing): Chain {
  const points = chain.points.map((point, index) => {
    if (isEnd(chain, index)) return shores.landingOf(point).at;
    const film = THINNEST_FILM * spacing(point);
    const near = shores.nearest(point, film);
    if (!near) return point;
    const gap = distance(near.at, point);
    if (gap > shores.tolerance)
      return shores.isSolid(point) ? point : moved(near.at, film / gap, difference(near.at, point));
    const { from, to, arc } = shores.curveAt(near);
    const inward = arc ? moved([0, 0], Math.sign(arc.sweep), difference(point, arc.centre)) : outward(from, to);
    return moved(point, film / Math.hypot(...inward), inward);
  });
  return { ...chain, points };
}

/** What a chain cuts off: positive for liquid, negative for air, and infinite if it runs from one shore to another. */
export function areaCutOff(chain: Chain, shores: Shores): number {
  const { points, isClosed } = chain;
  const own = sweptArea(chain);
  if (isClosed) return own;
  const [start, end] = [points[0], points[points.length - 1]].map((point) => shores.landingOf(point));
  if (start.loop !== end.loop) return Number.POSITIVE_INFINITY;
  const along = (from: Landing, to: Landing): number =>
    areaAlong(
      shores.stretches(from, to).map((stretch) => shores.curveOf(stretch)),
      points[0],
    );
  const [asDrop, asPocket] = [own + along(end, start), own - along(start, end)];
  return Math.abs(asDrop) < Math.abs(asPocket) ? asDrop : asPocket;
}

/** Whether the chain bounds a drop or a pocket that the mesh cannot resolve. */
export function isSpeck(chain: Chain, shores: Shores, spacing: Spacing): boolean {
  const [area, local] = [Math.abs(areaCutOff(chain, shores)), spacing(chain.points[0])];
  return area < SMALLEST_AREA * local ** 2 || (Number.isFinite(area) && chainLength(chain) < THINNEST_FILM * local);
}

/** Whether a chain that has moved is still clear of the shores. */
export function isClear(chain: Chain, shores: Shores, spacing: Spacing): boolean {
  const isNear = (point: Vec2, index: number): boolean =>
    !isEnd(chain, index) && shores.nearest(point, (THINNEST_FILM / 2) * spacing(point)) !== undefined;
  return !chain.points.some(isNear) && clipChain(chain, shores)[0] === chain;
}
