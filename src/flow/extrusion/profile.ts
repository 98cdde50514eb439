// One sheet of a free surface, as a height over x that is straight between its markers.
import type { Vec2 } from "../../shape/outline/outline.js";
import type { Chain } from "../surface/geometry/chain.js";

export interface Profile {
  /** Ascending. */
  xs: Float64Array;
  ys: Float64Array;
  /** 1 if the air is above it, and −1 if beneath. */
  side: number;
}

/** The piece that lies over x, or else the nearest. Piece k leaves marker k. */
export function pieceAt({ xs }: Profile, x: number): number {
  let [low, high] = [0, xs.length - 1];
  while (high - low > 1) {
    const middle = (low + high) >> 1;
    if (xs[middle] <= x) low = middle;
    else high = middle;
  }
  return low;
}

/** Beyond an end it has that end's height. */
export function heightOf(profile: Profile, x: number): number {
  const { xs, ys } = profile;
  const piece = pieceAt(profile, x);
  const share = Math.min(Math.max((x - xs[piece]) / (xs[piece + 1] - xs[piece]), 0), 1);
  return (1 - share) * ys[piece] + share * ys[piece + 1];
}

export const spans = ({ xs }: Profile, x: number): boolean => x >= xs[0] && x <= xs[xs.length - 1];

/** At other markers, by the cubic through the four nearest. Straight pieces would leave kinks among closer markers. */
export function resampled(profile: Profile, markers: Float64Array): Float64Array {
  const { xs, ys } = profile;
  return markers.map((x) => {
    const first = Math.max(Math.min(pieceAt(profile, x) - 1, xs.length - 4), 0);
    const end = Math.min(first + 4, xs.length);
    let height = 0;
    for (let own = first; own < end; own++) {
      let weight = 1;
      for (let other = first; other < end; other++)
        if (other !== own) weight *= (x - xs[other]) / (xs[own] - xs[other]);
      height += weight * ys[own];
    }
    return height;
  });
}

/** The most that a marker of `one` is above or below the other [m]. */
export const greatestGap = (one: Profile, other: Profile): number =>
  one.xs.reduce((most, x, marker) => Math.max(most, Math.abs(one.ys[marker] - heightOf(other, x))), 0);

/** The liquid's area, but for a constant [m²]. */
export function areaUnder(sheets: readonly Profile[]): number {
  let area = 0;
  for (const { xs, ys, side } of sheets)
    for (let at = 1; at < xs.length; at++) area += (side * (xs[at] - xs[at - 1]) * (ys[at] + ys[at - 1])) / 2;
  return area;
}

export function chainOf({ xs, ys, side }: Profile): Chain {
  const points = Array.from(xs, (x, marker): Vec2 => [x, ys[marker]]);
  return { points: side > 0 ? points.reverse() : points, isClosed: false };
}

export function profileOf({ points }: Chain): Profile {
  const side = points[0][0] > points[points.length - 1][0] ? 1 : -1;
  const ordered = side > 0 ? points.toReversed() : points;
  return { xs: Float64Array.from(ordered, ([x]) => x), ys: Float64Array.from(ordered, ([, y]) => y), side };
}
