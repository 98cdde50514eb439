// Finds the frame of a rectangular or sheared sample from its grains alone.
import type { Vec2 } from "../../shape/outline/outline.js";

export interface Disc {
  x: number;
  y: number;
  /** Of the disc of equal area. */
  radius: number;
}

/** Indices of grains, from corner to corner: the bottom and top from the left, and the other two from below. */
export interface Outline {
  bottom: number[];
  top: number[];
  left: number[];
  right: number[];
  /** Whether the right side repeats the left, grain for grain, and whether the top repeats the bottom. */
  repeats: [boolean, boolean];
}

/** Two grains are images of each other to within this share of their radius, which allows for a table's rounding. */
const LIKENESS = 1e-3;
/** So many of the outermost grains towards each corner are tried for four that are images of each other. */
const CORNER_CANDIDATES = 5;
/** A row of images is no side if a gap in it is wider than this many of the largest radii. */
const WIDEST_GAP = 4;
/** Anticlockwise from the lower left. */
const DIAGONALS: Vec2[] = [
  [-1, -1],
  [1, -1],
  [1, 1],
  [-1, 1],
];

const way = (from: Disc, to: Disc): Vec2 => [to.x - from.x, to.y - from.y];

function isImage(one: Disc, other: Disc, [x, y]: Vec2): boolean {
  const slack = LIKENESS * one.radius;
  const differences = [other.x - one.x - x, other.y - one.y - y, other.radius - one.radius];
  return differences.every((difference) => Math.abs(difference) <= slack);
}

function spanOf(values: number[]): number {
  return (
    values.reduce((most, value) => Math.max(most, value)) - values.reduce((least, value) => Math.min(least, value))
  );
}

/** Anticlockwise from the lower left. */
function findCorners(discs: Disc[]): number[] {
  const [width, height] = [spanOf(discs.map(({ x }) => x)), spanOf(discs.map(({ y }) => y))];
  const candidates = DIAGONALS.map(([alongX, alongY]) =>
    discs
      .map(({ x, y }, index) => ({ index, reach: (alongX * x) / width + (alongY * y) / height }))
      .sort((one, other) => other.reach - one.reach)
      .slice(0, CORNER_CANDIDATES),
  );
  const outermost = candidates.map(([first]) => first);
  const isNearlyOutermost = ({ index, reach }: (typeof outermost)[number], corner: number): boolean =>
    outermost[corner].reach - reach < discs[index].radius * (1 / width + 1 / height);
  const [lowLefts, lowRights, highRights, highLefts] = candidates.map((list, corner) =>
    list.filter((candidate) => isNearlyOutermost(candidate, corner)).map(({ index }) => index),
  );
  for (const a of lowLefts) {
    for (const b of lowRights) {
      for (const d of highLefts) {
        const [across, up] = [way(discs[a], discs[b]), way(discs[a], discs[d])];
        const c = highRights.find((index) => isImage(discs[d], discs[index], across));
        if (c !== undefined && isImage(discs[a], discs[b], across) && isImage(discs[a], discs[d], up))
          return [a, b, c, d];
      }
    }
  }
  return outermost.map(({ index }) => index);
}

/** Each grain's distance along the line between two corners, and to the left of it. */
function placesAlong(discs: Disc[], from: number, to: number): { along: number; leftward: number }[] {
  const [x, y] = way(discs[from], discs[to]);
  const length = Math.sqrt(x * x + y * y);
  return discs.map((disc) => {
    const [dx, dy] = way(discs[from], disc);
    return { along: (dx * x + dy * y) / length, leftward: (dy * x - dx * y) / length };
  });
}

/** The grains that reach the line between two corners or lie beyond it, where the sample lies to its left. */
function sideOnLine(discs: Disc[], from: number, to: number, taken: Set<number>): number[] {
  const places = placesAlong(discs, from, to);
  const between = [...discs.keys()]
    .filter((index) => !taken.has(index) && places[index].leftward < discs[index].radius * (1 - LIKENESS))
    .sort((one, other) => places[one].along - places[other].along);
  for (const index of between) taken.add(index);
  return [from, ...between, to];
}

export function widestGap(row: Disc[]): number {
  return row.slice(1).reduce((widest, disc, index) => {
    const [x, y] = way(row[index], disc);
    return Math.max(widest, Math.sqrt(x * x + y * y) - disc.radius - row[index].radius);
  }, -Infinity);
}

/** Two opposite sides, as the grains that have an image and those images. Undefined unless they make a closed row. */
function sidesOfImages(discs: Disc[], low: number[], high: number[]): [number[], number[]] | undefined {
  const shift = way(discs[low[0]], discs[high[0]]);
  const places = placesAlong(discs, low[0], low[1]);
  const largest = discs.reduce((most, { radius }) => Math.max(most, radius), 0);
  const isNear = (distance: number): boolean => Math.abs(distance) < 2 * WIDEST_GAP * largest;
  const beyond = [...discs.keys()].filter((index) => isNear(places[index].leftward - places[high[0]].leftward));
  const pairs = [...discs.keys()]
    .filter((index) => isNear(places[index].leftward) && !low.includes(index))
    .sort((one, other) => places[one].along - places[other].along)
    .map((index) => [index, beyond.find((other) => isImage(discs[index], discs[other], shift)) ?? -1])
    .filter(([, image]) => image >= 0);
  const side = (corners: number[], which: number): number[] => [
    corners[0],
    ...pairs.map((pair) => pair[which]),
    corners[1],
  ];
  const isClosed = widestGap(side(low, 0).map((index) => discs[index])) < WIDEST_GAP * largest;
  return isClosed && isImage(discs[low[1]], discs[high[1]], shift) ? [side(low, 0), side(high, 1)] : undefined;
}

/** Anticlockwise from the lower left corner. */
export function ringOf({ bottom, right, top, left }: Outline): number[] {
  return [bottom, right, top.toReversed(), left.toReversed()].flatMap((side) => side.slice(0, -1));
}

/** Undefined where the grains have no four corners. */
export function findOutline(discs: Disc[]): Outline | undefined {
  if (discs.length < DIAGONALS.length) return undefined;
  const [a, b, c, d] = findCorners(discs);
  if (new Set([a, b, c, d]).size < DIAGONALS.length) return undefined;
  const upright = sidesOfImages(discs, [a, d], [b, c]);
  const level = sidesOfImages(discs, [a, b], [d, c]);
  const taken = new Set([a, b, c, d, ...(upright?.flat() ?? []), ...(level?.flat() ?? [])]);
  const [bottom, top] = level ?? [sideOnLine(discs, a, b, taken), sideOnLine(discs, c, d, taken).reverse()];
  const [left, right] = upright ?? [sideOnLine(discs, d, a, taken).reverse(), sideOnLine(discs, b, c, taken)];
  const outline: Outline = { bottom, top, left, right, repeats: [upright !== undefined, level !== undefined] };
  const ring = ringOf(outline);
  return new Set(ring).size === ring.length ? outline : undefined;
}
