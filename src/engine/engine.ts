import type { Numbers } from "./numbers.js";

/** One stage of a run. It ends at the first of the conditions given. */
export interface Stage {
  /** [s] */
  duration?: number;
  steps?: number;
  until?: "rest" | "steady";
  /** The time step [s]; chosen by the engine when absent. */
  step?: number;
}

/** Where `advance` hands control back. Neither limit changes the motion. */
export interface Pause {
  /** Return after the step that comes nearest to this time [s]. */
  time: number;
  /** Return after at most this many steps. */
  steps: number;
}

/** The grains present, ascending by id. Vectors are interleaved, in the world's frame. */
export interface GrainStates {
  id: Uint32Array;
  /** Index into the scene's shapes. */
  shape: Uint32Array;
  /** Index into the scene's materials. */
  material: Uint32Array;
  /** Diameter of the ball of equal volume [m]. */
  size: Float64Array;
  /** Of the centroid [m], within the span of each periodic direction. */
  position: Float64Array;
  /** Quaternions [w, x, y, z] that turn each shape as its file has it. */
  orientation: Float64Array;
  velocity: Float64Array;
  /** Angular velocity [rad/s]. */
  spin: Float64Array;
  /** Sum of the contact forces [N]. */
  force: Float64Array;
}

/** How many numbers a grain has in each list. */
export const GRAIN_WIDTHS = {
  id: 1,
  shape: 1,
  material: 1,
  size: 1,
  position: 3,
  orientation: 4,
  velocity: 3,
  spin: 3,
  force: 3,
};

/** The pairs of bodies that touch, ascending by the first's id and then the second's. */
export interface ContactStates {
  /** A grain's id. */
  first: Int32Array;
  /** A grain's id, or −1 − the index of a wall. */
  second: Int32Array;
  /** Where the force acts, from the first's centroid [m]. */
  arm: Float64Array;
  /** From the first's centroid to the second's, across a periodic boundary if that is the way; the arm, for a wall. */
  branch: Float64Array;
  /** The unit normal, pointing into the first. */
  normal: Float64Array;
  /** On the first [N]. */
  force: Float64Array;
}

export const CONTACT_WIDTHS = { first: 1, second: 1, arm: 3, branch: 3, normal: 3, force: 3 };

/** A point x of the wall as the scene has it is now at orientation · x + shift. */
export interface WallState {
  present: boolean;
  shift: readonly [number, number, number];
  orientation: readonly [number, number, number, number];
}

/** Something the program decided for the user, and why. */
export interface Choice {
  value: number | string;
  unit?: string;
  why: string;
}

/** All that is needed, beside the scene, to go on with the same bits. */
export interface EngineState {
  /** Finite numbers only, so that JSON holds them exactly. */
  numbers: Record<string, number>;
  arrays: Record<string, Numbers>;
  choices: Record<string, Choice>;
  warnings: string[];
  /** On one of many ranks: the arrays of which it has a piece. The ranks' pieces, one after another, are the whole. */
  pieces?: string[];
}

/** The periodic cell, into which the grains' positions are wrapped. */
export interface CellState {
  /** The corner that the edges leave [m]. */
  origin: readonly [number, number, number];
  /** Those that began along x, y and z [m]; zero where the direction does not repeat. */
  edges: (readonly [number, number, number])[];
}

/** What is read off the curves of a test on a cell of grains. It stands in summary.json as it is. */
export interface TestResult {
  /** Counted from 0. */
  stage: number;
  test: "triaxial" | "biaxial" | "simple_shear" | "cyclic";
  peak_friction_degrees?: number;
  peak_strain?: number;
  /** The greatest, in a drained test. */
  dilatancy_degrees?: number;
  /** The mean over the last third. */
  critical_friction_degrees?: number;
  /** Whether the friction, and the volume or else the pressure, have levelled out there. */
  is_critical?: boolean;
  /** Those completed; fewer than were asked for if the sample failed. */
  cycles?: number;
}

/** The state of a run as a whole, for its summary. */
export interface Outcome {
  grains: number;
  /** Taken out by outlets. */
  removed?: number;
  lost: number;
  /** Inside the bed; null where the grains form none. */
  porosity: number | null;
  tests?: TestResult[];
}

/**
 * A copy is the caller's for good. A loan takes no memory of its own, and holds only until the engine next advances,
 * lends or saves. Measuring and the outcome may borrow too.
 */
export type Holding = "copy" | "loan";

/**
 * What the time loop, the output and the checkpoints need of any method. Observing never changes the motion.
 * Where ranks share a run, all make the same calls. Each gets its own grains, and the contacts in which they come first.
 */
export interface Engine {
  /** [s] */
  readonly time: number;
  readonly steps: number;
  /** The present time step [s]. */
  readonly step: number;
  /** True once the last stage has ended. */
  readonly finished: boolean;
  /** From 0 to 1. An estimate where a stage ends by a condition. */
  readonly progress: number;
  readonly choices: Readonly<Record<string, Choice>>;
  /**
   * Counts the states that are worth a row and a frame whatever the time, such as the end of each increment of strain.
   * `advance` returns at each. While `isTimeless`, they are the only output, unless the scene gives an interval.
   */
  readonly milestones?: number;
  readonly isTimeless?: boolean;
  /** Only ever grows. */
  readonly warnings: readonly string[];

  /** Takes at least one step, and stops at the pause or the run's end. Throws a RunError when the run cannot go on. */
  advance(pause: Pause): void;
  /** One row of series.csv, without the time. The keys and their order stay the same throughout a run. */
  measure(): Map<string, number>;
  grains(holding?: Holding): GrainStates;
  /** Where there are more than `most`, only the strongest. */
  contacts(most?: number): ContactStates;
  /** In the order of the scene. */
  walls(): WallState[];
  /** Undefined where no direction repeats. */
  cell?(): CellState | undefined;
  outcome(): Outcome;
  save(holding?: Holding): EngineState;
  /** Ends the engine's threads. */
  close(): Promise<void>;
}

export interface EngineOptions {
  threads: number;
  /** Go on from here, instead of from the scene's start. */
  state?: EngineState;
}
