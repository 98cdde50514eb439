import { rotate } from "../../compute/quaternion.js";
import { add, vectorAt } from "../../compute/vector.js";
import type { CellState, ContactStates, Engine, GrainStates, WallState } from "../../engine/engine.js";
import type { FieldMesh, FieldSource } from "../../engine/fields.js";

/** Of more contacts than this, a frame holds the strongest. */
export const MOST_CHAINS = 250_000;

/** Each contact as a line from its first grain's centroid to the second's, or to where it touches a wall. */
export interface Chains {
  /** As in `ContactStates`. */
  first: Int32Array;
  second: Int32Array;
  /** x, y, z of both ends. */
  ends: Float64Array;
  /** On the first [N]. */
  force: Float64Array;
}

/** All that can be drawn of one moment. */
export interface Snapshot {
  time: number;
  grains: GrainStates;
  walls: WallState[];
  meshes: FieldMesh[];
  chains?: Chains;
  cell?: CellState;
}

/** The row of the grain with this id, or −1. */
export function rowOfId({ id }: GrainStates, wanted: number): number {
  let [low, high] = [0, id.length];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (id[middle] < wanted) low = middle + 1;
    else high = middle;
  }
  return id[low] === wanted ? low : -1;
}

export function chainsOf({ first, second, branch, force }: ContactStates, grains: GrainStates): Chains {
  const ends = new Float64Array(6 * first.length);
  let row = -1;
  for (let contact = 0; contact < first.length; contact++) {
    if (grains.id[row] !== first[contact]) row = rowOfId(grains, first[contact]);
    for (let axis = 0; axis < 3; axis++) {
      const start = grains.position[3 * row + axis];
      ends[6 * contact + axis] = start;
      ends[6 * contact + 3 + axis] = start + branch[3 * contact + axis];
    }
  }
  return { first, second, ends, force };
}

/** Without the chains, which cost more than the rest. The grains are on loan from the engine. */
export function snapshotOf(engine: Engine & FieldSource): Snapshot {
  return {
    time: engine.time,
    grains: engine.grains("loan"),
    walls: engine.walls(),
    meshes: engine.fields?.() ?? [],
    cell: engine.cell?.(),
  };
}

/** A wall's points, where they are now. */
export function posed(positions: Float64Array, { shift, orientation }: WallState): Float64Array {
  const moved = new Float64Array(positions.length);
  for (let point = 0; point < positions.length / 3; point++) {
    moved.set(add(rotate(orientation, vectorAt(positions, point)), shift), 3 * point);
  }
  return moved;
}

/** x, y, 0 for each x, y. */
export function withDepth(pairs: Float64Array): Float64Array {
  const triples = new Float64Array((3 * pairs.length) / 2);
  for (let i = 0; i < pairs.length / 2; i++) {
    triples[3 * i] = pairs[2 * i];
    triples[3 * i + 1] = pairs[2 * i + 1];
  }
  return triples;
}
