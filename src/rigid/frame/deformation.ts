// What a `deform` stage asks for, as plain data.
import type { Vec3 } from "../../compute/vector.js";

export type StressComponent = "xx" | "yy" | "zz" | "xy" | "xz" | "yz";

export interface Deformation {
  /** By rows: the deformation gradient at the stage's end, from the stage's start. In two dimensions z is unchanged. */
  gradient: readonly [Vec3, Vec3, Vec3];
  /** Cauchy stresses at the stage's end, tension positive [Pa]. Each frees the same component of the gradient. */
  stress: Partial<Record<StressComponent, number>>;
  increments: number;
  /** On a frame of grains. Without it, the scene's periodic cell deforms. */
  boundary?: Boundary;
  /** Whether a frame keeps its fluctuations from one increment to the next. */
  prediction: boolean;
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

export const OPPOSITE_SIDES = [
  ["left", "right"],
  ["bottom", "top"],
] as const;
