// Keeps the ranks' work even as the grains move.
import { perAxis } from "../../compute/matrix.js";
import { fromEach } from "../../compute/mpi/talk.js";
import { Random } from "../../compute/random.js";
import type { Vec3 } from "../../compute/vector.js";
import { depthIn, regionBounds } from "../../shape/region.js";
import { SphereLink } from "../generated/kernels.js";
import type { System } from "../host/system.js";
import { Partition, type Specimen } from "./partition.js";

/** The work is weighed at one search in this many, and space is cut anew once the busiest rank's share has grown this much. */
const SEARCHES_PER_WEIGHING = 4;
const TOLERATED = 1.02;
/** The work of a link, over that of moving a grain. */
const LINK_WORK = { spheres: 0.4, others: 2 };
/** The share of a rank's room that its own grains may take. The rest is for ghosts. */
const FULLEST = 0.7;
const SPECIMENS = { inAll: 8192, fewestPerRank: 256 };
const GOLDEN_SHARE = (Math.sqrt(5) - 1) / 2;

export interface WeighedPoint {
  point: Vec3;
  weight: number;
}

/** For each row of the grains; 0 for a ghost. None weighs so much that a rank of light grains could run out of room. */
function workByRow(system: System): Float32Array {
  const { memory, world, search } = system;
  const work = new Float32Array(world.grainCount);
  const {
    capacity,
    ranks,
    grains: { length },
  } = system;
  const heaviest = capacity < length ? Math.max((FULLEST * capacity * ranks.size) / length, 1) : Infinity;
  const { grains, grainBytes } = world;
  const { links, linkCount } = search.spheres;
  for (let index = 0; index < linkCount; index++) {
    const link = new SphereLink(memory, links + index * SphereLink.bytes);
    work[(link.first - grains) / grainBytes] += LINK_WORK.spheres;
    work[(link.second - grains) / grainBytes] += LINK_WORK.spheres;
  }
  for (let row = 0; row < work.length; row++) {
    const body = system.row(row);
    work[row] = body.isGhost ? 0 : Math.min(work[row] + 1 + LINK_WORK.others * body.neighbourCount, heaviest);
  }
  return work;
}

/** A place in the nth run of items, at uneven intervals with which no lattice keeps step. */
const pickIn = (nth: number, length: number): number => Math.floor(((nth * GOLDEN_SHARE) % 1) * length);

const specimensWanted = ({ ranks }: System): number => Math.max(SPECIMENS.inAll, SPECIMENS.fewestPerRank * ranks.size);

/** Ascending indices that stand for so many items, each for an equal run of them. */
export function picksAmong(system: System, items: number): number[] {
  const count = Math.min(items, specimensWanted(system));
  return Array.from(
    { length: count },
    (_, nth) => Math.floor((nth * items) / count) + pickIn(nth, Math.floor(items / count)),
  );
}

/** Where the scene's grains start. Those that come later count for little. */
export function startingPoints(system: System): WeighedPoint[] {
  const { grains, batches } = system.setup;
  const picks = picksAmong(system, grains.length);
  const points = picks.map((index) => ({ point: grains[index].position, weight: grains.length / picks.length }));
  const random = new Random();
  for (const {
    region,
    grains: { length },
    over,
    start,
  } of batches) {
    const { min, max } = regionBounds(region);
    const tries = Math.ceil((Math.min(specimensWanted(system), system.grains.length) * length) / system.grains.length);
    const drawn = Array.from({ length: tries }, () => perAxis((axis) => random.uniform(min[axis], max[axis])));
    const inside = drawn.filter((point) => depthIn(region, point) >= 0);
    for (const point of inside) points.push({ point, weight: (over > 0 || start ? 1 : length) / inside.length });
  }
  return points;
}

/** Each of this rank's stands for an equal run of rows. */
function specimensOf(system: System, work: Float32Array): Specimen[] {
  const { ranks, cell } = system;
  const rows = Uint32Array.from(work.keys()).filter((row) => work[row] > 0);
  const count = Math.min(rows.length, Math.ceil(specimensWanted(system) / ranks.size));
  const own = new Float64Array(4 * count);
  for (let nth = 0; nth < count; nth++) {
    const run = rows.subarray((nth * rows.length) / count, ((nth + 1) * rows.length) / count);
    const { x, y, z } = system.row(run[pickIn(nth, run.length)]);
    cell.locate(x, y, z, own.subarray(4 * nth));
    own[4 * nth + 3] = run.reduce((sum, row) => sum + work[row], 0);
  }
  return fromEach(ranks, own).flatMap((list) =>
    Array.from({ length: list.length / 4 }, (_, nth) => ({
      place: [list[4 * nth], list[4 * nth + 1], list[4 * nth + 2]],
      weight: list[4 * nth + 3],
    })),
  );
}

export class Balance {
  /** Every rank has the same. */
  partition: Partition;
  /** Until the next weighing. Before the first search there are no links to weigh. */
  private searchesLeft = 2;
  /** The busiest rank's work over the mean, at its least since the last cut. */
  private leastUnevenness = 1;

  constructor(private readonly system: System) {
    this.partition = new Partition([], system.cell.directions(), system.ranks.size);
  }

  /** Cuts space for grains that are about to be added, so that each can go straight to its rank. */
  foresee(points: WeighedPoint[]): void {
    const { cell, ranks } = this.system;
    const place = new Float64Array(3);
    const specimens = points.map(({ point, weight }) => {
      cell.locate(...point, place);
      return { place: [...place], weight };
    });
    this.partition = new Partition(specimens, cell.directions(), ranks.size);
  }

  /** Comes before each search. */
  weigh(): void {
    const { system } = this;
    const { ranks } = system;
    if (--this.searchesLeft > 0) return;
    const work = workByRow(system);
    const loads = ranks.gather(Float64Array.of(work.reduce((sum, each) => sum + each, 0)));
    const unevenness = (ranks.size * Math.max(...loads)) / loads.reduce((sum, load) => sum + load) || 1;
    this.leastUnevenness = Math.min(this.leastUnevenness, unevenness);
    this.searchesLeft = SEARCHES_PER_WEIGHING;
    if (unevenness <= TOLERATED * this.leastUnevenness) return;
    this.partition = new Partition(specimensOf(system, work), system.cell.directions(), ranks.size, this.partition);
    // The next search shows how even a cut can make them.
    [this.searchesLeft, this.leastUnevenness] = [1, Infinity];
  }
}
