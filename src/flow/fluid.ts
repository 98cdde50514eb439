import { InputError } from "../engine/errors.js";
import type { Constraints } from "../fem/constraints.js";
import type { Field } from "../fem/form/field.js";
import { type Integral, overEdges, overMesh } from "../fem/integral.js";
import { edgeCount, type Mesh } from "../fem/mesh/mesh.js";
import { Newton } from "../fem/newton.js";
import { CELL_RULE, type Rule } from "../fem/quadrature.js";
import { Space } from "../fem/space.js";
import { type Lumps, System } from "../fem/system.js";
import type { Vec2 } from "../shape/outline/outline.js";
import type { LinearSolver } from "../sparse/index.js";
import { constrain, rimNodes } from "./boundary/constrain.js";
import { Imposer } from "./boundary/impose.js";
import { findRegions, type Regions } from "./boundary/regions.js";
import { refuseIfAdrift } from "./boundary/rigid-motion.js";
import { cutPieces, isOpen, placeOf, type RimPart, rimParts } from "./boundary/rim.js";
import type { Cutting } from "./cut/cutting.js";
import {
  DENSITY,
  DROP,
  freeSurface,
  GIVEN_FIELDS,
  givenPressure,
  LOAD,
  MESH_VELOCITY,
  navierStokes,
  outflow,
  PRESSURE,
  RATE,
  type Rheology,
  rubbing,
  seam,
  stokes,
  tractionFree,
  UNKNOWN_FIELDS,
  VELOCITY,
  VISCOSITY,
  WALL_FRICTION,
} from "./forms.js";
import { hasTime, sampleTimes, vectorAt } from "./formulas.js";
import { meshFor, sizesFor } from "./meshing.js";
import { PhaseEquations } from "./phases/equations.js";
import { Phases } from "./phases/phases.js";
import { THINNING } from "./polymer/models/carreau.js";
import { Polymer } from "./polymer/polymer.js";
import { rheologyOf } from "./polymer/rheology.js";
import { isElastic } from "./polymer/setup.js";
import { type Ground, PolymerSolvers } from "./polymer/transport.js";
import { type Scales, scalesOf } from "./scales.js";
import type { Boundary, FlowOptions, FlowSetup, VectorFormula } from "./setup.js";
import { isSolvedDirectly } from "./steady.js";
import { hydrostaticAt } from "./surface/start.js";

/** What a coupling gives to a flow whose mesh it makes and moves. */
export interface Fitting {
  mesh: Mesh;
  scales: Scales;
  solver: LinearSolver;
  /** The bodies' own unknowns, and further fields that are given. */
  lumps: Lumps;
  given: Field[];
  /** Whether the mesh and the bodies never move. */
  isStill?: boolean;
  /** If the bodies cut the mesh, in place of having holes in it. */
  cutting?: Cutting;
  /** If the bodies lie over the mesh: their equations, and the integrals of the fluid's element. */
  immersion?: { System: typeof System; bulk(rheology: Rheology): Integral[] };
  polymerSolvers?: PolymerSolvers;
  /** Nodes of the rim that the boundaries leave to `tie`. */
  loose?: ReadonlySet<number>;
  /** Beside those of the bulk and the boundaries. */
  integrals?: Integral[];
  /** Adds to the boundaries' constraints, or overrules them. */
  tie(constraints: Constraints, space: Space): void;
}

const INLETS = ["velocity", "pressure", "outflow"];

/** The open end of a jet that cuts the mesh is free of traction, like the rest of its rim. */
const isJet = ({ cut, surface }: FlowSetup): boolean => cut !== undefined && surface?.die !== undefined;

function spaceOn(mesh: Mesh, rheology: Rheology, fitting?: Fitting, ofPhases?: PhaseEquations): Space {
  const given = [...GIVEN_FIELDS, ...rheology.given, ...(ofPhases ? [ofPhases.wettings] : [])];
  if (!fitting) return new Space(mesh, UNKNOWN_FIELDS, given);
  const { field, stiffness, load } = fitting.lumps;
  const rims = fitting.cutting?.rims;
  return new Space(
    mesh,
    [...UNKNOWN_FIELDS, ...(rheology.mixture?.unknown ?? []), ...(rims?.unknown ?? []), field],
    [...given, MESH_VELOCITY, stiffness, load, ...fitting.given, ...(rims?.given ?? [])],
  );
}

function boundaryIntegrals(
  setup: FlowSetup,
  { mesh, along }: Ground,
  parts: RimPart[],
  rheology: Rheology,
): Integral[] {
  const open = Object.entries({ outflow, pressure: givenPressure, surface: freeSurface }).flatMap(([kind, form]) => {
    const edges = parts.filter(({ condition }) => condition.kind === kind).map((part) => part.edges);
    return edges.some(edgeCount)
      ? along(form(kind === "outflow" && isJet(setup) ? tractionFree(rheology) : rheology), edges)
      : [];
  });
  const rubbed = parts.flatMap(({ condition, edges }) => (condition.kind === "slip" && condition.rubs ? edges : []));
  return [
    ...open,
    ...(rubbed.some(edgeCount) ? along(rubbing(), rubbed) : []),
    ...mesh.seams.flatMap((each) => along(seam(each.axis), [each.high, ...cutPieces(setup, mesh, each)])),
  ];
}

/** Each pressure is a condition on the velocities, so there must be more of those. */
function refuseIfLocked(indices: Int32Array, space: Space): void {
  const velocities = indices.findLastIndex((index) => index < space.indexOf(PRESSURE)) + 1;
  if (2 * velocities > indices.findLastIndex((index) => index < space.indexOf(DROP)) + 1) return;
  throw new InputError(
    "the mesh is so coarse that the fluid cannot move without changing its volume.",
    "Narrow `spacing`, or raise `refine`.",
    { key: "fluid" },
  );
}

/** The discrete flow: its mesh, its fields and their equations. */
export class Fluid {
  readonly scales: Scales;
  readonly mesh: Mesh;
  readonly space: Space;
  readonly parts: RimPart[];
  readonly regions: Regions;
  readonly rheology: Rheology;
  /** The integrals over the elements and the rims that cut them, whose residual at the rim is the traction there. */
  readonly bulk: Integral[];
  /** If the fluid has a memory. */
  readonly polymer?: Polymer;
  /** If there is a second fluid. */
  readonly phases?: Phases;
  readonly system: System;
  /** It measures a change by the root mean square of the velocity's components [m/s]. */
  readonly newton: Newton;
  /** A view of the values. */
  readonly velocity: Float64Array;
  readonly isMoving: boolean;
  readonly cutting?: Cutting;
  private readonly imposer: Imposer;
  private readonly force: Float64Array;

  constructor(
    readonly setup: FlowSetup,
    { threads, solver = "embedded" }: FlowOptions,
    fitting?: Fitting,
  ) {
    this.isMoving = fitting !== undefined && !fitting.isStill;
    this.cutting = fitting?.cutting;
    this.scales = fitting?.scales ?? scalesOf(setup);
    const mesh = fitting?.mesh ?? meshFor(setup, sizesFor(setup, this.scales), solver);
    const rheology = rheologyOf(setup);
    const ofPhases = setup.phases && this.cutting && new PhaseEquations(setup, setup.phases, this.cutting);
    const space = spaceOn(mesh, rheology, fitting, ofPhases);
    this.rheology = rheology;
    this.mesh = mesh;
    this.space = space;
    this.parts = rimParts(setup, mesh);
    this.regions = findRegions(mesh, this.parts);
    // A surface that cuts the mesh is no part of its rim, and sets the pressure's level too.
    if (setup.surface && setup.cut) this.regions.isOpen.fill(true);
    const nodes = rimNodes(mesh, this.parts);
    const isHeldByBody = setup.immersed || (this.cutting && !this.isMoving && setup.bodies.length > 0);
    if (!isHeldByBody && (!setup.inertia || (!this.isMoving && setup.stages.some(isSolvedDirectly))))
      refuseIfAdrift(setup, mesh, nodes, this.scales);
    const bound = nodes.filter(({ node }) => !fitting?.loose?.has(node));
    const { liquid } = this.scales;
    const resting = liquid && ((at: Vec2): number => hydrostaticAt(at, { setup, liquid }));
    this.imposer = new Imposer(setup, space, this.parts, bound, this.regions, resting);
    for (const time of sampleTimes(setup)) this.imposer.outflows(time);

    const ground: Ground = {
      mesh,
      over: (form) => [overMesh(form, mesh)],
      along: (form, edges) => [overEdges(form, mesh, edges)],
      ...this.cutting?.ground,
      openings: this.parts.flatMap(({ condition, edges }) => (INLETS.includes(condition.kind) ? edges : [])),
    };
    this.bulk =
      fitting?.immersion?.bulk(rheology) ??
      ground.over(
        setup.inertia
          ? navierStokes(mesh.kind, this.isMoving, setup.surface !== undefined && !setup.cut, rheology)
          : stokes(rheology),
      );
    if (this.cutting) this.bulk.push(this.cutting.rims.integral(space, rheology));
    const integrals = [
      ...this.bulk,
      ...boundaryIntegrals(setup, ground, this.parts, rheology),
      ...(ofPhases?.integrals(space, rheology, this.parts) ?? []),
      ...(fitting?.integrals ?? []),
    ];
    const constraints = constrain(setup, space, bound, this.regions);
    this.cutting?.tie(constraints, space);
    ofPhases?.tie(constraints, space);
    fitting?.tie(constraints, space);
    const passesStress = (each: Boundary): boolean => isOpen(each) && !(each.kind === "outflow" && isJet(setup));
    const options = {
      kind: solver,
      threads,
      // An opening's term is symmetric only if the viscosity is even and its ends are held, as a free surface's are not.
      symmetric:
        !setup.inertia &&
        !ofPhases &&
        !((setup.surface || !rheology.isUniform) && Object.values(setup.boundaries).some(passesStress)),
      solver: fitting?.solver,
      lumps: fitting?.lumps,
    };
    this.system = new (fitting?.immersion?.System ?? System)(space, constraints, integrals, options);
    this.velocity = space.part(this.values, VELOCITY);
    const count = this.velocity.length;
    const weights = new Float64Array(this.system.unknowns.indices).map((index) => (index < count ? 1 / count : 0));
    if (!fitting?.immersion) refuseIfLocked(this.system.unknowns.indices, space);
    this.newton = new Newton(this.system, weights);
    if (!this.isMoving) this.takeUpCut();

    this.values[space.indexOf(VISCOSITY)] = setup.polymer?.solvent ?? setup.viscosity;
    if (isElastic(setup.polymer)) {
      const solvers = fitting?.polymerSolvers ?? new PolymerSolvers({ kind: solver, threads });
      this.polymer = new Polymer(setup.polymer, this, ground, solvers, threads);
    }
    if (setup.phases && ofPhases) this.phases = new Phases(setup.phases, this, ofPhases);
    this.setRelaxation(1);
    if (setup.wallFriction) this.values[space.indexOf(WALL_FRICTION)] = setup.wallFriction;
    this.force = new Float64Array(count);
    this.writeForce(0);
    if (setup.start) this.sample(setup.start, 0, "fluid.start", this.velocity);
    this.system.unknowns.spread(this.values);
  }

  get values(): Float64Array {
    return this.system.values;
  }

  /** A view of one field's values. */
  part(field: Field): Float64Array {
    return this.space.part(this.values, field);
  }

  /** Whenever the bodies that cut the mesh have moved. Changes are then measured where the fluid decides the values. */
  takeUpCut(): void {
    const { cutting, system, velocity } = this;
    if (!cutting) return;
    cutting.takeUp(system, this.setup.bodies);
    const { indices } = system.unknowns;
    for (let unknown = 0; indices[unknown] < velocity.length; unknown++)
      this.newton.weights[unknown] = this.isSound(indices[unknown] >> 1) ? 1 / velocity.length : 0;
  }

  /** Whether the fluid decides a node's values, as it does not inside a body that cuts the mesh. */
  isSound(node: number): boolean {
    return !this.cutting || this.cutting.cover.soundness[node] === 1;
  }

  /** Over the element's fluid. */
  ruleOf(element: number): Rule {
    return this.cutting ? this.cutting.cover.rules[element] : CELL_RULE[this.mesh.kind];
  }

  /** The root mean square of the velocity's components less these, in whole cells [m/s]. */
  distanceFrom(other: Float64Array): number {
    const { velocity } = this;
    let sum = 0;
    const isClear = this.cutting?.cover.isClear;
    for (let at = 0; at < velocity.length; at++)
      if (!isClear || isClear[at >> 1]) sum += (velocity[at] - other[at]) ** 2;
    return Math.sqrt(sum / velocity.length);
  }

  /** Sets the boundaries and the force for this time. */
  drive(time: number): void {
    if (this.setup.force?.some((part) => this.isMoving || hasTime(part))) this.writeForce(time);
    this.imposer.impose(this.values, time, () => this.system.unknowns.spread(this.values));
  }

  /** Sets the equations up for ∂u/∂t = rate × u + known, or for a steady flow. */
  setInertia(density: number, rate = 0, known?: Float64Array): void {
    const { space, values, force } = this;
    values[space.indexOf(DENSITY)] = density;
    values[space.indexOf(RATE)] = rate;
    const load = space.part(values, LOAD);
    load.set(force);
    if (known) for (let at = 0; at < load.length; at++) load[at] -= density * known[at];
    this.cutting?.anchorAtGuess(this.system);
  }

  /** Gives the polymer this share of its relaxation times, on the way to a steady flow. */
  setRelaxation(share: number): void {
    const { polymer } = this.setup;
    if (this.polymer) this.polymer.share = share;
    else if (polymer) {
      const [{ viscosity, relaxationTime, parameter }] = polymer.modes;
      this.space.part(this.values, THINNING).set([viscosity, share * relaxationTime, parameter]);
    }
  }

  /** Of any component [m/s]. */
  greatestSpeed(): number {
    let greatest = 0;
    const { velocity } = this;
    for (let at = 0; at < velocity.length; at++)
      if (this.isSound(at >> 1)) greatest = Math.max(greatest, Math.abs(velocity[at]));
    return greatest;
  }

  /** The node whose velocity has the greatest of these numbers, one for each unknown. */
  placeOfGreatest(numbers: Float64Array): Vec2 {
    const { indices } = this.system.unknowns;
    let worst = 0;
    for (let unknown = 0; unknown < indices.length && indices[unknown] < this.velocity.length; unknown++) {
      if (Math.abs(numbers[unknown]) > Math.abs(numbers[worst]) && this.isSound(indices[unknown] >> 1)) worst = unknown;
    }
    return placeOf(this.mesh, Math.floor(indices[worst] / 2));
  }

  /** A pressure drop has none. */
  placeOfUnknown(unknown: number): Vec2 | undefined {
    const index = this.system.unknowns.indices[unknown];
    const node = index < this.velocity.length ? Math.floor(index / 2) : index - this.space.indexOf(PRESSURE);
    return index < this.space.indexOf(DROP) ? placeOf(this.mesh, node) : undefined;
  }

  /** Gravity along a direction that repeats drives the flow. In any other, the hydrostatic pressure bears it. */
  private writeForce(time: number): void {
    const { force, density, gravity } = this.setup;
    if (force) this.sample(force, time, "fluid.force", this.force);
    else this.force.fill(0);
    for (const { axis } of this.mesh.seams) {
      for (let at: number = axis; at < this.force.length; at += 2) this.force[at] += density * gravity[axis];
    }
  }

  private sample(formula: VectorFormula, time: number, key: string, result: Float64Array): void {
    const { nodes } = this.mesh;
    for (let at = 0; at < nodes.length; at += 2) result.set(vectorAt(formula, nodes[at], nodes[at + 1], time, key), at);
  }
}
