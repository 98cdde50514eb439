import { addressOf, Table } from "../../../compute/kernels/table";
import { twoFields } from "../../../compute/kernels/twins";
import { Matrix } from "../../../compute/kernels/vector";
import { Link } from "./pair";
import { Shape } from "./shape";
import { world } from "./world";

export enum Kind {
  Mesh,
  /** The half-space below z = 0 in the body's frame. */
  Plane,
  /** A disc, in two dimensions. */
  Sphere,
  Polygon,
}

/** A body's entry for one of its links. */
@unmanaged
export class Neighbour {
  id: i32;
  link: Link;
}

/** Where a scene has only spheres, a grain's body ends at this many bytes, before `rotationXX`. */
export const LEAN_BODY_BYTES = 256;

/** A grain or a piece of wall. Vectors are in the world's frame, in SI. What contacts read most comes first. */
@unmanaged
export class Body {
  x: f64;
  y: f64;
  z: f64;
  /** Of the ball about the centroid that holds the body. */
  radius: f64;
  vx: f64;
  vy: f64;
  vz: f64;
  /** 0, like the inverse inertia, for a wall or a driven grain, which the host moves. */
  inverseMass: f64;
  spinX: f64;
  spinY: f64;
  spinZ: f64;
  material: u16;
  /** Another rank owns it, and sends its motion at each step. Its loads here mean nothing. */
  isGhost: bool;
  /** Set only while it is handed to another rank. */
  isLeaving: bool;
  /** Grains come first, in the order of the scene's ids, and walls after them. */
  id: i32;
  /** Contact force and torque. */
  fx: f64;
  fy: f64;
  fz: f64;
  tx: f64;
  ty: f64;
  tz: f64;
  qw: f64;
  qx: f64;
  qy: f64;
  qz: f64;
  /** Where the body was when the links were last found. */
  anchorX: f64;
  anchorY: f64;
  anchorZ: f64;
  /** No point of the body has travelled further than this since the start. */
  odometer: f64;
  size: f64;
  shape: Shape;
  kind: Kind;
  /** Ascending by id, which fixes the order of every sum. Links between spheres are not among them. */
  neighbours: Table<Neighbour>;
  neighbourCount: i32;
  /** About the principal axes. */
  inverseInertiaX: f64;
  inverseInertiaY: f64;
  inverseInertiaZ: f64;

  /** Read through `rotation`. */
  rotationXX: f64;
  rotationXY: f64;
  rotationXZ: f64;
  rotationYX: f64;
  rotationYY: f64;
  rotationYZ: f64;
  rotationZX: f64;
  rotationZY: f64;
  rotationZZ: f64;
  /** Angular momentum. */
  lx: f64;
  ly: f64;
  lz: f64;
  /** The loads from other spheres, until they are gathered. A lean body takes them straight into `fx` and the rest. */
  sphereFx: f64;
  sphereFy: f64;
  sphereFz: f64;
  sphereTx: f64;
  sphereTy: f64;
  sphereTz: f64;

  // Neighbouring fields, two at a time.
  get xAndY(): v128 {
    return twoFields(this, offsetof<Body>("x"));
  }

  get zAndRadius(): v128 {
    return twoFields(this, offsetof<Body>("z"));
  }

  get vxAndVy(): v128 {
    return twoFields(this, offsetof<Body>("vx"));
  }

  get vzAndInverseMass(): v128 {
    return twoFields(this, offsetof<Body>("vz"));
  }

  get spinXAndY(): v128 {
    return twoFields(this, offsetof<Body>("spinX"));
  }

  /** Each component of the velocity of a point, from its offset's two other components. */
  pointVelocityX(y: f64, z: f64): f64 {
    return this.vx + this.spinY * z - this.spinZ * y;
  }

  pointVelocityY(x: f64, z: f64): f64 {
    return this.vy + this.spinZ * x - this.spinX * z;
  }

  pointVelocityZ(x: f64, y: f64): f64 {
    return this.vz + this.spinX * y - this.spinY * x;
  }

  /** From the principal axes to the world's. */
  get rotation(): Matrix {
    return changetype<Matrix>(addressOf(this) + offsetof<Body>("rotationXX"));
  }

  /** Per metre of depth, in two dimensions. */
  get volume(): f64 {
    return this.size * this.size * (world.isPlanar ? Math.PI / 4 : (Math.PI / 6) * this.size);
  }

  /** m · I⁻¹ m for a moment m in the body's own frame. */
  turningCompliance(x: f64, y: f64, z: f64): f64 {
    return x * x * this.inverseInertiaX + y * y * this.inverseInertiaY + z * z * this.inverseInertiaZ;
  }
}
