import type { Vec2 } from "../../../shape/outline/outline.js";
import type { Annulus, Box, Hole, Polygon } from "../mesh.js";
import { type Curve, circleCurve, lengthOf } from "./curve.js";

export const BOX_SIDES = ["left", "right", "bottom", "top"] as const;

/** A named part of the rim. A hole has one, and the domain's outline several. */
export interface Part {
  kind: "boundary" | "hole" | "seam";
  /** Of a boundary or a seam; the key of a hole. */
  name: string;
  /** Where the user wrote it. */
  key?: string;
  /** Index of the closed loop that it is in. The domain's outline is the first. */
  loop: number;
  /** The length of its loop, if that is to be resolved as a whole: an obstacle, a hole or a circle. */
  perimeter: number;
  /** Whether its curves are the edges that the mesh should have. */
  isDivided?: boolean;
}

/** A domain and its holes as curves. */
export interface Layout {
  parts: Part[];
  loops: Curve[][];
  /** Along x and y, where the domain repeats. Otherwise 0. */
  periods: Vec2;
}

export type DrawnDomain = Box | Annulus | Polygon;

function sidesOf(corners: Vec2[], partOf: (side: number) => number): Curve[] {
  return corners.map((from, k) => ({ from, to: corners[(k + 1) % corners.length], arc: undefined, part: partOf(k) }));
}

function cornersOf(points: Float64Array): Vec2[] {
  const corners: Vec2[] = [];
  for (let k = 0; k < points.length; k += 2) corners.push([points[k], points[k + 1]]);
  return corners;
}

/** Anticlockwise from the bottom. Its parts are numbered as BOX_SIDES. */
export function boxLoop(min: Vec2, max: Vec2): Curve[] {
  const parts = (["bottom", "right", "top", "left"] as const).map((name) => BOX_SIDES.indexOf(name));
  return sidesOf([min, [max[0], min[1]], max, [min[0], max[1]]], (side) => parts[side]);
}

/** Clockwise, so that the mesh is on its left. */
export function holeLoop(hole: Hole, part = 0): Curve[] {
  return "outline" in hole
    ? sidesOf(cornersOf(hole.outline.points).reverse(), () => part)
    : [circleCurve(hole, -1, part)];
}

export function layOut(domain: DrawnDomain, holes: readonly Hole[], periodic = [false, false] as readonly boolean[]) {
  const layout: Layout = { parts: [], loops: [], periods: [0, 0] };
  const { parts, loops } = layout;
  const addHole = (hole: Hole, kind: Part["kind"], name: string): void => {
    const part = parts.length;
    const loop = holeLoop(hole, part);
    parts.push({
      kind,
      name,
      key: hole.key,
      loop: loops.length,
      perimeter: loop.reduce((sum, curve) => sum + lengthOf(curve), 0),
    });
    loops.push(loop);
  };

  if (domain.kind === "box") {
    const { min, max } = domain;
    layout.periods = [periodic[0] ? max[0] - min[0] : 0, periodic[1] ? max[1] - min[1] : 0];
    for (const [side, name] of BOX_SIDES.entries()) {
      parts.push({ kind: periodic[side >> 1] ? "seam" : "boundary", name, loop: 0, perimeter: Infinity });
    }
    loops.push(boxLoop(min, max));
  } else if (domain.kind === "annulus") {
    const outer = circleCurve({ centre: domain.centre, radius: domain.outer }, 1, 0);
    parts.push({ kind: "boundary", name: "outer", loop: 0, perimeter: lengthOf(outer) });
    loops.push([outer]);
    if (domain.inner > 0) addHole({ centre: domain.centre, radius: domain.inner }, "boundary", "inner");
  } else {
    for (const name of domain.sides) parts.push({ kind: "boundary", name, loop: 0, perimeter: Infinity });
    loops.push(sidesOf(cornersOf(domain.outline.points), (side) => side));
    for (const { name, hole } of domain.obstacles) addHole(hole, "boundary", name);
  }
  for (const [index, hole] of holes.entries()) addHole(hole, "hole", hole.key ?? `holes.${index}`);
  return layout;
}
