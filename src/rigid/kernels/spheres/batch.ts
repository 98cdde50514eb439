// Pairs of spheres go through their law in batches. Each stage is a short loop without branches, so that the processor
// overlaps many contacts.
import { addressOf, copyStruct, strideOf } from "../../../compute/kernels/table";
import {
  both,
  dot2,
  lower,
  lowers,
  minor2,
  minus,
  mulAdd2,
  over,
  plus,
  root,
  setTwoFields,
  sumOfBoth,
  times,
  twoFields,
  upper,
  uppers,
} from "../../../compute/kernels/twins";
import { Scratch } from "../state/scratch";
import { world } from "../state/world";
import { compress, pushApart, rubSideways } from "./law";
import { CROSSES_PERIOD, NearLink, SphereLink, SphereSpring } from "./state";
import { Touch } from "./touch";

/** Links looked at in a batch. Its touches then fit in the first-level cache. */
export const BATCH = 64;
/** Coincident centres are parted along x, as if they lay this far apart [m]. */
const COINCIDENT: f64 = 1e-100;

/** Lists in `scratch.nearLinks` those of at least one link that are within reach, the last twice. Returns their number. */
function listNear(scratch: Scratch, from: i32, to: i32): i32 {
  const subtractAndAdd = f64x2(-1, 1);
  const lessReach = f64x2(1, -world.spheres.reach * world.spheres.reach);
  const start = addressOf(scratch.nearLinks);
  const end = addressOf(world.spheres.links[to]);
  let address = addressOf(world.spheres.links[from]);
  let next = start;
  do {
    const link = changetype<SphereLink>(address);
    let xAndY = minus(link.first.xAndY, link.second.xAndY);
    let zAndRadii = mulAdd2(link.second.zAndRadius, subtractAndAdd, link.first.zAndRadius);
    if (link.tag & CROSSES_PERIOD) {
      const cell = world.cell;
      const alongX = cell.classExcessX(lower(xAndY), upper(xAndY), lower(zAndRadii), link.imageClass);
      const alongY = cell.classExcessY(lower(xAndY), upper(xAndY), lower(zAndRadii), link.imageClass);
      const alongZ = cell.classExcessZ(lower(xAndY), upper(xAndY), lower(zAndRadii), link.imageClass);
      xAndY = minus(xAndY, f64x2(cell.edges.x(alongX, alongY, alongZ), cell.edges.y(alongX, alongY, alongZ)));
      zAndRadii = minus(zAndRadii, f64x2(cell.edges.z(alongX, alongY, alongZ), 0));
    }
    // Every link is written, and only a near one moves the list on, so that nothing need be predicted.
    const near = changetype<NearLink>(next);
    near.xAndY = xAndY;
    near.zAndRadii = zAndRadii;
    near.link = link;
    const beyond = sumOfBoth(mulAdd2(times(zAndRadii, zAndRadii), lessReach, times(xAndY, xAndY)));
    next += strideOf<NearLink>() & <usize>(reinterpret<i64>(beyond) >> 63);
    address += strideOf<SphereLink>();
  } while (address < end);
  if (next > start) copyStruct(changetype<NearLink>(next), changetype<NearLink>(next - strideOf<NearLink>()));
  return <i32>((next - start) / strideOf<NearLink>());
}

export function nearLink(scratch: Scratch, index: i32): SphereLink {
  return scratch.nearLinks[index].link;
}

/**
 * Roots and quotients take long, so they have a stage to themselves. For the next stage it leaves the way between the
 * centres in the normal, the sum of the radii in `overlap`, the first radius in `firstArm` and the distance in `secondArm`.
 */
function measureDistance(touch: Touch, low: NearLink, high: NearLink): void {
  const first = low.link.first;
  const otherFirst = high.link.first;
  const x = plus(lowers(low.xAndY, high.xAndY), both(COINCIDENT));
  const y = uppers(low.xAndY, high.xAndY);
  const z = lowers(low.zAndRadii, high.zAndRadii);
  const radii = uppers(low.zAndRadii, high.zAndRadii);
  const firstRadius = uppers(first.zAndRadius, otherFirst.zAndRadius);
  const firstMobility = uppers(first.vzAndInverseMass, otherFirst.vzAndInverseMass);
  const secondMobility = uppers(low.link.second.vzAndInverseMass, high.link.second.vzAndInverseMass);
  touch.normalX = x;
  touch.normalY = y;
  touch.normalZ = z;
  touch.firstArm = firstRadius;
  touch.overlap = radii;
  touch.secondArm = root(dot2(x, y, z, x, y, z));
  touch.radius = over(times(firstRadius, minus(radii, firstRadius)), radii);
  touch.mass = over(both(1), plus(firstMobility, secondMobility));
}

/** Adds what the cell's flow gives to the speed of a body that lies this way from the other. */
export function addCellFlow(touch: Touch, x: v128, y: v128, z: v128): void {
  const rate = world.cell.rate;
  touch.rateX = plus(touch.rateX, dot2(both(rate.xx), both(rate.xy), both(rate.xz), x, y, z));
  touch.rateY = plus(touch.rateY, dot2(both(rate.yx), both(rate.yy), both(rate.yz), x, y, z));
  touch.rateZ = plus(touch.rateZ, dot2(both(rate.zx), both(rate.zy), both(rate.zz), x, y, z));
}

/** Finishes what `measureDistance` began. The lower lane holds the spheres a and b, and the upper one c and d. */
function measureMotion(touch: Touch, low: SphereLink, high: SphereLink): void {
  const a = low.first;
  const b = low.second;
  const c = high.first;
  const d = high.second;
  const distance = touch.secondArm;
  const perDistance = over(both(1), distance);
  const overlap = minus(touch.overlap, distance);
  const firstArm = mulAdd2(overlap, both(-0.5), touch.firstArm);
  const secondArm = minus(distance, firstArm);
  const turnX = mulAdd2(firstArm, lowers(a.spinXAndY, c.spinXAndY), times(secondArm, lowers(b.spinXAndY, d.spinXAndY)));
  const turnY = mulAdd2(firstArm, uppers(a.spinXAndY, c.spinXAndY), times(secondArm, uppers(b.spinXAndY, d.spinXAndY)));
  const turnZ = mulAdd2(firstArm, f64x2(a.spinZ, c.spinZ), times(secondArm, f64x2(b.spinZ, d.spinZ)));
  const lowRate = minus(a.vxAndVy, b.vxAndVy);
  const highRate = minus(c.vxAndVy, d.vxAndVy);
  const rateZ = minus(lowers(a.vzAndInverseMass, c.vzAndInverseMass), lowers(b.vzAndInverseMass, d.vzAndInverseMass));
  const normalX = times(touch.normalX, perDistance);
  const normalY = times(touch.normalY, perDistance);
  const normalZ = times(touch.normalZ, perDistance);
  touch.normalX = normalX;
  touch.normalY = normalY;
  touch.normalZ = normalZ;
  touch.overlap = overlap;
  touch.firstArm = firstArm;
  touch.secondArm = secondArm;
  touch.rateX = plus(lowers(lowRate, highRate), minor2(normalY, turnZ, normalZ, turnY));
  touch.rateY = plus(uppers(lowRate, highRate), minor2(normalZ, turnX, normalX, turnZ));
  touch.rateZ = plus(rateZ, minor2(normalX, turnY, normalY, turnX));
  if (world.cell.deforms)
    addCellFlow(touch, times(distance, normalX), times(distance, normalY), times(distance, normalZ));
  touch.lowerMix = low.interaction;
  touch.upperMix = high.interaction;
  if (!world.spheres.roll) return;
  touch.rolling.rateX = times(touch.radius, f64x2(a.spinX - b.spinX, c.spinX - d.spinX));
  touch.rolling.rateY = times(touch.radius, f64x2(a.spinY - b.spinY, c.spinY - d.spinY));
  touch.rolling.rateZ = times(touch.radius, f64x2(a.spinZ - b.spinZ, c.spinZ - d.spinZ));
}

/** Springs that last touched in the pass given in every i32 lane are taken over, and others start slack. */
export function recall(touch: Touch, low: SphereSpring, high: SphereSpring, pass: v128): void {
  const lowFront = twoFields(low, offsetof<SphereSpring>("slipX"));
  const highFront = twoFields(high, offsetof<SphereSpring>("slipX"));
  // As 32-bit lanes, each back is slipZ (two of them), lastSpeed and pass.
  const lowBack = twoFields(low, offsetof<SphereSpring>("slipZ"));
  const highBack = twoFields(high, offsetof<SphereSpring>("slipZ"));
  const speedsAndPasses = uppers(lowBack, highBack);
  const isOld = i32x4.eq(v128.shuffle<i32>(speedsAndPasses, speedsAndPasses, 1, 1, 3, 3), pass);
  touch.isOld = isOld;
  touch.speed = f64x2.promote_low_f32x4(v128.shuffle<i32>(speedsAndPasses, speedsAndPasses, 0, 2, 0, 2));
  touch.shiftX = v128.and(lowers(lowFront, highFront), isOld);
  touch.shiftY = v128.and(uppers(lowFront, highFront), isOld);
  touch.shiftZ = v128.and(lowers(lowBack, highBack), isOld);
  if (!world.spheres.roll) return;
  touch.rolling.shiftX = v128.and(f64x2(low.rollX, high.rollX), isOld);
  touch.rolling.shiftY = v128.and(f64x2(low.rollY, high.rollY), isOld);
  touch.rolling.shiftZ = v128.and(f64x2(low.rollZ, high.rollZ), isOld);
}

/** The two springs may be one, where the upper lane repeats the lower. */
export function remember(touch: Touch, low: SphereSpring, high: SphereSpring): void {
  const passes = v128.and(i32x4.splat(world.pass), touch.isAlive);
  const alivePasses = v128.shuffle<i32>(passes, passes, 0, 2, 0, 2);
  const speedsAndPasses = v128.shuffle<i32>(f32x4.demote_f64x2_zero(touch.speed), alivePasses, 0, 4, 1, 5);
  const shiftX = touch.shiftX;
  const shiftY = touch.shiftY;
  const shiftZ = touch.shiftZ;
  setTwoFields(low, offsetof<SphereSpring>("slipX"), lowers(shiftX, shiftY));
  setTwoFields(low, offsetof<SphereSpring>("slipZ"), lowers(shiftZ, speedsAndPasses));
  setTwoFields(high, offsetof<SphereSpring>("slipX"), uppers(shiftX, shiftY));
  setTwoFields(high, offsetof<SphereSpring>("slipZ"), uppers(shiftZ, speedsAndPasses));
  if (!world.spheres.roll) return;
  const rolling = touch.rolling;
  setTwoFields(low, offsetof<SphereSpring>("rollX"), lowers(rolling.shiftX, rolling.shiftY));
  setTwoFields(high, offsetof<SphereSpring>("rollX"), uppers(rolling.shiftX, rolling.shiftY));
  low.rollZ = lower(rolling.shiftZ);
  high.rollZ = upper(rolling.shiftZ);
}

function springOf(link: SphereLink, slack: SphereSpring): SphereSpring {
  return select<SphereSpring>(changetype<SphereSpring>(link.spring), slack, link.spring !== null);
}

/**
 * Takes the near ones of these links through the law, for a step of this length after the given pass, and leaves the
 * results in `scratch.touches`. Changes no state. Returns the number of near links.
 */
export function runBatch(scratch: Scratch, from: i32, to: i32, step: f64, lastPass: i32): i32 {
  const count = listNear(scratch, from, to);
  const near = scratch.nearLinks;
  const touches = scratch.touches;
  const slack = scratch.slackSpring;
  const pass = i32x4.splat(lastPass);
  const twins = (count + 1) >> 1;
  if (twins === 0) return 0;
  // The compiler lifts constants out of a loop only if its body is sure to run.
  let index = 0;
  do {
    const low = near[2 * index];
    const high = near[2 * index + 1];
    measureDistance(touches[index], low, high);
    recall(touches[index], springOf(low.link, slack), springOf(high.link, slack), pass);
  } while (++index < twins);
  index = 0;
  do measureMotion(touches[index], near[2 * index].link, near[2 * index + 1].link);
  while (++index < twins);
  index = 0;
  do compress(touches[index]);
  while (++index < twins);
  index = 0;
  do pushApart(touches[index], step);
  while (++index < twins);
  index = 0;
  do rubSideways(touches[index], step);
  while (++index < twins);
  return count;
}
