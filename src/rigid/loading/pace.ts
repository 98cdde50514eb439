// The time step of a cell under load. With no impacts to resolve, it follows the stiffest contact that there is.
import type { Census } from "../generated/kernels.js";
import type { System } from "../host/system.js";
import { mix } from "../materials.js";
import { stepLimit } from "../step/limit.js";

/** ω Δt of that contact. The fastest mode of a close packing is up to 3.6 times as fast, and fails at 2. */
const PHASE = 0.45;
/** Its c Δt / M. A close packing's dashpots go unstable at about 0.25. */
const DECAY = 0.2;
/** The step for impacts under the same stress is about this much shorter. */
const LEEWAY = 2.2;
const MOST_GROWTH = 1.02;
/** The least stress reckoned with, over the softest modulus. */
const SLIGHTEST_STRESS = 1e-6;

export class Pace {
  private readonly phase: number;

  constructor(private readonly system: System) {
    const { materials, contact } = system.setup;
    const damping = Math.max(...materials.map((material) => mix(material, material).damping));
    const shearRatio = (contact.shearStiffness ?? 0) / (contact.stiffness ?? 1);
    this.phase = Math.min(PHASE / Math.sqrt(Math.max(shearRatio, 1)), DECAY / (2 * damping));
  }

  /** The longest step under this stress [Pa], whatever contacts there are so far. */
  longest(stress: number): number {
    const least = SLIGHTEST_STRESS * Math.min(...this.system.setup.materials.map(({ young }) => young));
    const exposure = { height: 0, speed: 0, spin: 0, stress: Math.max(stress, least) };
    return LEEWAY * (this.phase / PHASE) * stepLimit(this.system, exposure, false).step;
  }

  next(step: number, longest: number, { greatestFrequencySquared }: Census): number {
    return Math.min(MOST_GROWTH * step, longest, this.phase / Math.sqrt(greatestFrequencySquared));
  }
}
