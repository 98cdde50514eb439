// One rank's part of the grains: those in its box of space, and ghosts of the others that may touch them.

import { listsFor } from "../../compute/mpi/tables.js";
import { exchange, greatestOver } from "../../compute/mpi/talk.js";
import type { Vec3 } from "../../compute/vector.js";
import { Body, MARGIN } from "../generated/kernels.js";
import type { System } from "../host/system.js";
import { Balance } from "./balance.js";
import { FLAG_COUNT, Halo } from "./halo.js";
import { adoptPairs, type History, keepSpringsWith, sendHistory } from "./history.js";
import type { Partition } from "./partition.js";

const DOUBLE = Float64Array.BYTES_PER_ELEMENT;
/** Ghosts reach this much further than links do, against rounding; and than bonds did at the last step. */
const BEYOND_LINKS = 1.001;
const BEYOND_BONDS = 1.1;

export class Division {
  ghostCount = 0;
  readonly balance: Balance;
  private readonly halo: Halo;
  private readonly largestRadius: number;
  /** Room for a body that has come. */
  private readonly guest: Body;
  private readonly place = new Float64Array(3);
  private readonly flags = new Float64Array(FLAG_COUNT);
  /** By rank, the ids of this one's grains that are ghosts there, and of its grains that are ghosts here. */
  private lent: number[][] = [];
  private borrowed: number[][] = [];

  constructor(private readonly system: System) {
    const { memory, stock, shapes } = system;
    this.balance = new Balance(system);
    this.halo = new Halo(system);
    this.largestRadius = stock.extremes.reduce(
      (most, { size, shape }) => Math.max(most, size * shapes[shape].radius),
      0,
    );
    this.guest = new Body(memory, memory.allocate(Body.bytes));
  }

  /** Comes after grains have moved. Brings the ghosts along, and what any rank's kernels have raised. */
  share(): void {
    const { flags } = this;
    const { world, bonds } = this.system;
    flags[0] = Number(world.linksAreStale !== 0 || bonds.areBreaking);
    flags[1] = world.inTrouble;
    this.halo.refresh(flags);
    world.linksAreStale = flags[0];
    world.inTrouble = flags[1];
  }

  /** Hands grains over, and finds the ghosts anew. `search` then finds the links, with the springs that are kept. */
  redivide(search: () => void): void {
    const { system } = this;
    const history = this.regroup(system.bonds.longest());
    system.bonds.merge(history.bonds, this.concerns);
    keepSpringsWith(system, history);
    search();
    this.noteSearch();
    adoptPairs(system, history);
  }

  /** The bodies stay in their rows until the next search. Bonds of this length [m] keep both their grains. */
  regroup(longestBond: number): History {
    this.balance.weigh();
    const { partition } = this.balance;
    const history = this.handOver(partition);
    this.findGhosts(partition, BEYOND_BONDS * greatestOver(this.system.ranks, longestBond)[0]);
    return history;
  }

  /** Whether a point lies in this rank's box. */
  owns([x, y, z]: Vec3): boolean {
    this.system.cell.locate(x, y, z, this.place);
    return this.balance.partition.ownerOf(this.place) === this.system.ranks.rank;
  }

  ghostIds(): number[] {
    return this.borrowed.flat();
  }

  noteSearch(): void {
    this.halo.list(this.lent, this.borrowed);
    this.system.search.shareBounds(this.system.ranks);
  }

  /** Whether this rank works on the pair with these ids. */
  readonly concerns = (firstId: number, secondId: number): boolean => {
    const first = this.system.body(firstId);
    const second = first && this.system.body(secondId);
    if (!first || !second) return false;
    return !first.isGhost || (!second.isGhost && secondId < this.system.world.firstWallId);
  };

  private handOver(partition: Partition): History {
    const { system, place } = this;
    const { ranks, cell, byId } = system;
    const leavers = new Map<number, number>();
    const addresses = listsFor(ranks);
    for (let row = 0, count = system.world.grainCount; row < count; row++) {
      const body = system.row(row);
      if (body.isGhost) continue;
      cell.locate(body.x, body.y, body.z, place);
      const owner = partition.ownerOf(place);
      if (owner === ranks.rank || byId.get(body.id) === 0) continue;
      body.set({ isGhost: 1, isLeaving: 1 });
      leavers.set(body.address, owner);
      addresses[owner].push(body.address);
    }
    const history = sendHistory(system, leavers);
    for (const address of leavers.keys()) new Body(system.memory, address).isLeaving = 0;
    this.sendBodies(addresses, false);
    return history;
  }

  private findGhosts(partition: Partition, leastReach: number): void {
    const { system, place, largestRadius } = this;
    const { ranks, cell, byId, memory, world } = system;
    const directions = cell.directions();
    const perRadius = BEYOND_LINKS * (system.search.spheres.reach + MARGIN);
    const neighbours = partition.neighboursOf(
      ranks.rank,
      Math.max(2 * perRadius * largestRadius, leastReach),
      directions,
    );
    const addresses = listsFor(ranks);
    const formerGhosts: number[] = [];
    for (let row = 0, count = world.grainCount; row < count; row++) {
      const body = system.row(row);
      if (body.isGhost) {
        formerGhosts.push(body.id);
        continue;
      }
      cell.locate(body.x, body.y, body.z, place);
      const reach = Math.max(perRadius * (body.radius + largestRadius), leastReach);
      for (let nth = 0; nth < neighbours.length; nth++) {
        if (partition.isNear(neighbours[nth], place, reach, directions) && byId.get(body.id) !== 0)
          addresses[neighbours[nth]].push(body.address);
      }
    }
    this.lent = addresses.map((list) => list.map((address) => new Body(memory, address).id));
    this.borrowed = this.sendBodies(addresses, true);
    const ghosts = new Set(this.ghostIds());
    for (const id of formerGhosts) if (!ghosts.has(id)) byId.set(id, 0);
    this.ghostCount = ghosts.size;
  }

  /** Returns the ids of those that came from each rank. One that has a row here keeps it, and so its pairs. */
  private sendBodies(addresses: number[][], areGhosts: boolean): number[][] {
    const { system, guest } = this;
    const { memory, kernels, world, ranks } = system;
    const length = world.grainBytes / DOUBLE;
    const outgoing = addresses.map((list) => {
      const numbers = new Float64Array(length * list.length);
      for (const [nth, address] of list.entries()) numbers.set(memory.doubles(address, length), nth * length);
      return numbers;
    });
    const room = memory.doubles(guest.address, length);
    return exchange(ranks, outgoing).map((numbers) =>
      Array.from({ length: numbers.length / length }, (_, nth) => {
        room.set(numbers.subarray(nth * length, (nth + 1) * length));
        guest.isGhost = Number(areGhosts);
        const known = system.body(guest.id);
        const body = known ?? system.freeRow();
        kernels.adoptBody(body.address, guest.address);
        if (!known) system.add(body);
        return guest.id;
      }),
    );
  }
}
