// The grains as they lie at the start.
import { createRigidEngine } from "../../../rigid/engine.js";
import type { Motion } from "../../../rigid/motion/types.js";
import type { RigidSetup } from "../../../rigid/setup.js";
import { centredOutline, type Outline, type Vec2 } from "../../../shape/outline/outline.js";
import type { ImmersedSetup, SolidEntry } from "../setup.js";

export interface Piece {
  id: number;
  key: string;
  shape: number;
  material: number;
  size: number;
  position: Vec2;
  angle: number;
  velocity: Vec2;
  spin: number;
  /** About its centroid, at its own size and not turned. A disc has none. */
  outline?: Outline;
  /** If it is fixed or driven. */
  motion?: Motion;
  entry: SolidEntry;
}

/** By id. The dry engine finds the places of those that come in a region. */
export function piecesOf(grains: RigidSetup, { entries, entryOf }: ImmersedSetup): Piece[] {
  const poses = new Map(grains.grains.map(({ id, position, orientation }) => [id, [...position, ...orientation]]));
  if (grains.batches.length > 0) {
    const dry = createRigidEngine({ ...grains, stages: [{ steps: 1 }] }, { threads: 1 });
    const { id, position, orientation } = dry.grains();
    for (const [row, own] of id.entries())
      if (!poses.has(own))
        poses.set(own, [...position.subarray(3 * row, 3 * row + 3), ...orientation.subarray(4 * row, 4 * row + 4)]);
    void dry.close();
  }
  const motions = new Map(grains.grains.map(({ id, motion }) => [id, motion]));
  const all = [...grains.grains, ...grains.batches.flatMap((batch) => batch.grains)];
  return all
    .filter(({ id }) => poses.has(id))
    .sort((one, other) => one.id - other.id)
    .map(({ id, shape, material, size, velocity, spin }) => {
      const [x, y, , w, , , z] = poses.get(id) as number[];
      const form = grains.shapes[shape];
      const entry = entries[entryOf[id]];
      return {
        id,
        key: entry.key,
        shape,
        material,
        size,
        position: [x, y],
        angle: 2 * Math.atan2(z, w),
        velocity: [velocity[0], velocity[1]],
        spin: spin[2],
        outline: "outline" in form ? centredOutline(form.outline, size) : undefined,
        motion: motions.get(id),
        entry,
      };
    });
}
