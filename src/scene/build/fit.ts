import { type Box, dot, subtract } from "../../compute/vector.js";
import type { PlacedGrain } from "../../rigid/setup.js";
import { regionBounds } from "../../shape/region.js";
import { type Context, periodsOf, showLength } from "./context.js";
import { type BuiltGrains, grainsOf } from "./grains.js";
import type { BuiltWall } from "./walls.js";

/** Sizes as parts of a room's shortest side, below which a grain is refused, or gets a warning. */
const ABSURD = { region: 2e-4, box: 1e-6 };
const DOUBTFUL = 1e-3;
/** The same for the longest side of a wall of any other form, and the parts above which it is too small. */
const WALL = { absurd: [1e-6, 100], doubtful: [2e-4, 2] };
const ROUNDING = 1e-9;
const UNIT_REMEDY =
  "A bare number is in metres. Give the shape's file a `unit`, such as mm, or give the grains a `size`.";

const sidesOf = ({ min, max }: Box, { scene }: Context): number[] => subtract(max, min).slice(0, scene.dimensions);

/** False after a fault. */
function checkScale(context: Context, index: number, size: number, room: Box, kind: keyof typeof ABSURD): boolean {
  const sides = sidesOf(room, context);
  const question = `a grain is ${showLength(size)} across, and its ${kind} measures ${sides.map(showLength).join(" × ")}. Are the units right?`;
  const part = size / Math.min(...sides);
  if (size > Math.max(...sides) * (kind === "box" ? 2 : 1.25) || part < ABSURD[kind]) {
    context.faults.add(["grains", index], question, UNIT_REMEDY);
    return false;
  }
  if (part < DOUBTFUL) context.faults.warn(["grains", index], question);
  return true;
}

function checkWallScale(context: Context, { index, bounds, faces }: BuiltWall, size: number): void {
  if (!bounds || faces || index >= context.scene.walls.length) return;
  const sides = sidesOf(bounds, context);
  const part = size / Math.max(...sides);
  const isOutside = ([least, most]: number[]): boolean => part < least || part > most;
  const question = `the wall measures ${sides.map(showLength).join(" × ")}, and the largest grain is ${showLength(size)} across. Are the units right?`;
  if (isOutside(WALL.absurd))
    context.faults.add(
      ["walls", index],
      question,
      "A bare number is in metres. Give a wall's file a `unit`, such as mm.",
    );
  else if (isOutside(WALL.doubtful)) context.faults.warn(["walls", index], question);
}

function checkPeriods({ scene, faults }: Context, built: BuiltGrains, size: number): void {
  for (const [axis, period] of periodsOf(scene).entries()) {
    if (!period) continue;
    const width = period[1] - period[0];
    const span = `the periodic span in ${"xyz"[axis]} is ${showLength(width)}`;
    const room = "batch" in built ? regionBounds(built.batch.region) : undefined;
    if (size > width * (1 + ROUNDING)) {
      faults.add(
        ["grains", built.index],
        `a grain is ${showLength(size)} across, and ${span}. Are the units right?`,
        UNIT_REMEDY,
      );
    } else if (room && room.max[axis] - room.min[axis] > width * (1 + ROUNDING)) {
      faults.add(
        ["grains", built.index, "region"],
        `${span}, and the region is wider.`,
        "Keep the region within the span.",
      );
    }
  }
}

/** Driven grains may pass through walls, and later stages' walls are not there yet. */
function checkSides({ faults }: Context, index: number, grains: PlacedGrain[], walls: BuiltWall[]): void {
  if (grains[0].motion) return;
  for (const { wall } of walls) {
    if (wall.stages && !wall.stages.includes(0)) continue;
    for (const { point, normal } of wall.planes) {
      const behind = grains.find(({ position }) => dot(subtract(position, point), normal) < 0);
      if (!behind) continue;
      faults.add(
        ["grains", index],
        `the centre of grain ${behind.id}, at [${behind.position.join(", ")}] m, is behind ${wall.key}.`,
        "Grains belong inside a box, and on the side that a plane's normal points to. Are the units right?",
      );
      return;
    }
  }
}

/** Asks about units where grains and their room are out of all proportion, and refuses grains behind a wall. */
export function checkFit(context: Context, entries: BuiltGrains[], walls: BuiltWall[]): void {
  const sizes = entries.map((built) => grainsOf(built).reduce((largest, { size }) => Math.max(largest, size), 0));
  for (const [nth, built] of entries.entries()) {
    const [{ index }, size] = [built, sizes[nth]];
    if ("batch" in built && !checkScale(context, index, size, regionBounds(built.batch.region), "region")) continue;
    if (!context.scene.walls.every(({ box }) => !box || checkScale(context, index, size, box, "box"))) continue;
    checkPeriods(context, built, size);
    if ("placed" in built) checkSides(context, index, built.placed, walls);
  }
  if (sizes.length === 0) return;
  const largest = sizes.reduce((most, size) => Math.max(most, size));
  for (const wall of walls) checkWallScale(context, wall, largest);
}
