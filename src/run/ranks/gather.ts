// What the first rank needs of the others' grains for the files that it writes alone. It never holds them all.
import type { Ranks } from "../../compute/mpi/ranks.js";
import { dealRows } from "../../compute/mpi/tables.js";
import { countOver, countUpTo, greatestOver } from "../../compute/mpi/talk.js";
import { Random } from "../../compute/random.js";
import { CONTACT_WIDTHS, type ContactStates, GRAIN_WIDTHS, type GrainStates } from "../../engine/engine.js";
import { sequence } from "../../formats/vtk.js";

const IDS_PER_BLOCK = 8192;

function* blocksOf(ranks: Ranks, own: GrainStates): Generator<GrainStates> {
  const [last] = greatestOver(ranks, own.id.at(-1) ?? -1);
  for (let first = 0; first <= last; first += IDS_PER_BLOCK) {
    const [from, to] = [first, first + IDS_PER_BLOCK].map((id) => countUpTo(own.id, id - 1));
    ranks.rest();
    yield dealRows(ranks, own, GRAIN_WIDTHS, [sequence(to - from, from)]);
  }
}

/** The first rank's `write` goes through all grains, ascending by id, a block at a time. */
export function writeInBlocks(ranks: Ranks, own: GrainStates, write: (blocks: Iterable<GrainStates>) => void): void {
  const blocks = ranks.size > 1 ? blocksOf(ranks, own) : [own];
  if (ranks.rank === 0) write(blocks);
  else for (const _ of blocks);
}

/** The rows of all ranks where they are at most so many, and otherwise about that many, picked at random by their ids. */
function picked(ranks: Ranks, ids: Uint32Array | Int32Array, most: number): Uint32Array {
  const share = most / countOver(ranks, ids.length);
  return sequence(ids.length).filter((row) => share >= 1 || new Random(ids[row]).uniform() < share);
}

/** On the first rank. */
export const someGrains = (ranks: Ranks, own: GrainStates, most: number): GrainStates =>
  dealRows(ranks, own, GRAIN_WIDTHS, [picked(ranks, own.id, most)]);

export const someContacts = (ranks: Ranks, own: ContactStates, most: number): ContactStates =>
  dealRows(ranks, own, CONTACT_WIDTHS, [picked(ranks, own.first, most)]);
