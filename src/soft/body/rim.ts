// Where the nodes of a boundary go.
import { cornerCount, type Outline, type Vec2 } from "../../shape/outline/outline.js";

export interface Rim {
  /** x, y of each node, anticlockwise. */
  points: number[];
  corners: number[];
}

/** The distance between nodes that is wanted at a place. */
export type Spacing = (x: number, y: number) => number;

const DEGREE = Math.PI / 180;
/** A turn of this much within half a spacing is a corner. */
const SHARP = 35 * DEGREE;
/** Between two sides that are both long enough for nodes, a turn of so much gets a node, and of so much is a corner. */
const SLIGHT = 1 * DEGREE;
const PLAIN = 20 * DEGREE;
const LONG_SIDE = 0.6;
/** Of two corners within so many spacings along the outline, the blunter is rounded off. */
const CROWDED = 0.35;
const SAMPLES_PER_SPACING = 8;

/** An outline, by the length along it. */
class Path {
  readonly lengths: number[] = [0];
  readonly perimeter: number;

  constructor(private readonly outline: Outline) {
    for (let corner = 0; corner < cornerCount(outline); corner++) {
      const [[x, y], [nextX, nextY]] = [this.corner(corner), this.corner(corner + 1)];
      this.lengths.push(this.lengths[corner] + Math.hypot(nextX - x, nextY - y));
    }
    this.perimeter = this.lengths[cornerCount(outline)];
  }

  corner(index: number): Vec2 {
    const at = 2 * (index % cornerCount(this.outline));
    return [this.outline.points[at], this.outline.points[at + 1]];
  }

  at(length: number): Vec2 {
    const { lengths, perimeter } = this;
    const within = length - perimeter * Math.floor(length / perimeter);
    let [low, high] = [0, lengths.length - 1];
    while (high - low > 1) {
      const middle = (low + high) >> 1;
      if (lengths[middle] <= within) low = middle;
      else high = middle;
    }
    const share = (within - lengths[low]) / (lengths[high] - lengths[low]);
    const [from, to] = [this.corner(low), this.corner(high)];
    return [from[0] + share * (to[0] - from[0]), from[1] + share * (to[1] - from[1])];
  }

  /** The angle between the chords that reach so far back and ahead. */
  turnAt(length: number, reach: number): number {
    const [a, b, c] = [this.at(length - reach), this.at(length), this.at(length + reach)];
    const [ux, uy, vx, vy] = [b[0] - a[0], b[1] - a[1], c[0] - b[0], c[1] - b[1]];
    return Math.abs(Math.atan2(ux * vy - uy * vx, ux * vx + uy * vy));
  }
}

interface Anchor {
  length: number;
  isCorner: boolean;
}

/** The corners of the outline that get a node. `detail` below 1 keeps those of finer features. */
function anchorsOf(path: Path, spacing: Spacing, detail: number): Anchor[] {
  const { lengths, perimeter } = path;
  const count = lengths.length - 1;
  const sideAfter = (corner: number): number => lengths[(corner % count) + 1] - lengths[corner % count];
  const candidates = lengths.slice(0, count).flatMap((length, corner) => {
    const local = detail * spacing(...path.corner(corner));
    const turn = path.turnAt(length, local / 4);
    const isBetweenLong = Math.min(sideAfter(corner), sideAfter(corner + count - 1)) >= LONG_SIDE * local;
    if (turn < (isBetweenLong ? SLIGHT : SHARP)) return [];
    return { length, local, turn: Math.round(turn * 1e6), isCorner: turn > PLAIN };
  });
  const anchors: Anchor[] = [];
  for (const candidate of candidates.sort((one, other) => other.turn - one.turn)) {
    const apart = ({ length }: Anchor): number =>
      Math.min(Math.abs(length - candidate.length), perimeter - Math.abs(length - candidate.length));
    if (anchors.every((anchor) => apart(anchor) >= CROWDED * candidate.local)) anchors.push(candidate);
  }
  return anchors.sort((one, other) => one.length - other.length);
}

/** Without corners, the nodes start from the outline's first point. */
export function placeRim(outline: Outline, spacing: Spacing, detail: number): Rim {
  const path = new Path(outline);
  const anchors = anchorsOf(path, spacing, detail);
  if (anchors.length === 0) anchors.push({ length: 0, isCorner: false });
  const rim: Rim = { points: [], corners: [] };
  for (const [index, { length: from, isCorner }] of anchors.entries()) {
    const to = anchors[index + 1]?.length ?? anchors[0].length + path.perimeter;
    const samples = [{ length: from, spacings: 0 }];
    for (let { length, spacings } = samples[0]; length < to; samples.push({ length, spacings })) {
      const step = Math.min(spacing(...path.at(length)) / SAMPLES_PER_SPACING, to - length);
      spacings += step / spacing(...path.at(length + step / 2));
      length = step === to - length ? to : length + step;
    }
    const total = samples[samples.length - 1].spacings;
    const pieces = Math.max(Math.round(total + 1e-9), anchors.length < 3 ? 3 : 1);
    for (let piece = 0, sample = 1; piece < pieces; piece++) {
      const wanted = (total * piece) / pieces;
      while (samples[sample].spacings < wanted) sample++;
      const [low, high] = [samples[sample - 1], samples[sample]];
      const share = (wanted - low.spacings) / (high.spacings - low.spacings);
      rim.points.push(...path.at(low.length + share * (high.length - low.length)));
      rim.corners.push(Number(piece === 0 && isCorner));
    }
  }
  return rim;
}
