// The fine cells along the interface. A mesh is made for a cloud of points that lie on it, now and some steps on.
import { BoxTree } from "../../fem/mesh/box-tree.js";
import { norm } from "../../fem/mesh/geometry/curve.js";
import { NODES } from "../../fem/mesh/mesh.js";
import type { Vec2 } from "../../shape/outline/outline.js";
import type { Finer } from "../cut/meshing.js";
import type { Surroundings } from "../cut/surroundings.js";
import type { Fluid } from "../fluid.js";
import { PHASE } from "./forms.js";
import type { Distance } from "./pools.js";
import type { PhaseSetup } from "./setup.js";

/** In thicknesses: how far from the points the finest cells reach, and how far ahead of the interface a point may lie. */
const REACH = 2.5;
const MOST_LEAD = 2.5;
const STEPS_AHEAD = 5;
/** The spacing gained with each unit of distance beyond that reach. */
const GROWTH = 0.7;
/** A node with |c| below this is on the interface. */
const MIDDLE = 0.5;
/** A cell wider than the finest may hold this much change of c. */
const MOST_CHANGE = 0.12;
/** Over the spacing asked for: no cell that a mesh has made fine is wider. */
const FINE = 1.31;

/** By halving squares. `refuse` hears how many there are at each level. */
export function pointsAtStart(
  distance: Distance,
  thickness: number,
  [min, max]: readonly [Vec2, Vec2],
  refuse: (count: number) => void,
): Float64Array {
  let width = Math.max(max[0] - min[0], max[1] - min[1]);
  let centres: Vec2[] = [[min[0] + width / 2, min[1] + width / 2]];
  while (width > thickness) {
    width /= 2;
    centres = centres
      .flatMap(([x, y]) => [-0.5, 0.5].flatMap((dx) => [-0.5, 0.5].map((dy): Vec2 => [x + dx * width, y + dy * width])))
      .filter(([x, y]) => x - width / 2 < max[0] && y - width / 2 < max[1])
      .filter(([x, y]) => Math.abs(distance(Math.min(x, max[0]), Math.min(y, max[1]))) < width);
    refuse(centres.length);
  }
  return Float64Array.from(centres.flat());
}

/** `step` is the one being taken. */
export function pointsOnInterface(fluid: Fluid, phase: Float64Array, velocity: Float64Array, step: number) {
  const { nodes } = fluid.mesh;
  const farthest = MOST_LEAD * (fluid.setup.phases?.thickness ?? 0);
  const points: number[] = [];
  for (let node = 0; node < phase.length; node++) {
    if (Math.abs(phase[node]) > MIDDLE || !fluid.isSound(node)) continue;
    const [x, y, u, v] = [nodes[2 * node], nodes[2 * node + 1], velocity[2 * node], velocity[2 * node + 1]];
    const time = Math.min(STEPS_AHEAD * step, farthest / norm(u, v));
    points.push(x, y, x + time * u, y + time * v);
  }
  return Float64Array.from(points);
}

export function bandAlong(points: Float64Array, { spacing, thickness }: PhaseSetup, { periods }: Surroundings): Finer {
  const boxes = Float64Array.from({ length: 2 * points.length }, (_, at) => points[2 * (at >> 2) + (at & 1)]);
  const tree = new BoxTree(boxes);
  const costs = {
    costOf: (item: number, x: number, y: number) => norm(points[2 * item] - x, points[2 * item + 1] - y),
  };
  const [alongX, alongY] = periods.map((period) => (period ? [0, -period, period] : [0]));
  return {
    spacing,
    spacingAt(x, y, reach) {
      let distance = Number.POSITIVE_INFINITY;
      if (points.length > 0)
        for (const dx of alongX) for (const dy of alongY) distance = tree.least(x + dx, y + dy, 1, distance, costs);
      const beyond = distance - reach - REACH * thickness;
      return beyond > 0 ? 2 * spacing + GROWTH * beyond : spacing;
    },
  };
}

/** Whether the interface has come to cells that are too wide for it. */
export function hasLeftBand(fluid: Fluid, { spacing }: PhaseSetup): boolean {
  const { mesh, cutting } = fluid;
  const phase = fluid.part(PHASE);
  for (let first = 0, element = 0; first < mesh.elements.length; first += NODES.quadrilaterals, element++) {
    let [least, most] = [Number.POSITIVE_INFINITY, Number.NEGATIVE_INFINITY];
    for (let at = first; at < first + NODES.quadrilaterals; at++) {
      if (!cutting?.cover.isClear[mesh.elements[at]]) continue;
      least = Math.min(least, phase[mesh.elements[at]]);
      most = Math.max(most, phase[mesh.elements[at]]);
    }
    if (most - least < MOST_CHANGE || !cutting || cutting.cover.isSliver(element)) continue;
    if (cutting.cover.quadOf(element).width > FINE * spacing) return true;
  }
  return false;
}
