// Finds the nodes of the bodies' rims that are near another rim, their own, or a wall.
import { boxRoundPoints } from "../../../fem/mesh/mesh.js";
import type { Wall } from "../../../rigid/setup.js";
import type { Vec2 } from "../../../shape/outline/outline.js";
import type { Fixtures } from "../solid/fixtures.js";
import { type Body, deforms, type Solids } from "../solid/solids.js";

/** A rim touches itself only where two parts face each other at least this squarely. */
const FACING = -0.3;

/** A node, and the nearest point of something else. */
export interface Touch {
  body: Body;
  node: number;
  /** The length of rim that the node stands for [m]. */
  length: number;
  /** A body's index, or −1 − that of a wall. */
  other: number;
  /** The ends of the other's side, and how far along it the point lies. A wall has none. */
  side?: { from: number; to: number; share: number };
  /** Into the node's body. */
  normal: Vec2;
  /** Below 0 where they overlap [m]. */
  gap: number;
}

/** A smoothed or faceted outline may reach a fifth of the spacing beyond the true one, and no further. */
export const isDeep = ({ gap, body }: Touch): boolean => gap < -0.2 * body.spacing;

interface Nearest {
  side: number;
  share: number;
  distance: number;
  away: Vec2;
}

/** x and y of the corners of a line. */
type Chain = { points: Float64Array; closed: boolean };

function outwardOf({ points }: Chain, side: number): Vec2 {
  const [from, to] = [side, side + 1].map((corner) => (2 * corner + points.length) % points.length);
  const [x, y] = [points[to] - points[from], points[to + 1] - points[from + 1]];
  const length = Math.sqrt(x * x + y * y);
  return [y / length, -x / length];
}

function nearestOn({ points, closed }: Chain, x: number, y: number, reach: number, allows?: (side: number) => boolean) {
  let best: Nearest | undefined;
  let least = reach * reach;
  for (let from = 0; from < points.length - (closed ? 0 : 2); from += 2) {
    const to = from + 2 < points.length ? from + 2 : 0;
    const alongX = points[to] - points[from];
    const alongY = points[to + 1] - points[from + 1];
    const along = (x - points[from]) * alongX + (y - points[from + 1]) * alongY;
    const share = Math.min(Math.max(along / (alongX * alongX + alongY * alongY), 0), 1);
    const awayX = x - points[from] - share * alongX;
    const awayY = y - points[from + 1] - share * alongY;
    const squared = awayX * awayX + awayY * awayY;
    if (!(squared < least) || (allows && !allows(from / 2))) continue;
    least = squared;
    best = { side: from / 2, share, distance: Math.sqrt(squared), away: [awayX, awayY] };
  }
  return best;
}

/** At a corner, the two sides together tell the inside from the outside. */
function gapTo(rim: Chain, { side, share, distance, away }: Nearest): Pick<Touch, "normal" | "gap"> {
  const own = outwardOf(rim, side);
  if ((share > 0 && share < 1) || distance === 0) return { normal: own, gap: away[0] * own[0] + away[1] * own[1] };
  const next = outwardOf(rim, side + 2 * share - 1);
  const sign = away[0] * (own[0] + next[0]) + away[1] * (own[1] + next[1]) < 0 ? -1 : 1;
  return { normal: [(sign * away[0]) / distance, (sign * away[1]) / distance], gap: sign * distance };
}

interface Outlined {
  body: Body;
  rim: Chain;
  centre: number[];
  halves: number[];
}

function outlined(body: Body, places: Float64Array): Outlined {
  const points = new Float64Array(2 * body.rim.length).map((_, at) => places[2 * body.rim[at >> 1] + (at & 1)]);
  const [min, max] = boxRoundPoints(points);
  const [centre, halves] = [1, -1].map((sign) => [0, 1].map((axis) => (max[axis] + sign * min[axis]) / 2));
  return { body, rim: { points, closed: true }, centre, halves };
}

export class TouchSearch {
  private readonly lengths: Float64Array;
  /** Nodes that are held against another body or a wall, or buried in it beside those, as where a flag is set into its pole. */
  private readonly joints = new Set<string>();

  /** `periods` are 0 where nothing repeats. */
  constructor(
    private readonly solids: Solids,
    private readonly walls: readonly Wall[],
    private readonly periods: number[],
    { holds, start }: Fixtures,
    skin: number,
  ) {
    const { bodies, rest, nodeCount } = solids;
    this.lengths = new Float64Array(nodeCount);
    for (const { rim } of bodies) {
      for (const [nth, from] of rim.entries()) {
        const to = rim[(nth + 1) % rim.length];
        const half = Math.hypot(rest[2 * to] - rest[2 * from], rest[2 * to + 1] - rest[2 * from + 1]) / 2;
        this.lengths[from] += half;
        this.lengths[to] += half;
      }
    }
    const held = new Set(holds.flatMap(({ numbers }) => numbers.map((number) => number >> 1)));
    const anchored = bodies.filter((body) => body.kind === "driven" || holds.some((hold) => hold.body === body));
    const largest = anchored.reduce((most, { length }) => Math.max(most, length), 0);
    const near = this.find(start, largest, anchored).filter(
      ({ gap, body, other }) => gap < skin && other !== body.index,
    );
    const isHeld = ({ node, side }: Touch): boolean =>
      held.has(node) || (side !== undefined && (held.has(side.from) || held.has(side.to)));
    const pairOf = ({ body, other }: Touch): string => [body.index, other].sort().join();
    const joined = new Set(near.filter(isHeld).map(pairOf));
    for (const touch of near)
      if (isHeld(touch) || (isDeep(touch) && joined.has(pairOf(touch))))
        this.joints.add(`${touch.node} ${touch.other}`);
  }

  /** In an order that depends on the places alone. */
  find(places: Float64Array, reach: number, bodies = this.solids.bodies): Touch[] {
    const touches: Touch[] = [];
    const all = bodies.map((body) => outlined(body, places));
    for (const own of all) {
      if (own.body.kind !== "driven") this.addWalls(own, reach, touches);
      for (const other of all) this.addBetween(own, other, reach, touches);
    }
    return this.joints.size > 0 ? touches.filter(({ node, other }) => !this.joints.has(`${node} ${other}`)) : touches;
  }

  private addWalls({ body, rim: { points } }: Outlined, reach: number, touches: Touch[]): void {
    for (const [index, { planes, line }] of this.walls.entries()) {
      for (const [nth, node] of body.rim.entries()) {
        const [x, y] = [points[2 * nth], points[2 * nth + 1]];
        const add = (normal: Vec2, gap: number): number =>
          touches.push({ body, node, length: this.lengths[node], other: -1 - index, normal, gap });
        for (const { point, normal } of planes) {
          const gap = (x - point[0]) * normal[0] + (y - point[1]) * normal[1];
          if (gap < reach) add([normal[0], normal[1]], gap);
        }
        const found = line && nearestOn(line, x, y, reach);
        if (!line || !found) continue;
        // A line has two sides. A node that lies on it belongs to that of its body's next nodes inwards.
        const inward = outwardOf({ points, closed: true }, nth).map((part) => -part);
        const across = outwardOf(line, found.side);
        const way =
          found.distance > 1e-9 * reach
            ? found.away
            : across.map((part) => part * (Math.sign(across[0] * inward[0] + across[1] * inward[1]) || 1));
        const size = Math.hypot(way[0], way[1]);
        add([way[0] / size, way[1] / size], found.distance);
      }
    }
  }

  private addBetween(own: Outlined, other: Outlined, reach: number, touches: Touch[]): void {
    const { body, rim } = own;
    const isSelf = own === other;
    if (isSelf ? !deforms(body) : body.kind === "driven" && other.body.kind === "driven") return;
    const [shiftX, shiftY] = this.periods.map((period, axis) =>
      period ? period * Math.round((other.centre[axis] - own.centre[axis]) / period) : 0,
    );
    const isNear = (x: number, y: number, halfX: number, halfY: number): boolean =>
      Math.abs(x + shiftX - other.centre[0]) < halfX + other.halves[0] + reach &&
      Math.abs(y + shiftY - other.centre[1]) < halfY + other.halves[1] + reach;
    if (!isNear(own.centre[0], own.centre[1], own.halves[0], own.halves[1])) return;
    for (const [nth, node] of body.rim.entries()) {
      const [x, y] = [rim.points[2 * nth], rim.points[2 * nth + 1]];
      if (!isNear(x, y, 0, 0)) continue;
      const found = nearestOn(
        other.rim,
        x + shiftX,
        y + shiftY,
        reach,
        isSelf ? (side) => faces(rim, nth, side) : undefined,
      );
      if (!found) continue;
      const ends = other.body.rim;
      const side = { from: ends[found.side], to: ends[(found.side + 1) % ends.length], share: found.share };
      touches.push({
        body,
        node,
        length: this.lengths[node],
        other: other.body.index,
        side,
        ...gapTo(other.rim, found),
      });
    }
  }
}

/** Whether a side of a rim lies in front of one of its corners, and looks at it. */
function faces(rim: Chain, corner: number, side: number): boolean {
  const { points } = rim;
  const count = points.length / 2;
  if ((side - corner + count + 2) % count < 4) return false;
  const [theirs, own] = [outwardOf(rim, side), outwardOf(rim, corner)];
  const ahead =
    (points[2 * corner] - points[2 * side]) * theirs[0] + (points[2 * corner + 1] - points[2 * side + 1]) * theirs[1];
  return ahead > 0 && own[0] * theirs[0] + own[1] * theirs[1] < FACING;
}
