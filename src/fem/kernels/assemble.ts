import { addressOf, copyStruct, Table } from "../../compute/kernels/table";
import { both } from "../../compute/kernels/twins";
import { integrate } from "./forms";
import { assembly, Colour, Link, ownLinks, ownScratch } from "./state";

/** Gathers a batch's values, and leaves `count` sums after them. */
function integrateBatch(colour: Colour, index: i32, routine: i32, count: i32): void {
  const scratch = ownScratch();
  const values = assembly.values;
  const indices = colour.indices;
  const width = 2 * colour.slots;
  const first = index * width;
  for (let at = 0; at < width; at += 2) {
    scratch.setLanes(at, f64x2.replace_lane(both(values[indices[first + at]]), 1, values[indices[first + at + 1]]));
  }
  for (let at = width; at < width + 2 * count; at += 2) scratch.setLanes(at, both(0));
  const batch = colour.batches[index];
  integrate(batch.row, batch.end, addressOf(scratch), routine);
}

export function addResiduals(first: i32, end: i32, colour: Colour): void {
  const scratch = ownScratch();
  const residual = assembly.residual;
  const indices = colour.indices;
  const width = 2 * colour.slots;
  const sums = 2 * colour.size;
  for (let block = first; block < end; block++) {
    for (let index = colour.blocks[block].first; index < colour.blocks[block].end; index++) {
      const batch = colour.batches[index];
      if (batch.row === batch.end) continue;
      integrateBatch(colour, index, batch.residualRoutine, colour.size);
      const stride = 3 - (batch.endLane - batch.firstLane);
      for (let at = batch.firstLane; at < sums; at += stride)
        residual[indices[index * width + at]] += scratch[width + at];
    }
  }
}

/** Lists the links of one element's slots, ascending by unknown, and returns their number. */
function listLinks(colour: Colour, index: i32, lane: i32, list: Table<Link>): i32 {
  let count = 0;
  for (let slot = 0; slot < colour.size; slot++) {
    const value = colour.indices[2 * (index * colour.slots + slot) + lane];
    for (let at = assembly.linkStarts[value]; at < assembly.linkStarts[value + 1]; at++) {
      const link = assembly.links[at];
      let place = count++;
      for (; place > 0 && list[place - 1].unknown > link.unknown; place--) copyStruct(list[place], list[place - 1]);
      copyStruct(list[place], link);
      list[place].slot = slot;
    }
  }
  return count;
}

/** Adds Tᵀ K T, where T holds the links. Each row is walked once, so no table of places is kept. */
function addMatrix(colour: Colour, lane: i32, list: Table<Link>, count: i32): void {
  const scratch = ownScratch();
  const columns = assembly.columns;
  const entries = assembly.entries;
  const stride = 2 * colour.size;
  for (let i = 0; i < count; i++) {
    const weight = list[i].weight;
    const row = 2 * (colour.slots + list[i].slot) + lane;
    let place = assembly.rowStarts[list[i].unknown];
    for (let j = 0; j < count; j++) {
      const column = list[j];
      const unknown = column.unknown;
      while (columns[place] < unknown) place++;
      entries[place] += weight * column.weight * scratch[row + column.slot * stride];
    }
  }
}

export function addJacobians(first: i32, end: i32, colour: Colour): void {
  const list = ownLinks();
  for (let block = first; block < end; block++) {
    for (let index = colour.blocks[block].first; index < colour.blocks[block].end; index++) {
      const batch = colour.batches[index];
      if (batch.row === batch.end || (batch.share & assembly.share) === 0) continue;
      integrateBatch(colour, index, colour.jacobianRoutine, colour.size * colour.size);
      for (let lane = batch.firstLane; lane < batch.endLane; lane++) {
        addMatrix(colour, lane, list, listLinks(colour, index, lane, list));
      }
    }
  }
}
