// A free surface as lines of markers, with the liquid on their left.
import type { Vec2 } from "../../../shape/outline/outline.js";
import { cross, difference, distance } from "../../../shape/outline/plane.js";

/** An open one runs from a wall to a wall. A closed one does not repeat its first point. */
export interface Chain {
  points: Vec2[];
  isClosed: boolean;
}

/** The length that an edge of the surface should have at a place [m]. */
export type Spacing = (at: Vec2) => number;

/** Out of the liquid, and as long as the way from a to b. */
export const outward = (a: Vec2, b: Vec2): Vec2 => [b[1] - a[1], a[0] - b[0]];

export const isEnd = ({ points, isClosed }: Chain, index: number): boolean =>
  !isClosed && (index === 0 || index === points.length - 1);

/** Counts round a closed chain, and stops at the ends of an open one. */
export function indexIn({ points: { length }, isClosed }: Chain, index: number): number {
  return isClosed ? (index + length) % length : Math.min(Math.max(index, 0), length - 1);
}

export const pointIn = (chain: Chain, index: number): Vec2 => chain.points[indexIn(chain, index)];

export function sidesOf(chain: Chain): [Vec2, Vec2][] {
  const starts = chain.isClosed ? chain.points : chain.points.slice(0, -1);
  return starts.map((from, index) => [from, pointIn(chain, index + 1)]);
}

/** The volume gained for each unit of a marker's motion: ∫ ψ n ds, with ψ its hat function. */
export function markerNormal(chain: Chain, index: number): Vec2 {
  const [x, y] = outward(pointIn(chain, index - 1), pointIn(chain, index + 1));
  return [x / 2, y / 2];
}

export const chainLength = (chain: Chain): number => sidesOf(chain).reduce((sum, [a, b]) => sum + distance(a, b), 0);

/** That the line from a point sweeps along the chain; positive anticlockwise. */
export function sweptArea(chain: Chain, origin: Vec2 = chain.points[0]): number {
  return sidesOf(chain).reduce((sum, [a, b]) => sum + cross(difference(a, origin), difference(b, origin)) / 2, 0);
}

/** For each chain: its number of points, whether it is closed, and x, y of each. */
export const packChains = (chains: readonly Chain[]): Float64Array =>
  Float64Array.from(chains.flatMap(({ points, isClosed }) => [points.length, Number(isClosed), ...points.flat()]));

export function unpackChains(numbers: Float64Array): Chain[] {
  const chains: Chain[] = [];
  for (let at = 0; at < numbers.length; at += 2 + 2 * numbers[at]) {
    const points = Array.from(
      { length: numbers[at] },
      (_, k): Vec2 => [numbers[at + 2 * k + 2], numbers[at + 2 * k + 3]],
    );
    chains.push({ points, isClosed: numbers[at + 1] === 1 });
  }
  return chains;
}
