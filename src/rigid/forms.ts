// The kinds of grain, each at unit size and unit density, behind what the engine asks of all of them.
import { IDENTITY, type Quaternion } from "../compute/quaternion.js";
import type { Vec3 } from "../compute/vector.js";
import { centredOutline, type Outline, outlineProperties } from "../shape/outline/outline.js";
import type { RigidSetup, Shape } from "./setup.js";
import { UNIT_VOLUME, type UnitShape, unitShape } from "./unit-shape.js";

interface Plain {
  /** Infinite about the axes that a planar grain cannot turn about. */
  inertia: Vec3;
  axes: Quaternion;
  radius: number;
}

export type Form = UnitShape | (Plain & { round: true }) | (Plain & { outline: Outline });

const UNIT_AREA = Math.PI / 4;

export const isPlanar = (setup: Pick<RigidSetup, "dimensions">): boolean => setup.dimensions === 2;

/** Per metre of depth, in two dimensions. */
export function volumeOf(setup: Pick<RigidSetup, "dimensions">, size: number): number {
  return size * size * (isPlanar(setup) ? UNIT_AREA : UNIT_VOLUME * size);
}

export function formOf(shape: Shape, setup: RigidSetup): Form {
  if ("surface" in shape) return unitShape(shape);
  if ("round" in shape) {
    const ball = UNIT_VOLUME / 10;
    const inertia: Vec3 = isPlanar(setup) ? [Infinity, Infinity, UNIT_AREA / 8] : [ball, ball, ball];
    return { round: true, inertia, axes: IDENTITY, radius: 0.5 };
  }
  const outline = centredOutline(shape.outline, 1);
  const reach = cornersOf(outline).reduce((most, [x, y]) => Math.max(most, Math.sqrt(x * x + y * y)), 0);
  const inertia: Vec3 = [Infinity, Infinity, outlineProperties(outline).polarMoment];
  return { outline, inertia, axes: IDENTITY, radius: reach * (1 + 1e-9) };
}

export function cornersOf({ points }: Outline): Vec3[] {
  return Array.from({ length: points.length / 2 }, (_, index) => [points[2 * index], points[2 * index + 1], 0]);
}

/** How far the form extends along a unit direction in its own frame. */
export function support(form: Form, [x, y, z]: Vec3): number {
  if ("round" in form) return form.radius;
  const [points, stride] = "surface" in form ? [form.surface.positions, 3] : [form.outline.points, 2];
  let furthest = Number.NEGATIVE_INFINITY;
  for (let at = 0; at < points.length; at += stride) {
    furthest = Math.max(furthest, x * points[at] + y * points[at + 1] + (stride === 3 ? z * points[at + 2] : 0));
  }
  return furthest;
}
