// The elimination tree of the groups (Liu 1990), and its merging into supernodes (Ashcraft and Grimes 1989).
import { Table } from "../../../compute/kernels/table";
import { Graph } from "../ordering/graph";
import { Groups } from "../ordering/groups";
import { take, takeCleared, takeUnset } from "../state";

/** Sets of nodes that are eliminated together. Each comes before its parent. */
@unmanaged
export class Tree {
  count: i32;
  /** The set of each node. */
  setOf: Table<i32>;
  parents: Table<i32>;
  /** The number of unknowns in each, and of later ones that their elimination touches. */
  own: Table<i32>;
  later: Table<i32>;
}

/** Rough costs [ns], by which merging is decided: of a front, of handing on an entry, of a flop, of a stored entry. */
const FRONT_COST: f64 = 1000;
const HANDING_COST: f64 = 0.8;
const FLOP_COST: f64 = 0.05;
const ENTRY_COST: f64 = 5;

function takeTree(count: i32, setOf: Table<i32>): Tree {
  const tree = take<Tree>(1)[0];
  tree.count = count;
  tree.setOf = setOf;
  tree.parents = takeUnset(count);
  tree.own = takeCleared<i32>(count);
  tree.later = takeCleared<i32>(count);
  return tree;
}

function findParents(tree: Tree, nodes: Graph, groups: Groups): void {
  const ancestors = takeUnset(groups.count);
  for (let group = 0; group < groups.count; group++) {
    const leader = groups.leader(group);
    for (let at = nodes.starts[leader]; at < nodes.starts[leader + 1]; at++) {
      for (let below = groups.groupOf[nodes.neighbours[at]]; below < group; ) {
        const next = ancestors[below];
        ancestors[below] = group;
        if (next < 0) tree.parents[below] = group;
        below = next < 0 ? group : next;
      }
    }
  }
}

/** Lists the earlier sets whose elimination touches a node, and returns how many. Marks them with the node. */
export function setsTouching(tree: Tree, nodes: Graph, node: i32, marks: Table<i32>, found: Table<i32>): i32 {
  const setOf = tree.setOf;
  const parents = tree.parents;
  const own = setOf[node];
  let count = 0;
  for (let at = nodes.starts[node], end = nodes.starts[node + 1]; at < end; at++) {
    for (let set = setOf[nodes.neighbours[at]]; set < own && marks[set] !== node; set = parents[set]) {
      marks[set] = node;
      found[count++] = set;
    }
  }
  return count;
}

export function groupTree(nodes: Graph, groups: Groups): Tree {
  const tree = takeTree(groups.count, groups.groupOf);
  findParents(tree, nodes, groups);
  const marks = takeUnset(tree.count);
  const found = take<i32>(tree.count);
  for (let turn = 0; turn < nodes.count; turn++) {
    const node = groups.members[turn];
    const weight = nodes.weights[node];
    tree.own[tree.setOf[node]] += weight;
    const count = setsTouching(tree, nodes, node, marks, found);
    for (let index = 0; index < count; index++) tree.later[found[index]] += weight;
  }
  return tree;
}

/** Whether the zeros that merging stores and multiplies cost less than a front of the child's own. */
function isWorthMerging(tree: Tree, child: i32, parent: i32): bool {
  const apart = <f64>tree.later[child];
  const merged = <f64>(tree.own[parent] + tree.later[parent]);
  const zeros = 2 * <f64>tree.own[child] * (merged - apart);
  return zeros * (ENTRY_COST + FLOP_COST * (merged + apart)) < FRONT_COST + HANDING_COST * apart * apart;
}

/** Merges sets into their parents where that pays, and numbers the rest so that every subtree is consecutive. */
export function supernodeTree(tree: Tree, nodeCount: i32): Tree {
  const merges = takeCleared<bool>(tree.count);
  /** The number of supernodes in each subtree. */
  const sizes = takeCleared<i32>(tree.count);
  let count = 0;
  for (let set = 0; set < tree.count; set++) {
    const parent = tree.parents[set];
    merges[set] = parent >= 0 && isWorthMerging(tree, set, parent);
    if (merges[set]) tree.own[parent] += tree.own[set];
    else sizes[set] += 1;
    if (parent >= 0) sizes[parent] += sizes[set];
    else count += sizes[set];
  }
  const merged = takeTree(count, take<i32>(nodeCount));
  const renamed = take<i32>(tree.count);
  /** For each supernode, the end of the numbers that its subtree has not yet given out. */
  const ends = take<i32>(count);
  for (let set = tree.count - 1, rootsEnd = count; set >= 0; set--) {
    const parent = tree.parents[set] < 0 ? -1 : renamed[tree.parents[set]];
    if (merges[set]) {
      renamed[set] = parent;
      continue;
    }
    const supernode = (parent < 0 ? rootsEnd : ends[parent]) - 1;
    if (parent < 0) rootsEnd -= sizes[set];
    else ends[parent] -= sizes[set];
    renamed[set] = supernode;
    ends[supernode] = supernode;
    merged.parents[supernode] = parent;
    merged.own[supernode] = tree.own[set];
    merged.later[supernode] = tree.later[set];
  }
  for (let node = 0; node < nodeCount; node++) merged.setOf[node] = renamed[tree.setOf[node]];
  return merged;
}
