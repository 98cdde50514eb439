// One mesh that bodies cut: all that the flow needs to know of them.

import type { Constraints } from "../../fem/constraints.js";
import { Carry } from "../../fem/cut/carry.js";
import { Cover } from "../../fem/cut/cover.js";
import { Finder } from "../../fem/cut/finder.js";
import type { Images } from "../../fem/cut/images.js";
import type { Solid } from "../../fem/cut/solids.js";
import type { Field } from "../../fem/form/field.js";
import { modulo } from "../../fem/mesh/geometry/curve.js";
import { NODES } from "../../fem/mesh/mesh.js";
import type { Anchor } from "../../fem/patches.js";
import type { Space } from "../../fem/space.js";
import type { System } from "../../fem/system.js";
import type { Vec2 } from "../../shape/outline/outline.js";
import type { SolverKind } from "../../sparse/index.js";
import { PRESSURE, VELOCITY } from "../forms.js";
import type { Ground } from "../polymer/transport.js";
import type { Scales } from "../scales.js";
import type { FixedBody, FlowSetup } from "../setup.js";
import type { Airspace } from "./airspace.js";
import { cutMesh, type Finer } from "./meshing.js";
import { Rims } from "./rims.js";
import { placedOf, Surroundings } from "./surroundings.js";

/**
 * A node that no sound cell has is held at its first guess by this share of a whole cell's stiffness. That bounds the
 * matrix's condition, and is too weak to be felt by any fluid that does reach it.
 */
const ANCHOR = 1e-5;
/** Of a body's radius. */
const ON_RIM = 1e-4;

export class Cutting {
  readonly cover: Cover;
  readonly finder: Finder;
  readonly rims: Rims;
  readonly surroundings: Surroundings;
  /** The bodies as they were last taken up. */
  images: Images;
  /** Beyond a free surface, as the next cut is to have it. */
  air?: Solid;
  private constraints!: Constraints;
  private tamer?: Carry;

  /** The bodies may stray by their margins from where `setup` has them. `motions` has three numbers for each. */
  constructor(
    private readonly setup: FlowSetup,
    scales: Scales,
    readonly motions: Field,
    margins: readonly number[],
    solver: SolverKind,
    private readonly airspace?: Airspace,
    finer?: Finer,
  ) {
    const surroundings = new Surroundings(setup);
    const images = surroundings.imagesOf(setup.bodies.map(placedOf));
    const tree = cutMesh({ setup, scales, surroundings, images, margins, solver, airspace, finer });
    this.surroundings = surroundings;
    this.images = images;
    this.cover = new Cover(tree, images, margins, setup.cut?.method === "fictitious-domain", airspace);
    this.finder = new Finder(tree);
    this.rims = new Rims(setup, this.cover, motions, margins);
  }

  /** How far the mesh has gone along its periods. */
  get slide(): number[] {
    const { nodes } = this.cover.mesh;
    return this.surroundings.periods.map((period, axis) => (period ? nodes[axis] - this.finder.nodes[axis] : 0));
  }

  /** All of a polymer's ground but its openings. */
  get ground(): Omit<Ground, "openings"> {
    const { cover } = this;
    return {
      mesh: cover.mesh,
      over: (form) => [cover.over(form)],
      overCovered: (form) => [cover.overCovered(form)],
      along: (form, edges) => [cover.along(form, edges)],
      tie: (constraints, space) => this.constrainNodes(constraints, space),
      isSound: (node) => cover.soundness[node] === 1,
      tame: (values, width) => values.set(this.taming().linear(values, width, cover.mesh.corners, false)),
    };
  }

  /** Reads a field at the mesh's own nodes, so that those of slivers take the values of sound cells. */
  taming(): Carry {
    this.tamer ??= new Carry(this.cover, this.finder, this.finder.nodes, () => true);
    return this.tamer;
  }

  /** For the flow itself. */
  tie(constraints: Constraints, space: Space): void {
    this.constraints = constraints;
    const level = space.indexOf(PRESSURE);
    const isClosed = constraints.isGiven(level);
    constraints.release(level);
    this.constrainNodes(constraints, space);
    if (isClosed) constraints.give(level + this.clearestCorner((corner) => constraints.isFree(level + corner)));
    for (const field of this.rims.standIns)
      for (let part = 0; part < field.components; part++) constraints.give(space.indexOf(field, 0, part));
  }

  /** Cuts the mesh, as its nodes now stand, with these bodies. */
  takeUp(system: System, bodies: readonly FixedBody[]): void {
    const placed = bodies.map(placedOf);
    this.images = this.surroundings.imagesOf(placed, this.slide);
    this.cover.cut(
      placed.map(({ solid }) => solid),
      this.air,
    );
    this.tamer = undefined;
    system.patches = this.rims.takeUp(system.space, system.values, bodies);
    system.anchors = [...this.nodeAnchors(system.space), ...this.rims.anchors(system.space, bodies)];
  }

  /** Or in the air. A point on a rim is not. */
  isInBody([x, y]: Vec2): boolean {
    const { bounds, periods } = this.surroundings;
    const [ownX, ownY] = [x, y].map((place, axis) => {
      const low = bounds[0][axis] + this.slide[axis];
      return periods[axis] ? low + modulo(place - low, periods[axis]) : place;
    });
    let isInside = (this.air?.distance(x, y) ?? 0) < -ON_RIM * (bounds[1][1] - bounds[0][1]);
    this.images.near(ownX, ownY, 0, ({ radius }, distance) => {
      isInside ||= distance < -ON_RIM * radius;
    });
    return isInside;
  }

  /** Before each solve. */
  anchorAtGuess({ anchors, values }: System): void {
    for (const anchor of anchors) anchor.rest = values[anchor.index];
  }

  private constrainNodes(constraints: Constraints, space: Space): void {
    for (const field of space.unknown) {
      if (field.degree === "uniform") continue;
      for (let part = 0; part < field.components; part++)
        this.cover.constrain(constraints, field.degree, (node) => space.indexOf(field, node, part));
    }
  }

  /** Where a closed fluid's pressure is held: the first corner that no body comes near, or else the furthest from any. */
  private clearestCorner(isFree: (corner: number) => boolean): number {
    const { nodes, corners } = this.cover.mesh;
    const range = this.setup.bodies.reduce((most, { size }) => Math.max(most, size), 0);
    let [best, most] = [0, Number.NEGATIVE_INFINITY];
    for (let corner = 0; corner < corners && most < range; corner++) {
      let clearance = range;
      this.images.near(nodes[2 * corner], nodes[2 * corner + 1], range, (_, distance) => {
        clearance = Math.min(clearance, distance);
      });
      if (clearance > most && isFree(corner)) [best, most] = [corner, clearance];
    }
    return best;
  }

  private nodeAnchors(space: Space): Anchor[] {
    const { cover, constraints } = this;
    const { viscosity } = this.setup;
    const anchors: Anchor[] = [];
    const isDone = new Uint8Array(cover.soundness.length);
    const add = (index: number, stiffness: number): void => {
      if (constraints.isFree(index)) anchors.push({ index, stiffness, rest: 0 });
    };
    for (const { element } of [...cover.meetings, ...cover.airMeetings]) {
      for (let local = 0; local < NODES.quadrilaterals; local++) {
        const node = space.nodeOf(element, local);
        const share = ANCHOR * (1 - cover.soundness[node]);
        if (share === 0 || isDone[node]++ > 0) continue;
        for (const axis of [0, 1])
          add(space.indexOf(VELOCITY, node, axis), share * (this.airspace?.stiffness ?? viscosity));
        if (node < cover.mesh.corners)
          add(space.indexOf(PRESSURE, node), (-share * cover.quadOf(element).areaRatio(0, 0)) / viscosity);
      }
    }
    return anchors;
  }
}
