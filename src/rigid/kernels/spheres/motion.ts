// The step of a scene of spheres alone, whose bodies end before their rotation matrices.
import { both, lower, minor2, minus, mulAdd2, plus, setTwoFields, straddling, sumOfBoth, times, twoFields } from "../../../compute/kernels/twins";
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

/** Within this of 1, one step of Newton's method gives 1 / √x to the last digit. */
const NEARLY_ONE: f64 = 1e-8;

function swapped(lanes: v128): v128 {
  return straddling(lanes, lanes);
}

/** Multiplies the quaternion by that of the step's turn, as the pairs (w, x) and (y, z). */
function turn(body: Body, step: f64): void {
  const halfAngleSquared = 0.25 * step * step * squared(body.spinX, body.spinY, body.spinZ);
  // The cosine of the half angle, and its sine over the spin, by their series.
  const cosine = both(1 - 0.5 * halfAngleSquared);
  const perSpin = both(step * (0.5 - halfAngleSquared * (1.0 / 12.0)));
  const lessAndMore = times(perSpin, f64x2(-1, 1));
  const x = times(lessAndMore, both(body.spinX));
  const y = times(lessAndMore, both(body.spinY));
  const z = times(perSpin, both(body.spinZ));
  const front = twoFields(body, offsetof<Body>("qw"));
  const back = twoFields(body, offsetof<Body>("qy"));
  const newFront = plus(mulAdd2(cosine, front, times(x, swapped(front))), minor2(y, back, z, swapped(back)));
  const newBack = minus(mulAdd2(cosine, back, times(x, swapped(back))), minor2(y, front, z, swapped(front)));
  const normSquared = sumOfBoth(mulAdd2(newFront, newFront, times(newBack, newBack)));
  const toUnit = both(abs(normSquared - 1) < NEARLY_ONE ? 1.5 - 0.5 * normSquared : 1 / sqrt(normSquared));
  setTwoFields(body, offsetof<Body>("qw"), times(toUnit, newFront));
  setTwoFields(body, offsetof<Body>("qy"), times(toUnit, newBack));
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
      turn(body, step);
      // Links with a sphere never sleep, so its odometer need not run.
      noteTravel(body, 0);
    }
    setTwoFields(body, offsetof<Body>("fx"), both(0));
    setTwoFields(body, offsetof<Body>("fz"), both(0));
    setTwoFields(body, offsetof<Body>("ty"), both(0));
  }
}
