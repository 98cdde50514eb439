import type { SolidLaw } from "../../fem/solid/laws.js";
import type { Curve, Motion } from "../../rigid/motion/types.js";
import type { Vec2 } from "../../shape/outline/outline.js";
import type { Region } from "../../shape/region.js";

export const IMMERSED_METHODS = ["ifem", "ispm"] as const;
export const FLUID_ELEMENTS = ["q2q1", "q1q1", "nurbs"] as const;
export type ImmersedMethod = (typeof IMMERSED_METHODS)[number];
export type FluidElement = (typeof FLUID_ELEMENTS)[number];

/** What `coupling: immersed` adds to a flow and its grains. */
export interface ImmersedSetup {
  method: ImmersedMethod;
  element: FluidElement;
  /** IFEM's map is exact at the bodies' nodes, in place of the weak one. */
  isNodal: boolean;
  /** Of an even mesh in a box, along x and y. */
  cells?: readonly [number, number];
  /** One for each entry of the scene's grains. */
  entries: SolidEntry[];
  /** By grain id. */
  entryOf: Int32Array;
  /** In the order of the grains' materials. The viscous stress is `dampingTime` [s] times the rate of the elastic one. */
  materials: { law: SolidLaw; dampingTime: number }[];
}

export interface SolidEntry {
  key: string;
  isRigid: boolean;
  /** Without the enhanced modes. */
  isPlain: boolean;
  /** The least that each grain has. */
  nodes?: number;
  /** At the start, along x and y. */
  stretch?: Vec2;
  holds: SolidHold[];
  loads: SolidLoad[];
  probes: { key: string; name: string; at: Vec2 }[];
}

/** Of the rim within a region, as the grain lies at the start. */
export interface SolidHold {
  key: string;
  name?: string;
  region?: Region;
  axes: readonly [boolean, boolean];
  motion: Motion;
}

export interface SolidLoad {
  key: string;
  region?: Region;
  /** [Pa], [Pa] and [N/m]: one of the three. */
  pressure?: number;
  traction?: Vec2;
  force?: Vec2;
  factor?: Curve;
}
