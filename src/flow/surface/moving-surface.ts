// A free surface on one mesh.

import type { History } from "../../fem/history.js";
import { distanceTo, nearestShare } from "../../fem/mesh/geometry/curve.js";
import type { Mesh } from "../../fem/mesh/mesh.js";
import type { Vec2 } from "../../shape/outline/outline.js";
import { between, difference, moved } from "../../shape/outline/plane.js";
import type { SolverKind } from "../../sparse/index.js";
import { placeOf } from "../boundary/rim.js";
import { meshWithin, refuseIfTooFine } from "../meshing.js";
import type { FixedBody } from "../setup.js";
import type { FreeSurface } from "./free-surface.js";
import { type Chain, sidesOf } from "./geometry/chain.js";
import { type Outline, outlineOf, winding } from "./geometry/outline.js";
import { chainsAfter, markerVelocities } from "./kinematics.js";
import { addFloatingLoads, writeSurfacePressure } from "./loads.js";
import { longestStep } from "./pace.js";
import { firstSurface, remake } from "./remake.js";
import { chainAt, type Rim, rimOf } from "./rim.js";
import { surfaceColumns } from "./series.js";
import { type Setting, shadowIn, shoresOf, wetShares } from "./setting.js";
import { raised, sunkenShadow } from "./shadow.js";
import { Shape } from "./shape.js";
import { BankTies } from "./ties.js";

/** A grain is kept with the fluid while its centroid is within this many of its radii of the surface. */
const REACH = 1.6;

/** What a new mesh starts from: chains as they were stored, or an earlier surface's shape and volume. */
export type Origin = Chain[] | { chains: Chain[]; volume: number };

const straightSides = (chains: Chain[]) =>
  chains.flatMap(sidesOf).map(([from, to]) => ({ from, to, arc: undefined, part: 0 }));

/** The chains at the start of a step, and its end. */
interface Step {
  before: Chain[];
  shape: Shape;
  /** By the shadows, since the mesh was made [m²]. */
  displaced: number;
}

export class MovingSurface implements FreeSurface {
  /** With the same grains, they give the same mesh again. */
  readonly source: Chain[];
  readonly mesh: Mesh;
  readonly ties: BankTies;
  /** For each hole, as it was when the mesh was made. */
  readonly wetShares: number[];
  private readonly outline: Outline;
  private readonly rim: Rim;
  /** The volume less the area of a shape. */
  private readonly fixedVolume: number;
  /** The shadows' sunken area when the mesh was made. */
  private readonly shaded: number;
  private latest?: Step;

  /** The setting's bodies are kept at the grains' present places by the caller. */
  constructor(
    private readonly setting: Setting,
    solver: SolverKind,
    origin?: Origin,
  ) {
    const { shores, spacing, setup, sizes } = setting;
    refuseIfTooFine(setting.liquid.area, sizes, setup, solver);
    if (Array.isArray(origin)) this.source = origin;
    else this.source = origin ? remake(origin.chains, origin.volume, setting) : firstSurface(setting);
    this.outline = outlineOf(this.source, shores, spacing);
    this.mesh = meshWithin(this.outline.layout, setup, sizes, solver);
    this.rim = rimOf(this.mesh, this.outline, setting);
    this.ties = new BankTies(this.mesh, this.rim, setup.bodies);
    this.wetShares = wetShares(this.outline);
    const { area } = new Shape(this.rim, setting, shores, this.chains);
    this.shaded = shadowIn(this.outline, setup.bodies);
    this.fixedVolume = this.outline.area - area - this.shaded;
    this.wetShadows();
  }

  /** Tells each body how much of its shadow is buoyed, for the loads that are reported. */
  wetShadows(): void {
    const { chains } = this;
    for (const [hole, body] of this.setting.setup.bodies.entries()) {
      if (body.shadow) body.wetShare = sunkenShadow(body, this.wetShares[hole], chains).area / body.shadow;
    }
  }

  /** As the mesh has them now. */
  get chains(): Chain[] {
    return this.rim.strands.map((strand) => chainAt(strand, this.mesh.nodes));
  }

  /** Where the latest step has taken it, whether or not the mesh could follow. */
  get shape(): Shape {
    return this.stepped.shape;
  }

  /** For the mesh that takes this one's place. */
  get legacy(): Origin {
    const { shape, displaced } = this.stepped;
    return { chains: shape.landed, volume: shape.area + this.fixedVolume - displaced };
  }

  /** Whether the surface ends on this hole. Its nodes then slide, and are moved and tied from here. */
  floats(hole: number): boolean {
    return this.rim.banks.some((bank) => bank.hole === hole);
  }

  /** Tells whether a grain is in the liquid, or may soon be. */
  reach(): (grain: { pose: readonly number[]; rider: { radius: number } }) => boolean {
    const sides = straightSides(this.chains);
    const [around] = this.outline.layout.loops;
    return ({ pose: [x, y], rider }) =>
      sides.some((side) => distanceTo(side, x, y) < REACH * rider.radius) || winding(around, [x, y]) > 0;
  }

  /** Moves the markers through a step, at whose end the grains are these bodies. The mesh stays. */
  advance(step: number, velocities: History, places: History, bodies: readonly FixedBody[]): void {
    const { strands } = this.rim;
    const { setup } = this.setting;
    const before = strands.map((strand) => chainAt(strand, places.states[0]));
    const earlier = this.displacedBy(setup.bodies, before);
    const carried = chainsAfter(step, this.rim, this.mesh, velocities, places);
    const chains = raised(carried, setup.gravity, (trial) => this.displacedBy(bodies, trial) - earlier);
    this.latest = {
      before,
      shape: this.shapeOf(chains, bodies),
      displaced: this.displacedBy(bodies, chains),
    };
  }

  /** Where it was a step ago, when the grains were these bodies: each marker goes back as the old surface did near it. */
  tracedBack(old: MovingSurface, bodies: readonly FixedBody[]): Shape {
    const [before, after] = [old.stepped.before, old.shape.chains].map(straightSides);
    const back = (point: Vec2): Vec2 => {
      const gaps = after.map((side) => distanceTo(side, ...point));
      const nearest = gaps.indexOf(Math.min(...gaps));
      const share = nearestShare(after[nearest], ...point);
      const [then, now] = [before, after].map((sides) => between(sides[nearest].from, sides[nearest].to, share));
      return moved(point, 1, difference(then, now));
    };
    return this.shapeOf(
      this.chains.map((chain) => ({ ...chain, points: chain.points.map(back) })),
      bodies,
    );
  }

  /** Writes the pressure outside the surface, and adds to the loads on the grains in the holes. */
  load(pressure: Float64Array, loads: Float64Array): void {
    writeSurfacePressure(pressure, this.mesh, this.rim, this.setting);
    addFloatingLoads(loads, this.mesh, this.rim, this.setting, this.wetShares);
  }

  longestStep(velocity: Float64Array): number {
    const { mesh, rim } = this;
    const velocities = rim.strands.map((strand) => markerVelocities(strand, velocity, mesh.nodes));
    const corners = [...rim.strands, ...rim.banks].flatMap((path) => path.corners.map((node) => placeOf(mesh, node)));
    return longestStep(this.chains, velocities, corners, this.setting);
  }

  /** When the grains are these bodies. */
  columns(bodies: readonly FixedBody[]): [string, number][] {
    const { surface, shores } = this.setting;
    const volume = this.shapeOf(this.chains, bodies).area + this.fixedVolume - this.displacedBy(bodies, this.chains);
    return surfaceColumns(this.chains, volume, surface, shores.tolerance);
  }

  private displacedBy(bodies: readonly FixedBody[], chains: Chain[]): number {
    return bodies.reduce(
      (sum, body, hole) => sum + sunkenShadow(body, this.wetShares[hole], chains).area,
      -this.shaded,
    );
  }

  private get stepped(): Step {
    if (!this.latest) throw new Error("The surface has taken no step.");
    return this.latest;
  }

  private shapeOf(chains: Chain[], bodies: readonly FixedBody[]): Shape {
    const { setting } = this;
    return new Shape(this.rim, setting, bodies.length > 0 ? shoresOf(setting.setup, bodies) : setting.shores, chains);
  }
}
