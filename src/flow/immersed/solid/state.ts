import { QuadPoint } from "./bilinear.js";
import { areaOfQuad, type Solids } from "./solids.js";

/** The bodies between two steps. */
export type SolidState = {
  /** Of the nodes, and then the amounts of the enhanced modes. */
  places: Float64Array;
  /** Of the nodes. */
  velocities: Float64Array;
  /** x and y of each rigid body, and its turn since the start. */
  poses: Float64Array;
  /** F at each of Gauss's points. */
  gradients: Float64Array;
  /** Their places, which ISPM follows by themselves. */
  points: Float64Array;
  /** The stiffness of each enhanced mode's spring, and x and y of its pull. */
  springs: Float64Array;
  pulls: Float64Array;
};

export function startOf({ bodies, rest, quads, quadCount, placeCount }: Solids): SolidState {
  const state = {
    places: new Float64Array(placeCount),
    velocities: new Float64Array(rest.length),
    poses: Float64Array.from(bodies.flatMap(({ position }) => [...position, 0])),
    gradients: new Float64Array(4 * 4 * quadCount),
    points: new Float64Array(2 * 4 * quadCount),
    springs: new Float64Array(2 * quadCount),
    pulls: new Float64Array(2 * 2 * quadCount),
  };
  const within = new QuadPoint(quads);
  for (const { nodes, quads: own, position, velocity, spin, entry } of bodies) {
    const [alongX, alongY] = entry.stretch ?? [1, 1];
    for (let at = 2 * nodes[0]; at < 2 * nodes[1]; at += 2) {
      const [x, y] = [alongX * (rest[at] - position[0]), alongY * (rest[at + 1] - position[1])];
      state.places.set(entry.stretch ? [position[0] + x, position[1] + y] : rest.subarray(at, at + 2), at);
      state.velocities.set([velocity[0] - spin * y, velocity[1] + spin * x], at);
    }
    for (let point = 4 * own[0]; point < 4 * own[1]; point++) {
      within.toGauss(state.places, point);
      state.gradients.set([alongX, 0, 0, alongY], 4 * point);
      state.points.set([within.x, within.y], 2 * point);
    }
  }
  return state;
}

/** An element that keeps less of its area in one step is collapsing, whatever its enhanced modes make of F. */
const LEAST_KEPT = 0.6;

/** The first of Gauss's points that a step turns inside out. Newton's method can find such a state from a poor guess. */
export function invertedPoint({ bodies, quads }: Solids, before: SolidState, after: SolidState): number | undefined {
  const { gradients } = after;
  for (let at = 0; at < gradients.length; at += 4)
    if (!(gradients[at] * gradients[at + 3] > gradients[at + 1] * gradients[at + 2])) return at / 4;
  for (const body of bodies.filter(({ kind }) => kind === "elastic"))
    for (let quad = body.quads[0]; quad < body.quads[1]; quad++)
      if (areaOfQuad(after.places, quads, quad) < LEAST_KEPT * areaOfQuad(before.places, quads, quad)) return 4 * quad;
  return undefined;
}
