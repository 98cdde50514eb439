// What contacts and bonds remember goes with a grain to its new rank. Both ranks of a pair work it out, to the same
// bits, so either's copy will do.
import { rowOf } from "../../compute/memory.js";
import { exchange } from "../../compute/mpi/talk.js";
import { Body, Link, SphereLink, SphereSpring } from "../generated/kernels.js";
import { keyOf, restorePair, restoreSphereSprings, writePair, writeSphereSpring } from "../host/snapshot.js";
import type { System } from "../host/system.js";
import { Tape } from "../host/tape.js";

/** What came with the grains, in the checkpoint's form. Each pair follows the count of its numbers. */
export interface History {
  spheres: Float64Array[];
  pairs: Float64Array[];
  bonds: Float64Array[];
}

/** `leavers` has the new rank of each grain that goes, by its address. They are marked, and count as ghosts already. */
export function sendHistory(system: System, leavers: Map<number, number>): History {
  const { memory, kernels, ranks, byId } = system;
  function send(visit: (tapesFor: (first: number, second: number) => Tape[]) => void): Float64Array[] {
    const tapes = Array.from({ length: ranks.size }, () => new Tape());
    const tapesFor = (...ends: number[]): Tape[] =>
      [...new Set(ends.flatMap((end) => leavers.get(end) ?? []))].map((rank) => tapes[rank]);
    if (leavers.size > 0) visit(tapesFor);
    return exchange(
      ranks,
      tapes.map((tape) => tape.drain()),
    );
  }
  const isLeaving = (address: number): boolean => new Body(memory, address).isLeaving !== 0;

  const spheres = send((tapesFor) => {
    const { links } = system.search.spheres;
    const count = system.search.distinctSphereLinks;
    const next = (from: number): number => kernels.nextLeavingSpring(from, count);
    for (let index = next(0); index < count; index = next(index + 1)) {
      const link = rowOf(SphereLink, memory, links, index);
      const spring = new SphereSpring(memory, link.spring);
      for (const tape of tapesFor(link.first, link.second))
        writeSphereSpring(system, tape, new Body(memory, link.first).id, keyOf(system, link), spring);
    }
  });
  const pairs = send((tapesFor) => {
    const record = new Tape();
    for (const link of system.links()) {
      if (!link.touching || !(isLeaving(link.first) || isLeaving(link.second))) continue;
      writePair(system, record, link);
      const numbers = record.drain();
      for (const tape of tapesFor(link.first, link.second)) tape.putAll([numbers.length, ...numbers]);
    }
  });
  if (!system.setup.stages.some((stage) => stage.bonds) && !system.setup.start) return { spheres, pairs, bonds: [] };
  const bonds = send((tapesFor) => {
    for (const bond of system.bonds.acting()) {
      const [first, second] = [byId.get(bond.firstId), byId.get(bond.secondId)];
      if (!isLeaving(first) && !isLeaving(second)) continue;
      for (const tape of tapesFor(first, second)) system.bonds.write(tape, bond);
    }
  });
  return { spheres, pairs, bonds };
}

/** Comes before the search, in place of `keepSprings`. */
export function keepSpringsWith(system: System, { spheres }: History): void {
  restoreSphereSprings(system, spheres, (room) => system.search.keepSprings(room));
}

/** Comes after the search. A pair that this rank has already is left as it is. */
export function adoptPairs(system: System, { pairs }: History): void {
  for (const list of pairs) {
    for (let at = 0; at < list.length; at += 1 + list[at]) {
      const record = list.subarray(at + 1, at + 1 + list[at]);
      const address = system.linkBetween(record[0], record[1]);
      if (address !== 0 && !new Link(system.memory, address).touching) restorePair(system, new Tape(record));
    }
  }
}
