// The line elements of the multipliers, which are linear in each and continuous round a body.
import { type Curve, FULL_TURN, norm } from "../../fem/mesh/geometry/curve.js";
import type { Vec2 } from "../../shape/outline/outline.js";
import type { FixedBody } from "../setup.js";
import { perimeterOf } from "./surroundings.js";

/** In widths of a cell. Choi finds about 1 best. */
const LENGTH = 1.2;
const FEWEST = 6;

export const segmentCount = (body: FixedBody, spacing: number): number =>
  Math.max(Math.round(perimeterOf(body) / (LENGTH * spacing)), FEWEST);

function endsOf(body: FixedBody, count: number): Vec2[] {
  const { outline, position, size } = body;
  if (!outline) {
    const angles = Array.from({ length: count }, (_, end) => (FULL_TURN * end) / count);
    return angles.map((angle) => [
      position[0] + (size / 2) * Math.cos(angle),
      position[1] + (size / 2) * Math.sin(angle),
    ]);
  }
  const { points } = outline;
  const step = perimeterOf(body) / count;
  const ends: Vec2[] = [];
  for (let at = 0, passed = 0; at < points.length; at += 2) {
    const next = (at + 2) % points.length;
    const [dx, dy] = [points[next] - points[at], points[next + 1] - points[at + 1]];
    const length = norm(dx, dy);
    while (ends.length < count && ends.length * step < passed + length) {
      const share = (ends.length * step - passed) / length;
      ends.push([points[at] + share * dx, points[at + 1] + share * dy]);
    }
    passed += length;
  }
  return ends;
}

/** The chords between points at even steps along the rim. Those of a disc do not turn with it. */
export function chordsOf(body: FixedBody, count: number): Curve[] {
  return endsOf(body, count).map((from, part, ends) => ({ from, to: ends[(part + 1) % count], part, arc: undefined }));
}
