import type { Expression } from "../../compute/expression.js";
import type { Vec2 } from "../../shape/outline/outline.js";

/** A part of the plane: between two formulas of x, a disc, a box whose ends may be null for none, or a polygon. */
export type Pool =
  | { above?: Expression; below?: Expression }
  | { centre: Vec2; radius: number }
  | { min: (number | null)[]; max: (number | null)[] }
  | { corners: Vec2[] };

/** A second fluid, which does not mix with the first. The phase c is 1 in the first and −1 in the second. */
export interface PhaseSetup {
  density: number;
  viscosity: number;
  /** σ [N/m] */
  tension: number;
  /** Through the second fluid [rad], by the scene's key of a boundary or an entry of grains; and for all others. */
  contactAngles: Record<string, number>;
  contactAngle: number;
  /** Where it is at the start. */
  pools: Pool[];
  /** ξ, in c = tanh(z / √2 ξ) [m]. */
  thickness: number;
  /** M, in the flux −M ∇µ [m²/(Pa s)]. */
  mobility: number;
  /** The share of that which is left in a pure fluid. Between, it goes as 1 − c². */
  bulkMobility: number;
  /** Of the cells at the interface [m]. */
  spacing: number;
  /** The least radius of a drop, or what stands for it [m]. */
  length: number;
  /** That tension, buoyancy and pushes are expected to bring about [m/s]. */
  speed: number;
}

/** The spacing at the interface over its thickness, where `refine` is 1. */
export const USUAL_SPACING = 1.25;

/** A [Pa], in the energy A ((c² − 1)² / 4 + ξ² |∇c|² / 2) of a unit of volume. */
export const wellDepth = ({ tension, thickness }: Pick<PhaseSetup, "tension" | "thickness">): number =>
  (3 * tension) / (2 * Math.SQRT2 * thickness);

export const angleOn = ({ contactAngles, contactAngle }: PhaseSetup, key: string): number =>
  contactAngles[key] ?? contactAngle;

/** σ cos θ [N/m], which is 0 to the last bit at a right angle. */
export const wettingOf = ({ tension }: PhaseSetup, angle: number): number => tension * Math.sin(Math.PI / 2 - angle);
