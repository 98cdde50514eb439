// The laws of contacts with spheres, for two at a time. Damping is as in laws/dissipation.ts: c = 2 ζ √(K M).
import { both, dot2, greater2, lesser2, minus, mulAdd2, over, plus, root, times } from "../../../compute/kernels/twins";
import { world } from "../state/world";
import { cohere } from "./cohesion";
import { SphereLaw } from "./state";
import { Slider, Touch } from "./touch";

/** Keeps a quotient finite where its divisor vanishes. */
const TINY: f64 = 1e-150;

function secantOf(touch: Touch): v128 {
  const law = world.spheres.law;
  const coefficient = touch.mixStiffness;
  const overlap = greater2(touch.overlap, both(0));
  if (law === SphereLaw.Hertz) return times(coefficient, root(times(touch.radius, overlap)));
  if (law === SphereLaw.Linear) return coefficient;
  if (law === SphereLaw.ScaledLinear) return times(coefficient, touch.radius);
  const cap = times(
    overlap,
    greater2(mulAdd2(overlap, both(-1.0 / 3.0), touch.radius), times(touch.radius, both(0.5))),
  );
  return times(coefficient, law === SphereLaw.Cap ? cap : over(cap, touch.radius));
}

/** Sets the elastic part of the law. */
export function compress(touch: Touch): void {
  touch.secant = secantOf(touch);
  touch.pull = both(0);
  touch.hold = both(0);
  touch.isAlive = f64x2.gt(touch.overlap, both(0));
  if (world.spheres.cohere) cohere(touch);
}

/**
 * A step's dashpot stands for the half-steps on both sides of it, but a new contact has had only part of the first.
 * This is what its dashpot is multiplied by, so that the rebound does not depend on when in a step the contact closed.
 */
function onset(touch: Touch, speed: v128, step: f64): v128 {
  const closing = greater2(times(speed, both(-step)), both(TINY));
  const isFresh = v128.andnot(f64x2.lt(touch.overlap, closing), touch.isOld);
  const share = plus(over(touch.overlap, closing), both(0.5));
  const law = world.spheres.law;
  if (law === SphereLaw.Linear || law === SphereLaw.ScaledLinear) return v128.bitselect(share, both(1), isFresh);
  // The dashpot grows as δ^¼ under Hertz's law, and as δ^½ on a cap.
  const growth = root(over(times(share, closing), greater2(touch.overlap, both(TINY))));
  const mean = law === SphereLaw.Hertz ? times(root(growth), both(4.0 / 5.0)) : times(growth, both(2.0 / 3.0));
  return v128.bitselect(times(share, mean), both(1), isFresh);
}

/**
 * Finite steps make a dashpot act too strongly, by about 1 + (ω Δt)² (3 + ζ²) / 4. The two coefficients are those that
 * cancel the error of second order in a lone impact, for all three powers. Returns the inverse of that.
 */
function relief(touch: Touch, step: f64): v128 {
  const dashpot = touch.mixDashpot;
  const weight = mulAdd2(times(dashpot, dashpot), both(1.0 / 16.0), both(0.75 * world.spheres.energyStiffness));
  return over(touch.mass, mulAdd2(touch.secant, times(weight, both(step * step)), touch.mass));
}

/** Stretches a spring at its rate, and lets it slide where its force, with the dashpot's, would pass the limit. */
function slide(slider: Slider, stiffness: v128, dashpot: v128, limit: v128, step: v128): void {
  const shiftX = mulAdd2(slider.rateX, step, slider.shiftX);
  const shiftY = mulAdd2(slider.rateY, step, slider.shiftY);
  const shiftZ = mulAdd2(slider.rateZ, step, slider.shiftZ);
  const x = mulAdd2(stiffness, shiftX, times(dashpot, slider.rateX));
  const y = mulAdd2(stiffness, shiftY, times(dashpot, slider.rateY));
  const z = mulAdd2(stiffness, shiftZ, times(dashpot, slider.rateZ));
  const held = lesser2(over(limit, plus(root(dot2(x, y, z, x, y, z)), both(TINY))), both(1));
  const against = f64x2.neg(held);
  slider.shiftX = times(held, shiftX);
  slider.shiftY = times(held, shiftY);
  slider.shiftZ = times(held, shiftZ);
  slider.forceX = times(against, x);
  slider.forceY = times(against, y);
  slider.forceZ = times(against, z);
}

/** Takes the relative velocity as the touch's rate, and leaves only its sideways part there. */
export function pushApart(touch: Touch, step: f64): void {
  const normalX = touch.normalX;
  const normalY = touch.normalY;
  const normalZ = touch.normalZ;
  const speed = dot2(touch.rateX, touch.rateY, touch.rateZ, normalX, normalY, normalZ);
  const outOfPlane = dot2(touch.shiftX, touch.shiftY, touch.shiftZ, normalX, normalY, normalZ);
  touch.rateX = minus(touch.rateX, times(speed, normalX));
  touch.rateY = minus(touch.rateY, times(speed, normalY));
  touch.rateZ = minus(touch.rateZ, times(speed, normalZ));
  touch.shiftX = minus(touch.shiftX, times(outOfPlane, normalX));
  touch.shiftY = minus(touch.shiftY, times(outOfPlane, normalY));
  touch.shiftZ = minus(touch.shiftZ, times(outOfPlane, normalZ));

  const impedance = root(times(touch.secant, touch.mass));
  let dashpot = times(impedance, touch.mixDashpot);
  let speedNow = speed;
  if (step > 0) {
    // Speeds are half a step old, so the present one is extrapolated from the last two.
    speedNow = mulAdd2(v128.and(minus(speed, touch.speed), touch.isOld), both(0.5), speed);
    dashpot = times(dashpot, relief(touch, step));
    if (!i64x2.all_true(touch.isOld)) dashpot = times(dashpot, onset(touch, speed, step));
  }
  const elastic = plus(minus(times(touch.secant, touch.overlap), touch.pull), touch.hold);
  touch.push = v128.and(greater2(minus(elastic, times(dashpot, speedNow)), both(0)), touch.isAlive);
  touch.speed = speed;
  touch.stiffness = times(touch.secant, touch.mixShear);
  touch.dashpot = times(impedance, touch.mixShearDashpot);
}

/** Leaves the sideways force on the sphere as the touch's force, and the rolling torque over the radius in `rolling`. */
export function rubSideways(touch: Touch, step: f64): void {
  slide(touch, touch.stiffness, touch.dashpot, times(touch.friction, touch.push), both(step));
  if (!world.spheres.roll) return;
  const rollingFriction = f64x2(touch.lowerMix.rollingFriction, touch.upperMix.rollingFriction);
  slide(touch.rolling, touch.stiffness, touch.dashpot, times(rollingFriction, touch.push), both(step));
}

/** Along the normal, and negative in tension [N]. */
export function normalForce(touch: Touch): v128 {
  return minus(touch.push, touch.hold);
}

/** Of the normal spring, without the surfaces' [J]. */
export function elasticEnergy(touch: Touch): v128 {
  const overlap = greater2(touch.overlap, both(0));
  return times(times(touch.secant, times(overlap, overlap)), both(0.5 / world.spheres.energyStiffness));
}

/** ω² of the contact's vibration. */
export function frequencySquared(touch: Touch): v128 {
  return over(times(touch.secant, both(world.spheres.energyStiffness)), touch.mass);
}

/** The share of a sphere's volume in a cap of this depth. */
export function capShare(depth: f64, radius: f64): f64 {
  const share = min(max((0.5 * depth) / radius, 0), 1);
  return share * share * (3 - 2 * share);
}
