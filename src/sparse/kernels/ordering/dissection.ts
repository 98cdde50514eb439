// Nested dissection (George 1973) by multilevel separators (Karypis and Kumar 1998).
import { Table } from "../../../compute/kernels/table";
import { from, system, take, takeUnset } from "../state";
import { coarsen } from "./coarsening";
import { Graph, subgraph } from "./graph";
import { orderLeaf } from "./leaves";
import { refine, SEPARATOR } from "./refinement";

const LEAF_VERTICES = 40;
const COARSEST_VERTICES = 40;
/** Separators that are grown on the coarsest graph, of which the best is kept. */
const SEEDS = 2;

/** A vertex for each trial, spread by the golden ratio. */
function seedOf(graph: Graph, trial: i32): i32 {
  return <i32>((<u64>(<u32>trial * 0x9e3779b9) * <u64>graph.count) >> 32);
}

/** Grows side 0 breadth first, to half of the weight. What is still queued then is the separator. */
function growFrom(graph: Graph, seed: i32, total: i32, sides: Table<u8>, queue: Table<i32>): void {
  for (let vertex = 0; vertex < graph.count; vertex++) sides[vertex] = 1;
  let head = 0;
  let tail = 0;
  for (let grown = 0, reached = 0; grown + reached < total; ) {
    if (head === tail) {
      // A whole component is done. If it is heavy enough, no separator is needed.
      if (4 * grown > total) return;
      while (sides[seed] !== 1) seed = seed + 1 < graph.count ? seed + 1 : 0;
      queue[tail++] = seed;
      reached += graph.weights[seed];
    }
    const vertex = queue[head++];
    sides[vertex] = 0;
    grown += graph.weights[vertex];
    for (let at = graph.starts[vertex]; at < graph.starts[vertex + 1]; at++) {
      const other = graph.neighbours[at];
      if (sides[other] !== 1) continue;
      sides[other] = SEPARATOR;
      queue[tail++] = other;
      reached += graph.weights[other];
    }
  }
}

function separateCoarsest(graph: Graph, total: i32, sides: Table<u8>): f64 {
  const tried = take<u8>(graph.count);
  const queue = take<i32>(graph.count);
  let best = Infinity;
  for (let trial = 0; trial < SEEDS; trial++) {
    growFrom(graph, seedOf(graph, trial), total, tried, queue);
    const cost = refine(graph, tried);
    if (trial > 0 && cost >= best) continue;
    best = cost;
    memory.copy(changetype<usize>(sides), changetype<usize>(tried), graph.count);
  }
  return best;
}

/** Finds a separator through coarser graphs, and returns its cost. */
function separate(graph: Graph, total: i32, sides: Table<u8>): f64 {
  if (graph.count <= COARSEST_VERTICES) return separateCoarsest(graph, total, sides);
  const coarseOf = takeUnset(graph.count);
  const coarse = coarsen(graph, coarseOf, (2 * total) / COARSEST_VERTICES);
  if (10 * coarse.count > 9 * graph.count) return separateCoarsest(graph, total, sides);
  const coarseSides = take<u8>(coarse.count);
  separate(coarse, total, coarseSides);
  for (let vertex = 0; vertex < graph.count; vertex++) sides[vertex] = coarseSides[coarseOf[vertex]];
  return refine(graph, sides);
}

/** Writes the labels of a piece of the whole graph to `order`: those of each side, and then the separator's. */
function orderPiece(whole: Graph, piece: Graph, order: Table<i32>, places: Table<i32>): void {
  if (piece.count <= LEAF_VERTICES) {
    orderLeaf(whole, piece, order, places);
    return;
  }
  let total = 0;
  for (let vertex = 0; vertex < piece.count; vertex++) total += piece.weights[vertex];
  const sides = take<u8>(piece.count);
  const top = system.top;
  const cost = separate(piece, total, sides);
  // Where nothing separates, the piece is all but a clique, and any order will do.
  if (cost === Infinity) memory.fill(changetype<usize>(sides), SEPARATOR, piece.count);
  let end = 0;
  for (let side: u8 = 0; side < SEPARATOR; side++) {
    system.top = top;
    const half = subgraph(piece, sides, side);
    orderPiece(whole, half, from(order, end), places);
    end += half.count;
  }
  for (let vertex = 0; vertex < piece.count; vertex++) {
    if (sides[vertex] === SEPARATOR) order[end++] = piece.labels[vertex];
  }
}

/** The vertices in an order of elimination that makes little fill. It overwrites their labels. */
export function dissect(graph: Graph): Table<i32> {
  const order = take<i32>(graph.count);
  const top = system.top;
  for (let vertex = 0; vertex < graph.count; vertex++) graph.labels[vertex] = vertex;
  orderPiece(graph, graph, order, takeUnset(graph.count));
  system.top = top;
  return order;
}
