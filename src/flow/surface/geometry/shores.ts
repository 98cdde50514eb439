// All that a liquid can lie against: its vessel and the grains.
import { BoxTree } from "../../../fem/mesh/box-tree.js";
import {
  boundsOf,
  boxesOf,
  type Curve,
  distanceTo,
  encloses,
  lengthOf,
  modulo,
  nearestShare,
  pointAlong,
} from "../../../fem/mesh/geometry/curve.js";
import { type DrawnDomain, type Layout, layOut } from "../../../fem/mesh/geometry/layout.js";
import type { Hole } from "../../../fem/mesh/mesh.js";
import type { Vec2 } from "../../../shape/outline/outline.js";
import { cross, difference, dot2 } from "../../../shape/outline/plane.js";

/** Within this share of the vessel's width, a point is on a wall. */
const ON_WALL = 1e-9;

/** A point of a loop. */
export interface Landing {
  loop: number;
  /** The index of its curve in the loop, and the share of the way along that. */
  curve: number;
  share: number;
  at: Vec2;
}

/** A part of one curve of a loop. On a circle, the shares may go beyond 1. */
export interface Stretch {
  loop: number;
  curve: number;
  shares: [from: number, to: number];
}

/** The shares of the way from a to b at which that line crosses a straight side or a whole circle. */
export function crossingsOf(a: Vec2, b: Vec2, { from, to, arc }: Pick<Curve, "from" | "to" | "arc">): number[] {
  const way = difference(b, a);
  if (arc) {
    const arm = difference(a, arc.centre);
    const nearest = -dot2(arm, way) / dot2(way, way);
    const half = Math.sqrt(nearest ** 2 - (dot2(arm, arm) - arc.radius ** 2) / dot2(way, way));
    return [nearest - half, nearest + half].filter((share) => share >= 0 && share <= 1);
  }
  const [side, offset] = [difference(to, from), difference(from, a)];
  const turn = cross(way, side);
  if (turn ** 2 < 1e-20 * dot2(way, way) * dot2(side, side)) return [];
  const [share, onSide] = [cross(offset, side) / turn, cross(offset, way) / turn];
  return share >= 0 && share <= 1 && Math.abs(onSide - 0.5) <= 0.5 + ON_WALL ? [share] : [];
}

/** The point of a loop at a distance from the start of one of its curves, round any corners, forwards or back. */
export function pointRound(loop: readonly Curve[], curve: number, along: number): Vec2 {
  const length = lengthOf(loop[curve]);
  if (loop[curve].arc || (along >= 0 && along <= length)) return pointAlong(loop[curve], along / length);
  const next = modulo(curve + Math.sign(along), loop.length);
  return pointRound(loop, next, along > 0 ? along - length : along + lengthOf(loop[next]));
}

export class Shores {
  /** The vessel's loops, then one for each hole. */
  readonly layout: Layout;
  readonly firstHole: number;
  /** [m] */
  readonly tolerance: number;
  private readonly places: { loop: number; curve: number }[];
  private readonly curves: Curve[];
  private readonly curveTree: BoxTree;
  private readonly loopTree: BoxTree;

  constructor(vessel: DrawnDomain, holes: readonly Hole[]) {
    this.layout = layOut(vessel, holes);
    const { loops } = this.layout;
    this.firstHole = loops.length - holes.length;
    this.curves = loops.flat();
    this.places = loops.flatMap((curves, loop) => curves.map((_, curve) => ({ loop, curve })));
    this.curveTree = new BoxTree(boxesOf(this.curves));
    this.loopTree = new BoxTree(loops.flatMap((loop) => boundsOf(loop).flat()));
    const [min, max] = boundsOf(loops[0]);
    this.tolerance = ON_WALL * Math.max(...difference(max, min));
  }

  /** Undefined if nothing is within reach. */
  nearest([x, y]: Vec2, reach = Number.POSITIVE_INFINITY): Landing | undefined {
    let [best, least] = [-1, reach];
    const costOf = (index: number): number => {
      const gap = distanceTo(this.curves[index], x, y);
      if (gap < least) [best, least] = [index, gap];
      return gap;
    };
    this.curveTree.least(x, y, 1, reach, { costOf });
    if (best < 0) return undefined;
    const share = nearestShare(this.curves[best], x, y);
    return { ...this.places[best], share, at: pointAlong(this.curves[best], share) };
  }

  landingOf(point: Vec2): Landing {
    return this.nearest(point) as Landing;
  }

  curveAt({ loop, curve }: Landing | Stretch): Curve {
    return this.layout.loops[loop][curve];
  }

  /** Whether a point is outside the vessel, in a grain, or on a wall. */
  isSolid(point: Vec2): boolean {
    const [x, y] = point;
    const { loops } = this.layout;
    let isSolid = !encloses(loops[0], x, y);
    this.loopTree.overlapping(x, y, x, y, (loop) => {
      isSolid ||= loop > 0 && encloses(loops[loop], x, y);
    });
    return isSolid || this.nearest(point, this.tolerance) !== undefined;
  }

  /** The shares of the way from a to b at which it crosses a wall, ascending. */
  crossings(a: Vec2, b: Vec2): number[] {
    const shares: number[] = [];
    const [left, bottom, right, top] = boxesOf([{ from: a, to: b, arc: undefined, part: 0 }]);
    const margin = this.tolerance;
    this.curveTree.overlapping(left - margin, bottom - margin, right + margin, top + margin, (index) => {
      shares.push(...crossingsOf(a, b, this.curves[index]));
    });
    return shares.sort((one, other) => one - other);
  }

  /** How far on a landing is from another of the same loop, in curves. */
  lead(from: Landing, to: Landing): number {
    return modulo(to.curve + to.share - from.curve - from.share, this.layout.loops[from.loop].length);
  }

  /** The way along a loop from one landing to another. */
  stretches(from: Landing, to: Landing): Stretch[] {
    const { loop } = from;
    const curves = this.layout.loops[loop];
    if (curves[0].arc) return [{ loop, curve: 0, shares: [from.share, from.share + this.lead(from, to)] }];
    const corners = modulo(to.curve - from.curve, curves.length) || (to.share < from.share ? curves.length : 0);
    return Array.from({ length: corners + 1 }, (_, k) => ({
      loop,
      curve: (from.curve + k) % curves.length,
      shares: [k === 0 ? from.share : 0, k === corners ? to.share : 1],
    }));
  }

  /** `from` and `to` are its ends as the neighbouring curves have them. */
  curveOf(stretch: Stretch, from?: Vec2, to?: Vec2): Curve {
    const whole = this.curveAt(stretch);
    const [first, last] = stretch.shares;
    const { arc, part } = whole;
    return {
      from: from ?? pointAlong(whole, first),
      to: to ?? pointAlong(whole, last),
      arc: arc && { ...arc, start: arc.start + first * arc.sweep, sweep: (last - first) * arc.sweep },
      part,
    };
  }
}

/** That the line from a point sweeps along the curves; positive anticlockwise. */
export function areaAlong(curves: readonly Curve[], origin: Vec2): number {
  return curves.reduce((sum, { from, to, arc }) => {
    const bulge = arc ? arc.radius ** 2 * (arc.sweep - Math.sin(arc.sweep)) : 0;
    return sum + (cross(difference(from, origin), difference(to, origin)) + bulge) / 2;
  }, 0);
}
