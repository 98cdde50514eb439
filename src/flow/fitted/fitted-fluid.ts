// The flow on one mesh, which moves with the grains in its holes.

import { whole } from "../../engine/numbers.js";
import type { Constraints } from "../../fem/constraints.js";
import { PLACE } from "../../fem/form/field.js";
import type { Mesh } from "../../fem/mesh/mesh.js";
import { MeshMotion } from "../../fem/mesh/motion.js";
import { Transfer } from "../../fem/mesh/transfer.js";
import type { Space } from "../../fem/space.js";
import { Fluid } from "../fluid.js";
import { DROP, PRESSURE, SURFACE_PRESSURE, VELOCITY, WALL_FRICTION } from "../forms.js";
import { meshFor } from "../meshing.js";
import { bodyOf, type Fit, mayTouch } from "../riding/holes.js";
import { type Arrays, type Coupling, MovingFluid, type Workshop } from "../riding/moving-fluid.js";
import { FREEDOMS, type Ride, type Triple } from "../riding/riders.js";
import { packChains, unpackChains } from "../surface/geometry/chain.js";
import { MovingSurface, type Origin } from "../surface/moving-surface.js";
import { settingOf } from "../surface/setting.js";
import type { Shape } from "../surface/shape.js";
import { Lining } from "./walls/lining.js";

type Link = [index: number, weight: number];

/** A node on a hole's rim: its offset from the centroid at rest, and how its velocity takes the grain's spin. */
interface RimPoint {
  node: number;
  x: number;
  y: number;
  spinLinks: [Link, Link];
}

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

export const FITTED: Coupling = {
  gaps: { crowded: 0.05, sparse: 0.015 },
  leastByError: 0,
  make: (workshop, fits, _, after) =>
    new FittedFluid(workshop, fits, (after?.old as FittedFluid | undefined)?.surface?.legacy),
  remake: (workshop, fits, moment, { surface }) =>
    new FittedFluid(workshop, fits, surface && unpackChains(whole(surface)), moment),
};

class FittedFluid extends MovingFluid {
  readonly fluid: Fluid;
  readonly lining: Lining;
  declare readonly surface?: MovingSurface;
  private readonly motion: MeshMotion;
  private readonly rims: RimPoint[][];

  constructor(
    { setup, resolution, vessel, flowSolver, motionSolver, polymerSolvers }: Workshop,
    fits: readonly Fit[],
    origin?: Origin,
    moment = vessel.now,
  ) {
    super(fits, resolution.isLubricated ? mayTouch(fits, setup) : []);
    const present = { ...setup, domain: vessel.domainAt(moment), bodies: fits.map(bodyOf) };
    const sizes = resolution.sizesWith(present);
    if (setup.surface)
      this.surface = new MovingSurface(settingOf(present, resolution.scales, sizes), flowSolver.kind, origin);
    const mesh = this.surface?.mesh ?? meshFor(present, sizes, flowSolver.kind);
    for (const [hole, share] of this.surface?.wetShares.entries() ?? []) this.wetShares.set(fits[hole].rider, share);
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

  follow(rides: Ride[]): boolean {
    const poses = rides.map(({ pose }) => pose);
    if (!this.lining.isCurrent) return false;
    if (this.surface && !this.surface.shape.isKept) return false;
    const places = this.placesAt(poses, this.surface?.shape);
    if (!this.motion.isSound(places)) return false;
    this.part(PLACE).set(places);
    this.part(this.poses).set(poses.flat());
    this.takeUpPlaces();
    return true;
  }

  /** A node goes back to the other mesh's last step with the grains, and from there on with that mesh. */
  inherit(old: this, poses: readonly Triple[]): void {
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

  stored(): Arrays {
    return this.surface ? { surface: packChains(this.surface.source) } : {};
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
