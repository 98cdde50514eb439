import { vector } from "../plane";

export enum Bend {
  Smooth,
  Convex,
  Concave,
}

/**
 * A node of a rim, which has its body on the left, and the side that leaves it. With e₋, e and e₊ the chords of the side
 * before, this one and the next, its cubic leaves along leaveBefore e₋ + leaveOwn e and arrives along
 * arriveOwn e + arriveNext e₊.
 */
@unmanaged
export class Joint {
  leaveBefore: f64;
  leaveOwn: f64;
  arriveOwn: f64;
  arriveNext: f64;
  /** From a rigid body's centre, before it is turned [m]. */
  armX: f64;
  armY: f64;
  /** The length of rim that it stands for [m]. */
  share: f64;
  /** It can only touch a side whose normal has less than this product with its own. */
  facing: f64;
  bend: Bend;
}

/** One side of a rim: start + linear ξ + square ξ² + cubic ξ³, for ξ from 0 to 1. */
@unmanaged
export class Curve {
  start: v128;
  linear: v128;
  square: v128;
  cubic: v128;
}

/** Bodies that are near each other. The master is moved by so many of each of the cell's edges. */
@unmanaged
export class Pair {
  slave: i32;
  master: i32;
  imageA: i32;
  imageB: i32;
}

export enum Grip {
  Open,
  Stuck,
  /** Sliding, with the friction on the slave along the tangent, or against it. */
  Forward,
  Backward,
}

/**
 * A node of the slave against the master's rim. The normal points out of the master, and the tangent along its rim.
 * Forces are those on the slave [N/m].
 */
@unmanaged
export class Contact {
  /** The normal force that keeps the bodies apart, and the friction. */
  push: f64;
  rub: f64;
  /** Their multipliers: push = max(multiplier − gap / give, 0), and likewise for the rub and the slip. */
  pushMultiplier: f64;
  rubMultiplier: f64;
  /** Adhesion, as it was at the substep's start. */
  pull: f64;
  friction: f64;
  /** The inverse of the penalty's stiffness [m²/N]. */
  give: f64;
  /** Of a slave that is a disc; its node is then the centre. */
  radius: f64;
  /** An overlap that was there from the start, and is not pushed out [m]. */
  allowance: f64;

  /** ξ of the nearest point on the master's side. */
  foot: f64;
  normalX: f64;
  normalY: f64;
  /** With the allowance added [m]. */
  gap: f64;
  /** Since the substep's start [m]. */
  slip: f64;

  /** With X(ξ) the master's side: |X′|, n · X″, and the distance from X to the node. */
  speed: f64;
  bend: f64;
  distance: f64;
  /** Since the substep's start: the node's way from X along the normal, and the change of X′ along the tangent. */
  parting: f64;
  stretching: f64;

  /** The forces being tried, and the gap and slip that they would leave. */
  trialPush: f64;
  trialRub: f64;
  trialGap: f64;
  trialSlip: f64;
  /** The interior-point method's gap, and its slips in the two directions. */
  spareGap: f64;
  slipForward: f64;
  slipBackward: f64;

  slave: i32;
  master: i32;
  imageA: i32;
  imageB: i32;
  /** The slave's node, among those of all rims; and the master's side, counted in its own rim. */
  node: i32;
  side: i32;
  grip: Grip;
  /** Its grip when the unknowns were last listed. */
  listedGrip: Grip;
  /** The substeps that it has been closed for, and stuck for, as far as they are counted. */
  closedFor: i32;
  stuckFor: i32;
  /** How often its grip has changed in this iteration. */
  flips: i32;
  termCount: i32;
  firstUnknown: i32;
  unknownCount: i32;
  /** The next in the lists of the slave, of the master, and of the node's former contacts. */
  nextOfSlave: i32;
  nextOfMaster: i32;
  nextOfNode: i32;
  /** False while the node is not before the side, as when it has slid off a corner. */
  isLive: bool;
  isInherited: bool;

  normal(): v128 {
    return vector(this.normalX, this.normalY);
  }

  tangent(): v128 {
    return vector(-this.normalY, this.normalX);
  }
}

export const MOST_TERMS = 8;

export enum Role {
  Shift,
  /** The angle of a body that has the point of contact fixed in it. */
  Turn,
  /** The angle of a disc, which leaves the geometry as it is. */
  Roll,
}

/**
 * What one handle adds to the motion of the slave against the master: its move times `weight`, or for an angle its
 * move times the arm turned left. `slope` is what it adds to X′ in the same way.
 */
@unmanaged
export class Term {
  weight: f64;
  slope: f64;
  armX: f64;
  armY: f64;
  handle: i32;
  body: i32;
  role: Role;
}
