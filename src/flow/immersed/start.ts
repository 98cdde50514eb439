import { InputError } from "../../engine/errors.js";
import { rounded } from "../../engine/words.js";
import { encloses } from "../../fem/mesh/geometry/curve.js";
import { holeLoop } from "../../fem/mesh/geometry/layout.js";
import { boxRoundPoints } from "../../fem/mesh/mesh.js";
import type { Wall } from "../../rigid/setup.js";
import type { Background, Workshop } from "./background.js";
import { isDeep, type TouchSearch } from "./contact/search.js";
import type { SolidState } from "./solid/state.js";

/** The fluid under a body is a part of its mass, so it starts with the body's velocity. */
export function stirUnderBodies(
  { solids }: Workshop,
  background: Background,
  { places, velocities }: SolidState,
): void {
  const { mesh, velocity, values } = background.fluid;
  const { nodes } = mesh;
  const numbers = background.solidPart(values);
  numbers.set(velocities);
  for (const { rim, position, velocity: own, spin, size, index, kind } of solids.bodies) {
    if (kind === "rigid") numbers.set([...own, spin * size], solids.poseOf(index));
    const points = new Float64Array(2 * rim.length).map((_, at) => places[2 * rim[at >> 1] + (at & 1)]);
    const loop = holeLoop({ outline: { points } });
    const [min, max] = boxRoundPoints(points);
    for (let at = 0; at < nodes.length; at += 2) {
      const [x, y] = [nodes[at], nodes[at + 1]];
      if (x < min[0] || x > max[0] || y < min[1] || y > max[1] || !encloses(loop, x, y)) continue;
      velocity.set([own[0] - spin * (y - position[1]), own[1] + spin * (x - position[0])], at);
    }
  }
}

/** A contact keeps a gap open, but cannot open one. */
export function refuseOverlaps(
  { solids }: Workshop,
  walls: readonly Wall[],
  search: TouchSearch,
  places: Float64Array,
): void {
  // Far enough to find a small body that lies wholly within a large one.
  const reach = solids.bodies.reduce((most, { thickness }) => Math.max(most, thickness), 0);
  const deep = search.find(places, reach).find(isDeep);
  if (!deep) return;
  const { body, other, gap } = deep;
  const what = other < 0 ? walls[-1 - other].key : `grain ${solids.bodies[other].id}`;
  throw new InputError(
    `grain ${body.id} overlaps ${what} by ${rounded(-gap, 2)} m or more at the start.`,
    "Set them apart. To join a soft grain to a wall or a fixed grain, give it `holds` there.",
    { key: body.key },
  );
}
