// A free surface that cuts one mesh (Choi 2011, chapter 6). A step is `advance`, the flow's own solve, and `settle`.
import { RunError } from "../../engine/errors.js";
import { whole } from "../../engine/numbers.js";
import type { Field } from "../../fem/form/field.js";
import type { History } from "../../fem/history.js";
import type { Integral } from "../../fem/integral.js";
import type { DrawnDomain } from "../../fem/mesh/geometry/layout.js";
import type { Airspace } from "../cut/airspace.js";
import type { Cutting } from "../cut/cutting.js";
import type { Fluid } from "../fluid.js";
import { SURFACE_PRESSURE, WALL_FRICTION } from "../forms.js";
import { placeInWords } from "../formulas.js";
import { isElastic, longestRelaxation } from "../polymer/setup.js";
import type { Arrays, Workshop } from "../riding/moving-fluid.js";
import type { Columns, FixedBody, FlowSetup, Surface } from "../setup.js";
import type { FreeSurface } from "../surface/free-surface.js";
import { type Chain, packChains, unpackChains } from "../surface/geometry/chain.js";
import { Shores } from "../surface/geometry/shores.js";
import { waveRate } from "../surface/pace.js";
import { surfaceColumns } from "../surface/series.js";
import type { Liquid } from "../surface/start.js";
import { Air } from "./air.js";
import { Course } from "./course.js";
import { SurfaceShift } from "./departures.js";
import { LAST_VELOCITY, SKIN } from "./forms.js";
import { FILM_WARNING, isUnder, keepFilms, refuseDryGrains, separations } from "./grains.js";
import type { SurfacePoint } from "./kinematics.js";
import { airspaceOf, depthOf, markersOn } from "./meshing.js";
import { areaUnder, chainOf, greatestGap, heightOf, type Profile, profileOf } from "./profile.js";
import { type Sheet, sheetsOf } from "./sheets.js";
import { dryNodes, flowOn, surfaceIntegrals, writeOuterPressure } from "./terms.js";

/** In a step: the depths that a viscous liquid and an elastic one go, the pieces that a marker rises, and the turn of a long wave [rad]. */
const PACE = { travel: [0.2, 0.08], rise: 1, phase: 0.3 };
/** Of the depth: nodes that lie deeper do not go with the surface. */
const REACH = 0.5;
/** A surface is steady once its mean keeps within this share of the depth, over spans in which the liquid goes so many depths. */
const STEADY = { within: 3e-4, depths: 2 };

/** What a surface starts from, if not from the scene: the one on the mesh before, or a checkpoint. */
export type Origin = { old: CutSurface } | { arrays: Arrays };

export class CutSurface implements FreeSurface {
  readonly airspace: Airspace;
  /** A hundredth of the error that a step may have. */
  readonly precision: number;
  readonly depth: number;
  readonly warnings = new Set<string>();
  /** As the scene has them. */
  private readonly first: Sheet[];
  /** The sheets that the mesh is made for. */
  private readonly berth: Sheet[];
  private readonly liquid: Liquid;
  private readonly surface: Surface;
  private readonly shores: Shores;
  private cutting!: Cutting;
  private fluid!: Fluid;
  private course!: Course;
  /** Those that cut the mesh. They are among the flow's values, so that its factors can be made again. */
  private heights!: Field;
  /** The step that is being taken, and the heights that are foretold for its end. */
  private next!: { step: number; heights: Float64Array };
  /** The surface of a die without its grains, once one of them has left the die. */
  private undisturbed?: Profile[];

  /** The caller keeps the setup's bodies at the grains' present places. */
  constructor(
    private readonly workshop: Workshop,
    private readonly setup: FlowSetup,
    private origin?: Origin,
  ) {
    this.precision = workshop.resolution.tolerance / 100;
    this.surface = setup.surface as Surface;
    this.liquid = workshop.resolution.scales.liquid as Liquid;
    this.first = origin && "old" in origin ? origin.old.first : sheetsOf(setup, this.surface);
    if (origin && "old" in origin) {
      this.berth = origin.old.foretold;
      this.undisturbed = origin.old.undisturbed;
      this.warnings = origin.old.warnings;
    } else {
      const stored = origin && unpackChains(whole(origin.arrays.surface)).map(profileOf);
      this.berth = this.first.map((sheet, at) => ({ ...sheet, ...stored?.[at] }));
      if (origin?.arrays.undisturbed) this.undisturbed = unpackChains(whole(origin.arrays.undisturbed)).map(profileOf);
    }
    this.shores = new Shores(setup.domain as DrawnDomain, []);
    this.depth = depthOf(this.surface, this.liquid, this.berth);
    this.airspace = airspaceOf(setup, this.depth, workshop.resolution.scales.speed, this.berth);
  }

  /** Sets its markers on the mesh that was made for its `airspace`, and returns what the flow needs of it. */
  fitTo(cutting: Cutting): { given: Field[]; loose: Set<number>; integrals: Integral[] } {
    const { origin, setup, berth } = this;
    this.cutting = cutting;
    this.course = new Course(
      berth.map((sheet) => {
        const xs = markersOn(sheet, cutting, this.airspace, setup);
        return { ...sheet, xs, ys: xs.map((x) => heightOf(sheet, x)) };
      }),
    );
    this.next = { step: 0, heights: this.course.history.states[0].slice() };
    if (origin && "old" in origin) {
      const { course, next } = origin.old;
      this.course.inherit(course);
      this.next = { step: next.step, heights: this.course.read(course, next.heights) };
    } else if (origin) this.course.restore(origin.arrays);
    this.heights = { name: "heights", degree: "uniform", components: this.course.size };
    return {
      given: [this.heights, SURFACE_PRESSURE, WALL_FRICTION, SKIN, LAST_VELOCITY],
      loose: dryNodes(cutting, setup, new Air(berth), this.shores.tolerance),
      integrals: surfaceIntegrals(cutting.cover, setup),
    };
  }

  /** `bodies` are the grains in the mesh. */
  attach(fluid: Fluid, bodies: readonly FixedBody[]): void {
    const { origin } = this;
    this.fluid = fluid;
    const known = new Set(origin && "old" in origin ? origin.old.setup.bodies.map(({ id }) => id) : []);
    const newcomers = origin && "arrays" in origin ? [] : bodies.filter(({ id }) => !known.has(id));
    refuseDryGrains(newcomers, new Air(this.foretold), !origin);
    // The mesh before would otherwise keep every earlier one alive.
    this.origin = undefined;
  }

  /** As the kinematic equation has it. */
  get chains(): Chain[] {
    return this.sheets.map(chainOf);
  }

  get undisturbedChains(): Chain[] | undefined {
    return this.undisturbed?.map(chainOf);
  }

  /** Whether the mesh can take the heights that are foretold. */
  get isInBerth(): boolean {
    return this.foretold.every((sheet, at) => greatestGap(sheet, this.berth[at]) < this.airspace.margin);
  }

  get isSteady(): boolean {
    return this.course.calm.state.isSteady === 1;
  }

  /** Every grain is under it. */
  reach(): () => boolean {
    return () => true;
  }

  advance(step: number, _velocities: History, _places: History, bodies: readonly FixedBody[]): void {
    this.next = { step, heights: this.withFilms(this.course.foretell(step, this.speed), bodies) };
    this.stopAtWalls();
    if (this.undisturbed || !bodies.some((body) => isUnder(this.berth, body))) return;
    const found = this.workshop.coupling.undisturbed?.();
    this.undisturbed = found?.chains.map(profileOf);
    if (found?.warning) this.warnings.add(found.warning);
  }

  /** How these nodes come with the surface from where `old` cuts its mesh to where this one is foretold. */
  shiftFrom(old: CutSurface, nodes: Float64Array): SurfaceShift {
    return new SurfaceShift(nodes, this.cutting.cover.isBuried, old.cutSheets, this.foretold, REACH * this.depth);
  }

  /** Puts the foretold heights among the flow's values. */
  moveOn(): void {
    this.fluid.part(this.heights).set(this.next.heights);
  }

  /** Before the mesh is cut: gives it the air that the flow's values have. */
  takeUp(): void {
    this.cutting.air = new Air(this.cutSheets);
  }

  load(pressure: Float64Array, _loads: Float64Array, velocities: History): void {
    const { fluid, surface, setup, liquid } = this;
    const { step } = this.next;
    writeOuterPressure(pressure, fluid.mesh, this.cutSheets, { setup, liquid });
    fluid.part(SKIN).set([step * surface.tension, step * setup.density * Math.hypot(...setup.gravity)]);
    fluid.part(LAST_VELOCITY).set(velocities.states[0]);
  }

  /** Once the flow of a step is solved. */
  settle(): void {
    const { course, fluid, cutting, next } = this;
    if (next.step === 0) return;
    const flow = (sheet: Sheet): SurfacePoint[] => flowOn(sheet, cutting.cover, fluid.velocity);
    const heights = this.withFilms(course.correct(next.heights, next.step, flow, this.speed), this.setup.bodies);
    course.history.push(heights, next.step);
    const span = Math.max((STEADY.depths * this.depth) / fluid.scales.speed, longestRelaxation(this.setup.polymer));
    course.calm.watch(heights, next.step, { span, tolerance: STEADY.within * this.depth });
    this.next = { step: 0, heights };
  }

  longestStep(): number {
    const { setup, depth, fluid, surface } = this;
    const speed = Math.max(fluid.greatestSpeed(), fluid.scales.speed);
    const rates = [
      speed / (PACE.travel[Number(isElastic(setup.polymer))] * depth),
      waveRate(Math.PI / depth, setup, surface.tension) / PACE.phase,
    ];
    return 1 / Math.max(setup.refine * Math.max(...rates), this.course.briskness() / PACE.rise);
  }

  columns(bodies: readonly FixedBody[]): [string, number][] {
    const { liquid, surface, shores } = this;
    const ofGrains = bodies.reduce((sum, { size, shadow = 0 }) => sum + (Math.PI / 4) * size ** 2 + shadow, 0);
    const volume = liquid.area + areaUnder(this.sheets) - areaUnder(this.first) - ofGrains;
    return surfaceColumns(this.chains, volume, surface, shores.tolerance);
  }

  separations(bodies: readonly FixedBody[]): Columns {
    const { sheets, undisturbed = sheets } = this;
    return separations(bodies, new Air(sheets), this.workshop.coupling.undisturbed && undisturbed);
  }

  stored(): Arrays {
    const { berth, undisturbed } = this;
    return {
      surface: packChains(berth.map(chainOf)),
      ...(undisturbed && { undisturbed: packChains(undisturbed.map(chainOf)) }),
      ...this.course.stored(),
    };
  }

  private get speed(): number {
    return Math.max(this.fluid.greatestSpeed(), 1e-3 * this.fluid.scales.speed);
  }

  private get sheets(): Sheet[] {
    return this.course.sheetsAt(this.course.history.states[0]);
  }

  private get foretold(): Sheet[] {
    return this.course.sheetsAt(this.next.heights);
  }

  private get cutSheets(): Sheet[] {
    return this.course.sheetsAt(this.fluid.part(this.heights));
  }

  private withFilms(heights: Float64Array, bodies: readonly FixedBody[]): Float64Array {
    for (const sheet of this.course.sheetsAt(heights))
      if (keepFilms(sheet, bodies, this.setup.refine)) this.warnings.add(FILM_WARNING);
    return heights;
  }

  /** A height cannot say how a surface lands on a wall. */
  private stopAtWalls(): void {
    const { foretold, shores } = this;
    for (const sheet of foretold) {
      const others = foretold.filter((other) => other !== sheet);
      const air = others.length > 0 ? new Air(others) : undefined;
      const at = chainOf(sheet)
        .points.slice(1, -1)
        .find((point) => shores.isSolid(point) || air?.holds(...point));
      if (!at) continue;
      throw new RunError(
        `The surface has reached a wall or another surface at ${placeInWords(at)}, which it cannot do on cut cells.`,
        "Leave more room for it in the domain, or use `coupling: fitted`.",
      );
    }
  }
}
