// What a frame of grains cannot do, and what it may have done wrong.
import { determinant, type Mat3, sumOf } from "../../compute/matrix.js";
import { InputError } from "../../engine/errors.js";
import type { System } from "../host/system.js";
import type { RigidSetup } from "../setup.js";
import { type Boundary, OPPOSITE_SIDES } from "./deformation.js";
import { type Disc, findOutline, type Outline } from "./outline.js";

/** Points on the straight way between two gradients at which the volume is looked at. */
const SAMPLES = 256;

export const keyOfStage = ({ stages }: RigidSetup, stage: number): string =>
  stages.length > 1 ? `run.${stage}.deform` : "run.deform";

/** The frame alone loads the sample, and no other force may act. */
export function checkScene({ gravity, walls, outlets = [], periodic = [], grains }: RigidSetup): void {
  const refuse = (key: string, reason: string, remedy: string): never => {
    throw new InputError(`${reason}, and a \`deform\` stage with a \`boundary\` takes none.`, remedy, { key });
  };
  if (gravity.some((part) => part !== 0)) refuse("gravity", "this is a body force", "Remove it.");
  if (periodic.some(Boolean))
    refuse(
      "periodic",
      "these are periodic directions",
      "Remove them, or remove `boundary` to deform the periodic cell.",
    );
  if (outlets.length > 0) refuse("outlets", "the scene has outlets", "Remove them.");
  if (walls.length > 0) refuse("walls", "the scene has walls", "Remove them: the outermost grains are the boundary.");
  const driven = grains.find((grain) => grain.motion);
  if (driven) refuse(driven.key, "these are fixed or driven grains", "Leave them free: the stage moves the frame.");
}

export function checkWay(from: Mat3, to: Mat3, key: string): void {
  for (let sample = 1; sample <= SAMPLES; sample++) {
    if (determinant(sumOf(from, sumOf(to, from, -1), sample / SAMPLES)) > 0) continue;
    throw new InputError(
      "on the straight way to this gradient, the sample loses all its volume.",
      "Split a large turn into several stages.",
      { key: `${key}.gradient` },
    );
  }
}

export function discsOf(system: System): Disc[] {
  return Array.from(system.bodies(), ({ x, y, size }) => ({ x, y, radius: size / 2 }));
}

export function outlineOf(system: System, discs: Disc[], key: string): Outline {
  if (discs.length < system.grains.length)
    throw new InputError("some grains have not come yet.", "Let all be there before this stage.", { key });
  const outline = findOutline(discs);
  if (outline) return outline;
  throw new InputError(
    "the grains have no four corners, so no frame can be found.",
    "Give a rectangle of at least 2 × 2 grains: a `lattice`, a table, or a `count` and a first stage that is `prepare`.",
    { key: `${key}.boundary` },
  );
}

export function checkPeriodicSides({ repeats }: Outline, boundary: Boundary, key: string): void {
  for (const [axis, [low, high]] of OPPOSITE_SIDES.entries()) {
    if (repeats[axis] || !Object.values(boundary[low]).includes("periodic")) continue;
    throw new InputError(
      `the grains of the ${high} side do not repeat those of the ${low} side, so the two cannot be periodic.`,
      "Give each a copy of its size, shifted as the corners are; or use `displacement` or `traction`.",
      { key: `${key}.boundary` },
    );
  }
}

/** How many inner grains lie wholly outside the ring. */
export function escapedGrains(discs: Disc[], ring: number[]): number {
  const inRing = new Set(ring);
  const edges = ring.map((id, nth) => [discs[id], discs[ring[(nth + 1) % ring.length]]]);
  const isOutside = ({ x, y, radius }: Disc): boolean => {
    let crossings = 0;
    for (const [from, to] of edges) {
      const [alongX, alongY, offX, offY] = [to.x - from.x, to.y - from.y, x - from.x, y - from.y];
      const share = Math.max(0, Math.min((offX * alongX + offY * alongY) / (alongX ** 2 + alongY ** 2), 1));
      if ((offX - share * alongX) ** 2 + (offY - share * alongY) ** 2 < radius ** 2) return false;
      if (from.y > y !== to.y > y && offX < (alongX * offY) / alongY) crossings++;
    }
    return crossings % 2 === 0;
  };
  return discs.filter((disc, id) => !inRing.has(id) && isOutside(disc)).length;
}
