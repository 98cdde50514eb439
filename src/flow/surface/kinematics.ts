// How the markers move with the fluid.
import type { History } from "../../fem/history.js";
import type { Mesh } from "../../fem/mesh/mesh.js";
import type { Vec2 } from "../../shape/outline/outline.js";
import { between, difference, dot2, moved, unit } from "../../shape/outline/plane.js";
import { nodalNormals, pointsOn } from "../boundary/rim.js";
import { type Chain, indexIn, isEnd, markerNormal, outward, sidesOf } from "./geometry/chain.js";
import { type Contact, chainAt, type Rim, type Strand } from "./rim.js";

export const vectorOf = (field: Float64Array, node: number): Vec2 => [field[2 * node], field[2 * node + 1]];

/** Along the wall at a contact, away from the liquid, and of unit length. */
export function dryWay({ nodes }: Contact, places: Float64Array): Vec2 {
  const [own, far, middle] = nodes.map((node) => vectorOf(places, node));
  return unit(moved(difference(far, own), -4, difference(middle, own)));
}

/** The marker at each of a strand's contacts, and the one beside it. */
export const endsOf = ({ corners, contacts }: Strand): [contact: Contact, end: number, inner: number][] =>
  contacts.map((contact, at) => (at === 0 ? [contact, 0, 1] : [contact, corners.length - 1, corners.length - 2]));

/**
 * Each marker has the fluid's velocity. The sides stay straight, so what flows through a side's middle beyond that
 * moves its two markers outwards. Then the markers sweep exactly the volume that the fluid does.
 */
export function markerVelocities(strand: Strand, velocity: Float64Array, places: Float64Array): Vec2[] {
  const chain = chainAt(strand, places);
  const velocities = strand.corners.map((node) => vectorOf(velocity, node));
  const surplus = velocities.map(() => 0);
  for (const [side, [a, b]] of sidesOf(chain).entries()) {
    const next = indexIn(chain, side + 1);
    const bulge = difference(
      vectorOf(velocity, strand.middles[side]),
      between(velocities[side], velocities[next], 0.5),
    );
    // By Simpson's rule, the middle has 2/3 of the side.
    for (const marker of [side, next]) surplus[marker] += dot2(bulge, outward(a, b)) / 3;
  }
  for (const [contact, end, inner] of endsOf(strand)) {
    const normal = markerNormal(chain, end);
    const along: Vec2 = contact.isPinned ? [0, 0] : dryWay(contact, places);
    const isCarried = contact.bank.hole !== undefined;
    const own = isCarried ? velocities[end] : moved([0, 0], dot2(velocities[end], along), along);
    const flux = surplus[end] + dot2(difference(velocities[end], own), normal);
    // An end can only move along its wall. The flatter the surface lies on that, the more it leaves to its neighbour.
    const slide = (flux * dot2(along, normal)) / dot2(normal, normal);
    velocities[end] = moved(own, slide, along);
    surplus[inner] += flux - slide * dot2(along, normal);
    surplus[end] = 0;
  }
  return velocities.map((own, marker) => {
    const normal = markerNormal(chain, marker);
    return moved(own, surplus[marker] / dot2(normal, normal), normal);
  });
}

/** ∮ u · n ds round the liquid. Closed walls and sunken grains add nothing to it. */
function leakOf({ banks, openings }: Rim, mesh: Mesh, velocity: Float64Array): number {
  const edges = openings.flatMap(({ nodes }) =>
    Array.from({ length: nodes.length / 3 }, (_, edge) => [...nodes.subarray(3 * edge, 3 * edge + 3)]),
  );
  for (const { corners, middles } of banks.filter(({ hole }) => hole !== undefined)) {
    edges.push(...middles.map((middle, edge) => [corners[edge], corners[edge + 1], middle]));
  }
  let leak = 0;
  for (const [start, end, middle] of edges) {
    const nodes = [start, end, middle] as const;
    for (const [at, normal] of nodalNormals(pointsOn(mesh, { nodes })).entries()) {
      leak += dot2(normal, vectorOf(velocity, nodes[at]));
    }
  }
  return leak;
}

/** A velocity that was carried over from another mesh is not quite free of divergence. The markers ignore that part. */
function tightVelocities(rim: Rim, mesh: Mesh, velocity: Float64Array): Vec2[][] {
  const normals = rim.strands.map((strand) => {
    const chain = chainAt(strand, mesh.nodes);
    return chain.points.map((_, marker) => (isEnd(chain, marker) ? undefined : markerNormal(chain, marker)));
  });
  const length = normals.flat().reduce((sum, normal) => sum + (normal ? Math.hypot(...normal) : 0), 0);
  const seepage = leakOf(rim, mesh, velocity) / length;
  return rim.strands.map((strand, at) =>
    markerVelocities(strand, velocity, mesh.nodes).map((own, marker) => {
      const normal = normals[at][marker];
      return normal ? moved(own, -seepage, unit(normal)) : own;
    }),
  );
}

/** The Adams–Bashforth step of order 2 along each marker's path (Ng 2015, 4.4), for steps of any length. */
export function chainsAfter(step: number, rim: Rim, mesh: Mesh, velocities: History, places: History): Chain[] {
  const [now, before = now] = places.states
    .slice(0, 2)
    .map((nodes, age) => tightVelocities(rim, { ...mesh, nodes }, velocities.states[age]));
  const reach = step / (2 * (places.gaps[0] ?? step));
  return rim.strands.map((strand, at) => {
    const chain = chainAt(strand, places.states[0]);
    const points = chain.points.map((point, k) => moved(point, step, between(now[at][k], before[at][k], -reach)));
    return { ...chain, points };
  });
}
