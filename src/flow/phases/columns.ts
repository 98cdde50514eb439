// What two fluids add to the series.
import type { Cover } from "../../fem/cut/cover.js";
import { WHOLE } from "../../fem/cut/rules.js";
import { norm } from "../../fem/mesh/geometry/curve.js";
import { edgeCount, elementCount } from "../../fem/mesh/mesh.js";
import type { Rule } from "../../fem/quadrature.js";
import { Cursor, Sampler, shapesOver } from "../../fem/sampler.js";
import type { Vec2 } from "../../shape/outline/outline.js";
import type { Fluid } from "../fluid.js";
import { VELOCITY } from "../forms.js";
import { addForce } from "../observe/loads.js";
import { MOST_NAMED_BODIES } from "../observe/observer.js";
import type { Fit } from "../riding/holes.js";
import type { Ride } from "../riding/riders.js";
import { contourOf, deformationOf } from "./contour.js";
import { IN_GRAINS } from "./forms.js";
import type { Phases } from "./phases.js";
import { countPieces } from "./pieces.js";
import { PhaseReader } from "./reading.js";

/** Of a wall or a grain. `wetted` is the length that the second fluid touches. */
interface Touch {
  energy: number;
  wetted: number;
  capillary: [number, number, number];
}

const untouched = (): Touch => ({ energy: 0, wetted: 0, capillary: [0, 0, 0] });

class Survey {
  private readonly cursor: Cursor;
  private readonly reader: PhaseReader;
  private readonly cover: Cover;

  constructor(
    private readonly fluid: Fluid,
    private readonly phases: Phases,
  ) {
    this.cursor = new Cursor(fluid.space, fluid.values, shapesOver(fluid.mesh.kind, WHOLE)[0]);
    this.reader = new PhaseReader(fluid, phases, this.cursor);
    this.cover = fluid.cutting?.cover as Cover;
  }

  energies(): Record<"free" | "gravitational" | "kinetic", number> {
    const { fluid, cursor, reader } = this;
    const [u, v] = [0, 1].map((axis) => new Sampler(fluid.space, fluid.values, VELOCITY, axis));
    const sums = { free: 0, gravitational: 0, kinetic: 0 };
    for (let element = 0; element < elementCount(fluid.mesh); element++) {
      this.visit(element, fluid.ruleOf(element), (area) => {
        sums.free += area * reader.freeEnergy();
        sums.gravitational += area * reader.gravitationalEnergy();
        sums.kinetic += (area * reader.density() * (cursor.value(u) ** 2 + cursor.value(v) ** 2)) / 2;
      });
    }
    for (const element of this.phases.equations.covered) {
      this.visit(element, WHOLE, (area) => {
        sums.free += IN_GRAINS * area * reader.gradientEnergy();
      });
    }
    return sums;
  }

  walls(): Touch[] {
    return this.fluid.parts.map(({ key, edges }) => {
      const touch = untouched();
      for (let edge = 0; edge < edgeCount(edges); edge++) {
        const element = edges.element[edge];
        this.visit(element, this.cover.sideRule(element, edges.side[edge]), () => this.add(touch, key, [0, 0]));
      }
      return touch;
    });
  }

  grains(): Touch[] {
    const { bodies } = this.fluid.setup;
    const touches = bodies.map(untouched);
    for (const { element, body, shift, rim } of this.cover.meetings) {
      const { key, position } = bodies[body];
      this.visit(element, rim, () => this.add(touches[body], key, [position[0] + shift[0], position[1] + shift[1]]));
    }
    return touches;
  }

  private add(touch: Touch, key: string, centre: Vec2): void {
    const { cursor, reader } = this;
    const normal = cursor.normal();
    const arm: Vec2 = [cursor.value(cursor.x) - centre[0], cursor.value(cursor.y) - centre[1]];
    const c = Math.min(Math.max(reader.phase(), -1), 1);
    touch.energy += norm(...normal) * reader.wallEnergy(key);
    touch.wetted += (norm(...normal) * (2 - 3 * c + c ** 3)) / 4;
    addForce(touch.capillary, arm, ...reader.capillaryForce(key, normal));
  }

  private visit(element: number, rule: Rule, atPoint: (area: number) => void): void {
    for (const shapes of shapesOver(this.fluid.mesh.kind, rule)) {
      this.cursor.moveTo(element, shapes);
      atPoint(shapes.point.weight * this.cursor.areaRatio);
    }
  }
}

/** Their weight counts beyond that of the first fluid in their place. */
function energiesOfGrains({ setup }: Fluid, { datum }: Phases, rides: Ride[]) {
  const sums = { gravitational: 0, kinetic: 0 };
  for (const { rider, pose, velocity } of rides) {
    for (const [freedom, speed] of velocity.entries()) sums.kinetic += (rider.inertia[freedom] * speed ** 2) / 2;
    for (const axis of [0, 1].filter((each) => !setup.periodic?.[each]))
      sums.gravitational -=
        (rider.inertia[0] - setup.density * rider.area) * setup.gravity[axis] * (pose[axis] - datum[axis]);
  }
  return sums;
}

export function phaseColumns(fluid: Fluid, phases: Phases, rides: Ride[], fits: readonly Fit[]): Map<string, number> {
  const survey = new Survey(fluid, phases);
  const [ofFluid, ofGrains] = [survey.energies(), energiesOfGrains(fluid, phases, rides)];
  const [walls, grains] = [survey.walls(), survey.grains()];
  const wall = [...walls, ...grains].reduce((sum, { energy }) => sum + energy, 0);
  const gravitational = ofFluid.gravitational + ofGrains.gravitational;
  const kinetic = (fluid.setup.inertia ? ofFluid.kinetic : 0) + ofGrains.kinetic;
  const contour = contourOf(fluid, phases.phase, phases.datum);
  const { area, x, y, u, v } = contour.sums;
  const pieces = countPieces(fluid, phases.phase);
  const row = new Map(
    Object.entries({
      fluid_kinetic_energy: ofFluid.kinetic,
      free_energy: ofFluid.free,
      wall_energy: wall,
      gravitational_energy: gravitational,
      total_energy: ofFluid.free + wall + gravitational + kinetic,
      first_amount: phases.fluidArea - phases.amount,
      second_amount: phases.amount,
      mended_amount: phases.state.mended,
      first_area: phases.fluidArea - area,
      second_area: area,
      first_pieces: pieces[0],
      second_pieces: pieces[1],
      interface_length: contour.length,
      second_x: contour.origin[0] + x / area,
      second_y: contour.origin[1] + y / area,
      second_vx: u / area,
      second_vy: v / area,
      second_deformation: deformationOf(contour),
    }),
  );
  for (const [part, { name }] of fluid.parts.entries()) row.set(`${name}_wetted_length`, walls[part].wetted);
  for (const { rider } of rides) {
    const { capillary, wetted } = grains[fits.findIndex((fit) => fit.rider === rider)] ?? untouched();
    const isNamed = rides.length <= MOST_NAMED_BODIES;
    for (const [part, name] of ["capillary_fx", "capillary_fy", "capillary_torque"].entries()) {
      row.set(name, (row.get(name) ?? 0) + capillary[part]);
      if (isNamed && rides.length > 1) row.set(`grain${rider.id}_${name}`, capillary[part]);
    }
    if (isNamed) row.set(`grain${rider.id}_wetted_length`, wetted);
  }
  return row;
}
