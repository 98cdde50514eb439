// The fluid on one mesh, which lies under the bodies too.
import type { Constraints } from "../../fem/constraints.js";
import type { Field } from "../../fem/form/field.js";
import { NODES } from "../../fem/mesh/mesh.js";
import type { Space } from "../../fem/space.js";
import type { Vec2 } from "../../shape/outline/outline.js";
import type { LinearSolver } from "../../sparse/index.js";
import { Fluid } from "../fluid.js";
import { DROP, PRESSURE, VELOCITY } from "../forms.js";
import { Observer } from "../observe/observer.js";
import type { PolymerSolvers } from "../polymer/transport.js";
import type { FlowSetup } from "../setup.js";
import { controlPlaces, flowIntegral, GRIP, SEAL, sealIntegral, tieElements } from "./grid/elements.js";
import { Finder, type Lines } from "./grid/finder.js";
import { meshOnLines, meshRound } from "./grid/zones.js";
import type { Resolution } from "./resolution.js";
import type { ImmersedSetup } from "./setup.js";
import type { Fixtures } from "./solid/fixtures.js";
import { maySeal, type Solids } from "./solid/solids.js";
import { ImmersedSystem } from "./system.js";

/** What outlasts a mesh. */
export interface Workshop {
  setup: FlowSetup;
  own: ImmersedSetup;
  resolution: Resolution;
  solids: Solids;
  fixtures: Fixtures;
  /** What the torques on these boundaries are about. */
  pivots: ReadonlyMap<string, Vec2>;
  solver: LinearSolver;
  polymerSolvers: PolymerSolvers;
}

const NONE: Field = { name: "none", degree: "uniform", components: 0 };

export class Background {
  readonly fluid: Fluid;
  readonly system: ImmersedSystem;
  readonly finder: Finder;
  readonly observer: Observer;
  /** The index of the solids' first number. The splines' control values follow those. */
  readonly base: number;
  private readonly controls: Float64Array;

  constructor(
    private readonly workshop: Workshop,
    zones: Float64Array,
    lines?: Lines,
  ) {
    const { setup, own, resolution, solids, solver, polymerSolvers } = workshop;
    const { element } = own;
    const mesh = lines ? meshOnLines(lines, setup, own, solver.kind) : meshRound(zones, setup, resolution, solver.kind);
    this.finder = new Finder(mesh, lines);
    this.controls = lines && element === "nurbs" ? controlPlaces(mesh, lines) : new Float64Array();
    const field: Field = { name: "solids", degree: "uniform", components: solids.size + this.controls.length };
    this.fluid = new Fluid(
      setup,
      { threads: 1, solver: solver.kind },
      {
        mesh,
        scales: resolution.scales,
        solver,
        polymerSolvers,
        lumps: { field, stiffness: NONE, load: NONE },
        given: [GRIP, SEAL],
        isStill: true,
        immersion: {
          bulk: (rheology) => [
            flowIntegral(element, mesh, setup, rheology),
            ...(element === "q2q1" && solids.bodies.some(maySeal) ? [sealIntegral(mesh, rheology)] : []),
          ],
          System: ImmersedSystem,
        },
        tie: (constraints, space) => {
          this.constrainSolids(constraints, space, space.indexOf(field));
          tieElements(element, constraints, space, { lines, firstControl: space.indexOf(field) + solids.size });
        },
      },
    );
    this.system = this.fluid.system as ImmersedSystem;
    this.base = this.fluid.space.indexOf(field);
    this.observer = new Observer(this.fluid, workshop.pivots);
    this.weighUnknowns();
  }

  /** A view of the solids' share of a list of values. */
  solidPart(values: Float64Array): Float64Array {
    return values.subarray(this.base, this.base + this.workshop.solids.size);
  }

  /** Takes over the values of the unknown fields from another mesh. */
  carry(old: Background, lists: Float64Array[]): Float64Array[] {
    const { space, mesh } = this.fluid;
    const from = (field: Field): Float64Array[] => lists.map((list) => old.fluid.space.part(list, field));
    const velocities = old.read(mesh.nodes, from(VELOCITY), "quadratic", 2);
    const pressures = old.read(mesh.nodes.subarray(0, 2 * mesh.corners), from(PRESSURE), "linear", 1);
    const controls = old.read(this.controls, from(VELOCITY), "quadratic", 2);
    return lists.map((list, nth) => {
      const values = new Float64Array(space.solvedSize);
      space.part(values, VELOCITY).set(velocities[nth]);
      space.part(values, PRESSURE).set(pressures[nth]);
      space.part(values, DROP).set(old.fluid.space.part(list, DROP));
      this.solidPart(values).set(old.solidPart(list));
      values.set(controls[nth], this.base + this.workshop.solids.size);
      return values;
    });
  }

  /** Each of these fields, with `width` numbers at a node, at all these places. */
  read(places: Float64Array, fields: Float64Array[], degree: "quadratic" | "linear", width: number): Float64Array[] {
    const { finder } = this;
    const { elements, kind } = finder.mesh;
    const shapes = finder[degree];
    const results = fields.map(() => new Float64Array((width * places.length) / 2));
    for (let point = 0; 2 * point < places.length; point++) {
      finder.findNearest(places[2 * point], places[2 * point + 1]);
      for (let local = 0; local < shapes.length; local++) {
        const first = width * elements[NODES[kind] * finder.element + local];
        for (let nth = 0; nth < fields.length; nth++)
          for (let part = 0; part < width; part++)
            results[nth][width * point + part] += shapes[local] * fields[nth][first + part];
      }
    }
    return results;
  }

  private constrainSolids(constraints: Constraints, space: Space, base: number): void {
    const { solids, fixtures } = this.workshop;
    const give = (first: number, end: number): void => {
      for (let index = first; index < end; index++) constraints.give(base + index);
    };
    for (const { kind, nodes, quads, index, entry } of solids.bodies) {
      if (kind !== "elastic") give(2 * nodes[0], 2 * nodes[1]);
      if (kind !== "elastic" || entry.isPlain) give(2 * solids.nodeOf(quads[0], 4), 2 * solids.nodeOf(quads[1], 4));
      if (kind !== "rigid") give(solids.poseOf(index), solids.poseOf(index + 1));
    }
    for (const { numbers } of fixtures.holds) for (const number of numbers) constraints.give(base + number);
    // In a closed vessel the bodies keep their area together, and that decides the pressure's level.
    const isClosed = space.mesh.elements.some(
      (node) => node < space.mesh.corners && constraints.isGiven(space.indexOf(PRESSURE, node)),
    );
    const canSwell = solids.bodies.some(({ rim }) =>
      rim.some((node) => constraints.isFree(base + 2 * node) && constraints.isFree(base + 2 * node + 1)),
    );
    if (!isClosed || !canSwell) give(solids.level, solids.size);
  }

  /** A change is measured by the root mean squares of the fluid's velocity and of the solids'. */
  private weighUnknowns(): void {
    const { solids } = this.workshop;
    const { newton, velocity } = this.fluid;
    const { indices } = this.system.unknowns;
    const isOfFluid = (index: number): boolean => index < velocity.length || index >= this.base + solids.size;
    const ofFluid = indices.reduce((count, index) => count + Number(isOfFluid(index)), 0);
    for (const [unknown, index] of indices.entries()) {
      const own = index - this.base;
      const isPose = own >= solids.placeCount && own < solids.level;
      const count = isOfFluid(index)
        ? ofFluid
        : isPose
          ? 3 * solids.bodies.length
          : own >= 0 && own < solids.rest.length
            ? solids.rest.length
            : Infinity;
      newton.weights[unknown] = 1 / count;
    }
  }
}
