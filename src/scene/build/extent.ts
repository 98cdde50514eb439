import { type Box, dot, norm, subtract } from "../../compute/vector.js";
import type { RigidSetup } from "../../rigid/setup.js";
import { regionBounds } from "../../shape/region.js";
import type { Simulation } from "../simulation.js";

/** A bed is taken to be at rest after so many times of free fall through the scene. */
const FALLS_TO_REST = 3;
/** The guess for a stage that waits for rest without gravity. Soft grains take implicit steps, which are long. */
const STEPS_TO_REST = { rigid: 10_000, soft: 50 };

/** Encloses the grains at the start, their regions and these boxes. */
export function sceneBounds(
  { dimensions, grains, batches }: Pick<RigidSetup, "dimensions" | "grains" | "batches">,
  boxes: Box[],
): Box {
  const min: [number, number, number] = [Infinity, Infinity, Infinity];
  const max: [number, number, number] = [-Infinity, -Infinity, -Infinity];
  const include = (box: Box): void => {
    for (const axis of [0, 1, 2]) {
      min[axis] = Math.min(min[axis], box.min[axis]);
      max[axis] = Math.max(max[axis], box.max[axis]);
    }
  };
  for (const { position, size } of grains) {
    for (let axis = 0; axis < 3; axis++) {
      min[axis] = Math.min(min[axis], position[axis] - size);
      max[axis] = Math.max(max[axis], position[axis] + size);
    }
  }
  for (const box of [...boxes, ...batches.map(({ region }) => regionBounds(region))]) include(box);
  if (dimensions === 2) min[2] = max[2] = 0;
  return { min, max };
}

/** A rough length of the run, from which the interval of the output is chosen. */
export function expectedLength(
  { gravity, walls, batches, stages }: RigidSetup,
  bounds: Box,
  engine: keyof typeof STEPS_TO_REST = "rigid",
): Simulation["length"] {
  const g = norm(gravity);
  const floors = walls.flatMap(({ planes }) => planes).filter(({ normal }) => dot(normal, gravity) < 0);
  const height = floors.reduce(
    (most, { point, normal }) => Math.max(most, dot(subtract(bounds.max, point), normal)),
    norm(subtract(bounds.max, bounds.min)),
  );
  const pouring = batches.reduce((longest, { start = 0, over }) => Math.max(longest, start + over), 0);
  const settling = pouring + FALLS_TO_REST * Math.sqrt((2 * height) / g);

  const length = { time: 0, steps: 0 };
  for (const { duration = Infinity, steps, until, step } of stages) {
    const time = Math.min(duration, until ? settling : Infinity, steps && step ? steps * step : Infinity);
    if (steps && !step) length.steps += steps;
    else if (Number.isFinite(time)) length.time += time;
    else length.steps += STEPS_TO_REST[engine];
  }
  return length;
}
