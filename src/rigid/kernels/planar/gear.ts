// Gear's predictor and corrector of second order, as Ng (2015) has it: (2.56) to (2.58) with the coefficients 0, 1, 1.
// The third entry of its Nordsieck vector is the last load, which the body holds anyway, so a step may change freely.
import { gather, halfTangent, Move, noteTravel } from "../motion";
import { Body } from "../state/body";
import { world } from "../state/world";
import { lengthOf } from "./geometry";

/** Extrapolates place and velocity with the last acceleration. The loads are then found for both. */
function predict(body: Body): void {
  const step = world.step;
  const gainX = step * (body.fx * body.inverseMass + world.gravityX);
  const gainY = step * (body.fy * body.inverseMass + world.gravityY);
  const shiftX = step * (body.vx + 0.5 * gainX);
  const shiftY = step * (body.vy + 0.5 * gainY);
  const tangent = halfTangent(step * body.inverseInertiaZ * (body.lz + 0.5 * step * body.tz));
  body.x += shiftX;
  body.y += shiftY;
  body.vx += gainX;
  body.vy += gainY;
  body.lz += step * body.tz;
  body.spinZ = body.inverseInertiaZ * body.lz;

  const w = body.qw - tangent * body.qz;
  const z = body.qz + tangent * body.qw;
  const toUnit = 1 / lengthOf(w, z);
  body.qw = toUnit * w;
  body.qz = toUnit * z;
  body.rotation.setRotation(body.qw, 0, 0, body.qz);
  noteTravel(body, lengthOf(shiftX, shiftY) + 2 * abs(tangent) * body.radius);
}

/** Corrects the velocity by half the change of the acceleration. The place's coefficient is 0. */
function correct(body: Body): void {
  const fx = body.fx;
  const fy = body.fy;
  const torque = body.tz;
  gather(body);
  if (body.inverseMass === 0) return;
  const half = 0.5 * world.step;
  body.vx += half * body.inverseMass * (body.fx - fx);
  body.vy += half * body.inverseMass * (body.fy - fy);
  body.lz += half * (body.tz - torque);
  body.spinZ = body.inverseInertiaZ * body.lz;
}

/** Takes the place of `moveGrains`. */
export function moveGrainsByGear(first: i32, end: i32, move: Move): void {
  for (let index = first; index < end; index++) {
    const body = world.grain(index);
    if (body.isGhost) continue;
    if (move !== Move.Start) correct(body);
    if (move !== Move.Finish && body.inverseMass !== 0) predict(body);
  }
}
