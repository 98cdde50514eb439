import type { Vec3 } from "../../compute/vector.js";
import type { Colour } from "../drawing/colours.js";

import { brightness, HOLLOW_DARKNESS, PROBES } from "../drawing/light.js";

/** [px] A pixel on a shared edge belongs to both triangles. */
const SLACK = 1e-7;

/** The x at which a side reaches a height, if it does. */
function crossing(fromX: number, fromY: number, toX: number, toY: number, y: number): number | undefined {
  if (fromY === toY || y < Math.min(fromY, toY) - SLACK || y > Math.max(fromY, toY) + SLACK) return undefined;
  return fromX + Math.max(0, Math.min(1, (y - fromY) / (toY - fromY))) * (toX - fromX);
}

/** An image with a depth at each pixel. Points are x to the right, y down and z towards the eye, all in pixels. */
export class Raster {
  readonly colours: Uint8ClampedArray;
  readonly depths: Float32Array;

  constructor(
    readonly width: number,
    readonly height: number,
  ) {
    this.colours = new Uint8ClampedArray(3 * width * height).fill(255);
    this.depths = new Float32Array(width * height).fill(-Infinity);
  }

  /** Covers a pixel, and hides what comes later behind it. */
  put(pixel: number, depth: number, colour: Colour, light = 1): void {
    this.depths[pixel] = depth;
    for (let k = 0; k < 3; k++) this.colours[3 * pixel + k] = 255 * light * colour[k];
  }

  blend(pixel: number, colour: Colour, opacity: number): void {
    for (let k = 0; k < 3; k++)
      this.colours[3 * pixel + k] += opacity * (255 * colour[k] - this.colours[3 * pixel + k]);
  }

  /** Visits the pixels whose centres lie in a triangle and before what is there, with the weights of b and c. */
  triangle(a: Vec3, b: Vec3, c: Vec3, visit: (pixel: number, depth: number, u: number, v: number) => void): void {
    const area = (b[0] - a[0]) * (c[1] - a[1]) - (c[0] - a[0]) * (b[1] - a[1]);
    if (!(Math.abs(area) > 0)) return;
    const left = Math.max(0, Math.ceil(Math.min(a[0], b[0], c[0])));
    const right = Math.min(this.width - 1, Math.max(a[0], b[0], c[0]));
    const bottom = Math.min(this.height - 1, Math.max(a[1], b[1], c[1]));
    for (let y = Math.max(0, Math.ceil(Math.min(a[1], b[1], c[1]))); y <= bottom; y++) {
      let entered = false;
      for (let x = left; x <= right; x++) {
        const u = ((x - a[0]) * (c[1] - a[1]) - (c[0] - a[0]) * (y - a[1])) / area;
        const v = ((b[0] - a[0]) * (y - a[1]) - (x - a[0]) * (b[1] - a[1])) / area;
        if (u < -1e-9 || v < -1e-9 || u + v > 1 + 1e-9) {
          if (entered) break;
          continue;
        }
        entered = true;
        const depth = a[2] + u * (b[2] - a[2]) + v * (c[2] - a[2]);
        if (depth > this.depths[y * this.width + x]) visit(y * this.width + x, depth, u, v);
      }
    }
  }

  /** Fills triangles of x, y points row by row, each with the colours of a table at levels that are linear in it. */
  shade(points: Float64Array, triangles: Uint32Array, levels: Float64Array, table: Uint8ClampedArray): void {
    for (let first = 0; first < triangles.length; first += 3) {
      this.shadeOne(points, triangles[first], triangles[first + 1], triangles[first + 2], levels, table);
    }
  }

  private shadeOne(
    points: Float64Array,
    a: number,
    b: number,
    c: number,
    levels: Float64Array,
    table: Uint8ClampedArray,
  ): void {
    const { colours, width } = this;
    const x = points[2 * a];
    const y = points[2 * a + 1];
    const bx = points[2 * b] - x;
    const by = points[2 * b + 1] - y;
    const cx = points[2 * c] - x;
    const cy = points[2 * c + 1] - y;
    const area = bx * cy - cx * by;
    if (!(Math.abs(area) > 0)) return;
    const perColumn = ((levels[b] - levels[a]) * cy - (levels[c] - levels[a]) * by) / area;
    const perRow = ((levels[c] - levels[a]) * bx - (levels[b] - levels[a]) * cx) / area;
    // The table's last colour is for what is not a number.
    const none = table.length / 3 - 1;
    const bottom = Math.min(this.height - 1, y + Math.max(0, by, cy) + SLACK);
    for (let row = Math.max(0, Math.ceil(y + Math.min(0, by, cy) - SLACK)); row <= bottom; row++) {
      const down = row - y;
      const first = crossing(0, 0, bx, by, down);
      const second = crossing(0, 0, cx, cy, down);
      const third = crossing(bx, by, cx, cy, down);
      const left = Math.min(first ?? Infinity, second ?? Infinity, third ?? Infinity);
      const right = Math.min(
        width - 1,
        x + Math.max(first ?? -Infinity, second ?? -Infinity, third ?? -Infinity) + SLACK,
      );
      const start = levels[a] + perRow * down - perColumn * x + 0.5;
      for (let column = Math.max(0, Math.ceil(x + left - SLACK)); column <= right; column++) {
        const level = start + perColumn * column;
        const from = 3 * (level >= none ? none - 1 : level >= 0 ? level | 0 : level < 0 ? 0 : none);
        const to = 3 * (row * width + column);
        colours[to] = table[from];
        colours[to + 1] = table[from + 1];
        colours[to + 2] = table[from + 2];
      }
    }
  }

  /** Visits the pixels in a circle, with their offsets from its centre in radii, until a visit returns true. */
  private circle(centre: Vec3, radius: number, visit: (pixel: number, x: number, y: number) => boolean): boolean {
    const bottom = Math.min(this.height - 1, centre[1] + radius);
    for (let y = Math.max(0, Math.ceil(centre[1] - radius)); y <= bottom; y++) {
      const half = Math.sqrt(Math.max(0, radius * radius - (y - centre[1]) ** 2));
      const right = Math.min(this.width - 1, centre[0] + half);
      for (let x = Math.max(0, Math.ceil(centre[0] - half)); x <= right; x++) {
        if (visit(y * this.width + x, (x - centre[0]) / radius, (y - centre[1]) / radius)) return true;
      }
    }
    return false;
  }

  /** Whether any of a ball could show. */
  shows(centre: Vec3, radius: number): boolean {
    return this.circle(centre, radius, (pixel) => this.depths[pixel] < centre[2] + radius);
  }

  ball(centre: Vec3, radius: number, colour: Colour): void {
    this.circle(centre, radius, (pixel, x, y) => {
      const z = Math.sqrt(Math.max(0, 1 - x * x - y * y));
      const depth = centre[2] + radius * z;
      if (depth > this.depths[pixel]) this.put(pixel, depth, colour, brightness(x, -y, z));
      return false;
    });
  }

  /** With a dark rim of this width. */
  disc(centre: Vec3, radius: number, colour: Colour, rim: number): void {
    this.circle(centre, radius, (pixel, x, y) => {
      this.put(pixel, centre[2], colour, x * x + y * y > (1 - rim / radius) ** 2 ? 0.45 : 1);
      return false;
    });
  }

  /** A smooth line, hidden where something lies before it. */
  line(from: Vec3, to: Vec3, width: number, colour: Colour): void {
    const steep = Math.abs(to[1] - from[1]) > Math.abs(to[0] - from[0]);
    const [along, across] = steep ? [1, 0] : [0, 1];
    const sizes = [this.width, this.height];
    const run = to[along] - from[along];
    const half = (width / 2) * Math.hypot(1, (to[across] - from[across]) / run);
    const last = Math.min(sizes[along] - 1, Math.max(from[along], to[along]));
    for (let i = Math.max(0, Math.ceil(Math.min(from[along], to[along]))); i <= last; i++) {
      const part = (i - from[along]) / run;
      const middle = from[across] + part * (to[across] - from[across]);
      const depth = from[2] + part * (to[2] - from[2]) + width;
      const end = Math.min(sizes[across] - 1, middle + half + 0.5);
      for (let j = Math.max(0, Math.ceil(middle - half - 0.5)); j <= end; j++) {
        const pixel = steep ? i * this.width + j : j * this.width + i;
        const cover = Math.min(j + 0.5, middle + half) - Math.max(j - 0.5, middle - half);
        if (depth >= this.depths[pixel]) this.blend(pixel, colour, cover);
      }
    }
  }

  /** Darkens what lies deeper than its surroundings, within a reach [px]: a cheap ambient occlusion. */
  shadeHollows(reach: number): void {
    const { width, height, depths, colours } = this;
    const probes = PROBES.map(([x, y]) => [Math.round(reach * x), Math.round(reach * y), reach * Math.hypot(x, y)]);
    for (let pixel = 0; pixel < depths.length; pixel++) {
      if (depths[pixel] === -Infinity) continue;
      const x = pixel % width;
      const y = (pixel - x) / width;
      let hidden = 0;
      for (const probe of probes) {
        const inside = x >= Math.abs(probe[0]) && x + Math.abs(probe[0]) < width;
        if (!inside || y < Math.abs(probe[1]) || y + Math.abs(probe[1]) >= height) continue;
        // The mean of two opposite probes is level with a flat face, however that is tilted.
        const offset = probe[0] + width * probe[1];
        const ahead = Math.max(depths[pixel + offset] - depths[pixel], -2 * probe[2]);
        const behind = Math.max(depths[pixel - offset] - depths[pixel], -2 * probe[2]);
        hidden += Math.min(1, Math.max(0, (ahead + behind) / (3 * probe[2])));
      }
      const light = 1 - (HOLLOW_DARKNESS * hidden) / probes.length;
      for (let k = 3 * pixel; k < 3 * pixel + 3; k++) colours[k] *= light;
    }
  }
}
