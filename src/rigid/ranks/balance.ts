// Keeps the ranks' work even as the grains move.
import { rowOf } from "../../compute/memory.js";
import { fromEach } from "../../compute/mpi/talk.js";
import { SphereLink } from "../generated/kernels.js";
import type { System } from "../host/system.js";
import { Partition, type Specimen } from "./partition.js";

/** The work is weighed at one search in this many, and space is cut anew if a rank has this much more than the mean. */
const SEARCHES_PER_WEIGHING = 4;
const TOLERATED = 1.02;
/** It is cut anew in any case once there are this many times the grains. */
const MOST_GROWTH = 1.1;
/** The work of a link, over that of moving a grain. */
const LINK_WORK = { spheres: 0.4, others: 2 };
const SPECIMENS = { inAll: 8192, fewestPerRank: 256 };
const GOLDEN_SHARE = (Math.sqrt(5) - 1) / 2;

/** For each row of the grains; 0 for a ghost. Where a rank could run out of room, all grains weigh the same. */
function workByRow(system: System): Float32Array {
  const { memory, world, search } = system;
  const work = new Float32Array(world.grainCount);
  const isTight = system.capacity < system.grains.length;
  const { grains, grainBytes } = world;
  const { links, linkCount } = search.spheres;
  for (let index = 0; index < linkCount && !isTight; index++) {
    const link = rowOf(SphereLink, memory, links, index);
    work[(link.first - grains) / grainBytes] += LINK_WORK.spheres;
    work[(link.second - grains) / grainBytes] += LINK_WORK.spheres;
  }
  for (let row = 0; row < work.length; row++) {
    const body = system.row(row);
    work[row] = body.isGhost ? 0 : work[row] + 1 + (isTight ? 0 : LINK_WORK.others * body.neighbourCount);
  }
  return work;
}

/** Each of this rank's stands for an equal run of rows. It is picked at an uneven place, with which no lattice keeps step. */
function specimensOf(system: System, work: Float32Array): Specimen[] {
  const { ranks, cell } = system;
  const rows = Uint32Array.from(work.keys()).filter((row) => work[row] > 0);
  const count = Math.min(rows.length, Math.ceil(Math.max(SPECIMENS.inAll / ranks.size, SPECIMENS.fewestPerRank)));
  const own = new Float64Array(4 * count);
  for (let nth = 0; nth < count; nth++) {
    const run = rows.subarray((nth * rows.length) / count, ((nth + 1) * rows.length) / count);
    cell.locate(system.row(run[Math.floor(((nth * GOLDEN_SHARE) % 1) * run.length)]), own.subarray(4 * nth));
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
  private partition?: Partition;
  private searches = 0;
  private presentAtCut = 0;

  constructor(private readonly system: System) {}

  /** Comes before each search. Every rank gets the same. */
  next(): Partition {
    const { system } = this;
    const { ranks } = system;
    // New grains are dealt out evenly wherever they lie, so the loads do not show what they will do to the boxes.
    const present = system.countPresent();
    const hasGrown = present > MOST_GROWTH * this.presentAtCut;
    if (this.partition && ++this.searches % SEARCHES_PER_WEIGHING !== 0 && !hasGrown) return this.partition;
    const work = workByRow(system);
    const loads = ranks.gather(Float64Array.of(work.reduce((sum, each) => sum + each, 0)));
    const mean = loads.reduce((sum, load) => sum + load) / ranks.size;
    if (this.partition && !hasGrown && loads.every((load) => load <= TOLERATED * mean)) return this.partition;
    this.presentAtCut = present;
    this.partition = new Partition(specimensOf(system, work), system.cell.directions(), ranks.size, this.partition);
    return this.partition;
  }
}
