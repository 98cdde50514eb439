import type { Vec2 } from "../../../shape/outline/outline.js";
import { boxRoundPoints } from "../mesh.js";

export interface Circle {
  centre: Vec2;
  radius: number;
}

export interface Arc extends Circle {
  /** The angle at which it begins. */
  start: number;
  /** Positive anticlockwise. */
  sweep: number;
}

/** A straight or circular piece of a rim, with the mesh on its left. */
export interface Curve {
  from: Vec2;
  to: Vec2;
  arc: Arc | undefined;
  /** Index of the part of the rim that it belongs to. */
  part: number;
}

export const FULL_TURN = 2 * Math.PI;

/** Math.hypot is many times slower. */
export const norm = (x: number, y: number): number => Math.sqrt(x * x + y * y);

/** The remainder that is not negative. */
export const modulo = (value: number, period: number): number => value - period * Math.floor(value / period);

export const isWholeCircle = ({ arc }: Curve): boolean => arc !== undefined && Math.abs(arc.sweep) === FULL_TURN;

export function circleCurve({ centre, radius }: Circle, sense: 1 | -1, part: number): Curve {
  const from: Vec2 = [centre[0] + radius, centre[1]];
  return { from, to: from, arc: { centre, radius, start: 0, sweep: sense * FULL_TURN }, part };
}

export function lengthOf({ from, to, arc }: Curve): number {
  return arc ? arc.radius * Math.abs(arc.sweep) : norm(to[0] - from[0], to[1] - from[1]);
}

/** At a share of its length. */
export function pointAlong({ from, to, arc }: Curve, share: number): Vec2 {
  if (share === 0) return from;
  if (share === 1) return to;
  if (!arc) return [from[0] + share * (to[0] - from[0]), from[1] + share * (to[1] - from[1])];
  const angle = arc.start + share * arc.sweep;
  return [arc.centre[0] + arc.radius * Math.cos(angle), arc.centre[1] + arc.radius * Math.sin(angle)];
}

/** The share of its length at which it comes nearest to a point. */
export function nearestShare({ from, to, arc }: Curve, x: number, y: number): number {
  if (!arc) {
    const dx = to[0] - from[0];
    const dy = to[1] - from[1];
    return Math.max(0, Math.min(1, ((x - from[0]) * dx + (y - from[1]) * dy) / (dx * dx + dy * dy)));
  }
  const angle = Math.atan2(y - arc.centre[1], x - arc.centre[0]);
  const turned = modulo((angle - arc.start) * Math.sign(arc.sweep), FULL_TURN);
  const sweep = Math.abs(arc.sweep);
  if (turned <= sweep) return turned / sweep;
  return turned - sweep < FULL_TURN - turned ? 1 : 0;
}

export function distanceTo(curve: Curve, x: number, y: number): number {
  const { from, to, arc } = curve;
  if (arc && isWholeCircle(curve)) return Math.abs(norm(x - arc.centre[0], y - arc.centre[1]) - arc.radius);
  const share = nearestShare(curve, x, y);
  if (!arc) return norm(from[0] + share * (to[0] - from[0]) - x, from[1] + share * (to[1] - from[1]) - y);
  const nearest = pointAlong(curve, share);
  return norm(nearest[0] - x, nearest[1] - y);
}

/** The direction of travel, of unit length. */
export function tangentAlong(curve: Curve, share: number): Vec2 {
  const { from, to, arc } = curve;
  if (!arc) return [(to[0] - from[0]) / lengthOf(curve), (to[1] - from[1]) / lengthOf(curve)];
  const angle = arc.start + share * arc.sweep;
  return [-Math.sign(arc.sweep) * Math.sin(angle), Math.sign(arc.sweep) * Math.cos(angle)];
}

/** As a BoxTree takes them. An arc has the box of its circle. */
export function boxesOf(curves: readonly Curve[]): number[] {
  const boxes: number[] = [];
  for (const { from, to, arc } of curves) {
    if (arc) {
      const { centre, radius } = arc;
      boxes.push(centre[0] - radius, centre[1] - radius, centre[0] + radius, centre[1] + radius);
    } else {
      boxes.push(
        Math.min(from[0], to[0]),
        Math.min(from[1], to[1]),
        Math.max(from[0], to[0]),
        Math.max(from[1], to[1]),
      );
    }
  }
  return boxes;
}

/** The lowest and the highest corner of a box round all the curves. */
export const boundsOf = (curves: readonly Curve[]): [min: Vec2, max: Vec2] => boxRoundPoints(boxesOf(curves));

export function shifted({ from, to, arc, part }: Curve, dx: number, dy: number): Curve {
  const move = (point: Vec2): Vec2 => [point[0] + dx, point[1] + dy];
  return { from: move(from), to: move(to), arc: arc && { ...arc, centre: move(arc.centre) }, part };
}

/** Whether a point is inside a closed loop: one circle, or straight sides. */
export function encloses(loop: readonly Curve[], x: number, y: number): boolean {
  const { arc } = loop[0];
  if (arc) return norm(x - arc.centre[0], y - arc.centre[1]) < arc.radius;
  let isInside = false;
  for (const { from, to } of loop) {
    if (from[1] > y === to[1] > y) continue;
    if (x < from[0] + ((y - from[1]) / (to[1] - from[1])) * (to[0] - from[0])) isInside = !isInside;
  }
  return isInside;
}
