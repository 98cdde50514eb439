// The flow on one mesh, which moves with the grains in its holes.

import type { Constraints } from "../../fem/constraints.js";
import { type Field, PLACE } from "../../fem/form/field.js";
import { History } from "../../fem/history.js";
import type { Mesh } from "../../fem/mesh/mesh.js";
import { MeshMotion } from "../../fem/mesh/motion.js";
import { Transfer } from "../../fem/mesh/transfer.js";
import type { Space } from "../../fem/space.js";
import type { Lumps } from "../../fem/system.js";
import type { LinearSolver } from "../../sparse/index.js";
import { Fluid } from "../fluid.js";
import { DROP, MESH_VELOCITY, PRESSURE, SURFACE_PRESSURE, VELOCITY, WALL_FRICTION } from "../forms.js";
import { meshFor } from "../meshing.js";
import type { PolymerSolvers } from "../polymer/transport.js";
import { bodyOf, type Fit, mayTouch } from "../riding/holes.js";
import type { Resolution } from "../riding/resolution.js";
import { FREEDOMS, type Rider, type Triple, tripleOf } from "../riding/riders.js";
import type { FixedBody, FlowSetup } from "../setup.js";
import { MovingSurface, type Origin } from "../surface/moving-surface.js";
import { settingOf } from "../surface/setting.js";
import type { Shape } from "../surface/shape.js";
import { Lining } from "./walls/lining.js";
import type { Vessel } from "./walls/vessel.js";

/** What outlives a mesh. */
export interface Workshop {
  setup: FlowSetup;
  resolution: Resolution;
  vessel: Vessel;
  flowSolver: LinearSolver;
  motionSolver: LinearSolver;
  polymerSolvers: PolymerSolvers;
}

type Link = [index: number, weight: number];

/** A node on a hole's rim: its offset from the centroid at rest, and how its velocity takes the grain's spin. */
interface RimPoint {
  node: number;
  x: number;
  y: number;
  spinLinks: [Link, Link];
}

/** A joint holds the velocities of two grains. */
export const JOINT_WIDTH = 6;
/** Old factors serve while no joint's stiffness has changed by more than this share. */
const STALE_JOINT = 0.25;

const perHole = (name: string, holes: number): Field => ({ name, degree: "uniform", components: 3 * holes });

function rimPoints(mesh: Mesh, hole: number, { pose }: Fit): RimPoint[] {
  return Array.from(new Set(mesh.holes[hole].nodes), (node) => {
    const arm = [mesh.nodes[2 * node] - pose[0], mesh.nodes[2 * node + 1] - pose[1]];
    for (const { axis, period } of mesh.seams) arm[axis] -= period * Math.round(arm[axis] / period);
    const spinLinks: [Link, Link] = [
      [0, -arm[1]],
      [0, arm[0]],
    ];
    return { node, x: arm[0], y: arm[1], spinLinks };
  });
}

export class MovingFluid {
  readonly fluid: Fluid;
  /** Of the nodes' velocities, and of their places. */
  readonly velocities = new History();
  readonly places = new History();
  /** For each hole, three numbers: the grain's velocity, which is unknown if it is free, and its equation's terms. */
  readonly lumps: Lumps;
  /** A matrix for each pair of grains that may touch while this mesh lasts, and for each grain alone. */
  readonly joints: Field;
  private readonly jointNumbers: Map<number, number>;
  readonly surface?: MovingSurface;
  /** Of each grain's rim, if there is a surface. */
  readonly wetShares: Map<Rider, number>;
  readonly lining: Lining;
  private readonly poses: Field;
  private readonly motion: MeshMotion;
  private readonly rims: RimPoint[][];

  constructor(
    { setup, resolution, vessel, flowSolver, motionSolver, polymerSolvers }: Workshop,
    readonly fits: readonly Fit[],
    origin?: Origin,
    moment = vessel.now,
  ) {
    const present = { ...setup, domain: vessel.domainAt(moment), bodies: fits.map(bodyOf) };
    const sizes = resolution.sizesWith(present);
    if (setup.surface)
      this.surface = new MovingSurface(settingOf(present, resolution.scales, sizes), flowSolver.kind, origin);
    const mesh = this.surface?.mesh ?? meshFor(present, sizes, flowSolver.kind);
    this.wetShares = new Map(this.surface?.wetShares.map((share, hole) => [fits[hole].rider, share]));
    const count = fits.length;
    const pairs = resolution.isLubricated ? mayTouch(fits, setup) : [];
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
    this.rims = fits.map((fit, hole) => (this.surface?.floats(hole) ? [] : rimPoints(mesh, hole, fit)));
    this.lining = new Lining(vessel, moment, present.domain, mesh);
    this.motion = new MeshMotion(mesh, motionSolver);
    this.fluid = new Fluid(
      present,
      { threads: 1 },
      {
        mesh,
        scales: resolution.scales,
        solver: flowSolver,
        polymerSolvers,
        lumps: this.lumps,
        given: [this.joints, this.poses, ...(this.surface ? [SURFACE_PRESSURE, WALL_FRICTION] : [])],
        loose: this.surface?.ties.slipping,
        tie: (constraints, space) => this.tieRims(constraints, space),
      },
    );
    for (const [hole, body] of present.bodies.entries()) body.velocity = this.part(this.lumps.field).subarray(3 * hole);
    this.part(this.poses).set(fits.flatMap(({ pose }) => pose));
  }

  part(field: Field): Float64Array {
    return this.fluid.space.part(this.fluid.values, field);
  }

  jointOf(one: number, other: number): number | undefined {
    return this.jointNumbers.get(one * this.fits.length + other);
  }

  /** Whether a contact has come, gone or begun to slide since the factors in use were made. */
  get haveJointsChanged(): boolean {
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

  /** Where the nodes are when the grains have these poses, and a free surface this shape, at an end of the step. */
  placesAt(poses: readonly Triple[], shape?: Shape, when: "now" | "before" = "now"): Float64Array {
    const shifts = new Float64Array(this.motion.rest.length);
    this.lining.writeShifts(when, shifts);
    for (const [hole, pose] of poses.entries()) {
      const rest = this.fits[hole].pose;
      const [cos, sin] = this.turnOf(hole, pose[2]);
      for (const { node, x, y } of this.rims[hole]) {
        shifts[2 * node] = pose[0] - rest[0] + (cos - 1) * x - sin * y;
        shifts[2 * node + 1] = pose[1] - rest[1] + sin * x + (cos - 1) * y;
      }
    }
    shape?.writeShifts(shifts, this.motion.rest);
    const places = this.motion.placesFor(shifts);
    shape?.roundOff(places);
    return places;
  }

  /** Follows the grains, unless that would spoil the mesh. Returns whether it did. */
  follow(poses: readonly Triple[]): boolean {
    if (!this.lining.isCurrent) return false;
    if (this.surface && !this.surface.shape.isKept) return false;
    const places = this.placesAt(poses, this.surface?.shape);
    if (!this.motion.isSound(places)) return false;
    this.part(PLACE).set(places);
    this.part(this.poses).set(poses.flat());
    this.takeUpPlaces();
    return true;
  }

  /** Starts from the present velocities, with no past. */
  restart(): void {
    this.velocities.restart(this.fluid.velocity);
    this.places.restart(this.part(PLACE));
    this.fluid.polymer?.restart();
  }

  /**
   * Takes over the past of another mesh. `poses` are those of this one's grains at the other's last step. A node goes
   * back to there with the grains, and from there on with the other mesh.
   */
  inherit(old: MovingFluid, poses: readonly Triple[]): void {
    const before = this.placesAt(
      poses,
      old.surface && this.surface?.tracedBack(old.surface, this.bodiesAt(poses)),
      "before",
    );
    const [last] = old.places.states;
    const transfer = new Transfer({ ...old.fluid.mesh, nodes: last }, before);
    this.velocities.states = old.velocities.states.map((state) => transfer.vectors(state));
    this.places.states = old.places.states.slice(0, 2).map((state) => {
      const way = transfer.vectors(state.map((place, at) => place - last[at]));
      return way.map((shift, at) => before[at] + shift);
    });
    // Only a first guess, which the stabilised equations need for their Jacobian.
    transfer.linear(old.part(PRESSURE), this.part(PRESSURE));
    this.part(DROP).set(old.part(DROP));
    this.fluid.polymer?.inherit(old.fluid.polymer, (state, width) =>
      transfer.linear(state, new Float64Array(width * this.fluid.mesh.corners), width),
    );
    this.velocities.gaps = [...old.velocities.gaps];
    this.places.gaps = old.places.gaps.slice(0, 1);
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
    this.surface?.load(this.part(SURFACE_PRESSURE), this.part(this.lumps.load));
    this.lining.impose(fluid, time, step);
    fluid.setInertia(inertia ? density : 0, rate, known);
    fluid.polymer?.pose(step);
    return rate;
  }

  accept(step: number): void {
    this.velocities.push(this.fluid.velocity, step);
    this.places.push(this.part(PLACE), step);
    this.fluid.polymer?.accept(step);
  }

  restore(values: Float64Array, factoredAt: Float64Array): void {
    this.fluid.system.restore(values, factoredAt, () => this.takeUpPlaces());
  }

  /** The cosine and sine of the turn of a hole's nodes. Those of a disc need not turn with it. */
  private turnOf(hole: number, angle: number): [number, number] {
    const { rider, pose } = this.fits[hole];
    return rider.outline ? [Math.cos(angle - pose[2]), Math.sin(angle - pose[2])] : [1, 0];
  }

  /** Makes the mesh, the bodies and the ties agree with the places and poses among the values. */
  private takeUpPlaces(): void {
    const { mesh, setup, system } = this.fluid;
    const poses = this.part(this.poses);
    mesh.nodes.set(this.part(PLACE));
    for (const [hole, rim] of this.rims.entries()) {
      const [centreX, centreY, angle] = poses.subarray(3 * hole);
      Object.assign(setup.bodies[hole], { position: [centreX, centreY], angle });
      const [cos, sin] = this.turnOf(hole, angle);
      for (const { x, y, spinLinks } of rim) {
        spinLinks[0][1] = -(sin * x + cos * y);
        spinLinks[1][1] = cos * x - sin * y;
      }
    }
    this.surface?.ties.reweigh();
    this.surface?.wetShadows();
    if (this.surface || this.fits.some(({ rider }) => rider.outline)) system.reweighTies();
  }

  /** u = U + ω × r */
  private tieRims(constraints: Constraints, space: Space): void {
    this.surface?.ties.tie(constraints, {
      ofNode: (node, axis) => space.indexOf(VELOCITY, node, axis),
      ofHole: (hole, freedom) => space.indexOf(this.lumps.field, 0, 3 * hole + freedom),
    });
    for (const [hole, rim] of this.rims.entries()) {
      const first = space.indexOf(this.lumps.field, 0, 3 * hole);
      if (!this.fits[hole].rider.isFree) for (const freedom of FREEDOMS) constraints.give(first + freedom);
      for (const { node, spinLinks } of rim) {
        for (const [axis, spinLink] of spinLinks.entries()) {
          spinLink[0] = first + 2;
          constraints.tie(space.indexOf(VELOCITY, node, axis), [[first + axis, 1], spinLink]);
        }
      }
    }
  }
}
