// What the bodies of a scene are made of, before they are laid out in the kernels' memory.
import { ZERO } from "../../compute/vector.js";
import { createRigidEngine } from "../../rigid/engine.js";
import { formOf, volumeOf } from "../../rigid/forms.js";
import { pointsOf } from "../../rigid/planar/strips.js";
import type { Grain, PlacedGrain } from "../../rigid/setup.js";
import { distinctCorners, outlineThrough, type Vec2 } from "../../shape/outline/outline.js";
import { placedNodes, type Template } from "../body/template.js";
import { Kind } from "../generated/kernels.js";
import type { SoftSetup, SoftWall } from "../setup.js";
import { type Rim, rimThrough, roundRim } from "./rims.js";

export type StartedGrain = Grain & Pick<PlacedGrain, "motion"> & { centre: Vec2; angle: number };

export interface Part {
  kind: number;
  material: number;
  /** The values of its unknowns at the start, and their masses. */
  places: ArrayLike<number>;
  masses: ArrayLike<number>;
  rim: Rim;
  /** A rigid body's angle is multiplied by this length. */
  lever: number;
  grain?: StartedGrain;
  template?: Template;
  wall?: SoftWall;
}

export const angleOf = ([w, , , z]: ArrayLike<number> & Iterable<number>): number => 2 * Math.atan2(z, w);

const allGrains = ({ grains, batches }: SoftSetup): (Grain | PlacedGrain)[] =>
  [...grains, ...batches.flatMap((batch) => batch.grains)].sort((one, other) => one.id - other.id);

/** x, y and the angle of each grain, by ascending id. The rigid engine places them, and refuses deep overlaps. */
export function startingPoses(setup: SoftSetup): Float64Array {
  const periodic = setup.batches.length > 0 ? setup.periodic : undefined;
  const walls = setup.walls
    .filter(({ stages }) => stages?.includes(0) ?? true)
    .map((wall) => ({ ...wall, stages: undefined }));
  const dry = { ...setup, periodic, walls, measurements: [], stages: [{ steps: 1 }], start: undefined };
  const engine = createRigidEngine(dry, { threads: 1 });
  const { position, orientation } = engine.grains();
  void engine.close();
  return Float64Array.from(
    allGrains(setup).flatMap((grain, row) =>
      "position" in grain
        ? [grain.position[0], grain.position[1], angleOf(grain.orientation)]
        : [position[3 * row], position[3 * row + 1], angleOf(orientation.subarray(4 * row, 4 * row + 4))],
    ),
  );
}

const massOf = (setup: SoftSetup, { material, size }: Grain): number =>
  setup.materials[material].density * volumeOf(setup, size);

function softPart(setup: SoftSetup, grain: StartedGrain, template: Template): Part {
  const rim = pointsOf(placedNodes(template, grain.size, 0, [0, 0]).subarray(0, 2 * template.boundaryCount));
  const mass = massOf(setup, grain);
  return {
    kind: Kind.Soft,
    material: grain.material,
    places: placedNodes(template, grain.size, grain.angle, grain.centre),
    masses: [...template.massShares].flatMap((share) => [share * mass, share * mass]),
    rim: rimThrough(rim, (node) => !template.corners[node]),
    lever: grain.size / 2,
    grain,
    template,
  };
}

function rigidPart(setup: SoftSetup, grain: StartedGrain, softSpacing: number): Part {
  const form = formOf(setup.shapes[grain.shape], setup);
  const lever = form.radius * grain.size;
  const mass = massOf(setup, grain);
  const inertia = setup.materials[grain.material].density * form.inertia[2] * grain.size ** 4;
  const corners = "outline" in form && pointsOf(form.outline.points.map((value) => value * grain.size));
  return {
    kind: corners ? Kind.Polygon : Kind.Disc,
    material: grain.material,
    places: [...grain.centre, lever * grain.angle, 0],
    masses: grain.motion ? [0, 0, 0, 0] : [mass, mass, inertia / lever ** 2, 0],
    rim: corners ? rimThrough(corners) : roundRim(lever, softSpacing),
    lever,
    grain,
  };
}

/** A line has a face on each side: an open one is a loop there and back, and a closed one is two loops. */
function loopsOf({ points, closed }: NonNullable<SoftWall["line"]>): Vec2[][] {
  if (closed) {
    const loop = pointsOf(outlineThrough(points, distinctCorners(points)).points);
    return [loop, loop.toReversed()];
  }
  const line = pointsOf(points).filter(
    ([x, y], nth, all) => nth === 0 || x !== all[nth - 1][0] || y !== all[nth - 1][1],
  );
  return [[...line, ...line.slice(1, -1).reverse()]];
}

/** Each piece is a body whose centre is the wall's pivot. */
function wallParts(wall: SoftWall, size: number, spacing: number): Part[] {
  const [x, y] = wall.pivot ?? ZERO;
  const planes = wall.planes.map(({ point, normal }): Vec2[] => {
    // Long enough that its direction keeps every digit.
    const length = size + Math.hypot(point[0], point[1]) + Math.hypot(x, y);
    return [
      [point[0], point[1]],
      [point[0] - length * normal[1], point[1] + length * normal[0]],
    ];
  });
  return [...planes, ...(wall.line ? loopsOf(wall.line) : [])].map((points, nth) => ({
    kind: nth < planes.length ? Kind.Plane : Kind.Polygon,
    material: wall.material,
    places: [x, y, 0, 0],
    masses: [0, 0, 0, 0],
    rim: { ...rimThrough(points.map((point) => [point[0] - x, point[1] - y])), spacing, width: Infinity },
    lever: size,
    wall,
  }));
}

/** An edge along a direction that does not repeat has the length 1. */
function cellParts({ periodic = [] }: SoftSetup, spacing: number): Part[] {
  if (!periodic.some(Boolean)) return [];
  const [width, height] = [0, 1].map((axis) => (periodic[axis]?.[1] ?? 1) - (periodic[axis]?.[0] ?? 0));
  const rim = { joints: [], spacing, width: Infinity };
  return [{ kind: Kind.Cell, material: 0, places: [width, 0, 0, height], masses: [0, 0, 0, 0], rim, lever: 1 }];
}

/** The grains by ascending id, then the pieces of the walls, then the cell if there is one. */
export function partsOf(setup: SoftSetup, poses: Float64Array): Part[] {
  const grains = allGrains(setup).map((grain, row): StartedGrain => {
    const { id, shape, material, size, velocity, spin } = grain;
    const motion = "position" in grain ? grain.motion : undefined;
    const centre: Vec2 = [poses[3 * row], poses[3 * row + 1]];
    return { id, shape, material, size, velocity, spin, motion, centre, angle: poses[3 * row + 2] };
  });
  const soft = grains.map((grain) => {
    const template = setup.templates[setup.templateOf[grain.id]];
    return template && softPart(setup, grain, template);
  });
  const spacing = soft.reduce((least, part) => Math.min(least, part?.rim.spacing ?? Infinity), Infinity);
  const size = grains.reduce((most, grain) => Math.max(most, grain.size), 0);
  return [
    ...grains.map((grain, row) => soft[row] ?? rigidPart(setup, grain, spacing)),
    ...setup.walls.flatMap((wall) => wallParts(wall, size, spacing)),
    ...cellParts(setup, spacing),
  ];
}
