// The edges of the mesh's rim, each with its condition and its geometry.
import { InputError } from "../../engine/errors.js";
import { type Edges, edgeCount, type Mesh, type Seam } from "../../fem/mesh/mesh.js";
import { lineRule } from "../../fem/quadrature.js";
import type { Vec2 } from "../../shape/outline/outline.js";
import { type Boundary, type FlowSetup, SURFACE } from "../setup.js";

export interface RimPart {
  /** In the scene, for messages. */
  key: string;
  /** A body has none. */
  name?: string;
  condition: Boundary;
  edges: Edges;
}

export interface RimEdge {
  part: RimPart;
  /** Start, end and middle. */
  nodes: readonly [number, number, number];
}

/** A point of an edge, with the values of the edge's three shape functions. */
export interface EdgePoint {
  at: Vec2;
  shapes: readonly number[];
  /** Outward, times the length that the point stands for. */
  normal: Vec2;
}

const RULE = lineRule(4);
const NO_SLIP: Boundary = { kind: "no-slip" };

export const isOpen = ({ kind }: Boundary): boolean => kind === "outflow" || kind === "pressure" || kind === "surface";
export const holdsFluid = ({ kind }: Boundary): boolean => kind === "no-slip" || kind === "velocity";
export const placeOf = ({ nodes }: Mesh, node: number): Vec2 => [nodes[2 * node], nodes[2 * node + 1]];

/** The domain's boundaries, then the bodies. */
export function rimParts(setup: FlowSetup, mesh: Mesh): RimPart[] {
  const names = mesh.boundaries.map(({ name }) => name);
  const conditions = new Map(Object.entries(setup.boundaries));
  for (const name of conditions.keys()) {
    if (names.includes(name)) continue;
    const remedy = names.length > 0 ? `Its boundaries are ${names.join(", ")}.` : "It repeats in both directions.";
    throw new InputError("the domain has no such boundary.", remedy, { key: `fluid.boundaries.${name}` });
  }
  if (setup.surface) conditions.set(SURFACE, { kind: "surface" });
  return [
    ...mesh.boundaries.map((edges) => {
      const { name } = edges;
      return { key: `fluid.boundaries.${name}`, name, condition: conditions.get(name) ?? NO_SLIP, edges };
    }),
    ...mesh.holes.map((edges, body) => ({ key: setup.bodies[body].key, condition: NO_SLIP, edges })),
  ];
}

/** Where a seam cuts a body, the piece of its rim on the high side: with it, the seam reaches right across. */
export function cutPieces({ bodies }: FlowSetup, mesh: Mesh, { axis, period, pairs }: Seam): Edges[] {
  const low = mesh.nodes[2 * pairs[0] + axis];
  return mesh.holes.flatMap((edges, body) => {
    const centre = bodies[body].position[axis];
    const middle = centre + period * (0.5 - Math.round((centre - low) / period));
    const chosen = [...edges.element.keys()].filter(
      (edge) => mesh.nodes[2 * edges.nodes[3 * edge + 2] + axis] > middle,
    );
    if (chosen.length === 0 || chosen.length === edgeCount(edges)) return [];
    return {
      nodes: Uint32Array.from(chosen.flatMap((edge) => [...edges.nodes.subarray(3 * edge, 3 * edge + 3)])),
      element: Uint32Array.from(chosen, (edge) => edges.element[edge]),
      side: Uint32Array.from(chosen, (edge) => edges.side[edge]),
    };
  });
}

export function edgesOf(part: RimPart): RimEdge[] {
  const { nodes } = part.edges;
  return Array.from({ length: edgeCount(part.edges) }, (_, edge) => ({
    part,
    nodes: [nodes[3 * edge], nodes[3 * edge + 1], nodes[3 * edge + 2]],
  }));
}

/** At the share `s` of the way along it. */
function pointOn(mesh: Mesh, { nodes }: Pick<RimEdge, "nodes">, s: number, weight = 1): EdgePoint {
  const shapes = [(1 - s) * (1 - 2 * s), s * (2 * s - 1), 4 * s * (1 - s)];
  const [start, end, middle] = nodes.map((node) => placeOf(mesh, node));
  const along = (axis: number, ofEnd: number, ofMiddle: number): number =>
    ofEnd * (end[axis] - start[axis]) + ofMiddle * (middle[axis] - start[axis]);
  return {
    at: [start[0] + along(0, shapes[1], shapes[2]), start[1] + along(1, shapes[1], shapes[2])],
    shapes,
    normal: [weight * along(1, 4 * s - 1, 4 - 8 * s), -weight * along(0, 4 * s - 1, 4 - 8 * s)],
  };
}

export const pointsOn = (mesh: Mesh, edge: Pick<RimEdge, "nodes">): EdgePoint[] =>
  RULE.map(({ at, weight }) => pointOn(mesh, edge, at, weight));

/** ∫ φ n ds for each of the edge's nodes: what flows out for each unit of that node's velocity. */
export function nodalNormals(points: EdgePoint[]): Vec2[] {
  const along = (node: number, axis: number): number =>
    points.reduce((sum, { shapes, normal }) => sum + shapes[node] * normal[axis], 0);
  return [0, 1, 2].map((node) => [along(node, 0), along(node, 1)]);
}
