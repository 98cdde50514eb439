// The domain of a fluid that names none: all that the scene's walls and periods enclose.
import type { Box, Vec3 } from "../../../compute/vector.js";
import { InputError } from "../../../engine/errors.js";
import { rounded } from "../../../engine/words.js";
import { encloses } from "../../../fem/mesh/geometry/curve.js";
import { BOX_SIDES, type DrawnDomain, holeLoop } from "../../../fem/mesh/geometry/layout.js";
import { boxRoundPoints } from "../../../fem/mesh/mesh.js";
import type { Plane } from "../../../rigid/setup.js";
import { middleOf } from "../../../shape/geometry/transform.js";
import { checkedOutline, outlineProperties, type Vec2 } from "../../../shape/outline/outline.js";
import { regionBounds } from "../../../shape/region.js";
import { listed } from "../../faults.js";
import { type Context, periodsOf } from "../context.js";
import { sceneBounds } from "../extent.js";
import { type BuiltGrains, grainsOf } from "../grains.js";
import type { BuiltWall } from "../walls.js";
import { boundsFluid, roundOf } from "./rim.js";

/** Where no wall holds it, the fluid reaches this share of the scene's extent beyond it: overhead, and elsewhere. */
const MARGIN = { above: 0.2, beside: 1 };
/** Planes that meet more than so many extents away are taken not to meet. */
const FARTHEST_CORNER = 20;
/** Of the scene's extent: a shorter side is none. */
const SHORTEST_SIDE = 1e-9;

export interface Enclosure {
  domain: DrawnDomain;
  /** The boundaries that no wall lies on. */
  open: string[];
}

/** A corner of a convex ring, and the side that leaves it: on a wall's plane, or else open. */
interface Corner {
  at: Vec2;
  name: string;
  plane?: Plane;
}

const nameOf = ({ wall, index }: BuiltWall): string => wall.name ?? `wall${index}`;
const heightOver = ({ point, normal }: Plane, [x, y]: Vec2 | Vec3): number =>
  (x - point[0]) * normal[0] + (y - point[1]) * normal[1];

/** Where the free grains start, or the middles of their regions. */
export function startsOf(entries: BuiltGrains[]): Vec3[] {
  return entries.flatMap((built) =>
    "batch" in built
      ? [middleOf(regionBounds(built.batch.region))]
      : built.placed.filter(({ motion }) => !motion || motion.parts.length > 0).map(({ position }) => position),
  );
}

export function isInside({ wall: { line } }: BuiltWall): (point: Vec3) => boolean {
  const loop = line?.closed && holeLoop({ outline: line });
  return ([x, y]) => Boolean(loop && encloses(loop, x, y));
}

/** The smallest closed line round all the grains. */
function drumAmong(walls: BuiltWall[], starts: Vec3[], context: Context): DrawnDomain | undefined {
  const areaOf = ({ wall }: BuiltWall): number =>
    Math.abs(outlineProperties(wall.line ?? { points: new Float64Array() }).area);
  const [drum] = walls.filter((built) => starts.every(isInside(built))).sort((a, b) => areaOf(a) - areaOf(b));
  if (!drum?.wall.line) return undefined;
  const circle = roundOf(drum, context);
  if (circle) return { kind: "annulus", centre: circle.centre, inner: 0, outer: circle.radius };
  const outline = checkedOutline(drum.wall.line.points);
  return { kind: "polygon", outline, sides: Array(outline.points.length / 2).fill(nameOf(drum)), obstacles: [] };
}

/** What lies in front of the planes within a box (Sutherland and Hodgman 1974). */
function clipped([min, max]: [Vec2, Vec2], walls: BuiltWall[], shortest: number): Corner[] {
  let ring: Corner[] = [
    { at: min, name: "bottom" },
    { at: [max[0], min[1]], name: "right" },
    { at: max, name: "top" },
    { at: [min[0], max[1]], name: "left" },
  ];
  for (const built of walls) {
    for (const plane of built.wall.planes) {
      ring = ring.flatMap((corner, index): Corner[] => {
        const next = ring[(index + 1) % ring.length].at;
        const [here, there] = [heightOver(plane, corner.at), heightOver(plane, next)];
        // A side that lies on the plane becomes the plane's.
        const isKept = here > shortest;
        if (isKept === there > shortest) return isKept ? [corner] : [];
        const [x, y] = corner.at.map((from, axis) => from + (here / (here - there)) * (next[axis] - from));
        return isKept ? [corner, { at: [x, y], name: nameOf(built), plane }] : [{ ...corner, at: [x, y] }];
      });
    }
  }
  return ring.filter(({ at }, index) => {
    const next = ring[(index + 1) % ring.length].at;
    return Math.hypot(next[0] - at[0], next[1] - at[1]) > shortest;
  });
}

function grainBounds(entries: BuiltGrains[]): Box {
  const regions = entries.flatMap((built): Box[] => {
    if (!("batch" in built)) return [];
    const { min, max } = regionBounds(built.batch.region);
    const half = grainsOf(built).reduce((most, { size }) => Math.max(most, size), 0) / 2;
    return [{ min: [min[0] - half, min[1] - half, 0], max: [max[0] + half, max[1] + half, 0] }];
  });
  const grains = entries.flatMap((built) => ("placed" in built ? built.placed : []));
  return sceneBounds({ dimensions: 2, grains, batches: [] }, regions);
}

/** A box that holds the grains, the walls and the corners between planes. */
function frameRound(entries: BuiltGrains[], walls: BuiltWall[], holding: BuiltWall[], context: Context): [Vec2, Vec2] {
  const grains = grainBounds(entries);
  const middle = middleOf(grains);
  const feet = walls
    .flatMap(({ wall, faces }) => (faces ? [] : wall.planes))
    .map((plane) => [0, 1].map((axis) => middle[axis] - heightOver(plane, middle) * plane.normal[axis]));
  const boxes = [grains, ...walls.flatMap(({ bounds }) => bounds ?? [])];
  const points = [...boxes.flatMap(({ min, max }) => [min[0], min[1], max[0], max[1]]), ...feet.flat()];
  const extentOf = ([min, max]: [Vec2, Vec2]): number => Math.max(max[0] - min[0], max[1] - min[1]);
  const far = FARTHEST_CORNER * extentOf(boxRoundPoints(points));
  const [x, y] = middle;
  const wide = clipped(
    [
      [x - far, y - far],
      [x + far, y + far],
    ],
    holding,
    SHORTEST_SIDE * far,
  );
  const corners = wide.filter(({ plane }, index) => plane && wide.at(index - 1)?.plane);
  const tight = boxRoundPoints([...points, ...corners.flatMap(({ at }) => at)]);

  const { gravity, walls: written } = context.scene;
  const [low, high] = [-1, 1].map((sign, end): Vec2 => {
    const [alongX, alongY] = [0, 1].map((axis) => {
      const period = periodsOf(context.scene)[axis];
      if (period) return period[end];
      const face = BOX_SIDES[2 * axis + end];
      const isBrim = holding.some(({ index }) => written[index].box?.open.includes(face));
      const isAbove = -sign * gravity[axis] > Math.abs(gravity[1 - axis]);
      return tight[end][axis] + (isBrim ? 0 : sign * extentOf(tight) * (isAbove ? MARGIN.above : MARGIN.beside));
    });
    return [alongX, alongY];
  });
  return [low, high];
}

function enclosureOfRing(ring: Corner[], context: Context): Enclosure {
  const isUpright = ring.every(({ plane }) => !plane || plane.normal[0] * plane.normal[1] === 0);
  if (!isUpright) {
    const taken = ring.filter(({ plane }) => plane).map(({ name }) => name);
    const sides = ring.map(({ name, plane }) => (plane || !taken.includes(name) ? name : `open_${name}`));
    const outline = { points: Float64Array.from(ring.flatMap(({ at }) => at)) };
    return {
      domain: { kind: "polygon", outline, sides, obstacles: [] },
      open: sides.filter((_, at) => !ring[at].plane),
    };
  }
  const bounds = boxRoundPoints(ring.flatMap(({ at }) => at)).map((corner): [number, number] => [...corner]);
  for (const { plane } of ring) {
    const axis = plane?.normal[0] ? 0 : 1;
    if (plane) bounds[plane.normal[axis] > 0 ? 0 : 1][axis] = plane.point[axis];
  }
  const repeats = periodsOf(context.scene);
  const open = BOX_SIDES.filter(
    (side, at) => !repeats[at >> 1] && ring.some(({ name, plane }) => !plane && name === side),
  );
  return { domain: { kind: "box", min: bounds[0], max: bounds[1] }, open };
}

function inWords(domain: DrawnDomain): string {
  const point = (place: Vec2): string => `[${place.map((part) => rounded(part, 4)).join(", ")}]`;
  if (domain.kind === "box") return `a box from ${point(domain.min)} to ${point(domain.max)} m`;
  if (domain.kind === "annulus")
    return `a disc of radius ${rounded(domain.outer, 4)} m about ${point(domain.centre)} m`;
  const [min, max] = boxRoundPoints(domain.outline.points);
  return `a polygon between ${point(min)} and ${point(max)} m, bounded by ${listed([...new Set(domain.sides)], "and")}`;
}

export function enclosureOf(entries: BuiltGrains[], walls: BuiltWall[], context: Context): Enclosure {
  const periods = periodsOf(context.scene);
  if (walls.length === 0 && !periods.some(Boolean)) {
    const remedy = "Add walls, or a domain such as { box: { min: [0, 0], max: [0.1, 0.1] } }.";
    throw new InputError("the fluid has no domain, and no wall or period to take one from.", remedy);
  }
  const holding = walls.filter((built) => boundsFluid(built, context));
  const drum = periods.some(Boolean) ? undefined : drumAmong(holding, startsOf(entries), context);
  const frame = frameRound(entries, walls, holding, context);
  const ring = clipped(frame, holding, SHORTEST_SIDE * (frame[1][0] - frame[0][0]));
  if (!drum && ring.length < 3)
    throw new InputError(
      "the walls leave no room for the fluid.",
      "Check that each plane's normal points to the grains.",
    );
  const enclosure = drum ? { domain: drum, open: [] } : enclosureOfRing(ring, context);
  const open = enclosure.open.filter((name) => !context.given(["fluid", "boundaries", name]));
  context.choices["fluid.domain"] = {
    value: inWords(enclosure.domain),
    why: `from the walls and periods${open.length > 0 ? `; open at ${listed(open, "and")}, where there is no wall` : ""}`,
  };
  return enclosure;
}
