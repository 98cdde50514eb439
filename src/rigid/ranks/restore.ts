// A rank's part of a checkpoint, whatever number of ranks wrote it. Each passes through the whole, and keeps what is its.
import type { Vec3 } from "../../compute/vector.js";
import { joinedNumbers, type Numbers, whole } from "../../engine/numbers.js";
import { BOND_RECORD } from "../bonds/store.js";
import { CLASS_SHIFT } from "../generated/kernels.js";
import { GRAIN_RECORD, recordLengths, restoreContacts, restoreGrain, type Snapshot } from "../host/snapshot.js";
import type { System } from "../host/system.js";
import { Tape } from "../host/tape.js";
import { picksAmong } from "./balance.js";
import type { Division } from "./division.js";

/** Whether a contact takes the spheres' law, as `lawBetween` of kernels/contacts.ts decides it. */
function sphereContacts({ grains, shapes, stock, world, search }: System): (first: number, second: number) => boolean {
  const isRound = stock.extremes.map(({ shape }) => "round" in shapes[shape]);
  const bits = new Uint8Array(isRound.includes(!isRound[0]) ? Math.ceil(grains.length / 8) : 0);
  if (bits.length > 0)
    for (const { id, shape } of grains) bits[id >> 3] |= Number("round" in shapes[shape]) << (id & 7);
  const isSphere = (id: number): boolean =>
    id < world.firstWallId && (bits.length > 0 ? (bits[id >> 3] & (1 << (id & 7))) !== 0 : isRound[0]);
  if (!world.isPlanar) return (first, second) => isSphere(first) || isSphere(second);
  return (first, second) => isSphere(first) && second >= world.firstWallId && search.spheres.areOwnPath !== 0;
}

/** The records that concern this rank. Each begins with `head` numbers, from which `restOf` tells how many follow. */
function ownRecords(division: Division, source: Tape, head: number, restOf = (_: number[]): number => 0): Float64Array {
  const kept = new Tape();
  while (!source.isAtEnd) {
    const record = source.takeSome(head);
    record.push(...source.takeSome(restOf(record)));
    if (division.concerns(record[0], record[1] & ((1 << CLASS_SHIFT) - 1))) kept.putAll(record);
  }
  return kept.drain();
}

/** Opens the bonds' list, which begins with the count of all that were made. */
function openBonds(bonds: Numbers): { made: number; records: Tape } {
  const records = new Tape(bonds);
  return { made: records.take(), records };
}

function restoreOwnGrains(system: System, division: Division, numbers: Numbers): void {
  const placeIn = ([, x, y, z]: number[]): Vec3 => [x, y, z];
  const sampled = new Tape(numbers);
  let next = 0;
  const points = picksAmong(system, numbers.length / GRAIN_RECORD).map((row) => {
    sampled.skip((row - next) * GRAIN_RECORD);
    next = row + 1;
    return { point: placeIn(sampled.takeSome(GRAIN_RECORD)), weight: 1 };
  });
  division.balance.foresee(points);
  for (const tape = new Tape(numbers); !tape.isAtEnd; ) {
    const record = tape.takeSome(GRAIN_RECORD);
    if (division.owns(placeIn(record))) restoreGrain(system, new Tape(Float64Array.from(record)));
  }
}

/** Into a system that has its walls, and no grains yet. */
export function restoreDivided(system: System, division: Division, snapshot: Snapshot): void {
  system.cell.restore(whole(snapshot.cell));
  restoreOwnGrains(system, division, snapshot.grains);
  let longestBond = 0;
  for (const { records } = openBonds(snapshot.bonds); !records.isAtEnd; )
    longestBond = Math.max(longestBond, records.takeSome(BOND_RECORD.length)[BOND_RECORD.indexOf("distance")]);
  division.regroup(longestBond);

  const lengths = recordLengths(system);
  const isOfSpheres = sphereContacts(system);
  const springsOf = (head: number[]): number =>
    head[head.length - 1] * (isOfSpheres(head[0], head[1]) ? lengths.surfaceSpring : lengths.spring);
  const { made, records } = openBonds(snapshot.bonds);
  const bonds = ownRecords(division, records, BOND_RECORD.length);
  restoreContacts(system, {
    ...snapshot,
    pairs: ownRecords(division, new Tape(snapshot.pairs), lengths.pair, springsOf),
    spheres: ownRecords(division, new Tape(snapshot.spheres), lengths.sphereSpring),
    bonds: joinedNumbers([Float64Array.of(made), bonds]),
  });
  division.noteSearch();
}
