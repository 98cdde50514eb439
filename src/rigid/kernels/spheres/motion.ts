// The step of a scene of spheres alone, whose bodies end before their rotation matrices.
import { addressOf } from "../../../compute/kernels/table";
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
  times,
  twoFields,
  uppers,
} from "../../../compute/kernels/twins";
import { addLinkLoads, carryWithCell, dampLocally, Move, notePlace } from "../motion";
import { Body } from "../state/body";
import { World, world } from "../state/world";

/** Half a kick, once or twice. Twice gives the same bits as two calls. */
function kick(body: Body, half: v128, isTwice: bool): void {
  const perTorque = times(half, both(body.inverseInertiaZ));
  const forceXY = twoFields(body, offsetof<Body>("fx"));
  const gainXY = times(half, mulAdd2(forceXY, both(body.inverseMass), twoFields(world, offsetof<World>("gravityX"))));
  const gainZ = lower(half) * (body.fz * body.inverseMass + world.gravityZ);
  const turnXY = times(perTorque, twoFields(body, offsetof<Body>("tx")));
  const turnZ = lower(perTorque) * body.tz;
  let velocityXY = plus(body.vxAndVy, gainXY);
  let velocityZ = body.vz + gainZ;
  let spinXY = plus(body.spinXAndY, turnXY);
  let spinZ = body.spinZ + turnZ;
  if (isTwice) {
    velocityXY = plus(velocityXY, gainXY);
    velocityZ += gainZ;
    spinXY = plus(spinXY, turnXY);
    spinZ += turnZ;
  }
  setTwoFields(body, offsetof<Body>("vx"), velocityXY);
  setTwoFields(body, offsetof<Body>("spinX"), spinXY);
  body.vz = velocityZ;
  body.spinZ = spinZ;
}

/** Multiplies two bodies' quaternions by those of the step's turns, one in each lane. The two may be one. */
function turn(low: Body, high: Body, halfStep: v128): void {
  const x = times(halfStep, lowers(low.spinXAndY, high.spinXAndY));
  const y = times(halfStep, uppers(low.spinXAndY, high.spinXAndY));
  const z = times(halfStep, f64x2(low.spinZ, high.spinZ));
  // The cosine over the sine, times the half angle, by its series.
  const w = mulAdd2(dot2(x, y, z, x, y, z), both(-1.0 / 3.0), both(1));
  const lowFront = twoFields(low, offsetof<Body>("qw"));
  const highFront = twoFields(high, offsetof<Body>("qw"));
  const lowBack = twoFields(low, offsetof<Body>("qy"));
  const highBack = twoFields(high, offsetof<Body>("qy"));
  const oldW = lowers(lowFront, highFront);
  const oldX = uppers(lowFront, highFront);
  const oldY = lowers(lowBack, highBack);
  const oldZ = uppers(lowBack, highBack);
  const qw = minus(times(w, oldW), dot2(x, y, z, oldX, oldY, oldZ));
  const qx = mulAdd2(w, oldX, mulAdd2(x, oldW, minor2(y, oldZ, z, oldY)));
  const qy = mulAdd2(w, oldY, mulAdd2(y, oldW, minor2(z, oldX, x, oldZ)));
  const qz = mulAdd2(w, oldZ, mulAdd2(z, oldW, minor2(x, oldY, y, oldX)));
  const toUnit = over(both(1), root(mulAdd2(qw, qw, dot2(qx, qy, qz, qx, qy, qz))));
  setTwoFields(low, offsetof<Body>("qw"), times(lowers(toUnit, toUnit), lowers(qw, qx)));
  setTwoFields(low, offsetof<Body>("qy"), times(lowers(toUnit, toUnit), lowers(qy, qz)));
  setTwoFields(high, offsetof<Body>("qw"), times(uppers(toUnit, toUnit), uppers(qw, qx)));
  setTwoFields(high, offsetof<Body>("qy"), times(uppers(toUnit, toUnit), uppers(qy, qz)));
}

export function moveSpheres(first: i32, end: i32, move: Move): void {
  const step = world.step;
  const halfStep = both(0.5 * step);
  const isDamped = move !== Move.Start && world.localDamping > 0;
  const stride = world.grainBytes;
  const last = addressOf(world.grain(end));
  // Spheres turn in twos, so every other one waits for the next.
  let waiting: Body | null = null;
  for (let address = addressOf(world.grain(first)); address < last; address += stride) {
    const body = changetype<Body>(address);
    if (body.isGhost) continue;
    if (body.neighbourCount > 0 && move !== Move.Start) addLinkLoads(body);
    if (body.inverseMass > 0) {
      if (isDamped) dampLocally(body);
      kick(body, halfStep, move === Move.FinishAndStart);
      if (move === Move.Finish) continue;
      setTwoFields(body, offsetof<Body>("x"), mulAdd2(both(step), body.vxAndVy, body.xAndY));
      body.z += step * body.vz;
      if (world.cell.deforms) carryWithCell(body);
      // Links with a sphere never sleep, so its odometer need not run.
      notePlace(body);
      if (waiting === null) waiting = body;
      else {
        turn(waiting, body, halfStep);
        waiting = null;
      }
    } else if (move === Move.Finish) continue;
    setTwoFields(body, offsetof<Body>("fx"), both(0));
    setTwoFields(body, offsetof<Body>("fz"), both(0));
    setTwoFields(body, offsetof<Body>("ty"), both(0));
  }
  if (waiting !== null) turn(waiting, waiting, halfStep);
}
