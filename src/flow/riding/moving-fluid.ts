// The flow on one mesh round grains that move. A coupling says how the mesh meets them, and how it follows.
import type { EngineState } from "../../engine/engine.js";
import { type Field, PLACE } from "../../fem/form/field.js";
import { History } from "../../fem/history.js";
import type { Lumps } from "../../fem/system.js";
import type { LinearSolver } from "../../sparse/index.js";
import type { Lining } from "../fitted/walls/lining.js";
import type { Moment, Vessel } from "../fitted/walls/vessel.js";
import type { Fluid } from "../fluid.js";
import { MESH_VELOCITY, SURFACE_PRESSURE } from "../forms.js";
import type { PolymerSolvers } from "../polymer/transport.js";
import type { FixedBody, FlowSetup } from "../setup.js";
import type { FreeSurface, Undisturbed } from "../surface/free-surface.js";
import { type Basin, bodyOf, type Fit } from "./holes.js";
import type { Resolution } from "./resolution.js";
import { FREEDOMS, type Ride, type Rider, type Triple, tripleOf } from "./riders.js";

export type Arrays = EngineState["arrays"];

/** What outlives a mesh. */
export interface Workshop {
  setup: FlowSetup;
  coupling: Coupling;
  resolution: Resolution;
  vessel: Vessel;
  flowSolver: LinearSolver;
  motionSolver: LinearSolver;
  polymerSolvers: PolymerSolvers;
}

export interface Coupling {
  /** The least gap that the fluid sees beside a grain, over the grain's size, where `refine` is 1. */
  gaps: { crowded: number; sparse: number };
  /** Of the longest step that the grains allow, or of `passingTime`. The errors of a shorter step are the mesh's own. */
  leastByError: number;
  /** In place of that of `Resolution`. */
  tolerance?: number;
  /** In place of the usual one for the flow. */
  Solver?: typeof LinearSolver;
  /** A mesh round these grains: the first, or one that takes over from `old` in a step of this length. */
  make(workshop: Workshop, fits: Fit[], rides: Ride[], after?: { old: MovingFluid; step: number }): MovingFluid;
  /** The same mesh again, from its `fits` and what `stored` gave. */
  remake(workshop: Workshop, fits: Fit[], moment: Moment, arrays: Arrays): MovingFluid;
  /** For a die with free grains: finds its steady surface without them. */
  undisturbed?(): Undisturbed;
}

/** A joint holds the velocities of two grains. */
export const JOINT_WIDTH = 6;
/** Old factors serve while no joint's stiffness has changed by more than this share. */
const STALE_JOINT = 0.25;

export const perHole = (name: string, holes: number): Field => ({ name, degree: "uniform", components: 3 * holes });

export abstract class MovingFluid {
  abstract readonly fluid: Fluid;
  abstract readonly lining: Lining;
  readonly surface?: FreeSurface;
  /** Of each grain's rim, if there is a surface. */
  readonly wetShares = new Map<Rider, number>();
  /** Of the nodes' velocities, and of their places. */
  readonly velocities = new History();
  readonly places = new History();
  /** For each hole, three numbers: the grain's velocity, which is unknown if it is free, and its equation's terms. */
  readonly lumps: Lumps;
  /** A matrix for each pair of grains that may touch while this mesh lasts, and for each grain alone. */
  readonly joints: Field;
  protected readonly poses: Field;
  private readonly jointNumbers: Map<number, number>;

  constructor(
    public fits: readonly Fit[],
    pairs: [number, number][],
  ) {
    const count = fits.length;
    this.jointNumbers = new Map(pairs.map(([one, other], joint) => [one * count + other, joint]));
    this.joints = { name: "joints", degree: "uniform", components: pairs.length * JOINT_WIDTH ** 2 };
    const members = pairs.flat().flatMap((hole) => FREEDOMS.map((freedom) => 3 * hole + freedom));
    this.lumps = {
      field: perHole("motion", count),
      stiffness: perHole("inertia", count),
      load: perHole("push", count),
      joints: { members, width: JOINT_WIDTH, matrices: this.joints },
    };
    this.poses = perHole("pose", count);
  }

  /** Follows the same grains, unless that would spoil the mesh. Returns whether it did. */
  abstract follow(rides: Ride[], basin: Basin): boolean;
  /** Takes over the past of another mesh of its kind. `poses` are those of this one's grains at the other's last step. */
  abstract inherit(old: this, poses: readonly Triple[]): void;
  /** What `remake` needs. */
  abstract stored(): Arrays;
  abstract restore(values: Float64Array, factoredAt: Float64Array): void;

  /** What unknowns of the coupling's own allow [s]. */
  longestStep?(): number;
  /** Their error in the step just solved, in the terms of the tolerance. */
  ownError?(step: number): number;
  /** What they add to the series. */
  ownColumns?(rides: Ride[]): Map<string, number>;

  part(field: Field): Float64Array {
    return this.fluid.part(field);
  }

  jointOf(one: number, other: number): number | undefined {
    return this.jointNumbers.get(one * this.fits.length + other);
  }

  /** Whether they are known to be of no use, as when a contact has come, gone or begun to slide since they were made. */
  get areFactorsStale(): boolean {
    const { space, system } = this.fluid;
    const [now, then] = [this.part(this.joints), space.part(system.factoredAt, this.joints)];
    const inertias = this.part(this.lumps.stiffness);
    const { members = [] } = this.lumps.joints ?? {};
    for (let at = 0; at < then.length; at += JOINT_WIDTH ** 2) {
      const [xx, xy, yy] = [at, at + 1, at + JOINT_WIDTH + 1];
      const change = Math.hypot(now[xx] - then[xx], 2 * (now[xy] - then[xy]), now[yy] - then[yy]);
      const size = Math.min(now[xx] + now[yy], then[xx] + then[yy]) + inertias[members[at / JOINT_WIDTH]];
      if (change > STALE_JOINT * size) return true;
    }
    return false;
  }

  /** The grains in the holes, at these poses or else at the present ones. */
  bodiesAt(poses?: readonly Triple[]): FixedBody[] {
    const present = this.part(this.poses);
    return this.fits.map((fit, hole) =>
      bodyOf({ ...fit, pose: poses?.[hole] ?? tripleOf((freedom) => present[3 * hole + freedom]) }),
    );
  }

  /** Starts from the present velocities, with no past. */
  restart(): void {
    this.velocities.restart(this.fluid.velocity);
    this.places.restart(this.part(PLACE));
    this.fluid.polymer?.restart();
    this.surface?.settle?.();
  }

  /** Sets the equations up for a step that ends at this time, with a first guess. Returns the α of the step. */
  pose(time: number, step: number): number {
    const { fluid } = this;
    const { inertia, density } = fluid.setup;
    const known = new Float64Array(fluid.velocity.length);
    const [places, meshVelocity] = [this.part(PLACE), this.part(MESH_VELOCITY)];
    const rate = this.places.rate(step, meshVelocity);
    for (let at = 0; at < places.length; at++) meshVelocity[at] += rate * places[at];
    this.velocities.rate(step, known);
    this.velocities.predict(step, fluid.velocity);
    fluid.drive(time);
    this.surface?.load(this.part(SURFACE_PRESSURE), this.part(this.lumps.load), this.velocities);
    this.lining.impose(fluid, time, step);
    fluid.setInertia(inertia ? density : 0, rate, known);
    fluid.polymer?.pose(step);
    return rate;
  }

  accept(step: number): void {
    this.velocities.push(this.fluid.velocity, step);
    this.places.push(this.part(PLACE), step);
    this.fluid.polymer?.accept(step);
    this.surface?.settle?.();
  }
}
