import { Table } from "../../../compute/kernels/table";
import { take, takeUnset } from "../state";
import { Graph, takeGraph } from "./graph";

/** The free neighbour that is most strongly bound for its weight, or the vertex itself. */
function bestMate(graph: Graph, vertex: i32, coarseOf: Table<i32>, mostWeight: i32): i32 {
  const room = mostWeight - graph.weights[vertex];
  const bonded = changetype<usize>(graph.bonds) !== 0;
  let mate = vertex;
  let strongest: f32 = 0;
  for (let at = graph.starts[vertex], end = graph.starts[vertex + 1]; at < end; at++) {
    const other = graph.neighbours[at];
    const weight = graph.weights[other];
    const bond: f32 = bonded ? <f32>graph.bonds[at] : 1;
    const strength = (bond * bond) / <f32>weight;
    const better = i32(coarseOf[other] < 0) & i32(weight <= room) & i32(strength > strongest);
    mate = select<i32>(other, mate, better);
    strongest = select<f32>(strength, strongest, better);
  }
  return mate;
}

/** Adds a fine vertex's edges to the coarse vertex that is being built. Returns the new end of its edges. */
function mergeEdges(graph: Graph, vertex: i32, coarseOf: Table<i32>, coarse: Graph, slots: Table<i32>, end: i32): i32 {
  const own = coarse.count;
  const first = coarse.starts[own];
  const bonded = changetype<usize>(graph.bonds) !== 0;
  const neighbours = coarse.neighbours;
  const bonds = coarse.bonds;
  for (let at = graph.starts[vertex], stop = graph.starts[vertex + 1]; at < stop; at++) {
    const other = coarseOf[graph.neighbours[at]];
    if (other === own) continue;
    // Without a branch, since whether the edge is new cannot be foreseen.
    const isNew = slots[other] < first;
    const slot = select<i32>(end, slots[other], isNew);
    bonds[end] = 0;
    neighbours[slot] = other;
    bonds[slot] += bonded ? graph.bonds[at] : 1;
    slots[other] = slot;
    end += i32(isNew);
  }
  return end;
}

/** Joins vertices in pairs along heavy edges (Karypis and Kumar 1998). Fills `coarseOf`, from −1. */
export function coarsen(graph: Graph, coarseOf: Table<i32>, mostWeight: i32): Graph {
  const firsts = take<i32>(graph.count);
  const mates = take<i32>(graph.count);
  let count = 0;
  for (let vertex = 0; vertex < graph.count; vertex++) {
    if (coarseOf[vertex] >= 0) continue;
    firsts[count] = vertex;
    mates[count] = bestMate(graph, vertex, coarseOf, mostWeight);
    coarseOf[vertex] = count;
    coarseOf[mates[count]] = count;
    count++;
  }
  const coarse = takeGraph(count, graph.edgeEnds());
  coarse.bonds = take<i32>(graph.edgeEnds() + 1);
  const slots = takeUnset(count);
  for (let own = 0, end = 0; own < count; own++) {
    end = mergeEdges(graph, firsts[own], coarseOf, coarse, slots, end);
    coarse.weights[own] = graph.weights[firsts[own]];
    if (mates[own] !== firsts[own]) {
      end = mergeEdges(graph, mates[own], coarseOf, coarse, slots, end);
      coarse.weights[own] += graph.weights[mates[own]];
    }
    coarse.starts[++coarse.count] = end;
  }
  return coarse;
}
