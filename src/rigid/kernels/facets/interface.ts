// The polygon on which two facets press: their bisecting plane, where they overlap, within the cells of both.
import { dot, squared } from "../../../compute/kernels/vector";
import { FIRST, SECOND, Transform } from "../mesh/placement";
import { Scratch } from "../state/scratch";
import { clip, clipToCell, setSquare } from "./clipping";
import { Cell, Interface, PlaneView } from "./state";

/** Two directions across a unit normal, right-handed about it (Duff et al. 2017). */
function setAxes(view: PlaneView, nx: f64, ny: f64, nz: f64): void {
  const sign = copysign<f64>(1, nz);
  const tilt = -1 / (sign + nz);
  const skew = nx * ny * tilt;
  view.ux = 1 + sign * nx * nx * tilt;
  view.uy = sign * skew;
  view.uz = -sign * nx;
  view.vx = skew;
  view.vy = sign + ny * ny * tilt;
  view.vz = -ny;
}

function carry(view: PlaneView, into: Transform, carried: PlaneView): void {
  carried.originX = into.placeX(view.originX, view.originY, view.originZ);
  carried.originY = into.placeY(view.originX, view.originY, view.originZ);
  carried.originZ = into.placeZ(view.originX, view.originY, view.originZ);
  carried.ux = into.x(view.ux, view.uy, view.uz);
  carried.uy = into.y(view.ux, view.uy, view.uz);
  carried.uz = into.z(view.ux, view.uy, view.uz);
  carried.vx = into.x(view.vx, view.vy, view.vz);
  carried.vy = into.y(view.vx, view.vy, view.vz);
  carried.vz = into.z(view.vx, view.vy, view.vz);
}

/** The plane on which the depths d₁ and d₂ under the two facets are in the ratio of the shares. δ is d₁ + d₂. */
function setPlane(scratch: Scratch, between: Interface, first: Cell, second: Cell): void {
  const own = between.views[FIRST];
  const other = between.views[SECOND];
  const intoSecond = scratch.intoOther[FIRST];
  const ratio = scratch.sizeRatio;
  const mx = ratio * intoSecond.backX(second.normalX, second.normalY, second.normalZ);
  const my = ratio * intoSecond.backY(second.normalX, second.normalY, second.normalZ);
  const mz = ratio * intoSecond.backZ(second.normalX, second.normalY, second.normalZ);
  const shift = dot(
    second.normalX,
    second.normalY,
    second.normalZ,
    intoSecond.shiftX,
    intoSecond.shiftY,
    intoSecond.shiftZ,
  );
  const secondLevel = ratio * (second.level - shift);

  const x = own.share * mx - other.share * first.normalX;
  const y = own.share * my - other.share * first.normalY;
  const z = own.share * mz - other.share * first.normalZ;
  const toUnit = 1 / sqrt(squared(x, y, z));
  const nx = x * toUnit;
  const ny = y * toUnit;
  const nz = z * toUnit;
  const level = (own.share * secondLevel - other.share * first.level) * toUnit;
  between.normalX = nx;
  between.normalY = ny;
  between.normalZ = nz;
  own.originX = level * nx;
  own.originY = level * ny;
  own.originZ = level * nz;
  own.shadow = -dot(first.normalX, first.normalY, first.normalZ, nx, ny, nz);
  other.shadow = dot(mx, my, mz, nx, ny, nz);
  setAxes(own, nx, ny, nz);

  const slopeX = -first.normalX - mx;
  const slopeY = -first.normalY - my;
  const slopeZ = -first.normalZ - mz;
  between.overlap = first.level + secondLevel + level * (own.shadow - other.shadow);
  between.slopeU = dot(slopeX, slopeY, slopeZ, own.ux, own.uy, own.uz);
  between.slopeV = dot(slopeX, slopeY, slopeZ, own.vx, own.vy, own.vz);
}

/** Sets the interface, bays included, within `reach` of the first body's centroid. Returns whether there is one. */
export function findInterface(scratch: Scratch, first: Cell, second: Cell, reach: f64): bool {
  const facets = scratch.facets;
  const between = facets.between;
  setPlane(scratch, between, first, second);
  setSquare(between, reach);
  clip(facets, -between.overlap, -between.slopeU, -between.slopeV, 0);
  clipToCell(facets, first, FIRST);
  if (second.sideCount > 0 && between.count > 0) {
    carry(between.views[FIRST], scratch.intoOther[FIRST], between.views[SECOND]);
    clipToCell(facets, second, SECOND);
  }
  return between.count > 0;
}
