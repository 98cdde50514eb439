// Which of the scene's walls lie on the rim of the fluid's domain, and the walls that the rest of it is to the grains.

import { evaluate } from "../../../compute/expression.js";
import { type Vec3, ZERO } from "../../../compute/vector.js";
import {
  type Circle,
  type Curve,
  distanceTo,
  lengthOf,
  pointAlong,
  tangentAlong,
} from "../../../fem/mesh/geometry/curve.js";
import { type DrawnDomain, layOut } from "../../../fem/mesh/geometry/layout.js";
import { hasTime } from "../../../flow/formulas.js";
import type { Boundary, FlowSetup } from "../../../flow/setup.js";
import type { Belt } from "../../../rigid/motion/types.js";
import type { Wall } from "../../../rigid/setup.js";
import { boundsOf } from "../../../shape/geometry/transform.js";
import type { Vec2 } from "../../../shape/outline/outline.js";
import { regularPolygon } from "../../../shape/outline/polygons.js";
import { listed } from "../../faults.js";
import { inSpace } from "../../planar.js";
import type { Context } from "../context.js";
import type { Face } from "../walls/faces.js";
import type { BuiltWall } from "../walls.js";
import { firstWetStage } from "./scope.js";

/** Of a side's length: a wall that is nearer lies on it. */
const ON_SIDE = 1e-6;
const CIRCLE_SIDES = 256;
/** A `circle` of fewer sides is a polygon to the fluid too. */
const FEWEST_ROUND_SIDES = 48;
const SHARES = [0.02, 0.27, 0.5, 0.73, 0.98];
/** When a boundary's formulas are looked at [s]. */
const TIMES = [0, 0.0137, 0.731, 11.3];

export interface Side {
  boundary: string;
  curve: Curve;
}

export function sidesOf(domain: DrawnDomain, periodic: FlowSetup["periodic"]): Side[] {
  const { loops, parts } = layOut(domain, [], periodic?.map(Boolean));
  const curves = loops.flat().filter(({ part }) => parts[part].kind !== "seam");
  return curves.map((curve) => ({ boundary: parts[curve.part].name, curve }));
}

/** The circle that a wall's line stands for. */
export function roundOf({ index }: BuiltWall, { scene }: Context): Circle | undefined {
  const { circle } = scene.walls[index];
  if (!circle || circle.sides < FEWEST_ROUND_SIDES) return undefined;
  return { centre: [circle.centre[0], circle.centre[1]], radius: circle.radius };
}

function lastsWithFluid({ wall: { stages } }: BuiltWall, { scene }: Context): boolean {
  return !stages || [scene.run].flat().every((_, stage) => stage < firstWetStage(scene) || stages.includes(stage));
}

/** Whether a wall can be a part of the rim. */
export const boundsFluid = (built: BuiltWall, context: Context): boolean =>
  !context.scene.walls[built.index].permeable && lastsWithFluid(built, context);

export function liesOn(built: BuiltWall, { curve }: Side, context: Context): boolean {
  const { wall } = built;
  const near = ON_SIDE * lengthOf(curve);
  const circle = roundOf(built, context);
  const points = SHARES.map((share) => pointAlong(curve, share));
  if (circle) {
    const { centre, radius } = circle;
    return [curve.from, curve.to, ...(curve.arc ? points : [])].every(
      ([x, y]) => Math.abs(Math.hypot(x - centre[0], y - centre[1]) - radius) < near,
    );
  }
  if (wall.line) {
    const { points: corners, closed } = wall.line;
    const count = corners.length / 2;
    const at = (corner: number): Vec2 => [corners[2 * (corner % count)], corners[2 * (corner % count) + 1]];
    const pieces = Array.from({ length: closed ? count : count - 1 }, (_, k) => ({
      ...curve,
      arc: undefined,
      from: at(k),
      to: at(k + 1),
    }));
    return points.every((point) => pieces.some((piece) => distanceTo(piece, ...point) < near));
  }
  return wall.planes.some(({ point, normal }) =>
    points.every(([x, y]) => Math.abs((x - point[0]) * normal[0] + (y - point[1]) * normal[1]) < near),
  );
}

/** Whether nothing flows through it. */
function isClosed(boundary: Boundary | undefined, { curve }: Side): boolean {
  if (boundary?.kind !== "velocity") return !boundary || boundary.kind === "no-slip" || boundary.kind === "slip";
  return SHARES.every((share) =>
    TIMES.every((time) => {
      const [u, v] = boundary.velocity.map((part) => evaluate(part, [...pointAlong(curve, share), time]));
      const [alongX, alongY] = tangentAlong(curve, share);
      return !(Math.abs(u * alongY - v * alongX) > ON_SIDE * Math.hypot(u, v));
    }),
  );
}

/** Of a boundary that slides or spins steadily. */
function beltOf(boundary: Boundary | undefined): Belt | undefined {
  if (boundary?.kind !== "velocity" || boundary.velocity.some(hasTime)) return undefined;
  if (!boundary.centre && boundary.velocity.some((part) => typeof part !== "number")) return undefined;
  const [u, v] = boundary.velocity.map((part) => evaluate(part, [0, 0, 0]));
  return { velocity: [u, v, 0], spin: [0, 0, evaluate(boundary.velocity[1], [1, 0, 0]) - v] };
}

function planeOn({ from, to }: Curve): Face {
  const arm: Vec3 = [(to[0] - from[0]) / 2, (to[1] - from[1]) / 2, 0];
  const half = Math.hypot(...arm);
  return {
    point: [from[0] + arm[0], from[1] + arm[1], 0],
    normal: [-arm[1] / half, arm[0] / half, 0],
    arms: [arm, ZERO],
  };
}

/** Sides that follow each other make one line. */
function linesAlong(curves: Curve[]): NonNullable<Wall["line"]>[] {
  const lines: NonNullable<Wall["line"]>[] = [];
  const chains: Vec2[][] = [];
  for (const { from, to, arc } of curves) {
    if (arc) {
      const { points } = regularPolygon(CIRCLE_SIDES, arc.radius);
      lines.push({ points: points.map((value, at) => value + arc.centre[at % 2]), closed: true });
    } else if (String(chains.at(-1)?.at(-1)) === String(from)) chains.at(-1)?.push(to);
    else chains.push([from, to]);
  }
  for (const chain of chains) {
    const closed = String(chain[0]) === String(chain.at(-1));
    lines.push({ points: Float64Array.from((closed ? chain.slice(1) : chain).flat()), closed });
  }
  return lines;
}

/** For the closed sides that none of the scene's walls lies on. They are numbered after those. */
export function rimWalls(
  { domain, boundaries, periodic }: Pick<FlowSetup, "domain" | "boundaries" | "periodic">,
  walls: BuiltWall[],
  material: number,
  context: Context,
): BuiltWall[] {
  if (domain.kind === "mesh") return [];
  const bare = sidesOf(domain, periodic).filter(
    (side) =>
      isClosed(boundaries[side.boundary], side) &&
      !walls.some((built) => lastsWithFluid(built, context) && liesOn(built, side, context)),
  );
  const names = [...new Set(bare.map(({ boundary }) => boundary))];
  if (names.length > 0 && context.scene.grains.length > 0) {
    context.choices["fluid.walls"] = {
      value: listed(names, "and"),
      why: "these boundaries hold the grains too, and are of the first grain's material",
    };
  }
  const added = names.flatMap((name): Omit<BuiltWall, "index">[] => {
    const curves = bare.filter(({ boundary }) => boundary === name).map(({ curve }) => curve);
    const belt = beltOf(boundaries[name]);
    const wall: Wall = {
      key: `the fluid's boundary "${name}"`,
      material,
      planes: [],
      ...(belt && { motion: { parts: [{ from: 0, until: Infinity, belt }] } }),
    };
    if (domain.kind !== "box")
      return linesAlong(curves).map((line) => ({ wall: { ...wall, line }, bounds: boundsOf(inSpace(line.points)) }));
    const faces = curves.map(planeOn);
    const planes = faces.map(({ point, normal }) => ({ point, normal }));
    return [{ wall: { ...wall, planes }, faces, bounds: { min: [...domain.min, 0], max: [...domain.max, 0] } }];
  });
  return added.map((built, nth) => ({ ...built, index: context.scene.walls.length + nth }));
}
