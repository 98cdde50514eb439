// Sorts the grains into cells. Grains within a factor of two in size share a level of the grid, so that a few large
// ones do not coarsen the cells of the many small. Cell indices wrap round, so strays cost no memory.
import { addressOf, Table } from "../../../compute/kernels/table";
import { greater, lesser } from "../../../compute/kernels/vector";
import { Body } from "../state/body";
import { world } from "../state/world";

/** Links reach this share of each grain's radius beyond it, and hold until a grain has moved that far. */
export const MARGIN: f64 = 0.2;
export const LEVELS = 8;
/** Grains are stored by strips of this many rows, so that the layer below a grain is still in the processor's cache. */
const STRIP = 8;
/** Keeps a length from shrinking when it is stored as f32. */
const ROUNDED_UP: f64 = 1.0000002;

/** A grain as the search sees it. */
@unmanaged
export class Entry {
  x: f64;
  y: f64;
  z: f64;
  private roughReach: f32;
  body: Body;

  get reach(): f64 {
    return <f64>this.roughReach;
  }

  /** To the body's image within the periods. */
  set(body: Body): void {
    const cell = world.cell;
    const alongX = floor(cell.inverse.x(body.x - cell.lowX, body.y - cell.lowY, body.z - cell.lowZ));
    const alongY = floor(cell.inverse.y(body.x - cell.lowX, body.y - cell.lowY, body.z - cell.lowZ));
    const alongZ = floor(cell.inverse.z(body.x - cell.lowX, body.y - cell.lowY, body.z - cell.lowZ));
    this.x = body.x - cell.edges.x(alongX, alongY, alongZ);
    this.y = body.y - cell.edges.y(alongX, alongY, alongZ);
    this.z = body.z - cell.edges.z(alongX, alongY, alongZ);
    this.roughReach = <f32>(ROUNDED_UP * (world.spheres.reach + MARGIN) * body.radius);
    this.body = body;
  }
}

@unmanaged
export class Level {
  largestReach: f64;
  cellsPerMetre: f64;
  grains: i32;
  firstCell: i32;
  /** Each a power of two. */
  cellsX: i32;
  cellsY: i32;
  cellsZ: i32;

  coordinate(offset: f64): i32 {
    return <i32>(<i64>floor(offset * this.cellsPerMetre));
  }

  /** The first cell of a row along x. Rows are numbered through one strip along y after another. */
  row(y: i32, z: i32): i32 {
    const width = min(this.cellsY, STRIP);
    const inStrip = y & (width - 1);
    const stripStart = (y & (this.cellsY - 1)) - inStrip;
    return this.firstCell + this.cellsX * (stripStart * this.cellsZ + width * (z & (this.cellsZ - 1)) + inStrip);
  }
}

/** The host allocates the tables: for n grains, n cells and entries, and `cellCapacity(n)` + 1 starts. */
@unmanaged
export class Grid {
  lowX: f64;
  lowY: f64;
  lowZ: f64;
  highX: f64;
  highY: f64;
  highZ: f64;
  largestReach: f64;
  /** From the coarsest. */
  levels: Table<Level>;
  /** Each grain's cell, in the order of storage. */
  cells: Table<i32>;
  /** By cell. */
  entries: Table<Entry>;
  entryCount: i32;
  /** Each cell's first entry. */
  starts: Table<i32>;

  levelOf(reach: f64): i32 {
    return min(31 - clz(<i32>min<f64>(this.largestReach / reach, i32.MAX_VALUE)), LEVELS - 1);
  }
}

const CELLS_PER_GRAIN = 8;
const SPARE_CELLS = 64;

export function cellCapacity(grains: i32): i32 {
  return CELLS_PER_GRAIN * grains + LEVELS * SPARE_CELLS;
}

function listEntries(grid: Grid): void {
  grid.lowX = grid.lowY = grid.lowZ = Infinity;
  grid.highX = grid.highY = grid.highZ = -Infinity;
  grid.largestReach = 0;
  grid.entryCount = world.grainCount;
  for (let index = 0; index < world.grainCount; index++) {
    const body = world.grain(index);
    body.anchorX = body.x;
    body.anchorY = body.y;
    body.anchorZ = body.z;
    const entry = grid.entries[index];
    entry.set(body);
    grid.lowX = lesser(grid.lowX, entry.x);
    grid.lowY = lesser(grid.lowY, entry.y);
    grid.lowZ = lesser(grid.lowZ, entry.z);
    grid.highX = greater(grid.highX, entry.x);
    grid.highY = greater(grid.highY, entry.y);
    grid.highZ = greater(grid.highZ, entry.z);
    grid.largestReach = greater(grid.largestReach, entry.reach);
  }
}

function cellsToCover(level: Level, length: f64, most: i32): i32 {
  let cells = 1;
  while (cells < most && <f64>cells <= length * level.cellsPerMetre) cells *= 2;
  return cells;
}

/** Returns the number of cells. */
function sizeLevel(grid: Grid, level: Level): i32 {
  const most = CELLS_PER_GRAIN * level.grains + SPARE_CELLS;
  level.cellsPerMetre = 0.5 / level.largestReach;
  level.cellsX = cellsToCover(level, grid.highX - grid.lowX, most);
  level.cellsY = cellsToCover(level, grid.highY - grid.lowY, most);
  level.cellsZ = cellsToCover(level, grid.highZ - grid.lowZ, most);
  while (<f64>level.cellsX * <f64>level.cellsY * <f64>level.cellsZ > <f64>most) {
    if (level.cellsZ >= max(level.cellsX, level.cellsY)) level.cellsZ /= 2;
    else if (level.cellsY >= level.cellsX) level.cellsY /= 2;
    else level.cellsX /= 2;
  }
  return level.cellsX * level.cellsY * level.cellsZ;
}

/** Returns the number of cells in all levels. */
function sizeLevels(grid: Grid): i32 {
  for (let index = 0; index < LEVELS; index++) {
    grid.levels[index].grains = 0;
    grid.levels[index].largestReach = 0;
  }
  for (let index = 0; index < grid.entryCount; index++) {
    const reach = grid.entries[index].reach;
    const level = grid.levels[grid.levelOf(reach)];
    level.grains++;
    if (reach > level.largestReach) level.largestReach = reach;
  }
  let cells = 0;
  for (let index = 0; index < LEVELS; index++) {
    const level = grid.levels[index];
    level.firstCell = cells;
    if (level.grains > 0) cells += sizeLevel(grid, level);
  }
  return cells;
}

/** A counting sort by cell. */
export function fillGrid(grid: Grid): void {
  listEntries(grid);
  const cells = sizeLevels(grid);
  const starts = grid.starts;
  memory.fill(addressOf(starts), 0, <usize>(cells + 1) * sizeof<i32>());
  for (let index = 0; index < grid.entryCount; index++) {
    const entry = grid.entries[index];
    const level = grid.levels[grid.levelOf(entry.reach)];
    const row = level.row(level.coordinate(entry.y - grid.lowY), level.coordinate(entry.z - grid.lowZ));
    const cell = row + (level.coordinate(entry.x - grid.lowX) & (level.cellsX - 1));
    grid.cells[index] = cell;
    starts[cell] += 1;
  }
  for (let cell = 1; cell <= cells; cell++) starts[cell] += starts[cell - 1];
  for (let index = grid.entryCount - 1; index >= 0; index--) {
    const cell = grid.cells[index];
    starts[cell] -= 1;
    grid.entries[starts[cell]].set(world.grain(index));
  }
}

function copyGrain(to: Body, from: Body): void {
  for (let offset: usize = 0; offset < world.grainBytes; offset += sizeof<v128>()) {
    v128.store(addressOf(to) + offset, v128.load(addressOf(from) + offset));
  }
}

/** Closes the gaps left by grains that the host has struck from `bodyById`. */
export function dropRemovedGrains(): void {
  let kept = 0;
  for (let index = 0; index < world.grainCount; index++) {
    const body = world.grain(index);
    if (world.bodyById.get(body.id) === 0) continue;
    const place = world.grain(kept++);
    if (place === body) continue;
    copyGrain(place, body);
    world.bodyById.set(place.id, addressOf(place));
  }
  world.grainCount = kept;
}

/** Puts the grains in the order of their cells, so that neighbours in space are neighbours in memory. */
export function sortGrains(grid: Grid, spare: Body): void {
  for (let start = 0; start < world.grainCount; start++) {
    if (grid.entries[start].body === world.grain(start)) continue;
    // Each cycle of the permutation is followed round, with its first grain set aside.
    copyGrain(spare, world.grain(start));
    for (let index = start, isLast = false; !isLast; ) {
      const source = grid.entries[index].body;
      const body = world.grain(index);
      isLast = source === world.grain(start);
      copyGrain(body, isLast ? spare : source);
      grid.entries[index].body = body;
      world.bodyById.set(body.id, addressOf(body));
      index = <i32>((addressOf(source) - world.grains) / world.grainBytes);
    }
  }
}
