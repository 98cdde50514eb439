import type { Quaternion } from "../compute/quaternion.js";
import type { Vec3 } from "../compute/vector.js";
import type { EngineState, Stage } from "../engine/engine.js";
import type { Solid, TriangleMesh } from "../shape/mesh.js";
import type { Outline } from "../shape/outline/outline.js";
import type { Region } from "../shape/region.js";
import type { BondSettings } from "./bonds/settings.js";
import type { Deformation } from "./frame/deformation.js";
import type { CellTest } from "./loading/tests.js";
import type { Measurement } from "./measure/requests.js";
import type { Motion } from "./motion/types.js";

/**
 * A dry scene of rigid grains as plain data, in SI. Shapes and materials are referred to by index.
 * In two dimensions every z is 0, every turn is about z, and masses and forces are per metre of depth.
 */
export interface RigidSetup {
  /** 3 unless given. */
  dimensions?: 2 | 3;
  gravity: Vec3;
  seed: number;
  /** For x, y and z, the span that repeats, or null. */
  periodic?: (Period | null)[];
  materials: Material[];
  shapes: Shape[];
  /** Grains whose place is given. */
  grains: PlacedGrain[];
  /** Grains whose place the engine finds. */
  batches: Batch[];
  walls: Wall[];
  outlets?: Outlet[];
  measurements?: Measurement[];
  contact: ContactSettings;
  /** Central differences unless given. Gear's is for two dimensions. */
  integrator?: "central" | "gear";
  stages: RigidStage[];
  /** A stored sample: the state that the grains and their cell start in. */
  start?: EngineState["arrays"];
}

/** A stage that loads a cell has its own end. */
export interface RigidStage extends Stage {
  test?: CellTest;
  deform?: Deformation;
  /** Made at its start. */
  bonds?: BondSettings;
  /** A fluid, which is expected to reach this speed [m/s], sets the pace of the stage and ends it. */
  led?: { speed: number };
}

export type Period = readonly [low: number, high: number];

export interface Material {
  name: string;
  density: number;
  /** Infinity for the material of a rigid wall. */
  young: number;
  poisson: number;
  friction: number;
  restitution: number;
  /** For contacts with a sphere or disc: the greatest rolling torque over the push and the reduced radius. */
  rollingFriction?: number;
  /** For contacts with a sphere [J/m²]. Two surfaces of it part against the work 2 γ. */
  surfaceEnergy?: number;
}

export interface MeshShape extends Solid {
  name: string;
  /** For each triangle, what the facet-pressure law's stiffness and friction are multiplied by. */
  facets?: FacetFactors;
}

export interface FacetFactors {
  stiffness: Float64Array;
  friction: Float64Array;
}

/** A sphere, or in two dimensions a disc. */
export interface RoundShape {
  name: string;
  round: true;
}

/** As its file has it: not yet about its centroid. */
export interface PolygonShape {
  name: string;
  outline: Outline;
}

export type Shape = MeshShape | RoundShape | PolygonShape;

/** In a long list its fields are getters on shared columns, so a grain is never changed or spread. */
export interface Grain {
  /** Unique in the scene, and kept for good. */
  id: number;
  shape: number;
  material: number;
  /** Diameter of the ball of equal volume, or of the disc of equal area [m]. */
  size: number;
  velocity: Vec3;
  /** Angular velocity in the world's frame [rad/s]. */
  spin: Vec3;
}

export interface PlacedGrain extends Grain {
  position: Vec3;
  orientation: Quaternion;
  /** The scene key that made this grain, such as `grains.0`, for messages. */
  key: string;
  /** A driven grain follows this and ignores its loads. A fixed one has a motion of no parts. */
  motion?: Motion;
}

/** Grains to be put at random, without overlap, wholly inside a region. */
export interface Batch {
  key: string;
  grains: Grain[];
  region: Region;
  /** Random when absent. */
  orientation?: Quaternion;
  /** The grains come evenly during this time [s]; 0 puts them all at once. */
  over: number;
  /** When that begins [s]; 0 unless given. */
  start?: number;
  /** Evenly by mass, as at an inlet, and not by count. */
  byMass?: boolean;
}

/** Solid behind the point, and free on the side of the unit normal. */
export interface Plane {
  point: Vec3;
  normal: Vec3;
}

/** One plane, the inward faces of a box, a mesh, or in two dimensions a line through points. */
export interface Wall {
  key: string;
  /** A named wall reports its force and torque. */
  name?: string;
  material: number;
  planes: Plane[];
  /** Welded, with each piece wound consistently. Closed pieces are solids wound outwards; open ones are sheets. */
  surface?: TriangleMesh;
  /** x, y of each point. Grains may lie on either side. */
  line?: { points: Float64Array; closed: boolean };
  motion?: Motion;
  /** The point that its torque is taken about, as it lies at the start. It moves with the wall. The origin unless given. */
  pivot?: Vec3;
  /** The indices of the stages in which it exists; all unless given. */
  stages?: number[];
}

/** Removes and counts the grains whose centroids enter its region. */
export interface Outlet {
  key: string;
  name: string;
  region: Region;
}

export type Law = "overlap-volume" | "facet-pressure" | "overlap-area" | "hertz-mindlin" | "linear";

export interface ContactSettings {
  /** Pairs of shapes that it does not suit take the program's choice, and the summary says so. */
  law?: Law;
  /** m in the overlap-volume energy w = k Vᵐ, at least 1. */
  exponent?: number;
  /**
   * Of the law given, in place of the one from `young`. For overlap-volume k [J/m³ᵐ], which needs an `exponent`; for
   * facet-pressure the layer's [Pa/m]; for overlap-area Ng's modulus [Pa]; for linear the spring's [N/m].
   */
  stiffness?: number;
  /** For linear: the sideways spring [N/m]. */
  shearStiffness?: number;
  /** For facet-pressure: the dashpot of viscous friction [kg/(m² s)], in place of friction that sticks. */
  viscousFriction?: number;
}
