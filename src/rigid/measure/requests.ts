import type { Region } from "../../shape/region.js";
import type { Plane } from "../setup.js";

export const QUANTITIES = [
  "porosity",
  "bulk_density",
  "coordination",
  "forces",
  "fabric",
  "stress",
  "flow",
  "repose",
  "mixing",
] as const;
export type Quantity = (typeof QUANTITIES)[number];

export const HEAPS = ["slope", "ridge", "cone"] as const;
export type Heap = (typeof HEAPS)[number];

export const DISTINCTIONS = ["entries", "materials", "shapes", "sizes"] as const;
export type Distinction = (typeof DISTINCTIONS)[number];

export const DEFAULT_SAMPLE = 20;

export type BoundedRegion = Exclude<Region, { behind: unknown }>;

/** Something that the scene asks to have measured, as plain data. */
export interface Measurement {
  /** Begins the name of each of its columns. */
  name: string;
  quantities: readonly Quantity[];
  /** All the grains when absent. It may straddle a periodic boundary, but is no longer than the period. */
  region?: BoundedRegion;
  /** For flow: the plane that is crossed. */
  through?: Plane;
  /** For repose: the form of the free surface; the one that fits best unless given. */
  heap?: Heap;
  /** For mixing: what tells grains apart; their entries unless given. */
  between?: Distinction;
  /** For mixing between shapes: the kind of each shape, where several are variants of one. */
  shapeKinds?: number[];
  /** For mixing between sizes: the size [m] that parts the fine from the coarse. */
  split?: number;
  /** For mixing. */
  grainsPerSample?: number;
}
