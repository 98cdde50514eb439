// Integrals over the whole fluid. Every row of the series needs them, so the loop is written out.
import { PLACE } from "../../fem/form/field.js";
import { CORNERS, elementCount, NODES } from "../../fem/mesh/mesh.js";
import { type Shapes, shapesOver } from "../../fem/sampler.js";
import type { Fluid } from "../fluid.js";
import { PRESSURE } from "../forms.js";

export interface Totals {
  /** ∫ u dA */
  velocity: [number, number];
  /** ∫ |u|² dA */
  squares: number;
  /** Of the solved pressure, in each region. */
  meanPressures: number[];
}

export function totalsOf(fluid: Fluid): Totals {
  const { mesh, space, values, velocity, regions } = fluid;
  const [nodesEach, corners] = [NODES[mesh.kind], CORNERS[mesh.kind]];
  const [places, pressure] = [space.part(values, PLACE), space.part(values, PRESSURE)];
  const [areas, pressures] = [0, 1].map(() => new Float64Array(regions.isOpen.length));
  const { elements } = mesh;
  const sums = { u: 0, v: 0, squares: 0 };

  function addElement(first: number, points: readonly Shapes[]): void {
    const region = regions.ofNode[elements[first]];
    for (let index = 0; index < points.length; index++) {
      const { quadratic, linear, point } = points[index];
      const { value, xi, eta } = quadratic;
      let xXi = 0;
      let xEta = 0;
      let yXi = 0;
      let yEta = 0;
      let u = 0;
      let v = 0;
      let p = 0;
      for (let node = 0; node < nodesEach; node++) {
        const at = 2 * elements[first + node];
        xXi += xi[node] * places[at];
        xEta += eta[node] * places[at];
        yXi += xi[node] * places[at + 1];
        yEta += eta[node] * places[at + 1];
        u += value[node] * velocity[at];
        v += value[node] * velocity[at + 1];
      }
      for (let node = 0; node < corners; node++) p += linear.value[node] * pressure[elements[first + node]];
      const area = point.weight * (xXi * yEta - xEta * yXi);
      areas[region] += area;
      pressures[region] += area * p;
      sums.u += area * u;
      sums.v += area * v;
      sums.squares += area * (u * u + v * v);
    }
  }

  const isBlank = values.subarray(0, space.solvedSize).every((value) => value === 0);
  if (!isBlank)
    for (let element = 0; element < elementCount(mesh); element++)
      addElement(element * nodesEach, shapesOver(mesh.kind, fluid.ruleOf(element)));
  const meanPressures = Array.from(areas, (area, region) => (isBlank ? 0 : pressures[region] / area));
  return { velocity: [sums.u, sums.v], squares: sums.squares, meanPressures };
}
