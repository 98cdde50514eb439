import { rowOf } from "../../compute/memory.js";
import { countOver, nthOver } from "../../compute/mpi/talk.js";
import { rotate } from "../../compute/quaternion.js";
import { add, norm, scale, type Vec3, ZERO } from "../../compute/vector.js";
import type { ContactStates } from "../../engine/engine.js";
import {
  BLOCK_HEADER,
  Body,
  type Bond,
  Kind,
  Law,
  type Link,
  Pair,
  SphereContact,
  Spring,
  SurfaceSpring,
} from "../generated/kernels.js";
import { attitudeOf, positionOf } from "../host/bodies.js";
import type { System } from "../host/system.js";
import type { Touches } from "../measure/assembly.js";

/** Links between spheres are looked at this many at a time. */
const LINKS_PER_SURVEY = 4096;

/** A touching pair, by the kernels' ids. */
export interface Contact {
  first: number;
  second: number;
  arm: Vec3;
  /** Absent for a wall. */
  branch?: Vec3;
  normal: Vec3;
  force: Vec3;
  /** Elastic [J], where the pair keeps it. */
  energy?: number;
}

/** A pair that touches in several places is given by their mean. */
function linkContact(system: System, link: Link): Contact {
  const { memory } = system;
  const [first, second, pair] = [
    new Body(memory, link.first),
    new Body(memory, link.second),
    new Pair(memory, link.pair),
  ];
  const branch =
    second.id < system.grains.length ? system.cell.wayBetween(positionOf(first), positionOf(second)) : undefined;
  let [arms, normals] = [ZERO, ZERO];
  for (let index = 0; index < pair.contacts; index++) {
    if (pair.law === Law.OfSpheres) {
      const spring = rowOf(SurfaceSpring, memory, pair.springs + BLOCK_HEADER, index);
      const toSphere: Vec3 = [spring.normalX, spring.normalY, spring.normalZ];
      const isFirst = first.kind === Kind.Sphere;
      arms = add(arms, add(isFirst ? ZERO : (branch ?? ZERO), scale(toSphere, -spring.arm)));
      normals = add(normals, scale(toSphere, isFirst ? 1 : -1));
    } else {
      const spring = rowOf(Spring, memory, pair.springs + BLOCK_HEADER, index);
      arms = add(arms, rotate(attitudeOf(first), [spring.x, spring.y, spring.z]));
      normals = add(normals, rotate(attitudeOf(first), [spring.normalX, spring.normalY, spring.normalZ]));
    }
  }
  const [arm, normal] = [scale(arms, 1 / pair.contacts), scale(normals, 1 / (norm(normals) || 1))];
  return {
    first: first.id,
    second: second.id,
    arm,
    branch,
    normal,
    force: [pair.fx, pair.fy, pair.fz],
    energy: pair.energy,
  };
}

function sphereContact(listed: SphereContact): Contact {
  const normal: Vec3 = [listed.normalX, listed.normalY, listed.normalZ];
  const [arm, branch] = [scale(normal, -listed.arm), scale(normal, -listed.distance)];
  return {
    first: listed.firstId,
    second: listed.secondId,
    arm,
    branch,
    normal,
    force: [listed.fx, listed.fy, listed.fz],
  };
}

function bondContact(system: System, bond: Bond): Contact {
  const { firstId: first, secondId: second, distance } = bond;
  const sizeOf = (id: number): number => (system.body(id) as Body).size;
  const normal: Vec3 = [bond.normalX, bond.normalY, bond.normalZ];
  const arm = scale(normal, -(distance + (sizeOf(first) - sizeOf(second)) / 2) / 2);
  return { first, second, arm, branch: scale(normal, -distance), normal, force: [bond.fx, bond.fy, bond.fz] };
}

/** Each contact's place by its two ids. A counting sort by the first leaves only a few to sort by the second. */
function placesOf(firsts: Int32Array, seconds: Int32Array, grains: number): Int32Array {
  const starts = new Int32Array(grains + 1);
  for (const first of firsts) starts[first + 1]++;
  for (let id = 0; id < grains; id++) starts[id + 1] += starts[id];
  const order = new Int32Array(firsts.length);
  const filled = starts.slice();
  firsts.forEach((first, contact) => {
    let place = filled[first]++;
    for (; place > starts[first] && seconds[order[place - 1]] > seconds[contact]; place--)
      order[place] = order[place - 1];
    order[place] = contact;
  });
  const rank = new Int32Array(order.length);
  for (let place = 0; place < order.length; place++) rank[order[place]] = place;
  return rank;
}

/** Which contacts a rank lists: those in which its own grain comes first, or all that touch one of its own. */
export type Scope = "first" | "touching";

/** In no fixed order. */
export function eachContact(system: System, take: (contact: Contact) => void, scope: Scope = "first"): void {
  const { memory, kernels, search } = system;
  const visit =
    system.division && scope === "first"
      ? (contact: Contact) => system.body(contact.first)?.isGhost || take(contact)
      : take;
  for (const link of system.links()) if (link.touching) visit(linkContact(system, link));
  for (const bond of system.bonds.acting()) visit(bondContact(system, bond));
  const { linkCount } = search.spheres;
  if (linkCount === 0) return;
  const table = memory.allocate(LINKS_PER_SURVEY * SphereContact.bytes);
  for (let from = 0; from < linkCount; from += LINKS_PER_SURVEY) {
    const count = kernels.surveySpheres(0, table, from, from + LINKS_PER_SURVEY);
    for (let index = 0; index < count; index++) visit(sphereContact(rowOf(SphereContact, memory, table, index)));
  }
  memory.free(table);
}

/** At most `room` contacts, which `each` must visit in the same order both times that it is called. */
function tabulate(system: System, room: number, each: (visit: (contact: Contact) => void) => void): ContactStates {
  const { setup, pieces } = system;
  const { firstWallId } = system.world;
  const numbering = system.numbering();
  const [firsts, seconds] = [new Int32Array(room), new Int32Array(room)];
  let count = 0;
  each(({ first, second }) => {
    firsts[count] = numbering.numberOf(first);
    seconds[count++] = second;
  });
  const vectors = (): Float64Array => new Float64Array(3 * count);
  const states = {
    first: firsts.subarray(0, count),
    second: seconds.subarray(0, count),
    arm: vectors(),
    branch: vectors(),
    normal: vectors(),
    force: vectors(),
  };
  const rows = placesOf(states.first, states.second, numbering.count);
  let index = 0;
  each(({ first, second, arm, branch = arm, normal, force }) => {
    const row = rows[index++];
    states.first[row] = system.sceneIdOf(first);
    states.second[row] =
      second < firstWallId ? system.sceneIdOf(second) : -1 - setup.walls.indexOf(pieces[second - firstWallId].wall);
    for (let axis = 0; axis < 3; axis++) {
      states.arm[3 * row + axis] = arm[axis];
      states.branch[3 * row + axis] = branch[axis];
      states.normal[3 * row + axis] = normal[axis];
      states.force[3 * row + axis] = force[axis];
    }
  });
  return states;
}

/** Among the equal forces of a lattice, the lower id counts as a little stronger. */
const strengthOf = ({ first, force }: Contact): number => norm(force) * (1 - first * Number.EPSILON);

/** The greatest strength that is not among the `most` greatest; −Infinity if all are. */
function strongestLeftOut(system: System, most: number): number {
  const strongest = new Float64Array(2 * (most + 1)).fill(-Infinity);
  // A sort puts the `most + 1` strongest in the upper half, and so frees the lower.
  let free = strongest.length;
  eachContact(system, (contact) => {
    if (free === 0) {
      strongest.sort();
      free = most + 1;
    }
    strongest[--free] = strengthOf(contact);
  });
  const negated = strongest
    .sort()
    .subarray(most + 1)
    .reverse()
    .map((strength) => -strength);
  return -nthOver(system.ranks, negated, most);
}

export function contactStates(system: System, most = Infinity, scope: Scope = "first"): ContactStates {
  const links = system.world.linkCount + system.search.spheres.linkCount + system.bonds.count;
  const limit = most < Infinity && countOver(system.ranks, links) > most ? strongestLeftOut(system, most) : -Infinity;
  return tabulate(system, Math.min(links, most), (visit) =>
    eachContact(system, (contact) => (limit === -Infinity || strengthOf(contact) > limit) && visit(contact), scope),
  );
}

export function touchesOf(system: System): Touches {
  const { count, numberOf } = system.numbering();
  const { firstWallId } = system.world;
  const counts = new Uint32Array(count);
  const onWalls: Contact[] = [];
  function note(contact: Contact): void {
    counts[numberOf(contact.first)]++;
    if (contact.second < firstWallId) counts[numberOf(contact.second)]++;
    else onWalls.push(contact);
  }
  eachContact(system, note, "touching");
  let row = 0;
  for (const { id } of system.bodies()) counts[row++] = counts[numberOf(id)];
  return {
    counts: counts.subarray(0, row),
    walls: tabulate(system, onWalls.length, (visit) => onWalls.forEach(visit)),
  };
}
