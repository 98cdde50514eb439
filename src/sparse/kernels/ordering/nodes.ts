// Unknowns whose rows have one pattern, such as those of a mesh's node, are ordered as one (Ashcraft 1995).
import { Table } from "../../../compute/kernels/table";
import { system, take, takeUnset } from "../state";
import { Graph, takeGraph } from "./graph";

function haveOnePattern(one: i32, other: i32): bool {
  const columns = system.columns;
  const first = system.rowStarts[one];
  const end = system.rowStarts[one + 1];
  const shift = system.rowStarts[other] - first;
  if (system.rowStarts[other + 1] !== end + shift) return false;
  for (let at = first; at < end; at++) if (columns[at] !== columns[at + shift]) return false;
  return true;
}

/** A hash of each row, from its length and three of its columns. */
function rowHashes(): Table<i32> {
  const columns = system.columns;
  const hashes = take<i32>(system.size);
  for (let row = 0; row < system.size; row++) {
    const first = system.rowStarts[row];
    const last = system.rowStarts[row + 1] - 1;
    const middle = first + ((last - first) >> 1);
    hashes[row] = ((columns[first] * 8191 + columns[middle]) * 8191 + columns[last]) * 8191 + last - first;
  }
  return hashes;
}

/**
 * The graph of the nodes. A node's weight is the number of its unknowns, and its label the first of them;
 * `nextOfNode` leads from each to the next, and must come filled with −1.
 */
export function nodeGraph(nextOfNode: Table<i32>): Graph {
  const columns = system.columns;
  const rowStarts = system.rowStarts;
  const hashes = rowHashes();
  /** Set for the first unknown of each node alone. */
  const nodeOf = takeUnset(system.size);
  const joined = takeUnset(system.size);
  let count = 0;
  let edgeEnds = 0;
  for (let row = 0; row < system.size; row++) {
    if (joined[row] >= 0) continue;
    nodeOf[row] = count++;
    edgeEnds += rowStarts[row + 1] - rowStarts[row];
    let last = row;
    for (let at = rowStarts[row], end = rowStarts[row + 1]; at < end; at++) {
      const other = columns[at];
      if (hashes[other] !== hashes[row] || other <= row || !haveOnePattern(row, other)) continue;
      joined[other] = row;
      nextOfNode[last] = other;
      last = other;
    }
  }
  const graph = takeGraph(count, edgeEnds);
  const neighbours = graph.neighbours;
  let end = 0;
  for (let row = 0; row < system.size; row++) {
    const node = nodeOf[row];
    if (node < 0) continue;
    for (let at = rowStarts[row], stop = rowStarts[row + 1]; at < stop; at++) {
      const neighbour = nodeOf[columns[at]];
      neighbours[end] = neighbour;
      end += i32(neighbour >= 0) & i32(neighbour !== node);
    }
    let weight = 0;
    for (let unknown = row; unknown >= 0; unknown = nextOfNode[unknown]) weight++;
    graph.weights[node] = weight;
    graph.labels[node] = row;
    graph.starts[++graph.count] = end;
  }
  return graph;
}
