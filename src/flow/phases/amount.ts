import { WHOLE } from "../../fem/cut/rules.js";
import { norm } from "../../fem/mesh/geometry/curve.js";
import { elementCount, NODES, nodeCount } from "../../fem/mesh/mesh.js";
import type { Rule } from "../../fem/quadrature.js";
import { Cursor, type Shapes, shapesOver } from "../../fem/sampler.js";
import { perimeterOf } from "../cut/surroundings.js";
import type { Fluid } from "../fluid.js";

/** ∫ φ dA over the fluid, for each node's shape function. What grains that touch have shrunk by is no fluid. */
export function shapeAreas(fluid: Fluid): Float64Array {
  const { mesh, space, values } = fluid;
  const areas = new Float64Array(nodeCount(mesh));
  const shapesOf = (rule: Rule) => shapesOver(mesh.kind, rule);
  const cursor = new Cursor(space, values, shapesOf(WHOLE)[0]);
  const add = (element: number, shapes: Shapes, area: number): void => {
    for (let local = 0; local < NODES.quadrilaterals; local++)
      areas[space.nodeOf(element, local)] += area * shapes.quadratic.value[local];
  };
  for (let element = 0; element < elementCount(mesh); element++) {
    for (const shapes of shapesOf(fluid.ruleOf(element))) {
      cursor.moveTo(element, shapes);
      add(element, shapes, shapes.point.weight * cursor.areaRatio);
    }
  }
  const meetings = (fluid.cutting?.cover.meetings ?? []).filter(({ body }) => fluid.setup.bodies[body].shadow);
  for (const { element, body, rim } of meetings) {
    const own = fluid.setup.bodies[body];
    const depth = (own.shadow ?? 0) / perimeterOf(own);
    for (const [at, shapes] of shapesOf(rim).entries())
      add(element, shapes, -depth * norm(rim[at].normalX, rim[at].normalY));
  }
  return areas;
}
