import type { Outline } from "../shape/outline/outline.js";
import type { FixedBody } from "./setup.js";

/** Turns an outline about its centroid to the body's angle, and puts it in the body's place. */
export function withOutline(body: FixedBody, { points }: Outline, scale = 1): FixedBody {
  const [x, y] = body.position;
  const [cos, sin] = [scale * Math.cos(body.angle), scale * Math.sin(body.angle)];
  const placed = points.map((value, k) =>
    k % 2 === 0 ? x + cos * value - sin * points[k + 1] : y + sin * points[k - 1] + cos * value,
  );
  return { ...body, outline: { points: placed } };
}
