import { perAxis } from "../../compute/matrix.js";
import { type Box, distance, dot, normalize, scale, subtract, type Vec3 } from "../../compute/vector.js";
import type { Period, RigidSetup } from "../setup.js";
import type { BoundedRegion } from "./requests.js";

export type Span = readonly [low: number, high: number];

/** The least image of a coordinate that is not below `low`; Infinity if there is none. */
function firstImage(value: number, period: number, low: number): number {
  if (period > 0) return value + period * Math.ceil((low - value) / period);
  return value < low ? Infinity : value;
}

/** The scene's dimensions and periodic directions. In two dimensions a volume is an area. */
export class Space {
  readonly dimensions: 2 | 3;
  readonly periods: (Period | null)[];
  /** 0 along a direction that does not repeat. */
  private readonly lengths: Vec3;

  constructor({ dimensions = 3, periodic = [] }: Pick<RigidSetup, "dimensions" | "periodic">) {
    this.dimensions = dimensions;
    this.periods = [0, 1, 2].map((axis) => periodic[axis] ?? null);
    this.lengths = perAxis((axis) => (periodic[axis] ? periodic[axis][1] - periodic[axis][0] : 0));
  }

  /** The letters of the axes. */
  get axes(): string[] {
    return ["x", "y", "z"].slice(0, this.dimensions);
  }

  /** The box that spans each period, and is `box` along the other directions. */
  cell(box: Box): Box {
    const { periods } = this;
    return {
      min: perAxis((axis) => periods[axis]?.[0] ?? box.min[axis]),
      max: perAxis((axis) => periods[axis]?.[1] ?? box.max[axis]),
    };
  }

  ballVolume(diameter: number): number {
    return (this.dimensions === 2 ? Math.PI / 4 : (Math.PI / 6) * diameter) * diameter * diameter;
  }

  volume(region: BoundedRegion): number {
    if ("ball" in region) return this.ballVolume(2 * region.ball.radius);
    if ("cylinder" in region) {
      const { from, to, radius } = region.cylinder;
      return Math.PI * radius * radius * distance(from, to);
    }
    const [x, y, z] = subtract(region.box.max, region.box.min);
    return this.dimensions === 2 ? x * y : x * y * z;
  }

  /** The periodic image of a point that is nearest to another. */
  nearestImage(point: Vec3, to: Vec3): Vec3 {
    const { lengths } = this;
    return perAxis((k) =>
      lengths[k] > 0 ? point[k] - lengths[k] * Math.round((point[k] - to[k]) / lengths[k]) : point[k],
    );
  }

  /** Visits the point and each of its periodic images that lies in the box, grown by a margin. */
  eachImage(point: Vec3, { min, max }: Box, margin: number, visit: (image: Vec3) => void): void {
    const { lengths } = this;
    const firstX = firstImage(point[0], lengths[0], min[0] - margin);
    const firstY = firstImage(point[1], lengths[1], min[1] - margin);
    const firstZ = firstImage(point[2], lengths[2], min[2] - margin);
    for (let z = firstZ; z <= max[2] + margin; z += lengths[2] || Infinity) {
      for (let y = firstY; y <= max[1] + margin; y += lengths[1] || Infinity) {
        for (let x = firstX; x <= max[0] + margin; x += lengths[0] || Infinity) visit([x, y, z]);
      }
    }
  }
}

const EVERYWHERE: Span = [-Infinity, Infinity];
const NOWHERE: Span = [0, 0];

function common(a: Span, b: Span): Span {
  const [low, high] = [Math.max(a[0], b[0]), Math.min(a[1], b[1])];
  return low < high ? [low, high] : NOWHERE;
}

/** The t for which start + t · rate lies between two bounds. */
function between(start: number, rate: number, low: number, high: number): Span {
  if (rate === 0) return low <= start && start <= high ? EVERYWHERE : NOWHERE;
  return rate > 0 ? [(low - start) / rate, (high - start) / rate] : [(high - start) / rate, (low - start) / rate];
}

/** The t for which |start + t · rate| is under the radius. */
function within(start: Vec3, rate: Vec3, radius: number): Span {
  const [a, b, c] = [dot(rate, rate), dot(start, rate), dot(start, start) - radius * radius];
  if (a === 0) return c < 0 ? EVERYWHERE : NOWHERE;
  const root = Math.sqrt(b * b - a * c);
  return root > 0 ? [(-b - root) / a, (-b + root) / a] : NOWHERE;
}

/** The t for which point + t · direction lies in a region: one span, since every region is convex. */
export function chord(region: BoundedRegion, point: Vec3, direction: Vec3): Span {
  if ("ball" in region) return within(subtract(point, region.ball.centre), direction, region.ball.radius);
  if ("box" in region) {
    const along = (k: number): Span => between(point[k], direction[k], region.box.min[k], region.box.max[k]);
    return common(common(along(0), along(1)), along(2));
  }
  const { from, to, radius } = region.cylinder;
  const axis = normalize(subtract(to, from));
  const offset = subtract(point, from);
  const across = (vector: Vec3): Vec3 => subtract(vector, scale(axis, dot(vector, axis)));
  return common(
    between(dot(offset, axis), dot(direction, axis), 0, distance(from, to)),
    within(across(offset), across(direction), radius),
  );
}
