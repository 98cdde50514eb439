import type { Vec2 } from "../../../shape/outline/outline.js";
import { BoxTree, type Costs } from "../box-tree.js";
import type { Patch, Sizes } from "../mesh.js";
import { boxesOf, type Curve, distanceTo, lengthOf, nearestShare, pointAlong, tangentAlong } from "./curve.js";
import type { Part } from "./layout.js";

export type FullSizes = Required<Sizes>;

/** Beside a circle of radius R, a gap g gets a spacing of at most this times √(R g): curved elements stay valid. */
const LUBRICATION = 0.6;
/** A curve faces another of its own loop if that lies within 60° of its normal. */
const FACING = 0.5;
/** A corner that turns by less is taken to be smooth [rad]. */
const LEAST_TURN = 0.2;
/** A short side asks for this many times its length. */
const SHORT_SIDE = 1.3;
const FEWEST_AROUND = 8;
const STEEPEST_GROWTH = 0.6;

/** With the defaults, and every spacing divided by `refine`. */
export function fullSizes(sizes: Sizes, refine: number): FullSizes {
  const { growth = 0.3, aroundHoles = 24, acrossGaps = 2, leastInGaps = 1 / 16, atCorners = 1 / 4 } = sizes;
  const { largest, atBoundaries = {}, patches = [] } = sizes;
  return {
    largest: largest / refine,
    growth: Math.min(growth / refine, STEEPEST_GROWTH),
    aroundHoles: Math.max(aroundHoles * refine, FEWEST_AROUND),
    acrossGaps: acrossGaps * refine,
    leastInGaps,
    atCorners,
    atBoundaries: Object.fromEntries(Object.entries(atBoundaries).map(([name, spacing]) => [name, spacing / refine])),
    patches: patches.map((patch) => ({ ...patch, spacing: patch.spacing / refine })),
  };
}

/** The spacing of a part of the rim, were nothing near it. */
export function ownSpacing({ kind, name, perimeter }: Part, { largest, aroundHoles, atBoundaries }: FullSizes): number {
  const asked = kind === "boundary" && Object.hasOwn(atBoundaries, name) ? atBoundaries[name] : Infinity;
  return Math.min(largest, asked, perimeter / aroundHoles);
}

const spot = (at: Vec2, spacing: number): Patch => ({ from: at, to: at, radius: 0, spacing });

/** The spacing that the gaps round a point of one curve ask for. */
class Gaps implements Costs {
  private readonly tree: BoxTree;
  private curve = 0;
  private share = 0;

  constructor(
    private readonly rim: RimGraph,
    private readonly sizes: FullSizes,
  ) {
    this.tree = new BoxTree(new Float64Array(boxesOf(rim.curves)));
  }

  at(curve: number, share: number, [x, y]: Vec2, most: number): number {
    this.curve = curve;
    this.share = share;
    return this.tree.least(x, y, 1 / Math.max(1, this.sizes.acrossGaps), most, this);
  }

  costOf(index: number, x: number, y: number): number {
    const { curves, parts, next, spacings } = this.rim;
    if (index === this.curve || next[index] === this.curve || next[this.curve] === index) return Infinity;
    const own = curves[this.curve];
    const other = curves[index];
    const isSameLoop = parts[own.part].loop === parts[other.part].loop;
    if (isSameLoop && this.rim.isConvexHole[parts[own.part].loop]) return Infinity;
    const gap = distanceTo(other, x, y);
    if (isSameLoop && !this.faces(other, x, y, gap)) return Infinity;
    // A seam is no wall, but the elements beside it are never stretched: its edges cannot be split on one side alone.
    if (parts[own.part].kind === "seam" || parts[other.part].kind === "seam") return gap;
    const radius = Math.min(own.arc?.radius ?? Infinity, other.arc?.radius ?? Infinity);
    const least = this.sizes.leastInGaps * Math.min(spacings[own.part], spacings[other.part]);
    const curved = LUBRICATION * Math.sqrt(radius * gap);
    return Math.max(gap / Math.max(1, this.sizes.acrossGaps), Math.min(least, curved));
  }

  private faces(other: Curve, x: number, y: number, gap: number): boolean {
    const tangent = tangentAlong(this.rim.curves[this.curve], this.share);
    const nearest = pointAlong(other, nearestShare(other, x, y));
    return tangent[0] * (nearest[1] - y) - tangent[1] * (nearest[0] - x) > FACING * gap;
  }
}

/** Curves, and how they join. */
export class RimGraph {
  /** For each curve, the one that begins where it ends. */
  readonly next: number[];
  /** How far the rim turns to the right at the end of each curve: positive at a re-entrant corner [rad]. */
  readonly turns: number[];
  /** For each loop. */
  readonly isConvexHole: boolean[] = [false];

  constructor(
    readonly curves: Curve[],
    readonly parts: Part[],
    /** Each part's own. */
    readonly spacings: number[],
  ) {
    const loose: number[] = [];
    const joins = (first: number, second: number): boolean =>
      curves[second]?.from[0] === curves[first].to[0] && curves[second].from[1] === curves[first].to[1];
    const starts = new Map<string, number>();
    this.next = curves.map((curve, index) => {
      if (index === 0 || !joins(index - 1, index)) starts.set(String(curve.from), index);
      if (!joins(index, index + 1)) loose.push(index);
      return index + 1;
    });
    for (const index of loose) {
      const following = starts.get(String(curves[index].to));
      if (following === undefined) throw new Error("The rim of the mesh is not closed.");
      this.next[index] = following;
    }
    this.turns = curves.map((curve, index) => {
      const before = tangentAlong(curve, 1);
      const after = tangentAlong(curves[this.next[index]], 0);
      const turn = Math.atan2(before[1] * after[0] - before[0] * after[1], before[0] * after[0] + before[1] * after[1]);
      const { loop } = parts[curve.part];
      this.isConvexHole[loop] = (this.isConvexHole[loop] ?? true) && turn >= -LEAST_TURN / 1000;
      return turn;
    });
  }
}

/** What the rim asks of the spacing: along its parts, in its gaps and at its corners. */
export function rimDemands(rim: RimGraph, sizes: FullSizes): Patch[] {
  const { curves, spacings, turns, next } = rim;
  const gaps = new Gaps(rim, sizes);
  const patches: Patch[] = [];
  for (const [index, curve] of curves.entries()) {
    const { from, to, arc } = curve;
    const length = lengthOf(curve);
    const least = sizes.leastInGaps * spacings[curve.part];
    const own = Math.min(spacings[curve.part], Math.max(SHORT_SIDE * length, least));
    const isDisc = arc !== undefined && arc.sweep < 0 && own === spacings[curve.part];
    if (isDisc) patches.push({ from: arc.centre, to: arc.centre, radius: arc.radius, spacing: own });
    else if (!arc && own < sizes.largest) patches.push({ from, to, radius: 0, spacing: own });

    let spacing = own;
    for (let along = 0; ; along += spacing < own ? 0.7 * spacing : own) {
      const share = Math.min(1, along / length);
      const point = pointAlong(curve, share);
      spacing = gaps.at(index, share, point, own);
      if (spacing < own || (arc && !isDisc)) patches.push(spot(point, spacing));
      if (share === 1) break;
    }

    if (turns[index] < LEAST_TURN || sizes.atCorners >= 1) continue;
    const following = curves[next[index]];
    const nearby = gaps.at(next[index], 0, to, Math.min(spacing, lengthOf(following), spacings[following.part]));
    const sharp = nearby * sizes.atCorners ** Math.min(1, turns[index] / (Math.PI / 2));
    patches.push(spot(to, Math.max(sharp, Math.min(least, sizes.atCorners * own))));
  }
  return patches;
}

/**
 * The shares of a length at which to cut it, from 0 and short of 1, so that the pieces follow a spacing. Their number
 * is a multiple of `multiple`.
 */
export function divide(length: number, spacingAt: (share: number) => number, multiple = 1): number[] {
  const shares = [0];
  const counts = [0];
  for (let share = 0, spacing = spacingAt(0); share < 1; ) {
    const step = Math.min(1 - share, (0.7 * spacing) / length);
    share = step === 1 - share ? 1 : share + step;
    const following = spacingAt(share);
    counts.push(counts[counts.length - 1] + (2 * step * length) / (spacing + following));
    shares.push(share);
    spacing = following;
  }
  const total = counts[counts.length - 1];
  const pieces = multiple * Math.max(1, Math.ceil((total - 0.27) / multiple));
  const cuts = [0];
  for (let piece = 1, k = 1; piece < pieces; piece++) {
    const count = (total * piece) / pieces;
    while (counts[k] < count) k++;
    cuts.push(shares[k - 1] + ((shares[k] - shares[k - 1]) * (count - counts[k - 1])) / (counts[k] - counts[k - 1]));
  }
  return cuts;
}
