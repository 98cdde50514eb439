// The longest step of a stage, and the test for rest.
import { norm } from "../../compute/vector.js";
import type { Choice, Stage } from "../../engine/engine.js";
import { RunError } from "../../engine/errors.js";
import type { SoftSystem } from "../system/system.js";
import { kineticEnergy, waveTime } from "./roughness.js";

/** No step is longer than this share of its stage; or, where that has no duration, of the grains' own time. */
const OF_DURATION = 1e-3;
const OF_OWN_TIME = 0.1;
/** Without gravity, the grains' own time is so many times that of a wave across one. */
const WAVES = 20;
/** Beyond this many such waves in a step, rounding would drown a grain's inertia in its stiffness. */
const MOST_WAVES = 3e5;
/** At rest the mean speed is below this share of √(g d), or the kinetic energy below this share of what it has been. */
const RESTING_SPEED = 2e-4;
const RESTING_ENERGY = 1e-9;
/** And the strain energy changes by less than this share while so many of the grains' own times pass. */
const RESTING_STRAIN = 1e-4;
const RESTING_TIME = 2;
/** The strain energy is known to this share of Young's modulus times the square of a grain's radius. */
const ENERGY_ROUNDING = 1e-14;
/** In the grains' own times. */
const LONGEST_SETTLING = 3000;

/** The greatest of 1, 2 and 5 times a power of ten that is no more than this. */
function roundStep(step: number): number {
  const power = Math.floor(Math.log10(step) + 1e-9);
  return [5, 2, 1].map((digit) => Number(`${digit}e${power}`)).find((round) => round <= step * (1 + 1e-9)) ?? step;
}

const meanSize = ({ grains }: SoftSystem): number =>
  grains.reduce((sum, { grain }) => sum + (grain?.size ?? 0), 0) / grains.length;

/** That of a fall through a grain's size; without gravity, that in which the slowest grain rings or creeps [s]. */
function ownTime(system: SoftSystem): number {
  const gravity = norm(system.setup.gravity);
  if (gravity > 0) return Math.sqrt(meanSize(system) / gravity);
  return system.softGrains.reduce((most, member) => {
    const { dampingTime, rayleigh } = system.setup.materials[member.material];
    return Math.max(most, WAVES * waveTime(system, member), rayleigh?.stiffness ?? dampingTime);
  }, 0);
}

export function longestStep(system: SoftSystem, { duration }: Stage): Choice & { value: number } {
  const limit = system.softGrains.reduce(
    (least, member) => Math.min(least, MOST_WAVES * waveTime(system, member)),
    Infinity,
  );
  const wanted = duration === undefined ? OF_OWN_TIME * ownTime(system) : OF_DURATION * duration;
  const step = roundStep(Math.min(wanted, limit));
  const basis =
    duration === undefined ? "a tenth of the time in which a grain falls or settles" : "a thousandth of the stage";
  return {
    value: duration === undefined ? step : duration / Math.ceil(duration / step - 1e-6),
    unit: "s",
    why: `is the longest, ${wanted > limit ? "which the grains' stiffness allows" : `about ${basis}`}; it is halved where the motion needs that`,
  };
}

export const strainEnergy = (system: SoftSystem): number =>
  system.softGrains.reduce(
    (sum, member) => sum + system.kernels.strainEnergy(member.body.solid, system.addressOf("places", member)),
    0,
  );

/** Judges from step to step whether the grains have come to rest. */
export class RestWatch {
  /** Since when they have been slow, and their strain energy then; −1 if it has not been taken. */
  readonly state = { quietSince: 0, quietStrain: -1 };
  readonly ownTime: number;
  private readonly slowEnergy: number;
  private readonly strainRounding: number;

  constructor(private readonly system: SoftSystem) {
    this.ownTime = ownTime(system);
    this.strainRounding = system.softGrains.reduce(
      (sum, { material, lever }) => sum + ENERGY_ROUNDING * system.setup.materials[material].young * lever ** 2,
      0,
    );
    const mass = system.grains.reduce((sum, member) => sum + member.mass, 0);
    this.slowEnergy = (mass * RESTING_SPEED ** 2 * norm(system.setup.gravity) * meanSize(system)) / 2;
  }

  stir(time: number): void {
    Object.assign(this.state, { quietSince: time, quietStrain: -1 });
  }

  isAtRest(time: number, peakEnergy: number): boolean {
    const { system, state } = this;
    const least = RESTING_ENERGY * Math.max(peakEnergy, state.quietStrain);
    if (kineticEnergy(system, system.velocities) > Math.max(this.slowEnergy, least)) {
      this.stir(time);
      return false;
    }
    if (state.quietStrain < 0) state.quietStrain = Math.max(strainEnergy(system), 0);
    if (time - state.quietSince < RESTING_TIME * this.ownTime) return false;
    const strain = Math.max(strainEnergy(system), 0);
    const isSteady =
      Math.abs(strain - state.quietStrain) <=
      Math.max(RESTING_STRAIN * strain, least, RESTING_STRAIN * this.slowEnergy, this.strainRounding);
    Object.assign(state, { quietSince: time, quietStrain: strain });
    return isSteady;
  }

  /** Throws if a stage that has no other end has waited this long. */
  checkWait(waited: number, time: number): void {
    if (waited < LONGEST_SETTLING * this.ownTime) return;
    const { system } = this;
    const speeds = system.grains.map((member) => Math.hypot(...system.mean(system.velocities, member)));
    const fastest = speeds.reduce((best, speed, row) => (speed > speeds[best] ? row : best), 0);
    throw new RunError(
      `The grains have not come to rest after ${time.toPrecision(3)} s: ${system.nameOf(system.grains[fastest])} still moves at ${speeds[fastest].toPrecision(2)} m/s.`,
      "Check that walls hold them, and that `friction` and `damping_time` take energy away. Or end the stage by `duration`.",
    );
  }
}
