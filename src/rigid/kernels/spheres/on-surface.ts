// The loads between a sphere and a plane or a mesh. They take the same law as two spheres, one touch at a time.
import { copyStruct, strideOf } from "../../../compute/kernels/table";
import { both, lower } from "../../../compute/kernels/twins";
import { dot } from "../../../compute/kernels/vector";
import { Patch } from "../laws/patch";
import { HOPELESS_OVERLAP, part } from "../loads";
import { Body, Kind } from "../state/body";
import { blockFor } from "../state/heap";
import { Block, Link, Pair } from "../state/pair";
import { Scratch } from "../state/scratch";
import { world } from "../state/world";
import { addCellFlow, recall, remember } from "./batch";
import { capShare, compress, elasticEnergy, frequencySquared, normalForce, pushApart, rubSideways } from "./law";
import { SphereSpring } from "./state";
import { pointIn, touchMesh, touchPlane } from "./surface";
import { Touch } from "./touch";

/** A spring of a sphere on a surface, and where it was. */
@unmanaged
export class SurfaceSpring extends SphereSpring {
  /** Towards the sphere's centre, in the world's frame. */
  normalX: f64;
  normalY: f64;
  normalZ: f64;
  arm: f64;
}

/** A touch takes over the spring whose normal was nearest to its own, if their cosine is at least this. */
const SAME_NORMAL: f64 = 0.9;

/** Each old spring is taken once: its `pass` is cleared. */
function inherit(scratch: Scratch, oldCount: i32, patch: Patch, spring: SurfaceSpring): void {
  spring.pass = 0;
  let best = SAME_NORMAL;
  let source: SurfaceSpring | null = null;
  for (let index = 0; index < oldCount; index++) {
    const candidate = scratch.oldSprings[index];
    const cosine = dot(
      patch.normalX,
      patch.normalY,
      patch.normalZ,
      candidate.normalX,
      candidate.normalY,
      candidate.normalZ,
    );
    if (candidate.pass === 0 || cosine <= best) continue;
    best = cosine;
    source = candidate;
  }
  if (source === null) return;
  copyStruct(spring, source);
  spring.pass = 1;
  source.pass = 0;
}

/** `scratch.apart` leads from the sphere to the other body's centroid. */
function measure(scratch: Scratch, touch: Touch, sphere: Body, other: Body, patch: Patch): void {
  const arm = sphere.radius - 0.5 * patch.force;
  const x = -arm * patch.normalX;
  const y = -arm * patch.normalY;
  const z = -arm * patch.normalZ;
  const otherX = x - scratch.apartX;
  const otherY = y - scratch.apartY;
  const otherZ = z - scratch.apartZ;
  touch.normalX = both(patch.normalX);
  touch.normalY = both(patch.normalY);
  touch.normalZ = both(patch.normalZ);
  touch.overlap = both(patch.force);
  touch.radius = both(sphere.radius);
  touch.firstArm = both(arm);
  touch.setMixes(world.interaction(sphere, other), world.interaction(sphere, other));
  touch.rateX = both(sphere.pointVelocityX(y, z) - other.pointVelocityX(otherY, otherZ));
  touch.rateY = both(sphere.pointVelocityY(x, z) - other.pointVelocityY(otherX, otherZ));
  touch.rateZ = both(sphere.pointVelocityZ(x, y) - other.pointVelocityZ(otherX, otherY));
  if (world.cell.deforms) addCellFlow(touch, both(-scratch.apartX), both(-scratch.apartY), both(-scratch.apartZ));
  touch.rolling.rateX = both(sphere.radius * (sphere.spinX - other.spinX));
  touch.rolling.rateY = both(sphere.radius * (sphere.spinY - other.spinY));
  touch.rolling.rateZ = both(sphere.radius * (sphere.spinZ - other.spinZ));

  const leverX = otherY * patch.normalZ - otherZ * patch.normalY;
  const leverY = otherZ * patch.normalX - otherX * patch.normalZ;
  const leverZ = otherX * patch.normalY - otherY * patch.normalX;
  const frame = other.rotation;
  const turning = other.turningCompliance(
    frame.backX(leverX, leverY, leverZ),
    frame.backY(leverX, leverY, leverZ),
    frame.backZ(leverX, leverY, leverZ),
  );
  touch.mass = both(1 / (sphere.inverseMass + other.inverseMass + turning));
}

/** Touches that push the same way share the mass that their dashpots are sized for, as δ², or a seam would damp twice. */
function massShare(scratch: Scratch, patch: Patch, count: i32): f64 {
  if (patch.force <= 0) return 1;
  let all: f64 = 0;
  for (let index = 0; index < count; index++) {
    const other = scratch.patches[index];
    const along =
      max(other.force, 0) *
      dot(patch.normalX, patch.normalY, patch.normalZ, other.normalX, other.normalY, other.normalZ);
    all += along * along;
  }
  return (patch.force * patch.force) / all;
}

/** Adds the touch's load to the wrench on the sphere. */
function addLoad(scratch: Scratch, touch: Touch, patch: Patch): void {
  const push = lower(normalForce(touch));
  const arm = -lower(touch.firstArm);
  const fx = push * patch.normalX + lower(touch.forceX);
  const fy = push * patch.normalY + lower(touch.forceY);
  const fz = push * patch.normalZ + lower(touch.forceZ);
  scratch.wrench.addForceAt(arm * patch.normalX, arm * patch.normalY, arm * patch.normalZ, fx, fy, fz);
  if (!world.spheres.roll) return;
  const radius = lower(touch.radius);
  const rolling = touch.rolling;
  scratch.wrench.addTorque(
    radius * lower(rolling.forceX),
    radius * lower(rolling.forceY),
    radius * lower(rolling.forceZ),
  );
}

function keepLoads(scratch: Scratch, pair: Pair, sphereIsFirst: bool): void {
  const wrench = scratch.wrench;
  const otherTx = scratch.apartY * wrench.fz - scratch.apartZ * wrench.fy - wrench.tx;
  const otherTy = scratch.apartZ * wrench.fx - scratch.apartX * wrench.fz - wrench.ty;
  const otherTz = scratch.apartX * wrench.fy - scratch.apartY * wrench.fx - wrench.tz;
  pair.fx = sphereIsFirst ? wrench.fx : -wrench.fx;
  pair.fy = sphereIsFirst ? wrench.fy : -wrench.fy;
  pair.fz = sphereIsFirst ? wrench.fz : -wrench.fz;
  pair.firstTx = sphereIsFirst ? wrench.tx : otherTx;
  pair.firstTy = sphereIsFirst ? wrench.ty : otherTy;
  pair.firstTz = sphereIsFirst ? wrench.tz : otherTz;
  pair.secondTx = sphereIsFirst ? otherTx : wrench.tx;
  pair.secondTy = sphereIsFirst ? otherTy : wrench.ty;
  pair.secondTz = sphereIsFirst ? otherTz : wrench.tz;
}

/** Gives the pair room for this many springs. Returns null when memory ran short, which leaves the old ones. */
export function resizeSurfaceSprings(pair: Pair, count: i32): Block | null {
  const springs = blockFor(pair.springs, <usize>count * strideOf<SurfaceSpring>());
  if (springs === null) return null;
  springs.count = count;
  pair.springs = springs;
  return springs;
}

function press(scratch: Scratch, link: Link, pair: Pair, sphere: Body, other: Body, listed: i32): void {
  const old = pair.springs;
  const oldCount = old === null ? 0 : old.count;
  for (let index = 0; index < oldCount; index++) {
    copyStruct(scratch.oldSprings[index], (old as Block).items<SurfaceSpring>()[index]);
    scratch.oldSprings[index].pass = 1;
  }
  const springs = resizeSurfaceSprings(pair, listed);
  if (springs === null) return;
  const touch = scratch.touches[0];
  let count = 0;
  scratch.wrench.clear();
  pair.energy = pair.overlap = pair.frequencySquared = 0;
  for (let index = 0; index < listed; index++) {
    const patch = scratch.patches[index];
    const spring = springs.items<SurfaceSpring>()[count];
    inherit(scratch, oldCount, patch, spring);
    measure(scratch, touch, sphere, other, patch);
    recall(touch, spring, spring, i32x4.splat(1));
    compress(touch);
    if (!v128.any_true(touch.isAlive)) continue;
    const mass = touch.mass;
    if (listed > 1) touch.mass = both(lower(mass) * massShare(scratch, patch, listed));
    pushApart(touch, world.step);
    touch.mass = mass;
    rubSideways(touch, world.step);
    remember(touch, spring, spring);
    addLoad(scratch, touch, patch);
    spring.normalX = patch.normalX;
    spring.normalY = patch.normalY;
    spring.normalZ = patch.normalZ;
    spring.arm = lower(touch.firstArm);
    pair.energy += lower(elasticEnergy(touch));
    pair.frequencySquared += lower(frequencySquared(touch));
    pair.overlap = max(pair.overlap, capShare(patch.force, sphere.radius));
    count++;
  }
  keepLoads(scratch, pair, sphere === link.first);
  springs.count = pair.contacts = count;
  pair.pass = world.pass;
  link.touching = count > 0;
  link.wake = 0;
  if (pair.overlap > HOPELESS_OVERLAP) world.inTrouble = 1;
}

/** `scratch.apart` leads from the link's first body to its second. */
export function meetSphere(scratch: Scratch, link: Link, pair: Pair): void {
  const sphereIsFirst = link.first.kind === Kind.Sphere;
  const sphere = sphereIsFirst ? link.first : link.second;
  const other = sphereIsFirst ? link.second : link.first;
  let count: i32;
  if (other.kind === Kind.Plane) {
    scratch.apartX = other.x - sphere.x;
    scratch.apartY = other.y - sphere.y;
    scratch.apartZ = other.z - sphere.z;
    count = touchPlane(scratch, sphere, other);
  } else {
    if (!sphereIsFirst) {
      scratch.apartX = -scratch.apartX;
      scratch.apartY = -scratch.apartY;
      scratch.apartZ = -scratch.apartZ;
    }
    const centre = pointIn(scratch, other, -scratch.apartX, -scratch.apartY, -scratch.apartZ);
    count = touchMesh(scratch, pair, sphere, other, centre);
  }
  if (count === 0) part(link, 0);
  else if (count > 0) press(scratch, link, pair, sphere, other, count);
}
