// Finds the bodies that may meet soon. A link that was there before keeps its pair.
import { addressOf, Table } from "../../../compute/kernels/table";
import { squared } from "../../../compute/kernels/vector";
import { areBonded } from "../bonds/law";
import { heightAbove } from "../mesh/placement";
import { addSphereLink, copyLinksBetweenZones, imageBits } from "../spheres/links";
import { listNearTriangles } from "../spheres/nearest";
import { bareShapeOf, pointIn } from "../spheres/surface";
import { Body, Kind, Neighbour } from "../state/body";
import { Link } from "../state/pair";
import { ownScratch } from "../state/scratch";
import { world } from "../state/world";
import { Entry, Grid, Level } from "./grid";

/** The links found so far. They are counted even when there is no more room for them. */
@unmanaged
export class LinkList {
  links: Table<Link>;
  capacity: i32;
  count: i32;
  /** The zone whose links are being found, and its first entry. */
  zone: i32;
  zoneStart: i32;
}

export function linkBetween(first: Body, second: Body): Link | null {
  const neighbours = first.neighbours;
  for (let index = first.neighbourCount - 1; index >= 0; index--) {
    if (neighbours[index].id <= second.id) return neighbours[index].id === second.id ? neighbours[index].link : null;
  }
  return null;
}

function addLink(list: LinkList, one: Body, other: Body): void {
  if (list.count++ >= list.capacity) return;
  const link = list.links[list.count - 1];
  link.first = select<Body>(one, other, one.id < other.id);
  link.second = select<Body>(other, one, one.id < other.id);
  const old = linkBetween(link.first, link.second);
  link.wake = old === null ? 0 : old.wake;
  link.pair = old === null ? null : old.pair;
  link.touching = old !== null && old.touching;
}

/** Zones are equal runs of the grid's entries. */
function zoneOf(grid: Grid, index: i32): i32 {
  return <i32>((<i64>index * <i64>world.spheres.zoneCount) / <i64>grid.entryCount);
}

/** Through which image a body, as if it lay at this point, meets an entry. */
function imageOf(body: Body, x: f64, y: f64, z: f64, entry: Entry): usize {
  const cell = world.cell;
  if (!cell.repeats) return 0;
  const lapsX = body.x - x - (entry.body.x - entry.x);
  const lapsY = body.y - y - (entry.body.y - entry.y);
  const lapsZ = body.z - z - (entry.body.z - entry.z);
  const alongX = <i32>cell.excessX(lapsX, lapsY, lapsZ);
  const alongY = <i32>cell.excessY(lapsX, lapsY, lapsZ);
  return imageBits(alongX, alongY, <i32>cell.excessZ(lapsX, lapsY, lapsZ));
}

function linkEntries(grid: Grid, list: LinkList, index: i32, otherIndex: i32, x: f64, y: f64, z: f64): void {
  const own = grid.entries[index].body;
  const other = grid.entries[otherIndex].body;
  if (own.inverseMass === 0 && other.inverseMass === 0) return;
  if (own.isGhost && other.isGhost) return;
  if (!world.isLean && !(world.spheres.areOwnPath && own.kind === Kind.Sphere && other.kind === Kind.Sphere)) {
    addLink(list, own, other);
    return;
  }
  if (areBonded(own, other)) return;
  const isSameZone = otherIndex >= list.zoneStart;
  const image = imageOf(own, x, y, z, grid.entries[otherIndex]);
  addSphereLink(own, other, list.zone, isSameZone ? list.zone : zoneOf(grid, otherIndex), image);
}

/** Links an entry, as if it lay at this point, to those of a level that come before it. */
function linkWithinLevel(grid: Grid, list: LinkList, index: i32, level: Level, x: f64, y: f64, z: f64): void {
  const ownReach = grid.entries[index].reach;
  const reach = ownReach + level.largestReach;
  const lowX = level.coordinate(x - grid.lowX - reach);
  const lowY = level.coordinate(y - grid.lowY - reach);
  const lowZ = level.coordinate(z - grid.lowZ - reach);
  const spanX = min(level.coordinate(x - grid.lowX + reach) - lowX + 1, level.cellsX);
  const spanY = min(level.coordinate(y - grid.lowY + reach) - lowY + 1, level.cellsY);
  const spanZ = min(level.coordinate(z - grid.lowZ + reach) - lowZ + 1, level.cellsZ);
  const fromX = lowX & (level.cellsX - 1);
  const wrapped = max(fromX + spanX - level.cellsX, 0);
  const runs = wrapped > 0 ? 2 : 1;
  for (let layer = 0; layer < spanZ; layer++) {
    for (let line = 0; line < spanY; line++) {
      const row = level.row(lowY + line, lowZ + layer);
      for (let run = 0; run < runs; run++) {
        const end = min(grid.starts[run === 0 ? row + fromX + spanX - wrapped : row + wrapped], index);
        for (let otherIndex = grid.starts[run === 0 ? row + fromX : row]; otherIndex < end; otherIndex++) {
          const other = grid.entries[otherIndex];
          const range = ownReach + other.reach;
          if (squared(other.x - x, other.y - y, other.z - z) < range * range)
            linkEntries(grid, list, index, otherIndex, x, y, z);
        }
      }
    }
  }
}

/** Links an entry through each of its images that lies within reach of the cell, which is wider than any reach. */
function linkImages(grid: Grid, list: LinkList, index: i32, level: Level): void {
  const cell = world.cell;
  const inverse = cell.inverse;
  const entry = grid.entries[index];
  const reach = entry.reach + level.largestReach;
  // The entry's place and its reach, each as a share of the cell. Where nothing repeats, both are 0.
  const placeX = inverse.x(entry.x - cell.lowX, entry.y - cell.lowY, entry.z - cell.lowZ);
  const placeY = inverse.y(entry.x - cell.lowX, entry.y - cell.lowY, entry.z - cell.lowZ);
  const placeZ = inverse.z(entry.x - cell.lowX, entry.y - cell.lowY, entry.z - cell.lowZ);
  const reachX = reach * sqrt(squared(inverse.xx, inverse.xy, inverse.xz));
  const reachY = reach * sqrt(squared(inverse.yx, inverse.yy, inverse.yz));
  const reachZ = reach * sqrt(squared(inverse.zx, inverse.zy, inverse.zz));
  for (let alongZ = -f64(placeZ > 1 - reachZ); alongZ <= f64(placeZ < reachZ); alongZ++) {
    for (let alongY = -f64(placeY > 1 - reachY); alongY <= f64(placeY < reachY); alongY++) {
      for (let alongX = -f64(placeX > 1 - reachX); alongX <= f64(placeX < reachX); alongX++) {
        const x = entry.x + cell.edges.x(alongX, alongY, alongZ);
        const y = entry.y + cell.edges.y(alongX, alongY, alongZ);
        const z = entry.z + cell.edges.z(alongX, alongY, alongZ);
        linkWithinLevel(grid, list, index, level, x, y, z);
      }
    }
  }
}

/** The coarser levels' entries all come before it. */
function linkEntry(grid: Grid, list: LinkList, index: i32): void {
  const entry = grid.entries[index];
  for (let levelIndex = grid.levelOf(entry.reach); levelIndex >= 0; levelIndex--) {
    const level = grid.levels[levelIndex];
    if (level.grains === 0) continue;
    if (world.cell.repeats) linkImages(grid, list, index, level);
    else linkWithinLevel(grid, list, index, level, entry.x, entry.y, entry.z);
  }
}

/** Whether a wall's surface comes within reach of a point. */
export function wallIsNear(wall: Body, x: f64, y: f64, z: f64, reach: f64): bool {
  if (wall.kind === Kind.Plane) return heightAbove(wall, x, y, z) < reach;
  const scratch = ownScratch();
  const point = pointIn(scratch, wall, x - wall.x, y - wall.y, z - wall.z);
  return listNearTriangles(scratch, bareShapeOf(wall), point, reach / wall.size, 1) > 0;
}

function linkToWalls(list: LinkList, entry: Entry): void {
  if (entry.body.inverseMass === 0 || entry.body.isGhost) return;
  for (let index = 0; index < world.wallCount; index++) {
    const wall = world.walls[index];
    if (world.bodyById.get(wall.id) === 0) continue;
    const thickening = wall.kind === Kind.Plane || world.isLean ? 0 : wall.shape.thickening * wall.size;
    const reach = entry.reach + world.wallMargin + thickening;
    if (wallIsNear(wall, entry.x, entry.y, entry.z, reach)) addLink(list, entry.body, wall);
  }
}

/** Changes nothing but the lists, so it can be repeated with longer ones. */
export function findLinks(grid: Grid, list: LinkList): void {
  const spheres = world.spheres;
  list.count = 0;
  spheres.linkCount = 0;
  let index = 0;
  for (list.zone = 0; list.zone < spheres.zoneCount; list.zone++) {
    list.zoneStart = index;
    spheres.zones[list.zone].ownFrom = spheres.linkCount;
    for (; index < grid.entryCount && zoneOf(grid, index) === list.zone; index++) {
      linkEntry(grid, list, index);
      linkToWalls(list, grid.entries[index]);
    }
    spheres.zones[list.zone].ownTo = spheres.linkCount;
  }
  copyLinksBetweenZones();
}

function insertNeighbour(body: Body, id: i32, link: Link): void {
  const neighbours = body.neighbours;
  let place = body.neighbourCount++;
  for (; place > 0 && neighbours[place - 1].id > id; place--) {
    store<u64>(addressOf(neighbours[place]), load<u64>(addressOf(neighbours[place - 1])));
  }
  neighbours[place].id = id;
  neighbours[place].link = link;
}

/** Makes the list the world's, and gives each grain its neighbours, for which there must be room: two to a link. */
export function adoptLinks(list: LinkList, neighbours: Table<Neighbour>): void {
  world.links = list.links;
  world.linkCount = list.count;
  world.neighbours = neighbours;
  world.linksAreStale = 0;
  for (let index = 0; index < world.grainCount; index++) world.grain(index).neighbourCount = 0;
  for (let index = 0; index < list.count; index++) {
    const link = list.links[index];
    link.first.neighbourCount++;
    if (link.second.id < world.firstWallId) link.second.neighbourCount++;
  }
  let listed = 0;
  for (let index = 0; index < world.grainCount; index++) {
    const body = world.grain(index);
    body.neighbours = changetype<Table<Neighbour>>(addressOf(neighbours[listed]));
    listed += body.neighbourCount;
    body.neighbourCount = 0;
  }
  for (let index = 0; index < list.count; index++) {
    const link = list.links[index];
    insertNeighbour(link.first, link.second.id, link);
    if (link.second.id < world.firstWallId) insertNeighbour(link.second, link.first.id, link);
  }
}
