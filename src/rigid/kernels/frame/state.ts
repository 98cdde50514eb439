import { Table } from "../../../compute/kernels/table";
import { SphereContact } from "../spheres/survey";

/** Links between discs are surveyed this many at a time. */
export const SURVEYED_LINKS = 256;

/** A grain during relaxation. */
@unmanaged
export class Mover {
  /** Its motion in a step [m, rad]; for an inner grain, beyond the even strain. */
  shiftX: f64;
  shiftY: f64;
  turn: f64;
  /** The sum of its turns since the host last cleared it. */
  angle: f64;
  /** The scaled mass over the square of the step [N/m], its inverse, and the like inverse for turning. */
  mass: f64;
  gain: f64;
  turnGain: f64;
  perRadius: f64;
  /** The loads on a grain of the frame. */
  fx: f64;
  fy: f64;
  torque: f64;
  contacts: i32;
  isInFrame: bool;
}

@unmanaged
export class Relaxation {
  /** By id. */
  movers: Table<Mover>;
  surveyed: Table<SphereContact>;
  /** The point that the deformation leaves in place. */
  originX: f64;
  originY: f64;
  /** The even strain of the next step. */
  strainXX: f64;
  strainXY: f64;
  strainYX: f64;
  strainYY: f64;
  /** The share of its load that damping takes from a grain. */
  damping: f64;
  /** The stiffest spring between two discs [N/m], and the most that a sideways or a rolling spring is of a normal one. */
  discStiffness: f64;
  shearRatio: f64;

  // From `weighLoads`.
  /** Over the inner grains: the sum of the squares of force and of torque over radius [N²], and the kinetic energy [J]. */
  unbalanced: f64;
  kinetic: f64;
  /** −Σ f ⊗ x over all grains, which is the sum of force ⊗ branch over the contacts [J]. */
  virialXX: f64;
  virialXY: f64;
  virialYX: f64;
  virialYY: f64;
  /** The size of the inner grains' part of that sum, by which the frame's forces miss the contacts' stress [J]. */
  innerVirial: f64;

  // From `scaleMasses`, with bonds counted as contacts.
  contacts: i32;
  /** The sum of the contacts' forces [N], and of their overlaps over the mean of the two radii. */
  forces: f64;
  overlaps: f64;
  /** Of any contact, normal plus twice sideways [N/m]. */
  stiffest: f64;
}
