// The holes that walls make inside the fluid. A mesh cannot have rims that touch, so a thin slit is left where they would.
import { InputError } from "../../../engine/errors.js";
import { boundsOf, type Circle, type Curve, distanceTo, encloses } from "../../../fem/mesh/geometry/curve.js";
import { holeLoop } from "../../../fem/mesh/geometry/layout.js";
import type { Hole } from "../../../fem/mesh/mesh.js";
import type { Wall } from "../../../rigid/setup.js";
import { checkedOutline, type Vec2 } from "../../../shape/outline/outline.js";
import { between, distance } from "../../../shape/outline/plane.js";
import { placed, type Stance, turned } from "./stance.js";

/** In thicknesses: how far a sheet's middle line keeps from other rims, and the steps in which that is looked for. */
const CLEARANCE = 2;
const FINEST_STRIDE = 0.25;
/** A sheet is cut where it turns by more than 120°. */
const SHARPEST_COSINE = -0.5;

/** What the scene tells of a wall inside the fluid. */
export interface Inlay {
  /** A closed line with no grain in it has no fluid in it either. */
  isSolid: boolean;
  /** If its line stands for a circle. */
  circle?: Circle;
}

type Path = Vec2[];

const heading = (a: Vec2, b: Vec2): Vec2 => [(b[0] - a[0]) / distance(a, b), (b[1] - a[1]) / distance(a, b)];

export const cornersOf = (points: Float64Array): Path =>
  Array.from({ length: points.length / 2 }, (_, corner) => [points[2 * corner], points[2 * corner + 1]]);

/** Each plane of a wall, right across the box round `rim` but in front of the wall's other planes. */
function planePaths({ planes }: Wall, stance: Stance, rim: Curve[]): Path[] {
  const [min, max] = boundsOf(rim);
  const faces = planes.map(({ point, normal }) => ({
    point: placed(stance, [point[0], point[1]]),
    normal: turned(stance, [normal[0], normal[1]]),
  }));
  return faces.flatMap(({ point, normal }) => {
    const reach = distance(point, min) + distance(min, max);
    let [low, high] = [-reach, reach];
    for (const other of faces) {
      const slope = other.normal[1] * normal[0] - other.normal[0] * normal[1];
      const height = (point[0] - other.point[0]) * other.normal[0] + (point[1] - other.point[1]) * other.normal[1];
      if (slope > 0.5) low = Math.max(low, -height / slope);
      if (slope < -0.5) high = Math.min(high, -height / slope);
    }
    return [[low, high].map((along): Vec2 => [point[0] - along * normal[1], point[1] + along * normal[0]])];
  });
}

function cutAtSharpTurns(path: Path): Path[] {
  const pieces: Path[] = [[path[0]]];
  for (let at = 1; at < path.length; at++) {
    pieces[pieces.length - 1].push(path[at]);
    if (at === path.length - 1) break;
    const [before, after] = [heading(path[at - 1], path[at]), heading(path[at], path[at + 1])];
    if (before[0] * after[0] + before[1] * after[1] < SHARPEST_COSINE) pieces.push([path[at]]);
  }
  return pieces;
}

/** The outline at this distance on either side of a path, with mitred corners. */
function thickened(path: Path, half: number): number[] {
  const offsets = path.map((point, at) => {
    const before = at > 0 ? heading(path[at - 1], point) : heading(point, path[1]);
    const after = at < path.length - 1 ? heading(point, path[at + 1]) : before;
    const scale = half / (1 + before[0] * after[0] + before[1] * after[1]);
    return [-scale * (before[1] + after[1]), scale * (before[0] + after[0])];
  });
  const side = (sign: number): Path => path.map(([x, y], at) => [x + sign * offsets[at][0], y + sign * offsets[at][1]]);
  return [...side(-1), ...side(1).reverse()].flat();
}

/** Takes walls in turn, and keeps each clear of the rim and of those before it. */
export class Obstacles {
  private readonly loops: Curve[][];

  /** The first loop is the domain's outline. */
  constructor(
    loops: readonly Curve[][],
    private readonly thickness: number,
  ) {
    this.loops = [...loops];
  }

  add(wall: Wall, { isSolid, circle }: Inlay, stance: Stance): Hole[] {
    const { key, line } = wall;
    if (!line) return planePaths(wall, stance, this.loops[0]).flatMap((path) => this.addSheet(key, path));
    const corners = cornersOf(line.points).map((corner) => placed(stance, corner));
    if (!line.closed) return this.addSheet(key, corners);
    const ring = [...corners, corners[0]];
    const [clear] = isSolid ? this.clearParts(ring) : [];
    if (clear?.[0] === ring[0] && clear.at(-1) === ring[0]) {
      const round = circle && { centre: placed(stance, circle.centre), radius: circle.radius };
      return [this.keep({ key, ...(round ?? { outline: this.outlineOf(key, corners.flat()) }) })];
    }
    const middle = corners.length >> 1;
    return [ring.slice(0, middle + 1), ring.slice(middle)].flatMap((half) => this.addSheet(key, half));
  }

  private addSheet(key: string, path: Path): Hole[] {
    return cutAtSharpTurns(path).flatMap((piece) =>
      this.clearParts(piece)
        .map((part) => this.withoutStubs(part))
        .filter((part) => part.length > 1)
        .map((part) => this.keep({ key, outline: this.outlineOf(key, thickened(part, this.thickness / 2)) })),
    );
  }

  private outlineOf(key: string, points: number[]) {
    try {
      return checkedOutline(points);
    } catch {
      const remedy = "Draw it as several walls, or let the fluid through it with `permeable: true`.";
      throw new InputError("the wall crosses or nearly touches itself, so no mesh can follow it.", remedy, { key });
    }
  }

  private keep(hole: Hole): Hole {
    this.loops.push(holeLoop(hole));
    return hole;
  }

  /** A piece shorter than the sheet is thick has no mitre. */
  private withoutStubs(path: Path): Path {
    const kept = [path[0]];
    for (const point of path) if (distance(kept[kept.length - 1], point) > CLEARANCE * this.thickness) kept.push(point);
    if (kept.length > 1) kept[kept.length - 1] = path[path.length - 1];
    return kept;
  }

  /** How far a point is beyond the clearance; negative if it is nearer to a rim, or out of the fluid. */
  private roomAt([x, y]: Vec2): number {
    let nearest = Number.POSITIVE_INFINITY;
    for (const loop of this.loops) for (const curve of loop) nearest = Math.min(nearest, distanceTo(curve, x, y));
    const isInside = this.loops.every((loop, index) => encloses(loop, x, y) === (index === 0));
    return (isInside ? nearest : -nearest) - CLEARANCE * this.thickness;
  }

  private clearParts(path: Path): Path[] {
    const parts: Path[] = [];
    let last: Vec2 | undefined;
    const end = (): void => {
      if (last) parts[parts.length - 1].push(last);
      last = undefined;
    };
    for (let at = 1; at < path.length; at++) {
      const [from, to] = [path[at - 1], path[at]];
      const length = distance(from, to);
      for (let along = 0; ; ) {
        const point = along === 0 ? from : along >= length ? to : between(from, to, along / length);
        const room = this.roomAt(point);
        if (room < 0) end();
        else {
          if (!last) parts.push([point]);
          last = point;
        }
        if (along >= length) break;
        along += Math.max(Math.abs(room), FINEST_STRIDE * this.thickness);
      }
      if (last) parts[parts.length - 1].push(last);
    }
    end();
    return parts;
  }
}
