// The flow on one mesh that moving grains cut.

import { whole } from "../../engine/numbers.js";
import { Carry } from "../../fem/cut/carry.js";
import type { Images } from "../../fem/cut/images.js";
import { type Field, PLACE } from "../../fem/form/field.js";
import { norm } from "../../fem/mesh/geometry/curve.js";
import type { Domain } from "../../fem/mesh/mesh.js";
import { Turning } from "../../fem/turning.js";
import { CutSurface, type Origin } from "../extrusion/cut-surface.js";
import { Lining } from "../fitted/walls/lining.js";
import type { Moment } from "../fitted/walls/vessel.js";
import { Fluid } from "../fluid.js";
import { DROP, PRESSURE, VELOCITY } from "../forms.js";
import { type Basin, bodyOf, type Fit, mayTouch } from "../riding/holes.js";
import { type Arrays, type Coupling, MovingFluid, perHole, type Workshop } from "../riding/moving-fluid.js";
import { FREEDOMS, type Ride, STILL, type Triple, tripleOf } from "../riding/riders.js";
import { departuresOf, Shift, spreadFromWalls } from "./ale.js";
import { type Berth, berthsFor, strayOf } from "./berths.js";
import { Cutting } from "./cutting.js";
import { Drift } from "./drift.js";
import type { Finer } from "./meshing.js";
import { placedOf } from "./surroundings.js";

/** How far the mesh has drifted since it was made. */
const DRIFT = perHole("drift", 1);
/** A berth's pose, scale and margin. */
const BERTH_WIDTH = 5;
/** Of a grain's size: how far it goes through the mesh before a sliver's own ψ is forgotten. */
const SLIVER_MEMORY = 0.005;

export const CUT: Coupling = {
  gaps: { crowded: 0.02, sparse: 0.004 },
  leastByError: 1 / 8,
  make(workshop, fits, rides, after) {
    const setup = { ...workshop.setup, domain: workshop.vessel.domain };
    const berths = berthsFor(setup, fits, rides, new Drift(setup, fits.length), after?.step ?? 0);
    const old = (after?.old as CutFluid | undefined)?.surface;
    return new CutFluid(workshop, fits, berths, workshop.vessel.now, old && { old });
  },
  remake(workshop, fits, moment, arrays) {
    const moving = new CutFluid(workshop, fits, berthsFrom(fits, arrays), moment, { arrays });
    for (const [mode, factors] of moving.fluid.polymer?.factors.entries() ?? [])
      factors.restore(whole(arrays[`modeFactors${mode}`]));
    return moving;
  },
};

/** As `stored` gave them. */
export const berthsFrom = (fits: readonly Fit[], arrays: Arrays): Berth[] =>
  fits.map(({ rider }, hole) => {
    const [x, y, angle, scale, margin] = whole(arrays.berths).subarray(BERTH_WIDTH * hole);
    return { rider, pose: [x, y, angle], scale, margin };
  });

export class CutFluid extends MovingFluid {
  readonly fluid: Fluid;
  readonly lining: Lining;
  declare readonly surface?: CutSurface;
  protected readonly cutting: Cutting;
  private readonly drift: Drift;
  private readonly scales: Field;
  private readonly wallDistances: Float64Array;

  constructor(
    private readonly workshop: Workshop,
    fits: readonly Fit[],
    private readonly berths: readonly Berth[],
    moment: Moment,
    origin?: Origin,
    finer?: Finer,
  ) {
    const { setup, resolution, vessel, flowSolver, polymerSolvers } = workshop;
    const margins = berths.map(({ margin }) => margin);
    super(fits, resolution.isLubricated ? mayTouch(berths, setup, margins) : []);
    const present = { ...setup, domain: vessel.domainAt(moment), bodies: berths.map(bodyOf) };
    const { lumps } = this;
    if (setup.surface) this.surface = new CutSurface(workshop, present, origin);
    this.cutting = new Cutting(
      present,
      resolution.scales,
      lumps.field,
      margins,
      flowSolver.kind,
      this.surface?.airspace,
      finer,
    );
    const ofSurface = this.surface?.fitTo(this.cutting);
    const { mesh } = this.cutting.cover;
    this.drift = new Drift(present, fits.length);
    this.scales = { name: "scales", degree: "uniform", components: fits.length };
    this.wallDistances = new Float64Array(mesh.nodes.length / 2).map((_, node) =>
      this.cutting.surroundings.wallDistance(mesh.nodes[2 * node], mesh.nodes[2 * node + 1]),
    );
    this.lining = new Lining(vessel, moment, present.domain, mesh);
    this.fluid = new Fluid(
      present,
      { threads: 1 },
      {
        mesh,
        scales: resolution.scales,
        solver: flowSolver,
        polymerSolvers,
        lumps,
        ...ofSurface,
        given: [this.joints, this.poses, this.scales, DRIFT, ...(ofSurface?.given ?? [])],
        cutting: this.cutting,
        tie(constraints, space) {
          for (const [hole, { rider }] of fits.entries())
            if (!rider.isFree)
              for (const freedom of FREEDOMS) constraints.give(space.indexOf(lumps.field) + 3 * hole + freedom);
        },
      },
    );
    for (const [hole, body] of present.bodies.entries()) body.velocity = this.part(lumps.field).subarray(3 * hole);
    for (const history of [this.velocities, this.places, this.fluid.polymer?.history])
      if (history) history.order = setup.cut?.order ?? 2;
    if (this.drift.isTurning) this.fluid.system.turning = new Turning(this.vectorsAmongUnknowns());
    this.surface?.attach(this.fluid, fits.map(bodyOf));
    this.moveTo(fits, STILL);
  }

  /** Contacts are among what changes at every step anyway. */
  override get areFactorsStale(): boolean {
    return false;
  }

  follow(rides: Ride[], basin: Basin): boolean {
    if (!this.lining.isCurrent || this.haveWallsMoved(this.workshop.vessel.domain)) return false;
    const fits = basin.fit(rides);
    const [starts, ends] = [this.fits, fits].map((each) => each.map(({ pose }) => pose));
    const further = this.drift.between(starts, ends);
    const drifted = tripleOf((freedom) => this.drifted[freedom] + further[freedom]);
    const isInBerth = (fit: Fit, hole: number): boolean =>
      strayOf({ ...fit, pose: this.drift.seenAfter(drifted, fit.pose) }, this.berths[hole]) < this.berths[hole].margin;
    if (!fits.every(isInBerth) || this.surface?.isInBerth === false) return false;

    const nodes = this.drift.shift(STILL, drifted).moved(this.cutting.finder.nodes);
    const images = this.cutting.surroundings.imagesOf(fits.map(bodyOf).map(placedOf), drifted);
    this.carryPast(this, nodes, images, fits, further);
    this.moveTo(fits, drifted);
    return true;
  }

  inherit(old: this): void {
    const lasts = new Map(old.fits.map(({ rider, pose }) => [rider, pose]));
    const poses = this.fits.map(({ pose }) => pose);
    const further = this.drift.between(
      this.fits.map(({ rider, pose }) => lasts.get(rider) ?? pose),
      poses,
    );
    this.carryPast(old, this.fluid.mesh.nodes, this.cutting.images, this.fits, further);
    this.part(DROP).set(old.part(DROP));
  }

  stored(): Arrays {
    const factors = this.fluid.polymer?.factors.map((each, mode) => [`modeFactors${mode}`, each.stored()]);
    const berths = Float64Array.from(this.berths.flatMap(({ pose, scale, margin }) => [...pose, scale, margin]));
    return { berths, ...this.surface?.stored(), ...Object.fromEntries(factors ?? []) };
  }

  restore(values: Float64Array, factoredAt: Float64Array): void {
    this.fluid.system.restore(values, factoredAt, () => this.takeUp());
  }

  private get drifted(): Triple {
    const values = this.part(DRIFT);
    return tripleOf((freedom) => values[freedom]);
  }

  private haveWallsMoved(domain: Domain): boolean {
    return this.workshop.vessel.moving.length > 0 && JSON.stringify(domain) !== JSON.stringify(this.fluid.setup.domain);
  }

  /** Of each node of a new mesh, back to the start of the step. */
  private shiftsByWalls(): Float64Array {
    const { mesh } = this.fluid;
    const shifts = new Float64Array(mesh.nodes.length);
    this.lining.writeShifts("before", shifts);
    spreadFromWalls(mesh, shifts);
    return shifts;
  }

  private moveTo(fits: readonly Fit[], drifted: Triple): void {
    this.fits = fits;
    this.part(this.poses).set(fits.flatMap(({ pose }) => pose));
    this.part(this.scales).set(fits.map(({ scale }) => scale));
    this.part(DRIFT).set(drifted);
    this.surface?.moveOn();
    this.takeUp();
  }

  /** Makes the mesh, the bodies and the cut agree with the drift and the poses among the values. */
  private takeUp(): void {
    const { mesh, setup, space, system } = this.fluid;
    const [poses, scales] = [this.part(this.poses), this.part(this.scales)];
    mesh.nodes.set(this.drift.shift(STILL, this.drifted).moved(this.cutting.finder.nodes));
    this.part(PLACE).set(mesh.nodes);
    for (const [hole, { rider }] of this.fits.entries()) {
      const pose = tripleOf((freedom) => poses[3 * hole + freedom]);
      Object.assign(setup.bodies[hole], bodyOf({ rider, pose, scale: scales[hole] }));
    }
    this.surface?.takeUp();
    this.fluid.takeUpCut();
    if (system.turning && system.factoredAt.length > 0)
      system.turning.angle = this.drifted[2] - space.part(system.factoredAt, DRIFT)[2];
  }

  /** Flags the x of each. */
  private vectorsAmongUnknowns(): Uint8Array {
    const { space, system } = this.fluid;
    const { tractions } = this.cutting.rims;
    const isFirst = new Uint8Array(space.solvedSize);
    for (const [field, stride] of [
      [VELOCITY, 2],
      [this.lumps.field, 3],
      [tractions, 2],
    ] as const) {
      if (field) for (let at = 0; at < space.sizeOf(field); at += stride) isFirst[space.indexOf(field) + at] = 1;
    }
    return Uint8Array.from(system.unknowns.indices, (index) => isFirst[index]);
  }

  /** Reads the past of `old`, which may be this very mesh, where these nodes were. It has drifted `further` since. */
  private carryPast(old: this, nodes: Float64Array, images: Images, fits: readonly Fit[], further: Triple): void {
    const lasts = new Map(old.fits.map(({ rider, pose }) => [rider, pose]));
    const backs = fits.map(({ rider, pose }) => {
      const [x, y, angle] = lasts.get(rider) ?? pose;
      // The nodes round a disc need not turn with it.
      return new Shift(pose, [x, y, rider.outline ? angle : pose[2] - further[2]]);
    });
    const bySurface = old.surface && this.surface?.shiftFrom(old.surface, nodes);
    const { points, isAlone } = departuresOf(
      nodes,
      bySurface?.nearer(this.wallDistances) ?? this.wallDistances,
      images,
      backs,
      this.drift.shift(further, STILL),
      old.haveWallsMoved(this.fluid.setup.domain) ? this.shiftsByWalls() : undefined,
    );
    bySurface?.addTo({ points, isAlone }, images);
    const { cover, finder } = old.cutting;
    const inFinder = old.drift.shift(old.drifted, STILL).moved(points);
    const carry = new Carry(cover, finder, inFinder, (node) => old === this && isAlone[node] === 1);

    const { corners } = this.fluid.mesh;
    const oldNodes = cover.mesh.nodes;
    this.velocities.states = old.velocities.states.map((state) => carry.quadratic(state, 2));
    this.places.states = old.places.states.slice(0, 2).map((state) => {
      const ways = carry.quadratic(
        state.map((place, at) => place - oldNodes[at]),
        2,
      );
      return ways.map((way, at) => points[at] + way);
    });
    this.velocities.gaps = [...old.velocities.gaps];
    this.places.gaps = old.places.gaps.slice(0, 1);
    this.fluid.polymer?.inherit(old.fluid.polymer, (state, width) => {
      const carried = carry.linear(state, width, corners);
      if (old === this) this.keepSlivers(carried, state, width, inFinder);
      return carried;
    });
    this.part(PRESSURE).set(carry.linear(old.part(PRESSURE), 1, corners, false));
  }

  /**
   * A sliver's corner forgets its own value as it is carried through the mesh, and not at every step: a jolt that does not
   * shrink with the step would shake a polymer that has no solvent.
   */
  private keepSlivers(carried: Float64Array, state: Float64Array, width: number, departures: Float64Array): void {
    const { cover, finder } = this.cutting;
    const tamed = this.cutting.taming().linear(state, width, cover.mesh.corners);
    const { bodies } = this.fluid.setup;
    const memory =
      SLIVER_MEMORY *
      bodies.reduce(
        (least, { size }) => Math.min(least, size),
        this.surface?.airspace.spacing ?? Number.POSITIVE_INFINITY,
      );
    for (let corner = 0; corner < cover.mesh.corners; corner++) {
      if (cover.soundness[corner] === 0 || cover.soundness[corner] === 1) continue;
      const way = norm(
        departures[2 * corner] - finder.nodes[2 * corner],
        departures[2 * corner + 1] - finder.nodes[2 * corner + 1],
      );
      const kept = Math.exp(-way / memory);
      for (let at = width * corner; at < width * (corner + 1); at++) carried[at] += kept * (state[at] - tamed[at]);
    }
  }
}
