import type { SolidLaw } from "../fem/solid/laws.js";
import type { Curve, Motion } from "../rigid/motion/types.js";
import type { Material, RigidSetup, RigidStage, Wall } from "../rigid/setup.js";
import type { Template } from "./body/template.js";

/** A dry scene in two dimensions that has soft grains, and perhaps rigid ones. Its walls are rigid. */
export interface SoftSetup extends RigidSetup {
  materials: SoftMaterial[];
  walls: SoftWall[];
  stages: RigidStage[];
  /** Scaled and turned copies of a shape share one. */
  templates: Template[];
  /** By grain id: the index of its template, or −1 for a rigid grain. */
  templateOf: Int32Array;
  holds: Hold[];
  loads: Load[];
  probes: Probe[];
  solver: SoftSolver;
}

export interface SoftMaterial extends Material {
  law: SolidLaw;
  /** [Pa]; a material without one is elastic. */
  yieldStress?: number;
  /** The slope of the yield stress against the plastic strain [Pa]. */
  hardening?: number;
  /** The viscous stress is this time [s] times the rate of the elastic one. 0 where there is `rayleigh`. */
  dampingTime: number;
  /** C = mass × M + stiffness × K₀, in [1/s] and [s]. */
  rayleigh?: { mass: number; stiffness: number };
  /** The tension that a contact bears before it parts [Pa]. */
  adhesion?: number;
}

export interface SoftWall extends Wall {
  /** A plane with this moves along its normal so that it pushes with this force [N/m], or this pressure [Pa]. */
  push?: { force: number } | { pressure: number };
}

/** Nodes of a soft grain's boundary whose places are prescribed. No node has one axis held twice. */
export interface Hold {
  key: string;
  /** A named hold reports the force that the grain puts on it. */
  name?: string;
  grain: number;
  nodes: number[];
  /** Whether x and y are held. */
  axes: readonly [boolean, boolean];
  /** Of the nodes, from where they start. A turn without an `about` goes round `centre`. */
  motion: Motion;
  centre: readonly [number, number, number];
}

/** On a soft grain's boundary: forces that keep their direction as it deforms, or a pressure that follows it. */
export interface Load {
  key: string;
  grain: number;
  /** x, y on each node of the boundary [N/m]. */
  forces?: Float64Array;
  /** For each side of the boundary, ∫ p Nᵢ dNⱼ over its start, middle and end [Pa]. */
  pressures?: Float64Array;
  /** They are multiplied by `start` + `change` at the time. */
  factor: { start: number; change?: Curve };
}

/** A point of a soft grain's material, whose displacement is reported. */
export interface Probe {
  name: string;
  grain: number;
  /** Its place is the sum of these nodes' places, so weighted. */
  nodes: number[];
  weights: number[];
}

/** What is absent is chosen by the program. */
export interface SoftSolver {
  scheme?: "composite" | "trapezoidal";
  /** The deepest overlap that a converged step may leave [m]. */
  gap?: number;
  /** The stiffness of a contact before any augmentation [Pa/m]. */
  penalty?: number;
  /** `fresh` factorises the whole sparse system at every iteration. */
  factors?: "kept" | "fresh";
}
