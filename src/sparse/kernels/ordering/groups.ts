// A node follows a neighbour that touches all that it touches, as the middle of an element's edge follows the edge's
// ends. Only the leaders are ordered, which for quadratic elements is a graph with an eighth of the edges. Each
// follower is eliminated just before its first leader, which adds no fill outside their group.
import { Table } from "../../../compute/kernels/table";
import { take, takeCleared, takeUnset } from "../state";
import { dissect } from "./dissection";
import { Graph, subgraph } from "./graph";

const LEADER: u8 = 0;
const FOLLOWER: u8 = 1;
/** A leader with so many neighbours that it is left out of the dissection, and eliminated last. */
const HUB: u8 = 2;

/** The groups, in their order of elimination. */
@unmanaged
export class Groups {
  count: i32;
  groupOf: Table<i32>;
  /** The nodes, group by group, each leader after its followers. */
  members: Table<i32>;
  starts: Table<i32>;

  leader(group: i32): i32 {
    return this.members[this.starts[group + 1] - 1];
  }
}

function byFallingDegree(nodes: Graph): Table<i32> {
  const next = takeCleared<i32>(nodes.count + 1);
  for (let node = 0; node < nodes.count; node++) next[nodes.count - nodes.degree(node)]++;
  for (let bin = 0, sum = 0; bin <= nodes.count; bin++) {
    sum += next[bin];
    next[bin] = sum - next[bin];
  }
  const sorted = take<i32>(nodes.count);
  for (let node = 0; node < nodes.count; node++) {
    const bin = nodes.count - nodes.degree(node);
    sorted[next[bin]] = node;
    next[bin] += 1;
  }
  return sorted;
}

function touchesOnlyMarked(nodes: Graph, node: i32, marks: Table<i32>, mark: i32): bool {
  const neighbours = nodes.neighbours;
  for (let at = nodes.starts[node], end = nodes.starts[node + 1]; at < end; at++) {
    if (marks[neighbours[at]] !== mark) return false;
  }
  return true;
}

/** Returns each node's role, and flags the edges that run from a leader to a follower of its own. */
function findRoles(nodes: Graph, leads: Table<bool>): Table<u8> {
  const roles = takeCleared<u8>(nodes.count);
  const sorted = byFallingDegree(nodes);
  const marks = takeUnset(nodes.count);
  const hubDegree = 40 + <i32>(10 * sqrt(<f64>nodes.count));
  for (let turn = 0; turn < nodes.count; turn++) {
    const node = sorted[turn];
    if (roles[node] === FOLLOWER) continue;
    const degree = nodes.degree(node);
    if (degree > hubDegree) roles[node] = HUB;
    marks[node] = node;
    for (let at = nodes.starts[node]; at < nodes.starts[node + 1]; at++) marks[nodes.neighbours[at]] = node;
    for (let at = nodes.starts[node]; at < nodes.starts[node + 1]; at++) {
      const other = nodes.neighbours[at];
      // A grain must not lead all the nodes of its rim, or they would all join any separator that it is in.
      const comparable = nodes.degree(other) < degree && degree <= 4 * nodes.degree(other) + 12;
      if (!comparable || !touchesOnlyMarked(nodes, other, marks, node)) continue;
      roles[other] = FOLLOWER;
      leads[at] = true;
    }
  }
  return roles;
}

function addGroup(groups: Groups, nodes: Graph, leader: i32, leads: Table<bool>): void {
  let end = groups.starts[groups.count];
  for (let at = nodes.starts[leader]; at < nodes.starts[leader + 1]; at++) {
    const follower = nodes.neighbours[at];
    if (!leads[at] || groups.groupOf[follower] >= 0) continue;
    groups.groupOf[follower] = groups.count;
    groups.members[end++] = follower;
  }
  groups.groupOf[leader] = groups.count;
  groups.members[end++] = leader;
  groups.starts[++groups.count] = end;
}

export function orderGroups(nodes: Graph): Groups {
  const leads = takeCleared<bool>(nodes.edgeEnds());
  const roles = findRoles(nodes, leads);
  const leaders = subgraph(nodes, roles, LEADER);
  const nodeOfLeader = take<i32>(leaders.count);
  for (let node = 0, leader = 0; node < nodes.count; node++) if (roles[node] === LEADER) nodeOfLeader[leader++] = node;
  const order = dissect(leaders);

  const groups = take<Groups>(1)[0];
  groups.count = 0;
  groups.groupOf = takeUnset(nodes.count);
  groups.members = take<i32>(nodes.count);
  groups.starts = takeCleared<i32>(nodes.count + 1);
  for (let turn = 0; turn < leaders.count; turn++) addGroup(groups, nodes, nodeOfLeader[order[turn]], leads);
  for (let node = 0; node < nodes.count; node++) if (roles[node] === HUB) addGroup(groups, nodes, node, leads);
  return groups;
}
