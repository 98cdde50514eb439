// Where each body of a pair lies in the other's frame, in units of that body's size.
import { mulAdd4, spreadX, spreadY, spreadZ } from "../../../compute/kernels/lanes";
import { both, dot2, plus } from "../../../compute/kernels/twins";
import { dot, Matrix } from "../../../compute/kernels/vector";
import { Body, Kind } from "../state/body";
import { Scratch } from "../state/scratch";
import { world } from "../state/world";

export const FIRST = 0;
export const SECOND = 1;

/** A turn and a change of scale, then a shift. */
@unmanaged
export class Transform extends Matrix {
  shiftX: f64;
  shiftY: f64;
  shiftZ: f64;

  placeX(x: f64, y: f64, z: f64): f64 {
    return this.x(x, y, z) + this.shiftX;
  }

  placeY(x: f64, y: f64, z: f64): f64 {
    return this.y(x, y, z) + this.shiftY;
  }

  placeZ(x: f64, y: f64, z: f64): f64 {
    return this.z(x, y, z) + this.shiftZ;
  }

  /** The same for two points at once. */
  placeBothX(x: v128, y: v128, z: v128): v128 {
    return plus(dot2(both(this.xx), both(this.xy), both(this.xz), x, y, z), both(this.shiftX));
  }

  placeBothY(x: v128, y: v128, z: v128): v128 {
    return plus(dot2(both(this.yx), both(this.yy), both(this.yz), x, y, z), both(this.shiftY));
  }

  placeBothZ(x: v128, y: v128, z: v128): v128 {
    return plus(dot2(both(this.zx), both(this.zy), both(this.zz), x, y, z), both(this.shiftZ));
  }
}

export function rough(x: f64, y: f64, z: f64): v128 {
  return f32x4(<f32>x, <f32>y, <f32>z, 0);
}

/** The same in f32, by columns. */
@unmanaged
export class RoughTransform {
  columnX: v128;
  columnY: v128;
  columnZ: v128;
  shift: v128;
  /** What a length is multiplied by on the way. */
  scale: f32;
  /** What a length at the far end is multiplied by to be in the first body's units. */
  unit: f32;

  copyFrom(exact: Transform, scale: f64, unit: f64): void {
    this.columnX = rough(exact.xx, exact.yx, exact.zx);
    this.columnY = rough(exact.xy, exact.yy, exact.zy);
    this.columnZ = rough(exact.xz, exact.yz, exact.zz);
    this.shift = rough(exact.shiftX, exact.shiftY, exact.shiftZ);
    this.scale = <f32>scale;
    this.unit = <f32>unit;
  }

  /** Takes each coordinate in all lanes. */
  carry(x: v128, y: v128, z: v128, shift: v128): v128 {
    return f32x4.add(mulAdd4(this.columnX, x, shift), mulAdd4(this.columnY, y, f32x4.mul(this.columnZ, z)));
  }

  place(point: v128): v128 {
    return this.carry(spreadX(point), spreadY(point), spreadZ(point), this.shift);
  }
}

/** The height of a point above a plane wall [m]. */
export function heightAbove(plane: Body, x: f64, y: f64, z: f64): f64 {
  return plane.rotation.backZ(x - plane.x, y - plane.y, z - plane.z);
}

/** A plane's origin is taken to lie under the grain, so that sliding along it uses up no skin and loses no digits. */
export function setApart(scratch: Scratch, first: Body, second: Body): void {
  scratch.secondIsPlane = second.kind === Kind.Plane;
  if (scratch.secondIsPlane) {
    const height = heightAbove(second, first.x, first.y, first.z);
    scratch.apartX = -height * second.rotationXZ;
    scratch.apartY = -height * second.rotationYZ;
    scratch.apartZ = -height * second.rotationZZ;
  } else if (world.isWall(second)) {
    scratch.apartX = second.x - (first.x - world.cell.lapsX(first.x));
    scratch.apartY = second.y - (first.y - world.cell.lapsY(first.y));
    scratch.apartZ = second.z - (first.z - world.cell.lapsZ(first.z));
  } else {
    setWay(scratch, first, second);
  }
}

/** Sets `scratch.apart` to the shortest way from one grain to an image of another. */
export function setWay(scratch: Scratch, first: Body, second: Body): void {
  const cell = world.cell;
  let x = second.x - first.x;
  let y = second.y - first.y;
  let z = second.z - first.z;
  if (cell.repeats) {
    const alongX = cell.excessX(x, y, z);
    const alongY = cell.excessY(x, y, z);
    const alongZ = cell.excessZ(x, y, z);
    x -= cell.edges.x(alongX, alongY, alongZ);
    y -= cell.edges.y(alongX, alongY, alongZ);
    z -= cell.edges.z(alongX, alongY, alongZ);
  }
  scratch.apartX = x;
  scratch.apartY = y;
  scratch.apartZ = z;
}

/** Fills in both transforms from `scratch.apart`. */
export function place(scratch: Scratch, first: Body, second: Body): void {
  const a = first.rotation;
  const b = second.rotation;
  const perSize = 1 / first.size;
  const ratio = scratch.secondIsPlane ? 1 : second.size * perSize;
  scratch.sizeRatio = ratio;
  scratch.extent = 2 * (first.radius + (scratch.secondIsPlane ? 0 : second.radius)) * perSize;

  const intoFirst = scratch.intoOther[SECOND];
  intoFirst.xx = ratio * a.backX(b.xx, b.yx, b.zx);
  intoFirst.yx = ratio * a.backY(b.xx, b.yx, b.zx);
  intoFirst.zx = ratio * a.backZ(b.xx, b.yx, b.zx);
  intoFirst.xy = ratio * a.backX(b.xy, b.yy, b.zy);
  intoFirst.yy = ratio * a.backY(b.xy, b.yy, b.zy);
  intoFirst.zy = ratio * a.backZ(b.xy, b.yy, b.zy);
  intoFirst.xz = ratio * a.backX(b.xz, b.yz, b.zz);
  intoFirst.yz = ratio * a.backY(b.xz, b.yz, b.zz);
  intoFirst.zz = ratio * a.backZ(b.xz, b.yz, b.zz);
  const x = perSize * a.backX(scratch.apartX, scratch.apartY, scratch.apartZ);
  const y = perSize * a.backY(scratch.apartX, scratch.apartY, scratch.apartZ);
  const z = perSize * a.backZ(scratch.apartX, scratch.apartY, scratch.apartZ);
  intoFirst.shiftX = x;
  intoFirst.shiftY = y;
  intoFirst.shiftZ = z;

  const intoSecond = scratch.intoOther[FIRST];
  const undo = 1 / (ratio * ratio);
  intoSecond.xx = undo * intoFirst.xx;
  intoSecond.xy = undo * intoFirst.yx;
  intoSecond.xz = undo * intoFirst.zx;
  intoSecond.yx = undo * intoFirst.xy;
  intoSecond.yy = undo * intoFirst.yy;
  intoSecond.yz = undo * intoFirst.zy;
  intoSecond.zx = undo * intoFirst.xz;
  intoSecond.zy = undo * intoFirst.yz;
  intoSecond.zz = undo * intoFirst.zz;
  intoSecond.shiftX = -dot(intoSecond.xx, intoSecond.xy, intoSecond.xz, x, y, z);
  intoSecond.shiftY = -dot(intoSecond.yx, intoSecond.yy, intoSecond.yz, x, y, z);
  intoSecond.shiftZ = -dot(intoSecond.zx, intoSecond.zy, intoSecond.zz, x, y, z);
}

/** For searches, which most steps do without. */
export function placeRoughly(scratch: Scratch): void {
  const ratio = scratch.sizeRatio;
  scratch.roughIntoOther[FIRST].copyFrom(scratch.intoOther[FIRST], 1 / ratio, ratio);
  scratch.roughIntoOther[SECOND].copyFrom(scratch.intoOther[SECOND], ratio, 1);
}
