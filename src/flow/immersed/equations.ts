// All that the bodies add to the fluid on one mesh, for one step at a time.

import { jacobianIn } from "../../fem/mesh/mapping.js";
import { CORNERS, elementCount, NODES } from "../../fem/mesh/mesh.js";
import type { Background, Workshop } from "./background.js";
import type { Contacts } from "./contact/contacts.js";
import { GRIP, SEAL } from "./grid/elements.js";
import { Kernel } from "./grid/kernel.js";
import { type GaussPoints, MODES } from "./solid/bilinear.js";
import { type PointLaws, placeOfPoint, SURVEY } from "./solid/point-laws.js";
import { moveRigid, poseRigid } from "./solid/rigid-bodies.js";
import { deforms } from "./solid/solids.js";
import type { SolidState } from "./solid/state.js";
import { Carrying } from "./terms/carrying.js";
import { BALANCED_GRIP, Grip } from "./terms/grip.js";
import { Hourglass } from "./terms/hourglass.js";
import { Inertia } from "./terms/inertia.js";
import { Overlay } from "./terms/overlay.js";
import { type PointGroup, Stresses } from "./terms/stresses.js";
import { Swelling } from "./terms/swelling.js";
import type { Stride } from "./terms/term.js";

/**
 * Where inertia rules, the grip is so many times ρ U over two distances between nodes, or ρ / Δt. A light body's lack of
 * mass must never outweigh it within a step.
 */
const INERTIAL_GRIP = { bySpeed: 100, byStep: 20, ifLight: 12 };

/** The nodal map is imposed by a grip so much firmer. */
const EXACT_GRIP = 1e4;

export class Equations {
  readonly overlay: Overlay;
  readonly grip: Grip;
  readonly inertia: Inertia;
  readonly carrying?: Carrying;
  private readonly swelling: Swelling;
  private readonly stresses: Stresses;
  private readonly hourglass: Hourglass;
  /** ∫ M at each corner of the fluid's mesh. */
  private readonly cornerAreas: Float64Array;

  constructor(
    private readonly workshop: Workshop,
    readonly background: Background,
    private readonly laws: PointLaws,
    points: GaussPoints,
    contacts: Contacts,
  ) {
    const { solids, resolution, fixtures, setup, own } = workshop;
    const { finder, fluid, base, system } = background;
    this.overlay = new Overlay(solids, finder, resolution.span, own.isNodal);
    this.grip = new Grip(this.overlay, solids, fluid.mesh, base);
    this.swelling = new Swelling(this.overlay, solids, fluid);
    this.stresses = new Stresses(laws, points.weights);
    this.hourglass = new Hourglass(solids, points, setup.viscosity);
    this.inertia = new Inertia(solids, fixtures, setup);
    if (own.method === "ispm") this.carrying = new Carrying(solids, new Kernel(finder, own.element === "q2q1" ? 2 : 1));
    else this.stresses.groups = this.elementGroups(points);
    system.terms = [this.grip, this.swelling, this.stresses, this.hourglass, this.inertia, contacts];
    system.contacts = contacts;
    system.onFactored = () => laws.liftCeiling();
    const { mesh } = fluid;
    this.cornerAreas = new Float64Array(mesh.corners);
    for (let element = 0; element < elementCount(mesh); element++) {
      const share = jacobianIn(mesh, element, 0, 0) * (mesh.kind === "triangles" ? 1 / 6 : 1);
      for (let corner = 0; corner < CORNERS[mesh.kind]; corner++)
        this.cornerAreas[mesh.elements[NODES[mesh.kind] * element + corner]] += share;
    }
  }

  /** `speed` is the greatest that is expected, and `usualStep` follows the steps slowly, so that the grip never jumps. */
  pose(stride: Stride, speed: number, usualStep: number): void {
    const { solids, fixtures, setup, own, resolution } = this.workshop;
    const { fluid, system } = this.background;
    const { state, step, middle, theta } = stride;
    const numbers = this.background.solidPart(fluid.values);
    this.overlay.lay(middle);
    const inertial = Math.max((INERTIAL_GRIP.bySpeed * speed) / resolution.span, INERTIAL_GRIP.byStep / usualStep);
    const lightness = solids.bodies.reduce((most, { density }) => Math.max(most, setup.density - density), 0);
    const ofInertia = Math.max(setup.density * inertial, (INERTIAL_GRIP.ifLight * lightness) / step);
    const viscous = (BALANCED_GRIP[own.element] * setup.viscosity) / resolution.cell ** 2;
    this.grip.strength = (own.isNodal ? EXACT_GRIP : 1) * Math.max(viscous, setup.inertia ? ofInertia : 0);
    fluid
      .part(GRIP)
      .set(this.overlay.covered.map((area, corner) => (this.grip.strength * area) / this.cornerAreas[corner]));
    fluid.part(SEAL).set(this.overlay.sealed.map((area, corner) => area / this.cornerAreas[corner]));
    this.swelling.pose(stride);
    this.inertia.pose(stride, this.overlay.wetShares);
    this.laws.pose(state.gradients, step, theta - 0.5);
    this.hourglass.pose(stride, this.laws.run("survey"));
    this.stresses.step = step;
    system.followers.clear();
    poseRigid(solids, stride, numbers, system.followers);
    if (this.carrying) this.stresses.groups = this.carrying.pose(stride, system.followers);
    else fixtures.aim(state.places, stride.time, step, numbers);
  }

  /** The bodies at the end of a step that has been solved. */
  stateAfter({ state, step }: Stride): SolidState {
    const { solids } = this.workshop;
    const { values } = this.background.fluid;
    const numbers = this.background.solidPart(values);
    this.background.system.followers.spread(values);
    const after = {
      places: state.places.map((place, number) => place + step * numbers[number]),
      velocities: state.velocities.map(
        (velocity, number) => velocity + step * this.inertia.accelerationOf(number, values),
      ),
      poses: state.poses.slice(),
      gradients: state.gradients.slice(),
      points: state.points.slice(),
      ...this.hourglass.stateAfter(numbers),
    };
    moveRigid(solids, after, numbers, step);
    this.carrying?.move(after.points, values, step);
    this.stresses.strain(values);
    const survey = this.laws.run("survey");
    for (const { quads } of solids.bodies.filter(deforms))
      for (let at = 16 * quads[0]; at < 16 * quads[1]; at++)
        after.gradients[at] = survey[placeOfPoint(at >> 2, SURVEY.count) + 2 * (SURVEY.gradient + (at & 3))];
    return after;
  }

  /** IFEM's: one for each element, with its enhanced modes. */
  private elementGroups({ slopes }: GaussPoints): PointGroup[] {
    const { solids } = this.workshop;
    const width = 2 * MODES;
    return solids.bodies.filter(deforms).flatMap(({ quads: [first, end] }) =>
      Array.from({ length: end - first }, (_, nth) => {
        const quad = first + nth;
        return {
          indices: new Int32Array(width).map(
            (_, at) => this.background.base + 2 * solids.nodeOf(quad, at >> 1) + (at & 1),
          ),
          points: [0, 1, 2, 3].map((point) => 4 * quad + point),
          slopes: slopes.subarray(4 * width * quad, 4 * width * (quad + 1)),
        };
      }),
    );
  }
}
