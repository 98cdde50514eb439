import type { Vec2 } from "../../../shape/outline/outline.js";
import type { Curve } from "./curve.js";

const GRID = 2 ** 36;

const snap = (value: number): number => Math.round(value * GRID) / GRID;

/**
 * The frame in which meshes are made: the domain is one unit wide, and the input is rounded to a fine grid. The same
 * scene in other units then gives the same numbers, and so the same choice at every tie.
 */
export class Frame {
  private readonly width: number;

  constructor(
    private readonly min: Vec2,
    max: Vec2,
  ) {
    this.width = Math.max(max[0] - min[0], max[1] - min[1]);
  }

  length(metres: number): number {
    return snap(metres / this.width);
  }

  /** Needs no exact fit, and may be very small. */
  spacing(metres: number): number {
    return Math.fround(metres / this.width);
  }

  point(point: Vec2): Vec2 {
    return [this.length(point[0] - this.min[0]), this.length(point[1] - this.min[1])];
  }

  curve({ from, to, arc, part }: Curve): Curve {
    const isWhole = from[0] === to[0] && from[1] === to[1];
    const framed = arc && {
      centre: this.point(arc.centre),
      radius: this.length(arc.radius),
      start: snap(arc.start),
      sweep: isWhole ? arc.sweep : snap(arc.sweep),
    };
    return { from: this.point(from), to: this.point(to), arc: framed, part };
  }

  /** A coordinate back in metres. */
  metres(value: number, axis: number): number {
    return this.min[axis] + value * this.width;
  }
}
