// Looks into the soft engine, for what the run folder does not hold.
import type { Scene } from "../../../src/index.js";
import { pointsOf } from "../../../src/rigid/planar/strips.js";
import type { Vec2 } from "../../../src/shape/outline/outline.js";
import { SoftEngine } from "../../../src/soft/engine.js";
import { follow } from "../support/follow.js";

export const FLOOR = { name: "floor", plane: { point: [0, 0], normal: [0, 1] } } satisfies NonNullable<
  Scene["walls"]
>[number];

export function followSoft<Sample>(
  scene: Scene,
  pace: { steps?: number; time?: number },
  look: (engine: SoftEngine) => Sample,
): Promise<Sample[]> {
  return follow(scene, pace, (engine) => {
    if (!(engine instanceof SoftEngine)) throw new TypeError("The scene has no soft grain.");
    return look(engine);
  });
}

/** How far a point lies inside a polygon; 0 if it is outside. */
function depthIn(polygon: Vec2[], [x, y]: Vec2): number {
  let [isInside, nearest] = [false, Infinity];
  for (const [side, [fromX, fromY]] of polygon.entries()) {
    const [toX, toY] = polygon[(side + 1) % polygon.length];
    const [alongX, alongY] = [toX - fromX, toY - fromY];
    if (fromY > y !== toY > y && x < fromX + ((y - fromY) * alongX) / alongY) isInside = !isInside;
    const foot = Math.min(Math.max(((x - fromX) * alongX + (y - fromY) * alongY) / (alongX ** 2 + alongY ** 2), 0), 1);
    nearest = Math.min(nearest, Math.hypot(x - fromX - foot * alongX, y - fromY - foot * alongY));
  }
  return isInside ? nearest : 0;
}

/**
 * The deepest that a grain's node lies in the polygon of another's nodes, over that one's size, found without the
 * engine's search. Where a boundary is hollow its chords cut through the neighbour, so this is not quite 0.
 */
export function deepestIntrusion({ system }: SoftEngine): number {
  const outlines = system.grains.map(({ body, grain }) => {
    const points = pointsOf(system.tables.rims.slice(2 * body.firstRim, 2 * (body.firstRim + body.rimCount)));
    const reach = Math.max(...points.map(([x, y]) => Math.hypot(x - points[0][0], y - points[0][1])));
    return { points, reach, size: grain?.size ?? 0 };
  });
  let deepest = 0;
  for (const host of outlines) {
    for (const guest of outlines) {
      const [[x, y], [guestX, guestY]] = [host.points[0], guest.points[0]];
      if (host === guest || Math.hypot(guestX - x, guestY - y) > host.reach + guest.reach) continue;
      for (const point of guest.points) deepest = Math.max(deepest, depthIn(host.points, point) / host.size);
    }
  }
  return deepest;
}
