// The fluid's step. It follows the flow and the grains' travel, and never their stiffness.
import type { Exchange } from "./exchange.js";
import type { Ride } from "./riders.js";

/** Of its size, where `refine` is 1: how far a grain may go in a step, and how far it may fall if its support gives way. */
const TRAVEL = 0.1;
const FALL = 0.05;
/** Impacts make errors that no affordable step would mend, so with contacts the step is at least this share of its bound. */
const LEAST_WITH_CONTACTS = 1 / 2;
const LEAST_SHARE = 2 ** -12;
export const FIRST_SHARE = 2 ** -8;
/** A step changes only by enough to be worth new factors. */
const CHANGE = { shrinksBelow: 0.9, growsAbove: 1.3, most: 2, least: 0.3, safety: 0.9 };

/** The longest step that the grains allow. */
export function stepBound(rides: Ride[], exchange: Exchange, step: number, refine: number): number {
  let bound = Number.POSITIVE_INFINITY;
  for (const { rider, velocity } of rides) {
    const speed = Math.hypot(velocity[0], velocity[1]) + (rider.outline ? Math.abs(velocity[2]) * rider.radius : 0);
    bound = Math.min(bound, (TRAVEL * rider.size) / speed);
    if (!rider.isFree) continue;
    const fall = Math.hypot(...exchange.weightOf(rider)) / exchange.inertiaInDrySteps(rider, step)[0];
    bound = Math.min(bound, Math.sqrt((2 * FALL * rider.size) / fall));
  }
  return bound / refine;
}

/** From the last step and its error, if that is known. */
export function nextStep(
  step: number,
  error: number | undefined,
  bound: number,
  hasContacts: boolean,
  tolerance: number,
): number {
  const byError = error === undefined ? 1 : Math.max(Math.cbrt(tolerance / error), CHANGE.least);
  const least = bound * (hasContacts ? LEAST_WITH_CONTACTS : LEAST_SHARE);
  const change = Math.min(Math.max(byError * step, least), bound) / step;
  if (change >= CHANGE.shrinksBelow && change <= CHANGE.growsAbove) return step;
  return step * Math.min(CHANGE.safety * change, CHANGE.most);
}
