// The step of a scene of spheres alone, whose bodies end before their rotation matrices.
import { both, lower, mulAdd2, plus, setTwoFields, times, twoFields } from "../../../compute/kernels/twins";
import { squared } from "../../../compute/kernels/vector";
import { addLinkLoads, carryWithCell, dampLocally, Move, noteTravel } from "../motion";
import { Body } from "../state/body";
import { World, world } from "../state/world";

/** Half a kick, once or twice. Twice gives the same bits as two calls. */
function kick(body: Body, isTwice: bool): void {
  const half = both(0.5 * world.step);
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

function turn(body: Body): void {
  const half = 0.5 * world.step;
  const x = half * body.spinX;
  const y = half * body.spinY;
  const z = half * body.spinZ;
  const halfAngleSquared = squared(x, y, z);
  // The cosine over the sine, times the half angle, by its series.
  const w = 1 - halfAngleSquared * (1.0 / 3.0);
  const qw = w * body.qw - x * body.qx - y * body.qy - z * body.qz;
  const qx = w * body.qx + x * body.qw + y * body.qz - z * body.qy;
  const qy = w * body.qy - x * body.qz + y * body.qw + z * body.qx;
  const qz = w * body.qz + x * body.qy - y * body.qx + z * body.qw;
  const toUnit = 1 / sqrt(qw * qw + squared(qx, qy, qz));
  body.qw = toUnit * qw;
  body.qx = toUnit * qx;
  body.qy = toUnit * qy;
  body.qz = toUnit * qz;
}

export function moveSpheres(first: i32, end: i32, move: Move): void {
  const step = world.step;
  for (let index = first; index < end; index++) {
    const body = world.grain(index);
    const isFree = body.inverseMass > 0;
    if (move !== Move.Start && body.neighbourCount > 0) addLinkLoads(body);
    if (isFree && move !== Move.Start && world.localDamping > 0) dampLocally(body);
    if (isFree) kick(body, move === Move.FinishAndStart);
    if (move === Move.Finish) continue;
    if (isFree) {
      setTwoFields(body, offsetof<Body>("x"), mulAdd2(both(step), body.vxAndVy, body.xAndY));
      body.z += step * body.vz;
      if (world.cell.deforms) carryWithCell(body);
      turn(body);
      // Links with a sphere never sleep, so its odometer need not run.
      noteTravel(body, 0);
    }
    setTwoFields(body, offsetof<Body>("fx"), both(0));
    setTwoFields(body, offsetof<Body>("fz"), both(0));
    setTwoFields(body, offsetof<Body>("ty"), both(0));
  }
}
