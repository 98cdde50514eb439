import { addressOf, Table } from "../../../compute/kernels/table";
import { ById } from "../state/by-id";
import { world } from "../state/world";

export const BONDS_OFFSET = 4096;

export enum BondState {
  Whole,
  /** It has given its last loads, and becomes a contact before the next are found. */
  Breaking,
  Broken,
}

/** Springs between two spheres or discs, which stand in for their contact. The first has the lower id. */
@unmanaged
export class Bond {
  firstId: i32;
  secondId: i32;
  state: BondState;
  /** The distance of the centres at which it neither pushes nor pulls [m]. */
  length: f64;
  /** [N/m], and [N m] for the turning springs. */
  normalStiffness: f64;
  shearStiffness: f64;
  bendingStiffness: f64;
  twistingStiffness: f64;
  /** The inverses of the four strengths. */
  perTensileStrength: f64;
  perShearStrength: f64;
  perBendingStrength: f64;
  perTwistingStrength: f64;
  /** Each spring's dashpot, at a damping ratio of 1. */
  normalDashpot: f64;
  shearDashpot: f64;
  bendingDashpot: f64;
  twistingDashpot: f64;
  /** How far the first has shifted sideways [m], and bent and twisted [rad], against the second. */
  slipX: f64;
  slipY: f64;
  slipZ: f64;
  bendX: f64;
  bendY: f64;
  bendZ: f64;
  twist: f64;

  // As the loads were last found.
  /** From the second's centre to the first's. */
  normalX: f64;
  normalY: f64;
  normalZ: f64;
  distance: f64;
  /** On the first. */
  fx: f64;
  fy: f64;
  fz: f64;
  energy: f64;

  get acts(): bool {
    const present = world.bodyById;
    return this.state !== BondState.Broken && present.get(this.firstId) !== 0 && present.get(this.secondId) !== 0;
  }
}

@unmanaged
export class Bonds {
  /** Ascending by the first's id and then the second's. */
  list: Table<Bond>;
  count: i32;
  /** The first of the bonds in which a grain comes first. */
  starts: ById;
  breaking: i32;
}

/** At a fixed place after the world. */
export function bonds(): Bonds {
  return changetype<Bonds>(addressOf(world) + BONDS_OFFSET);
}
