import type { Expression } from "../compute/expression.js";
import type { EngineOptions, Stage } from "../engine/engine.js";
import type { Domain, ElementKind } from "../fem/mesh/mesh.js";
import type { Outline, Vec2 } from "../shape/outline/outline.js";
import type { Region } from "../shape/region.js";
import type { SolverKind } from "../sparse/index.js";
import type { CutSetup } from "./cut/setup.js";
import type { VesselSetup } from "./fitted/walls/vessel.js";
import type { ImmersedSetup } from "./immersed/setup.js";
import type { PhaseSetup } from "./phases/setup.js";
import type { PolymerSetup } from "./polymer/setup.js";
import type { Push } from "./riding/pushes.js";

/** Two formulas of x, y and t, which are the variables 0, 1 and 2. */
export type VectorFormula = readonly [Expression, Expression];

/** A scene with a fluid as plain data, in SI and per metre of depth. */
export interface FlowSetup {
  density: number;
  /** In slow flow, with the polymer's [Pa s]. */
  viscosity: number;
  polymer?: PolymerSetup;
  /** With a second fluid. The density and the viscosity above are then the first's. */
  phases?: PhaseSetup;
  /** Without it the flow creeps, by Stokes's equations. */
  inertia: boolean;
  gravity: Vec2;
  /** On each unit of volume [N/m³], beside gravity. */
  force?: VectorFormula;
  /** The velocity at the start; at rest unless given. */
  start?: VectorFormula;
  domain: Domain;
  /** If the grains cut the mesh, in place of having holes in it. */
  cut?: CutSetup;
  /** If the grains lie over the mesh, and may deform. */
  immersed?: ImmersedSetup;
  /** Divides the spacing that the program chooses. */
  refine: number;
  /** The mesh's spacing everywhere [m], in place of the program's choice. */
  spacing?: number;
  /** Triangles unless given. A mesh from a file keeps its own. */
  elements?: ElementKind;
  /** By the domain's names. Those left out are walls without slip. */
  boundaries: Record<string, Boundary>;
  /** For x and y, over the whole of a box. */
  periodic?: readonly [Repeat | null, Repeat | null];
  /** Ascending by id. */
  bodies: FixedBody[];
  probes: Probe[];
  lines: SampleLine[];
  stages: Stage[];
  /** Then the dry engine has the grains, and `bodies` is empty. */
  grainsMove?: boolean;
  /** With grains that move: the stage that the fluid comes in; 0 unless given. */
  firstStage?: number;
  /** The share of a moving grain's size that the fluid cannot enter; 1 unless given. */
  core?: number;
  /** With grains that move: how the scene's walls bound the fluid and stand in it. */
  vessel?: VesselSetup;
  gauges?: Gauge[];
  /** On grains that move. */
  pushes?: Push[];
  /** Then the liquid fills only a part of the domain, and the mesh moves as if grains did. */
  surface?: Surface;
  /** The shear over the speed of slip, on the walls that rub [Pa s/m]. */
  wallFriction?: number;
}

/** The name of the boundary that a free surface makes. */
export const SURFACE = "surface";

export interface Surface {
  /** The liquid starts as what the domain has of this: below a formula of x, a disc, or an anticlockwise polygon. */
  start: { level: Expression } | { centre: Vec2; radius: number } | { corners: Vec2[] };
  /** [N/m] */
  tension: number;
  /** Through the liquid [rad]. */
  contactAngle: number;
  /** Points of the walls that hold an end of the surface. */
  pins: Vec2[];
  /** Each gives the series NAME_height. */
  gauges: { name: string; x: number }[];
  /** If the surface is that of a jet. */
  die?: Die;
}

/** That a jet leaves along x. */
export interface Die {
  /** Of what the domain has of its opening [m]. */
  width: number;
  /** The x at which the jet leaves the domain. */
  end: number;
  /** The y of the wall or the line of symmetry that a jet with one surface runs along. */
  axis?: number;
}

export type Boundary =
  | { kind: "no-slip" }
  /** Nothing passes. One that `rubs` has the setup's `wallFriction`. */
  | { kind: "slip"; rubs?: boolean }
  /** An inflow, or a wall that moves along itself. One that spins has a centre. */
  | { kind: "velocity"; velocity: VectorFormula; centre?: Vec2 }
  /** Open, at this pressure [Pa] beyond the hydrostatic: a formula of x, y and t. */
  | { kind: "pressure"; pressure: Expression }
  /** Open, at no pressure beyond the hydrostatic. */
  | { kind: "outflow" }
  /** Free of traction but for its tension. No scene gives this: it is what a `Surface` is to the mesh. */
  | { kind: "surface" };

/** A direction in which the flow repeats, and what drives it that way: at most one of the two formulas. */
export interface Repeat {
  /** Over one period [Pa]. Only t may stand in it, as variable 2. */
  pressureDrop?: Expression;
  /** [m²/s], likewise. */
  flowRate?: Expression;
}

export interface FixedBody {
  id: number;
  /** The scene key that made it, such as `grains.0`, for messages. */
  key: string;
  /** Indices into the scene's shapes and materials, for the output. */
  shape: number;
  material: number;
  /** Diameter of the disc of equal area [m]. */
  size: number;
  /** Of the centroid. */
  position: Vec2;
  angle: number;
  /** Where it lies, in the world's frame. A disc has none. */
  outline?: Outline;
  /** The area of the grain beyond this outline, which is buoyed up too [m²]. */
  shadow?: number;
  /** The grain that casts the shadow: its size, and its outline and its core's at unit size, unturned. */
  whole?: { size: number; outline?: Outline; core?: Outline };
  /** The share of the shadow that lies under a free surface; 1 unless given. */
  wetShare?: number;
  /** Along x and y, if it moves. */
  velocity?: ArrayLike<number>;
}

/** Gives the series NAME_vx, NAME_vy and NAME_pressure. */
export interface Probe {
  key: string;
  name: string;
  at: Vec2;
}

export const PORE_QUANTITIES = ["pore_pressure", "permeability"] as const;

/** The fluid's part of an entry of the scene's `measure`. */
export interface Gauge {
  name: string;
  quantities: (typeof PORE_QUANTITIES)[number][];
  /** The whole domain when absent. */
  region?: Region;
}

export interface SampleLine {
  key: string;
  name: string;
  from: Vec2;
  to: Vec2;
  /** Evenly spaced, with both ends. */
  points: number;
}

/** Columns of numbers by name, all of one length. */
export type Columns = Map<string, Float64Array>;

/** What a flow's engine offers beside `Engine` and `FieldSource`. */
export interface FlowResults {
  /** Further columns of grains.csv, in the order of `grains()`: fluid_fx, fluid_fy, fluid_torque and their parts. */
  grainColumns(): Columns;
  /** For each line: distance, x, y, vx, vy, pressure and vorticity. The last four are NaN outside the fluid. */
  samples(): { name: string; columns: Columns }[];
}

export interface FlowOptions extends EngineOptions {
  /** The embedded one unless given. */
  solver?: SolverKind;
}
