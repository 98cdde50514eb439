import { aligned, type Memory, rowOf } from "../../compute/memory.js";
import type { Ranks } from "../../compute/mpi/ranks.js";
import { greatestOver } from "../../compute/mpi/talk.js";
import { norm, type Vec3 } from "../../compute/vector.js";
import {
  Body,
  Entry,
  Grid,
  KeptSpring,
  type Kernels,
  LEVELS,
  Level,
  Link,
  LinkList,
  Neighbour,
  SphereLink,
  type Spheres,
  type World,
  Zone,
} from "../generated/kernels.js";
import type { IdTable } from "./by-id.js";
import { spheresOf } from "./constants.js";

/** Grains are put in spatial order at one search in this many; spheres alone, whose speed rests on it, at each. */
const SEARCHES_PER_SORT = 4;
const LINK_ROOM = 1.2;
/** Links to a sphere in a dense bed, with room to spare. */
const DENSE_LINKS = 9;
const WORD = Uint32Array.BYTES_PER_ELEMENT;

/** The memory and the order of work for kernels/search. */
export class NeighbourSearch {
  readonly spheres: Spheres;
  private readonly grid: Grid;
  private readonly spareBody: number;
  /** The list being made, and the one in use, from which it takes over the pairs. */
  private lists: [LinkList, LinkList];
  /** Holds the grid's tables, and after them the kept springs. */
  private searchMemory = 0;
  private readonly gridBytes: number;
  private searches = 0;

  constructor(
    private readonly memory: Memory,
    private readonly kernels: Kernels,
    private readonly world: World,
    private readonly mostGrains: number,
    zoneCount: number,
    readonly keptById: IdTable,
  ) {
    this.grid = new Grid(memory, memory.allocate(Grid.bytes)).set({ levels: memory.allocate(LEVELS * Level.bytes) });
    this.gridBytes = aligned(mostGrains * (Entry.bytes + WORD) + (kernels.cellCapacity(mostGrains) + 1) * WORD);
    this.spheres = spheresOf(memory, world);
    this.spheres.set({
      zoneCount,
      zones: memory.allocate(zoneCount * Zone.bytes),
      keptById: keptById.address,
    });
    this.spareBody = memory.allocate(Body.bytes);
    const newList = (): LinkList => new LinkList(memory, memory.allocate(LinkList.bytes));
    this.lists = [newList(), newList()];
  }

  /** No grain lies further than this from the point until the next search. */
  reachFrom([x, y, z]: Vec3): number {
    const { grid } = this;
    if (grid.largestReach === 0) return 0;
    const furthest = (value: number, low: number, high: number): number => Math.max(value - low, high - value);
    const corner: Vec3 = [
      furthest(x, grid.lowX, grid.highX),
      furthest(y, grid.lowY, grid.highY),
      furthest(z, grid.lowZ, grid.highZ),
    ];
    return norm(corner) + grid.largestReach;
  }

  /** Comes after a search, and widens what `reachFrom` knows to every rank's grains. */
  shareBounds(ranks: Ranks): void {
    const { grid } = this;
    const own = [-grid.lowX, -grid.lowY, -grid.lowZ, grid.highX, grid.highY, grid.highZ, grid.largestReach];
    const [backX, backY, backZ, highX, highY, highZ, largestReach] = greatestOver(ranks, ...own);
    grid.set({ lowX: -backX, lowY: -backY, lowZ: -backZ, highX, highY, highZ, largestReach });
  }

  /** The first so many links between spheres. The rest are copies, for threads. */
  get distinctSphereLinks(): number {
    return rowOf(Zone, this.memory, this.spheres.zones, this.spheres.zoneCount - 1).ownTo;
  }

  /** Starts an empty list of kept springs, with room for this many. */
  startKeeping(count: number): void {
    const entries = this.lend(this.gridBytes + count * this.keptBytes);
    const cells = entries + this.mostGrains * Entry.bytes;
    this.grid.set({ entries, cells, starts: cells + this.mostGrains * WORD });
    this.keptById.reset(this.world.grainCount);
    this.spheres.nextKept = entries + this.gridBytes;
  }

  /**
   * The memory of the grid and the kept springs, which lies idle between searches. It holds until springs are next kept.
   * A dense bed's room is taken at once, since a block that was written and then outgrown would stay resident.
   */
  lend(bytes: number): number {
    const dense = this.gridBytes + DENSE_LINKS * this.mostGrains * this.keptBytes;
    this.searchMemory = this.memory.reserve(this.searchMemory, Math.max(bytes, dense));
    return this.searchMemory;
  }

  /** Lists the springs of the spheres that touch, by the first's id, with room for more. Returns their number. */
  keepSprings(more = 0): number {
    this.startKeeping(this.spheres.linkCount + more);
    this.kernels.keepSphereSprings();
    return (this.spheres.nextKept - this.searchMemory - this.gridBytes) / this.keptBytes;
  }

  /** Finds the links anew, and gives those between spheres the springs that are kept. Comes after `startKeeping`. */
  relink(): void {
    const { memory, kernels, world, grid, spheres } = this;
    const [list, old] = this.lists;
    kernels.dropRemovedGrains();
    kernels.fillGrid(grid.address);
    if (world.isLean || this.searches++ % SEARCHES_PER_SORT === 0) kernels.sortGrains(grid.address, this.spareBody);
    if (list.capacity < old.count) this.enlarge(list, old.count);
    for (;;) {
      kernels.findLinks(grid.address, list.address);
      if (list.count <= list.capacity && spheres.linkCount <= spheres.linkCapacity) break;
      if (list.count > list.capacity) this.enlarge(list, list.count);
      if (spheres.linkCount > spheres.linkCapacity) this.enlargeSphereLinks();
    }
    kernels.adoptLinks(list.address, memory.reserve(world.neighbours, 2 * list.capacity * Neighbour.bytes));
    kernels.returnSphereSprings();
    this.lists = [old, list];
  }

  private get keptBytes(): number {
    return KeptSpring.bytes + this.spheres.springBytes;
  }

  private enlarge(list: LinkList, count: number): void {
    list.capacity = Math.ceil(LINK_ROOM * count);
    list.links = this.memory.reserve(list.links, list.capacity * Link.bytes);
  }

  /** Room that is never written costs no memory, so a dense bed's is taken at once, and seldom given up again. */
  private enlargeSphereLinks(): void {
    const { memory, spheres } = this;
    spheres.linkCapacity = Math.ceil(Math.max(LINK_ROOM * spheres.linkCount, DENSE_LINKS * this.mostGrains));
    spheres.links = memory.reserve(spheres.links, spheres.linkCapacity * SphereLink.bytes);
    spheres.springs = memory.reserve(spheres.springs, spheres.linkCapacity * spheres.springBytes);
  }
}
