// How well a step followed the grains' motion as wholes. The rattle of single nodes is left out.
import type { Member, SoftSystem } from "../system/system.js";
import { type Formula, type Scheme, SPLIT } from "./scheme.js";

/** The composite scheme's error in a velocity, over the step times the second difference of the accelerations. */
const COMPOSITE_ERROR = 0.08;
const EULER_ERROR = 0.5;

/** Each is a kinetic energy [J/m]. */
export interface Roughness {
  /** The greater of those before and after the step. */
  kinetic: number;
  /** That of the errors in the velocities; and its part in the grains that a wave crosses within one step. */
  error: number;
  abrupt: number;
}

/** The time in which a wave crosses a grain [s]. */
export function waveTime({ setup }: SoftSystem, { template, rim, material }: Member): number {
  const { density, young } = setup.materials[material];
  return template ? rim.width * Math.sqrt(density / young) : 0;
}

export function kineticEnergy({ tables: { masses } }: SoftSystem, velocities: Float64Array): number {
  let sum = 0;
  for (let at = 0; at < masses.length; at++) sum += masses[at] * velocities[at] * velocities[at];
  return sum / 2;
}

/** The angular momentum of a grain about its centroid, if its nodes had these velocities, and its moment of inertia. */
export function turning(
  system: SoftSystem,
  member: Member,
  velocities: Float64Array,
): { momentum: number; inertia: number } {
  const { places, masses } = system.tables;
  const { first, end, lever } = member;
  if (!member.template)
    return { momentum: masses[first + 2] * lever * velocities[first + 2], inertia: masses[first + 2] * lever ** 2 };
  const [x, y] = system.mean(places, member);
  let [momentum, inertia] = [0, 0];
  for (let at = first; at < end; at += 2) {
    const armX = places[at] - x;
    const armY = places[at + 1] - y;
    momentum += masses[at] * (armX * velocities[at + 1] - armY * velocities[at]);
    inertia += masses[at] * (armX * armX + armY * armY);
  }
  return { momentum, inertia };
}

/** Of the step just tried. `errors` is room for a table of nodes. */
export function roughnessOf(
  system: SoftSystem,
  scheme: Scheme,
  formula: Formula,
  step: number,
  errors: Float64Array,
): Roughness {
  const [early, middle, late] = [scheme.before.accelerations, scheme.middleAccelerations, system.accelerations];
  const weight = formula === "composite" ? COMPOSITE_ERROR * step : EULER_ERROR * step;
  const [ofEarly, ofMiddle, ofLate] =
    formula === "composite" ? [1 / SPLIT, -1 / (SPLIT * (1 - SPLIT)), 1 / (1 - SPLIT)] : [-1, 0, 1];
  for (let at = 0; at < errors.length; at++)
    errors[at] = weight * (ofEarly * early[at] + ofMiddle * middle[at] + ofLate * late[at]);
  let [error, abrupt] = [0, 0];
  for (const member of system.grains) {
    if (member.mass === 0) continue;
    const [x, y] = system.mean(errors, member);
    const { momentum, inertia } = turning(system, member, errors);
    const own = (member.mass * (x * x + y * y) + (momentum * momentum) / inertia) / 2;
    error += own;
    if (step > waveTime(system, member)) abrupt += own;
  }
  const kinetic = Math.max(kineticEnergy(system, scheme.before.velocities), kineticEnergy(system, system.velocities));
  return { kinetic, error, abrupt };
}
