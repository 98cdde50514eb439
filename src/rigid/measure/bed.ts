// The porosity inside a bed of any form. Space is cut into voxels half a grain wide, and handled a tile at a time.

import { perAxis } from "../../compute/matrix.js";
import { listsFor } from "../../compute/mpi/tables.js";
import { countOver, exchange } from "../../compute/mpi/talk.js";
import { quaternionAt } from "../../compute/quaternion.js";
import { Random } from "../../compute/random.js";
import { Total, totalOf } from "../../compute/total.js";
import { add, type Box, scale, subtract, type Vec3, vectorAt } from "../../compute/vector.js";
import type { Assembly } from "./assembly.js";
import { Interior, REACH, TILE } from "./interior.js";
import { type Frame, Lines } from "./lines.js";

const VOXELS_PER_SIZE = 2;
/** Enough lines to cross the grains this many times in all, within the limits for each way across a voxel. */
const CROSSINGS = 2e6;
const FEWEST_LINES_PER_VOXEL = 2;
const MOST_LINES_PER_VOXEL = 8;
/** Of a larger bed only some tiles are measured, in diagonal sheets that meet every level alike. */
const MOST_GRAINS = 250_000;
/** In voxels: the ball that is kept clear at each contact with a wall, and how far its centre lies behind the wall. */
const WALL_BALL = 4;
const WALL_BALL_DEPTH = 2;

/** What may reach into one tile. */
interface Tile {
  /** Its first voxel. */
  corner: Vec3;
  grains: number[];
  /** The centres of the balls that are kept clear at walls. */
  wallBalls: Vec3[];
}

/** Lists an item, unless it has just been listed. */
function note<Item>(list: Item[] | undefined, item: Item): void {
  if (list && list.at(-1) !== item) list.push(item);
}

class Bed {
  private readonly size: number;
  private readonly box: Box;
  /** Voxels along each axis, and their widths [m]. They fit a period exactly. */
  private readonly counts: Vec3;
  private readonly widths: Vec3;
  private readonly widest: number;
  private readonly tiles = new Map<number, Tile>();
  private readonly interior: Interior;
  private readonly lines: Lines;
  private readonly linesPerVoxel: number;
  private readonly sheetSpacing: number;
  /** Lengths of line inside the bed, in voxels. */
  private length = 0;
  private readonly solid = new Total();

  constructor(
    private assembly: Assembly,
    touching: Uint32Array,
    touchingInAll: number,
  ) {
    const { space } = assembly;
    const isFlat = space.dimensions === 2;
    this.size = assembly.typicalSize(touching);
    const width = this.size / VOXELS_PER_SIZE;
    const { min, max } = assembly.bounds(touching);
    // The first voxels begin at the first centroids, so that each holds a fair half of a layer that lines a wall.
    this.box = space.cell({ min, max: perAxis((k) => min[k] + (Math.floor((max[k] - min[k]) / width) + 1) * width) });
    const extent = subtract(this.box.max, this.box.min);
    this.counts = perAxis((k) => Math.max(Math.round(extent[k] / width), 1));
    this.widths = perAxis((k) => extent[k] / this.counts[k]);
    this.widest = Math.max(...this.widths);

    this.sheetSpacing = Math.ceil(touchingInAll / MOST_GRAINS);
    const perGrain = CROSSINGS / touchingInAll;
    const wanted = Math.round((isFlat ? perGrain : Math.sqrt(perGrain)) / VOXELS_PER_SIZE);
    this.linesPerVoxel = Math.min(
      Math.max(wanted, FEWEST_LINES_PER_VOXEL),
      isFlat ? MOST_LINES_PER_VOXEL ** 2 : MOST_LINES_PER_VOXEL,
    );
    const [x, y, z] = [0, 1, 2].map((axis) => perAxis((k) => Number(k === axis)));
    const frame: Frame = isFlat ? [x, z, y] : [x, y, z];
    this.lines = new Lines(frame, TILE * this.linesPerVoxel, space.dimensions);
    this.interior = new Interior(space.dimensions);
  }

  porosity(): number | null {
    const { ranks } = this.assembly;
    const ownBalls = Array.from(this.assembly.onWalls().keys(), (contact) => this.behindWall(contact));
    const balls = ranks.size > 1 ? this.dealOut(ownBalls) : ownBalls;
    const { assembly } = this;
    for (let grain = 0; grain < assembly.count; grain++)
      this.eachTile(assembly.position(grain), this.margin(grain), (key, at) =>
        note(this.ownTile(key, at)?.grains, grain),
      );
    for (const ball of balls)
      this.eachTile(ball, this.wallMargin(), (key, at) => note(this.ownTile(key, at)?.wallBalls, ball));
    for (const tile of this.tiles.values()) this.measure(tile);
    const [length, solid] = [countOver(ranks, this.length), this.solid.over(ranks)];
    return length > 0 ? 1 - solid / length : null;
  }

  /** Gives each rank the grains that may reach into its tiles, and returns the walls' balls that do. */
  private dealOut(balls: Vec3[]): Vec3[] {
    const { assembly } = this;
    const { ranks } = assembly;
    const [grainsFor, ballsFor] = [listsFor(ranks), listsFor(ranks)];
    for (let grain = 0; grain < assembly.count; grain++)
      this.eachTile(assembly.position(grain), this.margin(grain), (key) => note(grainsFor[key % ranks.size], grain));
    for (const [index, ball] of balls.entries())
      this.eachTile(ball, this.wallMargin(), (key) => note(ballsFor[key % ranks.size], index));
    this.assembly = assembly.dealt(grainsFor);
    const outgoing = ballsFor.map((indices) => Float64Array.from(indices.flatMap((index) => balls[index])));
    return exchange(ranks, outgoing).flatMap((list) =>
      Array.from({ length: list.length / 3 }, (_, nth) => vectorAt(list, nth)),
    );
  }

  /** Undefined for one that another rank measures. */
  private ownTile(key: number, at: Vec3): Tile | undefined {
    const { rank, size } = this.assembly.ranks;
    if (key % size === rank && !this.tiles.has(key))
      this.tiles.set(key, { corner: scale(at, TILE), grains: [], wallBalls: [] });
    return this.tiles.get(key);
  }

  private margin(grain: number): number {
    return this.assembly.radius(grain) + REACH * this.widest;
  }

  private wallMargin(): number {
    return WALL_BALL * this.widest;
  }

  private behindWall(contact: number): Vec3 {
    const { assembly } = this;
    const { arm, normal } = assembly.touches().walls;
    const point = add(assembly.position(assembly.onWalls()[contact]), vectorAt(arm, contact));
    return subtract(point, scale(vectorAt(normal, contact), (WALL_BALL_DEPTH * this.size) / VOXELS_PER_SIZE));
  }

  /** Visits each tile that lies within a margin of the point or of its periodic images. */
  private eachTile(point: Vec3, margin: number, visit: (key: number, at: Vec3) => void): void {
    const { box, counts, widths } = this;
    this.assembly.space.eachImage(point, box, margin, (image) => {
      const tileAt = (shift: number): Vec3 =>
        perAxis((k) => {
          const voxel = (image[k] + shift - box.min[k]) / widths[k];
          return Math.floor(Math.min(Math.max(voxel, 0), counts[k] - 1) / TILE);
        });
      const [first, last] = [tileAt(-margin), tileAt(margin)];
      for (let z = first[2]; z <= last[2]; z++) {
        for (let y = first[1]; y <= last[1]; y++) {
          for (let x = first[0]; x <= last[0]; x++) {
            if ((x + y + z) % this.sheetSpacing !== 0) continue;
            visit(x + Math.ceil(counts[0] / TILE) * (y + Math.ceil(counts[1] / TILE) * z), [x, y, z]);
          }
        }
      }
    });
  }

  private measure({ corner, grains, wallBalls }: Tile): void {
    const { assembly, interior, lines, widths, linesPerVoxel } = this;
    const { space } = assembly;
    if (grains.length < 2 ** space.dimensions && space.periods.every((period) => !period)) return;
    const counts = perAxis((k) => Math.min(TILE, this.counts[k] - corner[k]));
    const min = perAxis((k) => this.box.min[k] + corner[k] * widths[k]);
    const box = { min, max: perAxis((k) => min[k] + counts[k] * widths[k]) };
    const inVoxels = (point: Vec3): Vec3 => {
      const [u, v, height] = lines.inFrame(perAxis((k) => (point[k] - min[k]) / widths[k]));
      return [u, space.dimensions === 2 ? 0 : v, height];
    };

    interior.clear();
    const neighbours = assembly.neighbours();
    for (const grain of grains) {
      if (neighbours[grain] === 0) continue;
      // A boulder stands for all the smaller grains that would fill the cube inside it.
      const half = (VOXELS_PER_SIZE * Math.max(assembly.grains.size[grain] / this.size - 1, 0)) / (2 * Math.sqrt(3));
      space.eachImage(assembly.position(grain), box, this.margin(grain), (at) => interior.addGrain(inVoxels(at), half));
    }
    interior.enclose();
    for (const centre of wallBalls) {
      space.eachImage(centre, box, this.wallMargin(), (at) => interior.carve(inVoxels(at), WALL_BALL));
    }
    const voxels = interior.tally(lines.inFrame(counts));
    if (voxels === 0) return;
    this.length += voxels * linesPerVoxel ** (space.dimensions - 1);

    lines.scatter(new Random(...corner));
    const inCells = ([u, v, height]: Vec3): Vec3 => [u * linesPerVoxel, v * linesPerVoxel, height];
    const perMetre = inCells(lines.inFrame(perAxis((k) => 1 / widths[k])));
    let solid = 0;
    const visit = (line: number, height: number, sign: number): void => {
      solid += sign * interior.below(lines.u[line] / linesPerVoxel, lines.v[line] / linesPerVoxel, height);
    };
    for (const grain of grains) {
      space.eachImage(assembly.position(grain), box, assembly.radius(grain), (at) => {
        const stretch = scale(perMetre, assembly.grains.size[grain]);
        const orientation = quaternionAt(assembly.grains.orientation, grain);
        lines.cross(assembly.form(grain), orientation, inCells(inVoxels(at)), stretch, visit);
      });
    }
    this.solid.add(solid);
  }
}

/** Away from the walls and the free surface; null where the touching grains form no bed. Exact in a periodic cell. */
export function bedPorosity(assembly: Assembly): number | null {
  const { space, setup } = assembly;
  const all = assembly.all();
  if (setup.walls.length === 0 && space.axes.every((_, axis) => space.periods[axis])) {
    const solid = totalOf(assembly.ranks, all, (grain) => assembly.volume(grain));
    return 1 - solid / space.volume({ box: space.cell(assembly.bounds(all)) });
  }
  const neighbours = assembly.neighbours();
  // In place, since `filter` takes several times the memory of its result.
  let touching = 0;
  for (let grain = 0; grain < all.length; grain++) if (neighbours[grain] > 0) all[touching++] = grain;
  const inAll = countOver(assembly.ranks, touching);
  return inAll > 0 ? new Bed(assembly, all.subarray(0, touching), inAll).porosity() : null;
}
