import { InputError } from "../engine/errors.js";
import type { Constraints } from "../fem/constraints.js";
import type { Field } from "../fem/form/field.js";
import { type Integral, overEdges, overMesh } from "../fem/integral.js";
import { edgeCount, type Mesh } from "../fem/mesh/mesh.js";
import { Newton } from "../fem/newton.js";
import { Space } from "../fem/space.js";
import { type Lumps, System } from "../fem/system.js";
import type { Vec2 } from "../shape/outline/outline.js";
import type { LinearSolver } from "../sparse/index.js";
import { constrain, rimNodes } from "./boundary/constrain.js";
import { Imposer } from "./boundary/impose.js";
import { findRegions, type Regions } from "./boundary/regions.js";
import { refuseIfAdrift } from "./boundary/rigid-motion.js";
import { cutPieces, isOpen, placeOf, type RimPart, rimParts } from "./boundary/rim.js";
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
  UNKNOWN_FIELDS,
  VELOCITY,
  VISCOSITY,
  WALL_FRICTION,
} from "./forms.js";
import { hasTime, sampleTimes, vectorAt } from "./formulas.js";
import { meshFor, sizesFor } from "./meshing.js";
import { THINNING } from "./polymer/models/carreau.js";
import { Polymer } from "./polymer/polymer.js";
import { rheologyOf } from "./polymer/rheology.js";
import { isElastic } from "./polymer/setup.js";
import { type Ground, PolymerSolvers } from "./polymer/transport.js";
import { type Scales, scalesOf } from "./scales.js";
import type { FlowOptions, FlowSetup, VectorFormula } from "./setup.js";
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
  polymerSolvers?: PolymerSolvers;
  /** Nodes of the rim that the boundaries leave to `tie`. */
  loose?: ReadonlySet<number>;
  /** Adds to the boundaries' constraints, or overrules them. */
  tie(constraints: Constraints, space: Space): void;
}

const INLETS = ["velocity", "pressure", "outflow"];

function spaceOn(mesh: Mesh, rheology: Rheology, fitting?: Fitting): Space {
  const given = [...GIVEN_FIELDS, ...rheology.given];
  if (!fitting) return new Space(mesh, UNKNOWN_FIELDS, given);
  const { field, stiffness, load } = fitting.lumps;
  return new Space(mesh, [...UNKNOWN_FIELDS, field], [...given, MESH_VELOCITY, stiffness, load, ...fitting.given]);
}

function boundaryIntegrals(setup: FlowSetup, mesh: Mesh, parts: RimPart[], rheology: Rheology): Integral[] {
  const open = Object.entries({ outflow, pressure: givenPressure, surface: freeSurface }).flatMap(([kind, form]) => {
    const edges = parts.filter(({ condition }) => condition.kind === kind).map((part) => part.edges);
    return edges.some(edgeCount) ? [overEdges(form(rheology), mesh, edges)] : [];
  });
  const rubbed = parts.flatMap(({ condition, edges }) => (condition.kind === "slip" && condition.rubs ? edges : []));
  return [
    ...open,
    ...(rubbed.some(edgeCount) ? [overEdges(rubbing(), mesh, rubbed)] : []),
    ...mesh.seams.map((each) => overEdges(seam(each.axis), mesh, [each.high, ...cutPieces(setup, mesh, each)])),
  ];
}

/** Each pressure is a condition on the velocities, so there must be more of those. */
function refuseIfLocked(indices: Int32Array, space: Space): void {
  const velocities = indices.findLastIndex((index) => index < space.indexOf(PRESSURE)) + 1;
  if (2 * velocities > indices.length) return;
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
  /** The integrals over the elements, whose residual at the rim is the traction there. */
  readonly bulk: Integral[];
  /** If the fluid has a memory. */
  readonly polymer?: Polymer;
  readonly system: System;
  /** It measures a change by the root mean square of the velocity's components [m/s]. */
  readonly newton: Newton;
  /** A view of the values. */
  readonly velocity: Float64Array;
  readonly isMoving: boolean;
  private readonly imposer: Imposer;
  private readonly force: Float64Array;

  constructor(
    readonly setup: FlowSetup,
    { threads, solver = "embedded" }: FlowOptions,
    fitting?: Fitting,
  ) {
    this.isMoving = fitting !== undefined;
    this.scales = fitting?.scales ?? scalesOf(setup);
    const mesh = fitting?.mesh ?? meshFor(setup, sizesFor(setup, this.scales), solver);
    const rheology = rheologyOf(setup);
    const space = spaceOn(mesh, rheology, fitting);
    this.rheology = rheology;
    this.mesh = mesh;
    this.space = space;
    this.parts = rimParts(setup, mesh);
    this.regions = findRegions(mesh, this.parts);
    const nodes = rimNodes(mesh, this.parts);
    if (!setup.inertia || (!fitting && setup.stages.some(isSolvedDirectly)))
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
      openings: this.parts.flatMap(({ condition, edges }) => (INLETS.includes(condition.kind) ? edges : [])),
    };
    this.bulk = ground.over(
      setup.inertia ? navierStokes(mesh.kind, this.isMoving, setup.surface !== undefined, rheology) : stokes(rheology),
    );
    const integrals = [...this.bulk, ...boundaryIntegrals(setup, mesh, this.parts, rheology)];
    const constraints = constrain(setup, space, bound, this.regions);
    fitting?.tie(constraints, space);
    const options = {
      kind: solver,
      threads,
      // An opening's term is symmetric only if the viscosity is even and its ends are held, as a free surface's are not.
      symmetric:
        !setup.inertia && !((setup.surface || !rheology.isUniform) && Object.values(setup.boundaries).some(isOpen)),
      solver: fitting?.solver,
      lumps: fitting?.lumps,
    };
    this.system = new System(space, constraints, integrals, options);
    this.velocity = space.part(this.values, VELOCITY);
    const count = this.velocity.length;
    const weights = new Float64Array(this.system.unknowns.indices).map((index) => (index < count ? 1 / count : 0));
    refuseIfLocked(this.system.unknowns.indices, space);
    this.newton = new Newton(this.system, weights);

    this.values[space.indexOf(VISCOSITY)] = setup.polymer?.solvent ?? setup.viscosity;
    if (isElastic(setup.polymer)) {
      const solvers = fitting?.polymerSolvers ?? new PolymerSolvers({ kind: solver, threads });
      this.polymer = new Polymer(setup.polymer, this, ground, solvers, threads);
    }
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
    for (const component of this.velocity) greatest = Math.max(greatest, Math.abs(component));
    return greatest;
  }

  /** The node whose velocity has the greatest of these numbers, one for each unknown. */
  placeOfGreatest(numbers: Float64Array): Vec2 {
    const { indices } = this.system.unknowns;
    let worst = 0;
    for (let unknown = 0; unknown < indices.length && indices[unknown] < this.velocity.length; unknown++) {
      if (Math.abs(numbers[unknown]) > Math.abs(numbers[worst])) worst = unknown;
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
