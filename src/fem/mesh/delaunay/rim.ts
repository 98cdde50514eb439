import { isWholeCircle, lengthOf, nearestShare, norm, pointAlong } from "../geometry/curve.js";
import { divide, type RimGraph } from "../geometry/demands.js";
import { BOX_SIDES } from "../geometry/layout.js";
import type { SizeField } from "../geometry/size-field.js";
import { NONE, nextSide, previousSide, type Triangulation } from "./triangulation.js";

/** The cosine of the widest angle that may face a side of the rim: 115°. */
const WIDEST_APEX = -0.42;
/** The angles beside an arc's chord are at least this many times the angle that the arc takes from them. */
const ARC_MARGIN = 2;
const MOST_ROUNDS = 30;

/** For each stretch of a high seam, the stretch of the low seam whose image it is. */
export function seamOriginals({ curves, parts }: RimGraph): Map<number, number> {
  const originals = new Map<number, number>();
  for (let low = 0; low < BOX_SIDES.length; low += 2) {
    if (parts[low]?.kind !== "seam") continue;
    const [lows, highs] = [low, low + 1].map((side) => curves.flatMap(({ part }, k) => (part === side ? k : [])));
    for (const [k, high] of highs.entries()) originals.set(high, lows[lows.length - 1 - k]);
  }
  return originals;
}

/** Puts points along the curves, in their order. Returns the point that follows each. */
export function placeRimPoints(mesh: Triangulation, rim: RimGraph, field: SizeField): number[] {
  const { curves, spacings, next } = rim;
  const originals = seamOriginals(rim);
  const cutsOf = (index: number): number[] => {
    const curve = curves[index];
    if (rim.parts[curve.part].isDivided) return [0];
    const spacingAt = (share: number): number => field.at(...pointAlong(curve, share), spacings[curve.part]);
    // An even circle has nodes at its front, back, top and bottom.
    return divide(lengthOf(curve), spacingAt, isWholeCircle(curve) ? 4 : 1);
  };
  const mirrored = (cuts: number[]): number[] => cuts.map((_, k) => k && 1 - cuts[cuts.length - k]);

  const firsts = curves.map((curve, index) => {
    const first = mesh.points;
    const original = originals.get(index);
    for (const share of original === undefined ? cutsOf(index) : mirrored(cutsOf(original))) {
      const [x, y] = pointAlong(curve, share);
      mesh.addPoint(x, y, field.at(x, y, spacings[curve.part]), index);
    }
    return first;
  });
  const successors = Array.from({ length: mesh.points }, (_, point) => point + 1);
  for (const index of curves.keys()) successors[(firsts[index + 1] ?? mesh.points) - 1] = firsts[next[index]];
  return successors;
}

/**
 * Where a gap is thinner than the spacing, splits each side of the rim beneath the point that faces it. The elements
 * there are then thin but have no wide angle, which is what harms them (Babuška and Aziz, 1976). Also splits arcs that
 * bulge too far into their triangles.
 */
export function mendRim(mesh: Triangulation, rim: RimGraph): void {
  for (let round = 0, before = -1; round < MOST_ROUNDS && mesh.points > before; round++) {
    before = mesh.points;
    for (let side = 0, sides = mesh.sides; side < sides; side++) {
      if (mesh.twin[side] === NONE) mendSide(mesh, rim, side);
    }
  }
  mesh.changed.length = 0;
}

function mendSide(mesh: Triangulation, { curves, parts }: RimGraph, side: number): void {
  const { x, y, start, spacing } = mesh;
  const a = start[side];
  const b = start[nextSide(side)];
  const apex = start[previousSide(side)];
  const curve = curves[mesh.curve[a]];
  if (parts[curve.part].kind === "seam" || parts[curve.part].isDivided) return;
  const toA = norm(x[a] - x[apex], y[a] - y[apex]);
  const toB = norm(x[b] - x[apex], y[b] - y[apex]);
  const isWide = mesh.dot(a, b, x[apex], y[apex]) < WIDEST_APEX * toA * toB;
  let towards = [x[apex], y[apex]];
  if (!isWide) {
    if (!curve.arc || curve.arc.sweep > 0) return;
    const chord = norm(x[b] - x[a], y[b] - y[a]);
    const leastSine = mesh.turn(a, b, x[apex], y[apex]) / (chord * Math.max(toA, toB));
    if (leastSine >= Math.min(0.5, (ARC_MARGIN * chord) / (2 * curve.arc.radius))) return;
    towards = [(x[a] + x[b]) / 2, (y[a] + y[b]) / 2];
  }
  const [px, py] = pointAlong(curve, nearestShare(curve, towards[0], towards[1]));
  if (mesh.turn(b, apex, px, py) <= 0 || mesh.turn(apex, a, px, py) <= 0 || mesh.dot(a, b, px, py) >= 0) return;
  mesh.splitRim(side, mesh.addPoint(px, py, (spacing[a] + spacing[b]) / 2, mesh.curve[a]));
}
