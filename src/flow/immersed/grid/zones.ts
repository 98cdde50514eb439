// Where the fluid's mesh is fine: in a box round each body, with room for it to move on.

import { BOX_SIDES } from "../../../fem/mesh/geometry/layout.js";
import type { Mesh, Patch } from "../../../fem/mesh/mesh.js";
import { evenly, gridMesh } from "../../../fem/mesh/structured.js";
import type { SolverKind } from "../../../sparse/index.js";
import { meshFor, refuseIfTooLarge } from "../../meshing.js";
import type { FlowSetup } from "../../setup.js";
import { CELLS_FOR_QUADRATIC, type Resolution } from "../resolution.js";
import type { ImmersedSetup } from "../setup.js";
import type { Solids } from "../solid/solids.js";
import type { Lines } from "./finder.js";
import { gradedLines } from "./lines.js";

/** In quadratic cells: what must be fine beyond a body, what is made so, and how far ahead of it. */
const MARGIN = { least: 0.5, made: 1.5, ahead: 6 };
/** No zone reaches further ahead than a body goes in so many steps. */
const STEPS_AHEAD = 40;
/** A zone has the lowest x and y, and then the highest. */
const ZONE = 4;
const UNKNOWNS_IN_CELL = { q2q1: 9.2, q1q1: 5, nurbs: 9.2 };

/** The boxes round the bodies, swept by `shifts` times each reach. */
function boxesOf({ bodies }: Solids, places: Float64Array, shifts: Float64Array, margin: number, most: number) {
  const boxes = new Float64Array(ZONE * bodies.length).map((_, at) => (at % ZONE < 2 ? Infinity : -Infinity));
  for (const { rim, index } of bodies) {
    for (const node of rim) {
      const length = Math.hypot(shifts[2 * node], shifts[2 * node + 1]);
      const scale = length > 0 ? Math.max(1, Math.min(STEPS_AHEAD, most / length)) : 0;
      for (let axis = 0, at = ZONE * index; axis < 2; axis++, at++) {
        const [place, shift] = [places[2 * node + axis], scale * shifts[2 * node + axis]];
        boxes[at] = Math.min(boxes[at], place + Math.min(shift, 0) - margin);
        boxes[at + 2] = Math.max(boxes[at + 2], place + Math.max(shift, 0) + margin);
      }
    }
  }
  return boxes;
}

/** `shifts` are how far the nodes are expected to go in the next step. Returns the same zones if they still serve. */
export function zonesFor(solids: Solids, places: Float64Array, shifts: Float64Array, span: number, old?: Float64Array) {
  const needed = boxesOf(solids, places, shifts, MARGIN.least * span, 0);
  if (old && needed.every((bound, at) => (at % ZONE < 2 ? bound >= old[at] : bound <= old[at]))) return old;
  const zones = boxesOf(solids, places, shifts, MARGIN.made * span, MARGIN.ahead * span);
  // A body that is held swings back to where it has been.
  for (const { index, entry } of solids.bodies) {
    if (!old || entry.holds.length === 0 || entry.holds.some(({ motion }) => motion.parts.length > 0)) continue;
    for (let at = ZONE * index; at < ZONE * (index + 1); at++)
      zones[at] = (at % ZONE < 2 ? Math.min : Math.max)(zones[at], old[at]);
  }
  return zones;
}

const eachZone = (zones: Float64Array): Float64Array[] =>
  Array.from({ length: zones.length / ZONE }, (_, zone) => zones.subarray(ZONE * zone, ZONE * (zone + 1)));

export const isEven = ({ spacing }: FlowSetup, { cells }: ImmersedSetup): boolean => Boolean(spacing ?? cells);

/** Undefined unless the domain is a box. */
export function linesFor(setup: FlowSetup, own: ImmersedSetup, { cell, sizes }: Resolution, zones: Float64Array) {
  const { domain, refine } = setup;
  if (domain.kind !== "box") return undefined;
  const finer = refine * CELLS_FOR_QUADRATIC[own.element];
  const along = (axis: 0 | 1): number[] => {
    const ends = [domain.min[axis], domain.max[axis]] as const;
    const count = own.cells ? refine * own.cells[axis] : (ends[1] - ends[0]) / cell;
    if (isEven(setup, own)) return evenly(...ends, Math.max(3, Math.round(count)));
    const walls = ends.flatMap((end, side) => {
      const spacing = sizes.atBoundaries?.[BOX_SIDES[2 * axis + side]];
      return spacing && !setup.periodic?.[axis] ? { from: end, to: end, spacing: spacing / finer } : [];
    });
    return gradedLines({
      ends,
      cells: 2 * Math.max(2, Math.ceil(count / 2 - 1e-6)),
      isPeriodic: Boolean(setup.periodic?.[axis]),
      largest: sizes.largest / finer,
      demands: [...walls, ...eachZone(zones).map((zone) => ({ from: zone[axis], to: zone[2 + axis], spacing: cell }))],
    });
  };
  return [along(0), along(1)] as const;
}

export function meshOnLines(lines: Lines, setup: FlowSetup, own: ImmersedSetup, solver: SolverKind): Mesh {
  refuseIfTooLarge(UNKNOWNS_IN_CELL[own.element] * lines[0].length * lines[1].length, setup, solver);
  return gridMesh(...lines, "quadrilaterals", [Boolean(setup.periodic?.[0]), Boolean(setup.periodic?.[1])]);
}

/** In any other domain. A patch is a line with a radius, so each runs along its zone. */
export function meshRound(
  zones: Float64Array,
  setup: FlowSetup,
  { cell, span, sizes }: Resolution,
  solver: SolverKind,
): Mesh {
  if (setup.spacing !== undefined) return meshFor(setup, { largest: setup.spacing }, solver);
  const patches = eachZone(zones).map(([left, bottom, right, top]): Patch => {
    const radius = Math.min(right - left, top - bottom) / 2;
    const [from, to] = [[left + radius, bottom + radius] as const, [right - radius, top - radius] as const];
    return { from, to, radius: 1.2 * radius, spacing: cell * setup.refine };
  });
  const largest = (sizes.largest * cell) / span;
  return meshFor(setup, { ...sizes, largest, patches: [...(sizes.patches ?? []), ...patches] }, solver);
}
