// Vectors in the plane.
import type { Vec2 } from "./outline.js";

export const dot2 = (a: Vec2, b: Vec2): number => a[0] * b[0] + a[1] * b[1];

export const difference = (a: Vec2, b: Vec2): Vec2 => [a[0] - b[0], a[1] - b[1]];

export function distance(a: Vec2, b: Vec2): number {
  const [x, y] = difference(a, b);
  return Math.sqrt(x * x + y * y);
}

export const cross = (a: Vec2, b: Vec2): number => a[0] * b[1] - a[1] * b[0];

export const moved = (from: Vec2, scale: number, way: Vec2): Vec2 => [
  from[0] + scale * way[0],
  from[1] + scale * way[1],
];

export const between = (a: Vec2, b: Vec2, share: number): Vec2 => moved(a, share, difference(b, a));

export function unit([x, y]: Vec2): Vec2 {
  const length = Math.sqrt(x * x + y * y);
  return [x / length, y / length];
}
