// From a pattern to the fronts that factorise it.
import { Table } from "../../../compute/kernels/table";
import { Graph } from "../ordering/graph";
import { Groups, orderGroups } from "../ordering/groups";
import { nodeGraph } from "../ordering/nodes";
import { Branch, Fault, Front, from, system, take, takeCleared, takeUnset } from "../state";
import { groupTree, setsTouching, supernodeTree, Tree } from "./tree";

/** A larger supernode becomes a chain of fronts, so that a front's panels stay in the cache. */
const MOST_PIVOTS = 96;
/** No branch holds more than this share of the factors. */
const BRANCH_SHARE: f64 = 0.04;

/** Finds the entry across the diagonal from each. Returns whether the pattern is as it must be. */
function findMirrors(): bool {
  const size = system.size;
  const rowStarts = system.rowStarts;
  const columns = system.columns;
  const mirrors = take<i32>(rowStarts[size]);
  system.mirrors = mirrors;
  /** In each row, the first entry that no earlier row has claimed. */
  const next = take<i32>(size);
  memory.copy(changetype<usize>(next), changetype<usize>(rowStarts), <usize>size * sizeof<i32>());
  for (let row = 0; row < size; row++) {
    const end = rowStarts[row + 1];
    if (next[row] >= end || columns[next[row]] !== row) return false;
    for (let at = next[row], previous = -1; at < end; at++) {
      const column = columns[at];
      if (column <= previous || column >= size || columns[next[column]] !== row) return false;
      const mirror = next[column];
      next[column] = mirror + 1;
      mirrors[at] = mirror;
      mirrors[mirror] = at;
      previous = column;
    }
  }
  return true;
}

/** Ranks the unknowns supernode by supernode, and within each in the order of the groups. Returns their nodes. */
function rankUnknowns(tree: Tree, nodes: Graph, groups: Groups, nextOfNode: Table<i32>): Table<i32> {
  const next = take<i32>(tree.count);
  for (let set = 0, rank = 0; set < tree.count; rank += tree.own[set++]) next[set] = rank;
  const nodeAt = take<i32>(system.size);
  for (let turn = 0; turn < nodes.count; turn++) {
    const node = groups.members[turn];
    for (let unknown = nodes.labels[node]; unknown >= 0; unknown = nextOfNode[unknown]) {
      const rank = next[tree.setOf[node]];
      next[tree.setOf[node]] = rank + 1;
      system.rankOf[unknown] = rank;
      system.unknownAt[rank] = unknown;
      nodeAt[rank] = node;
    }
  }
  return nodeAt;
}

/** The ranks of each supernode's own unknowns and later ones, ascending, one supernode after another. */
function listRanks(tree: Tree, nodes: Graph, nodeAt: Table<i32>): Table<i32> {
  const next = take<i32>(tree.count);
  let total = 0;
  for (let set = 0; set < tree.count; set++) {
    next[set] = total;
    total += tree.own[set] + tree.later[set];
  }
  const ranks = take<i32>(total);
  const marks = takeUnset(tree.count);
  const found = take<i32>(tree.count);
  for (let rank = 0; rank < system.size; ) {
    const node = nodeAt[rank];
    const weight = nodes.weights[node];
    const count = setsTouching(tree, nodes, node, marks, found);
    found[count] = tree.setOf[node];
    for (let index = 0; index <= count; index++) {
      const list = from(ranks, next[found[index]]);
      for (let member = 0; member < weight; member++) list[member] = rank + member;
      next[found[index]] += weight;
    }
    rank += weight;
  }
  return ranks;
}

function linksOf(pivots: i32): i32 {
  return (pivots + MOST_PIVOTS - 1) / MOST_PIVOTS;
}

function makeFronts(tree: Tree, ranks: Table<i32>): void {
  const firstFronts = take<i32>(tree.count);
  system.frontCount = 0;
  for (let set = 0; set < tree.count; set++) {
    firstFronts[set] = system.frontCount;
    system.frontCount += linksOf(tree.own[set]);
  }
  const fronts = take<Front>(system.frontCount);
  system.fronts = fronts;
  for (let set = 0, index = 0, listed = 0; set < tree.count; set++) {
    const parent = tree.parents[set] < 0 ? -1 : firstFronts[tree.parents[set]];
    for (let left = tree.own[set]; left > 0; index++) {
      const front = fronts[index];
      front.own = min(left, (left / linksOf(left) + 3) & ~3);
      left -= front.own;
      front.later = left + tree.later[set];
      front.ranks = from(ranks, listed);
      front.parent = left > 0 ? index + 1 : parent;
      front.firstChild = -1;
      front.nextSibling = -1;
      listed += front.own;
    }
    listed += tree.later[set];
  }
  for (let index = system.frontCount - 1; index >= 0; index--) {
    if (fronts[index].parent < 0) continue;
    fronts[index].nextSibling = fronts[fronts[index].parent].firstChild;
    fronts[fronts[index].parent].firstChild = index;
  }
}

/** Counts the entries and flops. Returns the entries of each front's subtree. */
function countWork(): Table<f64> {
  const below = takeCleared<f64>(system.frontCount);
  system.entries = 0;
  system.flops = 0;
  for (let index = 0; index < system.frontCount; index++) {
    const front = system.fronts[index];
    const own = <f64>front.own;
    const later = <f64>front.later;
    const entries = own * (later + (own + 1) / 2);
    system.entries += entries;
    system.flops += 2 * own * (later * (later + own) + (own * own) / 3);
    below[index] += entries;
    if (front.parent >= 0) below[front.parent] += below[index];
  }
  return below;
}

/** The branches are the greatest subtrees within their share. The fronts above them are the trunk. */
function findBranches(below: Table<f64>): void {
  const fronts = system.fronts;
  const limit = BRANCH_SHARE * system.entries;
  system.branches = take<Branch>(system.frontCount);
  system.branchCount = 0;
  system.slotCount = system.size;
  for (let index = 0, first = 0; index < system.frontCount; index++) {
    const front = fronts[index];
    const inTrunk = below[index] > limit && front.firstChild >= 0;
    front.branch = inTrunk ? -1 : system.branchCount;
    if (!inTrunk && front.parent >= 0 && below[front.parent] <= limit) continue;
    if (!inTrunk) {
      const branch = system.branches[system.branchCount++];
      branch.first = first;
      branch.last = index;
      branch.firstSlot = system.slotCount;
      system.slotCount += front.later;
    }
    first = index + 1;
  }
}

export function analyse(): void {
  if (!findMirrors()) {
    system.fault = Fault.Pattern;
    return;
  }
  system.rankOf = take<i32>(system.size);
  system.unknownAt = take<i32>(system.size);
  const nextOfNode = takeUnset(system.size);
  const nodes = nodeGraph(nextOfNode);
  const groups = orderGroups(nodes);
  const tree = supernodeTree(groupTree(nodes, groups), nodes.count);
  system.nodeAt = rankUnknowns(tree, nodes, groups, nextOfNode);
  makeFronts(tree, listRanks(tree, nodes, system.nodeAt));
  findBranches(countWork());
}
