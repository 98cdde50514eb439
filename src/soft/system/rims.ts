// The rims of soft grains, rigid grains and walls, as the contact kernels see them.
import type { Vec2 } from "../../shape/outline/outline.js";
import { Bend, type Joint } from "../generated/kernels.js";

export type JointFields = Pick<Joint, keyof typeof Joint.offsets>;

export interface Rim {
  joints: JointFields[];
  /** The mean length of a side, and 4 area / perimeter [m]. */
  spacing: number;
  width: number;
}

/** A side must face a smooth node by at least this cosine; a corner is less choosy the sharper it is. */
const FACING = 0.25;
/** Sides of a rigid outline that turn by less than this [rad] are one straight line. */
const STRAIGHT = 1e-9;

const chordOf = (points: Vec2[], side: number): Vec2 => {
  const [from, to] = [points.at(side % points.length) as Vec2, points[(side + 1) % points.length]];
  return [to[0] - from[0], to[1] - from[1]];
};

/** Anticlockwise. At the tip of a line it is π. */
function turnAt(points: Vec2[], node: number): number {
  const [[ax, ay], [bx, by]] = [chordOf(points, node - 1), chordOf(points, node)];
  return Math.atan2(ax * by - ay * bx + 0, ax * bx + ay * by);
}

/**
 * The body lies on the left. A spline runs through the nodes that are `smooth`, with the slope of the parabola through
 * each and its neighbours; where they are evenly spaced, that is the paper's.
 */
export function rimThrough(points: Vec2[], isSmooth: (node: number) => boolean = () => false): Rim {
  const count = points.length;
  const lengths = points.map((_, side) => Math.hypot(...chordOf(points, side)));
  const joints = points.map(([armX, armY], node): JointFields => {
    const [before, own, next] = [lengths.at(node - 1) as number, lengths[node], lengths[(node + 1) % count]];
    const [leavesSmoothly, arrivesSmoothly] = [isSmooth(node), isSmooth((node + 1) % count)];
    const turn = turnAt(points, node);
    const corner = turn > 0 ? Bend.Convex : Bend.Concave;
    return {
      leaveBefore: leavesSmoothly ? (own * own) / (before * (before + own)) : 0,
      leaveOwn: leavesSmoothly ? before / (before + own) : 1,
      arriveOwn: arrivesSmoothly ? next / (own + next) : 1,
      arriveNext: arrivesSmoothly ? (own * own) / (next * (own + next)) : 0,
      armX,
      armY,
      share: (before + own) / 2,
      facing: -FACING * Math.cos(turn / 2),
      bend: leavesSmoothly || Math.abs(turn) < STRAIGHT ? Bend.Smooth : corner,
    };
  });
  const perimeter = lengths.reduce((sum, length) => sum + length, 0);
  const area = points.reduce((sum, [x, y], side) => {
    const [dx, dy] = chordOf(points, side);
    return sum + (x * dy - y * dx) / 2;
  }, 0);
  return { joints, spacing: perimeter / count, width: (4 * area) / perimeter };
}

const FEWEST_ROUND_NODES = 12;
const MOST_ROUND_NODES = 400;

/** A disc meets soft grains by nodes that are about as far apart as theirs. Its last joint is its centre. */
export function roundRim(radius: number, spacing: number): Rim {
  const count = Math.min(Math.max(Math.ceil((2 * Math.PI * radius) / spacing), FEWEST_ROUND_NODES), MOST_ROUND_NODES);
  const points = Array.from({ length: count }, (_, node): Vec2 => {
    const angle = (2 * Math.PI * node) / count;
    return [radius * Math.cos(angle), radius * Math.sin(angle)];
  });
  const rim = rimThrough(points, () => true);
  return { ...rim, joints: [...rim.joints, { ...rim.joints[0], armX: 0, armY: 0 }], width: 2 * radius };
}
