// Improves a separator by moving its vertices to one side at a time (Fiduccia and Mattheyses 1982; Ashcraft and Liu 1994).
import { Table } from "../../../compute/kernels/table";
import { system, take, takeCleared } from "../state";
import { Graph } from "./graph";
import { GainQueue, takeQueue } from "./queue";

/** The sides are 0 and 1. */
export const SEPARATOR: u8 = 2;
const MOST_PASSES = 10;
/** A pass gives up after this many moves without gain, or after twice the separator's length. */
const MOST_IDLE_MOVES = 150;

/** Small for a light separator between sides of like weight, and infinite if a side is empty. */
function costOf(weights: Table<i32>): f64 {
  return (<f64>weights[SEPARATOR] + 0.5) / (<f64>weights[0] * <f64>weights[1]);
}

/** What the separator loses if this vertex leaves it, and its neighbours on the far side join. */
function gainOf(graph: Graph, sides: Table<u8>, vertex: i32, far: u8): i32 {
  let gain = graph.weights[vertex];
  for (let at = graph.starts[vertex], end = graph.starts[vertex + 1]; at < end; at++) {
    const other = graph.neighbours[at];
    gain -= select<i32>(graph.weights[other], 0, sides[other] === far);
  }
  return gain;
}

function move(graph: Graph, sides: Table<u8>, weights: Table<i32>, vertex: i32, to: u8): void {
  weights[sides[vertex]] -= graph.weights[vertex];
  weights[to] += graph.weights[vertex];
  sides[vertex] = to;
}

/** Queues a vertex that has come from the far side, and spares its neighbours in the separator its cost. */
function enqueue(graph: Graph, sides: Table<u8>, queue: GainQueue, vertex: i32, far: u8): void {
  const weight = graph.weights[vertex];
  let gain = weight;
  for (let at = graph.starts[vertex], end = graph.starts[vertex + 1]; at < end; at++) {
    const other = graph.neighbours[at];
    gain -= select<i32>(graph.weights[other], 0, sides[other] === far);
    if (sides[other] === SEPARATOR) queue.raise(other, weight);
  }
  queue.add(vertex, gain);
}

/** Lets one side grow, through worse separators too, and goes back to the best. Returns whether that is a new one. */
function grow(graph: Graph, sides: Table<u8>, weights: Table<i32>, near: u8, queue: GainQueue, log: Table<i32>): bool {
  const far: u8 = 1 - near;
  queue.clear();
  for (let vertex = 0, count = graph.count; vertex < count; vertex++) {
    if (sides[vertex] === SEPARATOR) queue.add(vertex, gainOf(graph, sides, vertex, far));
  }
  const patience = min(2 * queue.count, MOST_IDLE_MOVES);
  let best = costOf(weights);
  let logged = 0;
  let kept = 0;
  for (let idle = 0; idle < patience && queue.count > 0; idle++) {
    const vertex = queue.takeBest();
    move(graph, sides, weights, vertex, near);
    log[logged++] = vertex;
    for (let at = graph.starts[vertex], end = graph.starts[vertex + 1]; at < end; at++) {
      const other = graph.neighbours[at];
      if (sides[other] !== far) continue;
      move(graph, sides, weights, other, SEPARATOR);
      log[logged++] = other;
      enqueue(graph, sides, queue, other, far);
    }
    const cost = costOf(weights);
    if (cost >= best) continue;
    best = cost;
    kept = logged;
    idle = -1;
  }
  while (logged > kept) {
    const vertex = log[--logged];
    move(graph, sides, weights, vertex, sides[vertex] === near ? SEPARATOR : far);
  }
  return kept > 0;
}

/** Returns the cost of the improved separator. */
export function refine(graph: Graph, sides: Table<u8>): f64 {
  const top = system.top;
  const weights = takeCleared<i32>(3);
  const queue = takeQueue(graph.count);
  const log = take<i32>(2 * graph.count);
  for (let vertex = 0; vertex < graph.count; vertex++) weights[sides[vertex]] += graph.weights[vertex];
  let near = u8(weights[1] < weights[0]);
  for (let pass = 0; pass < MOST_PASSES; pass++) {
    if (!grow(graph, sides, weights, near, queue, log) && pass > 0) break;
    near = 1 - near;
  }
  system.top = top;
  return costOf(weights);
}
