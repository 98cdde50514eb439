// The directions that repeat. Positions are never wrapped: differences are, by whole edges of the cell.
import { Matrix } from "../../../compute/kernels/vector";

export const CELL_OFFSET = 2048;

/** Of the whole numbers that are odd (1) or even (0), the nearest. */
function nearestOfParity(value: f64, parity: i32): f64 {
  return 2 * nearest(0.5 * (value - <f64>parity)) + <f64>parity;
}

@unmanaged
export class Periods {
  /** The corner from which the edges run. It stays in place as the cell deforms. */
  lowX: f64;
  lowY: f64;
  lowZ: f64;
  /** How much more than its own travel a step may bring a grain nearer to a neighbour, over its radius. */
  travel: f64;
  /** The share of its radius by which a grain may stray from its anchor before the links are found anew. */
  margin: f64;
  /** Each column is an edge, and each row of the inverse counts edges; both are 0 where nothing repeats. */
  edges: Matrix;
  inverse: Matrix;
  /** The velocity gradient L [1/s]. The grains' velocities are relative to the flow L x. */
  rate: Matrix;
  /** What one step of that flow adds to a vector, as exp(L Δt) − 1. */
  stretch: Matrix;
  repeats: bool;
  deforms: bool;

  /** The numbers of each edge by which a difference exceeds the shortest of its images. */
  excessX(x: f64, y: f64, z: f64): f64 {
    return nearest(this.inverse.x(x, y, z));
  }

  excessY(x: f64, y: f64, z: f64): f64 {
    return nearest(this.inverse.y(x, y, z));
  }

  excessZ(x: f64, y: f64, z: f64): f64 {
    return nearest(this.inverse.z(x, y, z));
  }

  /**
   * The same for the shortest image of a class, whose three bits say which of those numbers are odd. In a small cell
   * two spheres may touch through several images, and no two of those share a class.
   */
  classExcessX(x: f64, y: f64, z: f64, imageClass: i32): f64 {
    return nearestOfParity(this.inverse.x(x, y, z), imageClass & 1);
  }

  classExcessY(x: f64, y: f64, z: f64, imageClass: i32): f64 {
    return nearestOfParity(this.inverse.y(x, y, z), (imageClass >> 1) & 1);
  }

  classExcessZ(x: f64, y: f64, z: f64, imageClass: i32): f64 {
    return nearestOfParity(this.inverse.z(x, y, z), imageClass >> 2);
  }

  /** How far a coordinate lies from its image within the period. For walls, which stand only in upright cells. */
  lapsX(x: f64): f64 {
    return this.edges.xx * floor((x - this.lowX) * this.inverse.xx);
  }

  lapsY(y: f64): f64 {
    return this.edges.yy * floor((y - this.lowY) * this.inverse.yy);
  }

  lapsZ(z: f64): f64 {
    return this.edges.zz * floor((z - this.lowZ) * this.inverse.zz);
  }
}
