import { curveAt } from "../../rigid/motion/curve.js";
import type { Load, Probe } from "../setup.js";

/** Adds the load at this time to the forces on its grain's nodes, or to the pressures on its sides. */
export function addLoad(
  { forces, pressures, factor }: Load,
  time: number,
  onNodes: Float64Array,
  onSides: Float64Array,
): void {
  const scale = factor.start + (factor.change ? curveAt(factor.change, time) : 0);
  for (const [at, force] of forces?.entries() ?? []) onNodes[at] += scale * force;
  for (const [at, pressure] of pressures?.entries() ?? []) onSides[at] += scale * pressure;
}

/** The probe's displacement, given where its grain's nodes are and where they started. */
export function probeColumns(
  { name, nodes, weights }: Probe,
  places: Float64Array,
  start: Float64Array,
): [string, number][] {
  return ["ux", "uy"].map((component, axis) => [
    `${name}_${component}`,
    nodes.reduce((sum, node, k) => sum + weights[k] * (places[2 * node + axis] - start[2 * node + axis]), 0),
  ]);
}
