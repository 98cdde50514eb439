import { Table } from "../../../compute/kernels/table";
import { take } from "../state";

/** Undirected, with no loops. */
@unmanaged
export class Graph {
  count: i32;
  starts: Table<i32>;
  neighbours: Table<i32>;
  weights: Table<i32>;
  /** What each vertex stands for, in the graph that this one was taken from. */
  labels: Table<i32>;
  /** In a coarsened graph, how many edges each edge stands for. Otherwise 0. */
  bonds: Table<i32>;

  degree(vertex: i32): i32 {
    return this.starts[vertex + 1] - this.starts[vertex];
  }

  edgeEnds(): i32 {
    return this.starts[this.count];
  }
}

/** An empty graph with room for this many vertices and ends of edges. */
export function takeGraph(vertices: i32, edgeEnds: i32): Graph {
  const graph = take<Graph>(1)[0];
  graph.count = 0;
  graph.starts = take<i32>(vertices + 1);
  graph.starts[0] = 0;
  graph.weights = take<i32>(vertices);
  graph.labels = take<i32>(vertices);
  graph.neighbours = take<i32>(edgeEnds + 1);
  graph.bonds = changetype<Table<i32>>(0);
  return graph;
}

/** The graph between the vertices of one part. It keeps their labels. */
export function subgraph(graph: Graph, parts: Table<u8>, part: u8): Graph {
  const renamed = take<i32>(graph.count);
  let count = 0;
  let edgeEnds = 0;
  for (let vertex = 0; vertex < graph.count; vertex++) {
    const inside = parts[vertex] === part;
    renamed[vertex] = inside ? count++ : -1;
    if (inside) edgeEnds += graph.degree(vertex);
  }
  const piece = takeGraph(count, edgeEnds);
  const source = graph.neighbours;
  const target = piece.neighbours;
  let end = 0;
  for (let vertex = 0; vertex < graph.count; vertex++) {
    if (renamed[vertex] < 0) continue;
    for (let at = graph.starts[vertex], stop = graph.starts[vertex + 1]; at < stop; at++) {
      const neighbour = renamed[source[at]];
      target[end] = neighbour;
      end += i32(neighbour >= 0);
    }
    piece.weights[piece.count] = graph.weights[vertex];
    piece.labels[piece.count] = graph.labels[vertex];
    piece.starts[++piece.count] = end;
  }
  return piece;
}
