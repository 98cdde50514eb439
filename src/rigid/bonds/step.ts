import { greatestOver } from "../../compute/mpi/talk.js";
import type { Body } from "../generated/kernels.js";
import type { System } from "../host/system.js";
import { dampingFor } from "../materials.js";

/** As for a contact between spheres: ω Δt of the stiffest bond, and c Δt / M of its dashpot. */
const PHASE_PER_STEP = 0.19;
const DECAY_PER_STEP = 0.2;

/** The longest step that resolves every bond [s]. */
export function bondStep(system: System): number {
  const dampings = system.setup.materials.map(({ restitution }) => dampingFor(restitution));
  let step = Infinity;
  for (const bond of system.bonds.acting()) {
    const damping = Math.max(
      ...[bond.firstId, bond.secondId].map((id) => dampings[(system.body(id) as Body).material]),
    );
    const frequency = Math.sqrt(system.kernels.bondFrequencySquared(bond.address));
    step = Math.min(step, Math.min(PHASE_PER_STEP, DECAY_PER_STEP / (2 * damping)) / frequency);
  }
  return -greatestOver(system.ranks, -step)[0];
}
