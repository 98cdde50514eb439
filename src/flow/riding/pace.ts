// The fluid's step. It follows the flow and the grains' travel, and never their stiffness.
import type { Exchange } from "./exchange.js";
import type { Resolution } from "./resolution.js";
import type { Ride } from "./riders.js";

/** Of its size, where `refine` is 1: how far a grain may go in a step, and how far it may fall if its support gives way. */
const TRAVEL = 0.1;
const FALL = 0.1;
const LEAST_SHARE = 2 ** -12;
/** A step changes only by enough to be worth new factors. */
const CHANGE = { shrinksBelow: 0.9, growsAbove: 1.3, most: 2, least: 0.3, safety: 0.9 };

/** The longest step that the grains allow. */
export function stepBound(rides: Ride[], exchange: Exchange, refine: number): number {
  let bound = Number.POSITIVE_INFINITY;
  for (const { rider, velocity } of rides) {
    const speed = Math.hypot(velocity[0], velocity[1]) + (rider.outline ? Math.abs(velocity[2]) * rider.radius : 0);
    bound = Math.min(bound, (TRAVEL * rider.size) / speed);
    const weight = Math.hypot(...exchange.weightOf(rider));
    if (!rider.isFree || weight === 0) continue;
    // W Δt² / 2 = FALL × size × (mass + drag × Δt), as in the dry steps.
    const slowness = (FALL * rider.size) / weight;
    const [mass] = exchange.inertiaInDrySteps(rider, 0);
    const creep = slowness * (exchange.inertiaInDrySteps(rider, 1)[0] - mass);
    bound = Math.min(bound, creep + Math.sqrt(creep ** 2 + 2 * slowness * mass));
  }
  return bound / refine;
}

/** From the last step and its error, if that is known. */
export function nextStep(
  step: number,
  error: number | undefined,
  bound: number,
  hasContacts: boolean,
  { tolerance, leastWithContacts, leastByError, passingTime }: Resolution,
): number {
  const byError = error === undefined ? 1 : Math.max(Math.cbrt(tolerance / error), CHANGE.least);
  const ofMesh = leastByError * Math.min(bound, passingTime);
  const least = Math.max(bound * (hasContacts ? leastWithContacts : LEAST_SHARE), ofMesh);
  const change = Math.min(Math.max(byError * step, least), bound) / step;
  if (change >= CHANGE.shrinksBelow && change <= CHANGE.growsAbove) return step;
  return step * Math.min(CHANGE.safety * change, CHANGE.most);
}
