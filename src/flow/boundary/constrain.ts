// Which values the boundaries give or tie.
import { Constraints } from "../../fem/constraints.js";
import { cached } from "../../fem/form/term.js";
import type { Mesh } from "../../fem/mesh/mesh.js";
import type { Space } from "../../fem/space.js";
import type { Vec2 } from "../../shape/outline/outline.js";
import { dot2, unit } from "../../shape/outline/plane.js";
import { DROP, PRESSURE, VELOCITY } from "../forms.js";
import type { FlowSetup } from "../setup.js";
import type { Regions } from "./regions.js";
import { edgesOf, holdsFluid, isOpen, nodalNormals, pointsOn, type RimPart } from "./rim.js";

/** Slippery edges whose normals differ by more than 40° meet in a corner, where the fluid rests. */
const CORNER_COSINE = Math.cos((40 * Math.PI) / 180);

/** A node on the closed part of the rim. */
export interface RimNode {
  node: number;
  /** The boundaries that give it a velocity. */
  holders: RimPart[];
  /** Whether it is held at rest whatever they say. */
  isAtRest: boolean;
  /** If it lies on a slippery wall: the direction in which it would let fluid through (Engelman et al. 1982). */
  normal?: Vec2;
}

/** Images across a seam count as the node on the low side. */
export function rimNodes(mesh: Mesh, parts: RimPart[]): RimNode[] {
  const lowOf = new Map<number, number>();
  for (const { pairs } of mesh.seams) for (let at = 0; at < pairs.length; at += 2) lowOf.set(pairs[at + 1], pairs[at]);
  const original = (node: number): number => (lowOf.has(node) ? original(lowOf.get(node) as number) : node);

  const touches = new Map<number, { holders: Set<RimPart>; normals: Vec2[] }>();
  for (const edge of parts.filter(({ condition }) => !isOpen(condition)).flatMap(edgesOf)) {
    const normals = holdsFluid(edge.part.condition) ? undefined : nodalNormals(pointsOn(mesh, edge));
    for (const [place, node] of edge.nodes.entries()) {
      const touch = cached(touches, original(node), () => ({ holders: new Set<RimPart>(), normals: [] as Vec2[] }));
      if (normals) touch.normals.push(normals[place]);
      else touch.holders.add(edge.part);
    }
  }
  return Array.from(touches, ([node, { holders, normals }]) => {
    const isCorner = normals.some((normal) => dot2(unit(normal), unit(normals[0])) < CORNER_COSINE);
    const isAtRest = isCorner || [...holders].some(({ condition }) => condition.kind === "no-slip");
    const total = normals.reduce((sum, normal) => [sum[0] + normal[0], sum[1] + normal[1]], [0, 0]);
    return { node, holders: [...holders], isAtRest, normal: normals.length > 0 && !isAtRest ? unit(total) : undefined };
  });
}

export const isHeld = ({ holders, isAtRest }: RimNode): boolean => isAtRest || holders.length > 0;

function tieSeams(constraints: Constraints, space: Space): void {
  const { mesh } = space;
  for (const { pairs, axis } of mesh.seams) {
    for (let at = 0; at < pairs.length; at += 2) {
      const [low, high] = [pairs[at], pairs[at + 1]];
      for (const component of [0, 1]) {
        constraints.tie(space.indexOf(VELOCITY, high, component), [[space.indexOf(VELOCITY, low, component), 1]]);
      }
      if (high >= mesh.corners) continue;
      constraints.tie(space.indexOf(PRESSURE, high), [
        [space.indexOf(PRESSURE, low), 1],
        [space.indexOf(DROP, 0, axis), -1],
      ]);
    }
  }
}

export function constrain(setup: FlowSetup, space: Space, nodes: RimNode[], regions: Regions): Constraints {
  const constraints = new Constraints(space.solvedSize);
  tieSeams(constraints, space);
  for (const axis of [0, 1]) {
    if (setup.periodic?.[axis]?.flowRate === undefined) constraints.give(space.indexOf(DROP, 0, axis));
  }
  for (const rimNode of nodes) {
    const { node, normal } = rimNode;
    const indices = [0, 1].map((component) => space.indexOf(VELOCITY, node, component));
    if (isHeld(rimNode) || !normal) {
      for (const index of indices) constraints.give(index);
    } else {
      const across = Math.abs(normal[0]) > Math.abs(normal[1]) ? 0 : 1;
      constraints.tie(indices[across], [[indices[1 - across], -normal[1 - across] / normal[across]]]);
    }
  }
  // A closed region's pressure has no level: one value is held, and the output takes the mean away.
  const hasLevel = [...regions.isOpen];
  for (let node = 0; node < space.mesh.corners; node++) {
    const index = space.indexOf(PRESSURE, node);
    if (hasLevel[regions.ofNode[node]] || !constraints.isFree(index)) continue;
    constraints.give(index);
    hasLevel[regions.ofNode[node]] = true;
  }
  return constraints;
}
