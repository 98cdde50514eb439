// Orders the small pieces of a dissection by minimum degree, on rows of bits. The separators around a piece count
// towards the degrees (Pellegrini, Roman and Amestoy 2000).
import { Table } from "../../../compute/kernels/table";
import { from, take, takeCleared } from "../state";
import { Graph } from "./graph";

const GONE = i32.MAX_VALUE;

/** Numbers the leaf's vertices, and then those around it, in `places`. Lists them all, and returns how many. */
function numberWithHalo(whole: Graph, leaf: Graph, places: Table<i32>, listed: Table<i32>): i32 {
  let count = leaf.count;
  for (let own = 0; own < leaf.count; own++) {
    places[leaf.labels[own]] = own;
    listed[own] = leaf.labels[own];
  }
  for (let own = 0; own < leaf.count; own++) {
    for (let at = whole.starts[listed[own]]; at < whole.starts[listed[own] + 1]; at++) {
      const other = whole.neighbours[at];
      if (places[other] >= 0) continue;
      places[other] = count;
      listed[count++] = other;
    }
  }
  return count;
}

function bit(index: i32): u64 {
  return (<u64>1) << (<u64>index);
}

/** Joins the pivot's neighbours to a row's, without the pivot. Returns the size of the row. */
function absorb(row: Table<u64>, pivotRow: Table<u64>, pivot: i32, words: i32): i32 {
  row[pivot >> 6] &= ~bit(pivot);
  let size = 0;
  for (let word = 0; word < words; word++) {
    row[word] |= pivotRow[word];
    size += <i32>popcnt(row[word]);
  }
  return size;
}

/** Writes the leaf's labels to `order`. `places` is −1 for every vertex of the whole graph, before and after. */
export function orderLeaf(whole: Graph, leaf: Graph, order: Table<i32>, places: Table<i32>): void {
  const count = leaf.count;
  let bound = count;
  for (let own = 0; own < count; own++) bound += whole.degree(leaf.labels[own]);
  const listed = take<i32>(bound);
  const withHalo = numberWithHalo(whole, leaf, places, listed);
  const words = (withHalo + 63) >> 6;
  const rows = takeCleared<u64>(count * words);
  const sizes = take<i32>(count);
  for (let own = 0; own < count; own++) {
    const row = from(rows, own * words);
    row[own >> 6] |= bit(own);
    for (let at = whole.starts[listed[own]]; at < whole.starts[listed[own] + 1]; at++) {
      const other = places[whole.neighbours[at]];
      row[other >> 6] |= bit(other);
    }
    sizes[own] = whole.degree(listed[own]) + 1;
  }
  for (let index = 0; index < withHalo; index++) places[listed[index]] = -1;

  for (let turn = 0; turn < count; turn++) {
    let pivot = 0;
    for (let own = 1, least = sizes[0]; own < count; own++) {
      pivot = select<i32>(own, pivot, sizes[own] < least);
      least = min(least, sizes[own]);
    }
    order[turn] = listed[pivot];
    sizes[pivot] = GONE;
    const pivotRow = from(rows, pivot * words);
    pivotRow[pivot >> 6] &= ~bit(pivot);
    for (let word = 0; word << 6 < count; word++) {
      for (let bits = pivotRow[word]; bits !== 0; bits &= bits - 1) {
        const other = (word << 6) + <i32>ctz(bits);
        if (other < count) sizes[other] = absorb(from(rows, other * words), pivotRow, pivot, words);
      }
    }
  }
}
