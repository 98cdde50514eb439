// What a `deform` stage asks for, as plain data.
import type { Mat3 } from "../../compute/matrix.js";

export type StressComponent = "xx" | "yy" | "zz" | "xy" | "xz" | "yz";

export interface Deformation {
  /** The deformation gradient at the stage's end, from the scene's start. Without it, F stays as it is. */
  gradient?: Mat3;
  /** Cauchy stresses at the stage's end, tension positive [Pa]. Each frees the same component of the gradient. */
  stress: Partial<Record<StressComponent, number>>;
  increments: number;
  /** On a frame of grains. Without it, the scene's periodic cell deforms. */
  boundary?: Boundary;
  /** Whether a frame keeps its fluctuations from one increment to the next. */
  prediction: boolean;
  /** Strain counts from the end of such a stage. */
  prepares?: boolean;
}

export type Condition = "displacement" | "periodic" | "traction";
export type Turning = "fixed" | "periodic" | "free";

export interface SideConditions {
  x: Condition;
  y: Condition;
  rotation: Turning;
}

/** Anticlockwise. */
export const SIDES = ["bottom", "right", "top", "left"] as const;
export type Side = (typeof SIDES)[number];
export type Boundary = Record<Side, SideConditions>;

const HELD_SIDE: SideConditions = { x: "displacement", y: "displacement", rotation: "fixed" };
export const HELD: Boundary = { bottom: HELD_SIDE, right: HELD_SIDE, top: HELD_SIDE, left: HELD_SIDE };

export const OPPOSITE_SIDES = [
  ["left", "right"],
  ["bottom", "top"],
] as const;
