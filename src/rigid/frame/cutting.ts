// Cuts a framed sample out of a periodic packing, as in section 4.2 of Liu, Bosco and Suiker (2017): one grain becomes
// the four corners, and each grain that an edge passes through gets a copy on the opposite edge.
import type { Vec2 } from "../../shape/outline/outline.js";
import { type Disc, widestGap } from "./outline.js";

/** Corners are chosen among so many of the largest grains. */
const CANDIDATES = 32;

export interface Cut extends Disc {
  /** The index of the grain that it is, or is a copy of. */
  source: number;
}

/** Each grain at its image within the cell whose corner is at this grain, or just beyond the low edges. */
function about(discs: Disc[], corner: number, [width, height]: Vec2): Cut[] {
  const place = (offset: number, period: number, radius: number): number =>
    offset - period * Math.floor((offset + radius) / period);
  return discs.map(({ x, y, radius }, source) => ({
    source,
    radius,
    x: place(x - discs[corner].x, width, radius),
    y: place(y - discs[corner].y, height, radius),
  }));
}

const isOnLeft = ({ x, radius }: Disc): boolean => x < radius;
const isOnBottom = ({ y, radius }: Disc): boolean => y < radius;

/** Inner grains could leave through it. */
function widestOpening(cuts: Cut[], corner: number, [width, height]: Vec2): number {
  const left = cuts.filter(isOnLeft).sort((one, other) => one.y - other.y);
  const bottom = cuts.filter(isOnBottom).sort((one, other) => one.x - other.x);
  // Only the corner may lie on two edges.
  if (left.filter(isOnBottom).length > 1) return Infinity;
  const { radius } = cuts[corner];
  return Math.max(
    widestGap([...left, { x: 0, y: height, radius }]),
    widestGap([...bottom, { x: width, y: 0, radius }]),
  );
}

/** The grains in their order, and then the copies. The lower left corner is at the origin. */
export function cutFrame(discs: Disc[], periods: Vec2): Cut[] {
  const [width, height] = periods;
  const candidates = [...discs.keys()].sort((one, other) => discs[other].radius - discs[one].radius);
  const [{ corner }] = candidates
    .slice(0, Math.min(CANDIDATES, Math.ceil(discs.length / 2)))
    .map((index) => ({ corner: index, opening: widestOpening(about(discs, index, periods), index, periods) }))
    .sort((one, other) => one.opening - other.opening);
  const cuts = about(discs, corner, periods);
  return [
    ...cuts,
    ...cuts.filter(isOnLeft).map((cut) => ({ ...cut, x: cut.x + width })),
    ...cuts.filter(isOnBottom).map((cut) => ({ ...cut, y: cut.y + height })),
    { ...cuts[corner], x: width, y: height },
  ];
}
