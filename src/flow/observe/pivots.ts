import type { Vec2 } from "../../shape/outline/outline.js";
import { discLike } from "../scales.js";
import type { FlowSetup } from "../setup.js";
import type { Load } from "./loads.js";

/** What a boundary's torque is about, if it has a centre of its own: that of its spin, or else of its hole. */
export function pivotOf({ boundaries, domain }: FlowSetup, name: string | undefined): Vec2 | undefined {
  if (name === undefined) return undefined;
  const boundary = boundaries[name];
  if (boundary?.kind === "velocity" && boundary.centre) return boundary.centre;
  if (domain.kind !== "polygon" || domain.sides.includes(name)) return undefined;
  const obstacle = domain.obstacles.find((each) => each.name === name);
  return obstacle && discLike(obstacle.hole).centre;
}

/** Takes a load's torques about another point. */
export function movePivot({ total, byPressure }: Load, from: Vec2, to: Vec2): void {
  for (const wrench of [total, byPressure]) wrench[2] += (from[0] - to[0]) * wrench[1] - (from[1] - to[1]) * wrench[0];
}
