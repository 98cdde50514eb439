import { WHOLE } from "../../fem/cut/rules.js";
import { elementCount, NODES, nodeCount } from "../../fem/mesh/mesh.js";
import type { Rule } from "../../fem/quadrature.js";
import { Cursor, shapesOver } from "../../fem/sampler.js";
import type { Fluid } from "../fluid.js";

/** ∫ φ dA over the fluid, for each node's shape function. */
export function shapeAreas(fluid: Fluid): Float64Array {
  const { mesh, space, values } = fluid;
  const areas = new Float64Array(nodeCount(mesh));
  const shapesOf = (rule: Rule) => shapesOver(mesh.kind, rule);
  const cursor = new Cursor(space, values, shapesOf(WHOLE)[0]);
  for (let element = 0; element < elementCount(mesh); element++) {
    for (const shapes of shapesOf(fluid.ruleOf(element))) {
      cursor.moveTo(element, shapes);
      const area = shapes.point.weight * cursor.areaRatio;
      for (let local = 0; local < NODES.quadrilaterals; local++)
        areas[mesh.elements[NODES.quadrilaterals * element + local]] += area * shapes.quadratic.value[local];
    }
  }
  return areas;
}
