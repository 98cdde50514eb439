// Pairs of spheres go through their law in batches. Each stage is a short loop without branches, so that the processor
// overlaps many contacts.
import { addressOf, strideOf, Table } from "../../../compute/kernels/table";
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

/** Links looked at in a batch: one for each bit of a mask. Its touches then fit in the first-level cache. */
export const BATCH = 64;
/** Coincident centres are parted along x, as if they lay this far apart [m]. */
const COINCIDENT: f64 = 1e-100;

/** Takes whole edges of the cell from the way between two spheres, to reach the image that their link names. */
function foldIntoCell(near: NearLink, imageClass: i32): void {
  const cell = world.cell;
  const x = lower(near.xAndY);
  const y = upper(near.xAndY);
  const z = lower(near.zAndRadii);
  const alongX = cell.classExcessX(x, y, z, imageClass);
  const alongY = cell.classExcessY(x, y, z, imageClass);
  const alongZ = cell.classExcessZ(x, y, z, imageClass);
  near.xAndY = f64x2(x - cell.edges.x(alongX, alongY, alongZ), y - cell.edges.y(alongX, alongY, alongZ));
  near.zAndRadii = f64x2.replace_lane(near.zAndRadii, 0, z - cell.edges.z(alongX, alongY, alongZ));
}

/** 1 if these spheres are within reach, and otherwise 0. */
function bitIfNear(xAndY: v128, zAndRadii: v128, lessReach: v128): u64 {
  const beyond = sumOfBoth(mulAdd2(times(zAndRadii, zAndRadii), lessReach, times(xAndY, xAndY)));
  return reinterpret<u64>(beyond) >> 63;
}

/**
 * Writes at least one link to `scratch.nearLinks`, and returns a bit for each that is within reach. The list is not closed
 * up, since a store whose address waits for a result holds up the loads after it.
 */
function markNear(scratch: Scratch, from: i32, to: i32): u64 {
  const subtractAndAdd = f64x2(-1, 1);
  const lessReach = f64x2(1, -world.spheres.reach * world.spheres.reach);
  const end = addressOf(world.spheres.links[to]);
  let address = addressOf(world.spheres.links[from]);
  let next = addressOf(scratch.nearLinks);
  let marks: u64 = 0;
  do {
    const link = changetype<SphereLink>(address);
    const first = link.first;
    const second = link.second;
    const near = changetype<NearLink>(next);
    let xAndY = minus(first.xAndY, second.xAndY);
    let zAndRadii = mulAdd2(second.zAndRadius, subtractAndAdd, first.zAndRadius);
    near.xAndY = xAndY;
    near.zAndRadii = zAndRadii;
    if (link.tag & CROSSES_PERIOD) {
      foldIntoCell(near, link.imageClass);
      xAndY = near.xAndY;
      zAndRadii = near.zAndRadii;
    }
    marks = rotr<u64>(marks | bitIfNear(xAndY, zAndRadii, lessReach), 1);
    next += strideOf<NearLink>();
    address += strideOf<SphereLink>();
  } while (address < end);
  return rotl<u64>(marks, to - from);
}

/** Batches keep their touches' constants while the materials stay the same, so this comes before the first of a pass. */
export function refreshMixes(scratch: Scratch): void {
  const mix = world.interactions[0];
  for (let index = 0; index < BATCH / 2; index++) scratch.touches[index].setMixes(mix, mix);
}

/**
 * Roots and quotients take long, so they have a stage to themselves. For the next stage it leaves the way between the
 * centres in the normal, the sum of the radii in `overlap`, the first radius in `firstArm`, the distance in `secondArm`
 * and the centres' relative velocity in the rate. The lower lane holds the spheres a and b, and the upper one c and d.
 */
function measureDistance(touch: Touch, low: NearLink, high: NearLink, lowLink: SphereLink, highLink: SphereLink): void {
  const lowXAndY = low.xAndY;
  const highXAndY = high.xAndY;
  const lowZAndRadii = low.zAndRadii;
  const highZAndRadii = high.zAndRadii;
  const x = plus(lowers(lowXAndY, highXAndY), both(COINCIDENT));
  const y = uppers(lowXAndY, highXAndY);
  const z = lowers(lowZAndRadii, highZAndRadii);
  const radii = uppers(lowZAndRadii, highZAndRadii);
  touch.secondArm = root(dot2(x, y, z, x, y, z));
  touch.normalX = x;
  touch.normalY = y;
  touch.normalZ = z;
  touch.overlap = radii;

  touch.lowerLink = lowLink;
  touch.upperLink = highLink;
  const a = lowLink.first;
  const b = lowLink.second;
  const c = highLink.first;
  const d = highLink.second;
  const firstRadius = uppers(a.zAndRadius, c.zAndRadius);
  touch.firstArm = firstRadius;
  touch.radius = over(times(firstRadius, minus(radii, firstRadius)), radii);
  const lowRate = minus(a.vxAndVy, b.vxAndVy);
  const highRate = minus(c.vxAndVy, d.vxAndVy);
  touch.rateX = lowers(lowRate, highRate);
  touch.rateY = uppers(lowRate, highRate);
  const ofA = a.vzAndInverseMass;
  const ofB = b.vzAndInverseMass;
  const ofC = c.vzAndInverseMass;
  const ofD = d.vzAndInverseMass;
  touch.rateZ = minus(lowers(ofA, ofC), lowers(ofB, ofD));
  touch.mass = over(both(1), plus(uppers(ofA, ofC), uppers(ofB, ofD)));
}

/** Adds what the cell's flow gives to the speed of a body that lies this way from the other. */
export function addCellFlow(touch: Touch, x: v128, y: v128, z: v128): void {
  const rate = world.cell.rate;
  touch.rateX = plus(touch.rateX, dot2(both(rate.xx), both(rate.xy), both(rate.xz), x, y, z));
  touch.rateY = plus(touch.rateY, dot2(both(rate.yx), both(rate.yy), both(rate.yz), x, y, z));
  touch.rateZ = plus(touch.rateZ, dot2(both(rate.zx), both(rate.zy), both(rate.zz), x, y, z));
}

/** Finishes what `measureDistance` began. */
function measureMotion(touch: Touch): void {
  const low = touch.lowerLink;
  const high = touch.upperLink;
  const distance = touch.secondArm;
  const perDistance = over(both(1), distance);
  const overlap = minus(touch.overlap, distance);
  const firstArm = mulAdd2(overlap, both(-0.5), touch.firstArm);
  const secondArm = minus(distance, firstArm);
  const normalX = times(touch.normalX, perDistance);
  const normalY = times(touch.normalY, perDistance);
  const normalZ = times(touch.normalZ, perDistance);
  touch.normalX = normalX;
  touch.normalY = normalY;
  touch.normalZ = normalZ;
  touch.overlap = overlap;
  touch.firstArm = firstArm;
  touch.secondArm = secondArm;

  const a = low.first;
  const b = low.second;
  const c = high.first;
  const d = high.second;
  const ofA = a.spinXAndY;
  const ofB = b.spinXAndY;
  const ofC = c.spinXAndY;
  const ofD = d.spinXAndY;
  const turnX = mulAdd2(firstArm, lowers(ofA, ofC), times(secondArm, lowers(ofB, ofD)));
  const turnY = mulAdd2(firstArm, uppers(ofA, ofC), times(secondArm, uppers(ofB, ofD)));
  touch.rateZ = plus(touch.rateZ, minor2(normalX, turnY, normalY, turnX));
  const turnZ = mulAdd2(firstArm, f64x2(a.spinZ, c.spinZ), times(secondArm, f64x2(b.spinZ, d.spinZ)));
  touch.rateX = plus(touch.rateX, minor2(normalY, turnZ, normalZ, turnY));
  touch.rateY = plus(touch.rateY, minor2(normalZ, turnX, normalX, turnZ));
  if (world.cell.deforms)
    addCellFlow(touch, times(distance, normalX), times(distance, normalY), times(distance, normalZ));
  if (touch.lowerMix !== low.interaction || touch.upperMix !== high.interaction)
    touch.setMixes(low.interaction, high.interaction);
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
  let marks = markNear(scratch, from, to);
  if (marks === 0) return 0;
  const count = <i32>popcnt(marks);
  const near = scratch.nearLinks;
  const links = changetype<Table<SphereLink>>(addressOf(world.spheres.links[from]));
  const touches = scratch.touches;
  const slack = scratch.slackSpring;
  const pass = i32x4.splat(lastPass);
  const twins = (count + 1) >> 1;
  // The compiler lifts constants out of a loop only if its body is sure to run.
  let index = 0;
  do {
    const low = <i32>ctz(marks);
    marks &= marks - 1;
    const high = select<i32>(<i32>ctz(marks), low, marks !== 0);
    marks &= marks - 1;
    measureDistance(touches[index], near[low], near[high], links[low], links[high]);
    recall(touches[index], springOf(links[low], slack), springOf(links[high], slack), pass);
  } while (++index < twins);
  index = 0;
  do measureMotion(touches[index]);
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
