import { perAxis } from "../../compute/matrix.js";
import type { Vec3 } from "../../compute/vector.js";

/** Voxels along each side of a tile. */
export const TILE = 32;
/** A voxel looks for grains from this many voxels away to that many, along every axis at once. */
const MARGIN = 2;
export const REACH = 6;
/** It looks twice: for the bed without the furthest step, and for the bed's core without the nearest. A byte for each. */
const BED = 0x0001;
const CORE = 0x0100;
const BYTE = 0xff;
const SIDE = TILE + 2 * REACH;

/**
 * The voxels of one tile that lie inside a bed: those with a grain towards each of their corners, a margin away.
 * The outermost count half as much as the core, so that it matters little where the edge cuts a layer of grains.
 * Places are in voxels from the tile's corner, as [u, v, height]. In two dimensions v is 0.
 */
export class Interior {
  /** How far the voxels go on beyond the tile, along each axis. */
  private readonly halo: Vec3;
  private readonly sides: Vec3;
  private readonly strides: Vec3;
  /** A bit for each corner towards which a grain has been found. */
  private found: Uint16Array;
  private spare: Uint16Array;
  /** For each column, the weight of the voxels below each level. */
  private readonly sums = new Uint8Array(TILE * TILE * (TILE + 1));

  constructor(private readonly dimensions: 2 | 3) {
    this.halo = [REACH, dimensions === 2 ? 0 : REACH, REACH];
    this.sides = [SIDE, dimensions === 2 ? 1 : SIDE, SIDE];
    this.strides = [SIDE, SIDE * SIDE, 1];
    this.found = new Uint16Array(SIDE ** dimensions);
    this.spare = new Uint16Array(SIDE ** dimensions);
  }

  clear(): void {
    this.found.fill(0);
  }

  /** Marks the voxels of a cube about a centroid. */
  addGrain(centre: Vec3, half: number): void {
    this.eachVoxel(centre, half, (u, v, height) => {
      this.found[this.index(u, v, height)] = BED | CORE;
    });
  }

  /** Looks both ways along each axis in turn, which doubles the corners that are known. */
  enclose(): void {
    let corners = 1;
    for (const [axis, stride] of this.strides.entries()) {
      if (this.halo[axis] === 0) continue;
      const { found, spare } = this;
      const shift = corners;
      const look = (voxel: number, step: number): number =>
        found[voxel - step * stride] | (found[voxel + step * stride] << shift);
      // The halo's own results are wrong where they run over an edge, but none of those is read.
      for (let voxel = REACH * stride; voxel < found.length - REACH * stride; voxel++) {
        let seen = look(voxel, MARGIN) & (BYTE * BED);
        for (let step = MARGIN + 1; step < REACH; step++) seen |= look(voxel, step);
        seen |= look(voxel, REACH) & (BYTE * CORE);
        spare[voxel] = seen;
      }
      [this.found, this.spare] = [spare, found];
      corners *= 2;
    }
  }

  /** Takes a ball out of the interior. */
  carve(centre: Vec3, radius: number): void {
    this.eachVoxel(centre, radius, (u, v, height) => {
      const across = this.dimensions === 2 ? 0 : v + 0.5 - centre[1];
      const squared = (u + 0.5 - centre[0]) ** 2 + across ** 2 + (height + 0.5 - centre[2]) ** 2;
      if (squared < radius * radius) this.found[this.index(u, v, height)] = 0;
    });
  }

  /** The weight of the voxels inside, among the first `counts` along each axis. It prepares `below`. */
  tally(counts: Vec3): number {
    const { found, sums } = this;
    const everyCorner = 2 ** (2 ** this.dimensions) - 1;
    let total = 0;
    sums.fill(0);
    for (let v = 0; v < counts[1]; v++) {
      for (let u = 0; u < counts[0]; u++) {
        const [column, foot] = [columnAt(u, v), this.index(u, v, 0)];
        for (let level = 0; level < TILE; level++) {
          const seen = level < counts[2] ? found[foot + level] : 0;
          const weight = (seen & BYTE) === everyCorner ? 1 + Number(Math.floor(seen / CORE) === everyCorner) : 0;
          sums[column + level + 1] = sums[column + level] + weight;
        }
        total += sums[column + TILE];
      }
    }
    return total;
  }

  /** The weighted length of an upright line that is inside, below a height. */
  below(u: number, v: number, height: number): number {
    const within = Math.min(Math.max(height, 0), TILE);
    const level = Math.min(Math.floor(within), TILE - 1);
    const at = columnAt(Math.floor(u), Math.floor(v)) + level;
    return this.sums[at] + (within - level) * (this.sums[at + 1] - this.sums[at]);
  }

  private index(u: number, v: number, height: number): number {
    const { halo, strides } = this;
    return (u + halo[0]) * strides[0] + (v + halo[1]) * strides[1] + height + halo[2];
  }

  private eachVoxel(centre: Vec3, half: number, visit: (u: number, v: number, height: number) => void): void {
    const { halo, sides } = this;
    const first = perAxis((k) => Math.max(Math.floor(centre[k] - half), -halo[k]));
    const last = perAxis((k) => Math.min(centre[k] + half, sides[k] - halo[k] - 1));
    for (let v = first[1]; v <= last[1]; v++) {
      for (let u = first[0]; u <= last[0]; u++) {
        for (let height = first[2]; height <= last[2]; height++) visit(u, v, height);
      }
    }
  }
}

const columnAt = (u: number, v: number): number => (u + TILE * v) * (TILE + 1);
