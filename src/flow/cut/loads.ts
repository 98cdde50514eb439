// The loads on bodies that cut the mesh. They are what the weak equations give, which converges twice as fast as the stress.
import { norm } from "../../fem/mesh/geometry/curve.js";
import { shapesOver } from "../../fem/sampler.js";
import type { Vec2 } from "../../shape/outline/outline.js";
import { dot2 } from "../../shape/outline/plane.js";
import { addForce, addStresslet, type Load, noLoad } from "../observe/loads.js";
import type { Reader } from "../observe/reader.js";
import type { Cutting } from "./cutting.js";

export function cutLoads(reader: Reader, { cover, motions }: Cutting): Load[] {
  const { setup, space, system, mesh } = reader.fluid;
  const loads = setup.bodies.map(noLoad);
  const perimeters = new Float64Array(loads.length);
  for (const { element, body, shift, rim } of cover.meetings) {
    const load = loads[body];
    const { position } = setup.bodies[body];
    for (const [at, shapes] of shapesOver(mesh.kind, rim).entries()) {
      const point = rim[at];
      reader.moveTo(element, shapes);
      const normal: Vec2 = [point.normalX, point.normalY];
      const arm: Vec2 = [point.x - shift[0] - position[0], point.y - shift[1] - position[1]];
      const resting = reader.restingPressure();
      const pressure = reader.solvedPressure() + resting + reader.dropFrom(position);
      const velocity = reader.velocity();
      const length = norm(...normal);
      perimeters[body] += length;
      const share = length / perimeters[body];
      load.flowRate += dot2(velocity, normal);
      load.pressure += share * (pressure - load.pressure);
      for (const axis of [0, 1]) load.velocity[axis] += share * (velocity[axis] - load.velocity[axis]);
      addForce(load.total, arm, resting * normal[0], resting * normal[1]);
      addForce(load.byPressure, arm, pressure * normal[0], pressure * normal[1]);
      const friction = reader.friction(normal);
      addStresslet(load, arm, pressure * normal[0] - friction[0], pressure * normal[1] - friction[1]);
    }
  }
  const reactions = space.part(system.residual(), motions);
  for (const [body, load] of loads.entries()) {
    for (let part = 0; part < 3; part++) load.total[part] -= reactions[3 * body + part];
    const { shadow = 0 } = setup.bodies[body];
    for (const wrench of [load.total, load.byPressure])
      addForce(wrench, [0, 0], -shadow * reader.slope[0], -shadow * reader.slope[1]);
  }
  return loads;
}
