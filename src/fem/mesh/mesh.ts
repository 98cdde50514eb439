import type { Outline, Vec2 } from "../../shape/outline/outline.js";

export type ElementKind = "triangles" | "quadrilaterals";

export const CORNERS = { triangles: 3, quadrilaterals: 4 } as const;
export const NODES = { triangles: 6, quadrilaterals: 9 } as const;

/**
 * A mesh of the second order. An element lists its corners anticlockwise, then the middles of its sides (side k runs
 * from corner k to the next), then the centre of a quadrilateral. A side is curved where its middle is off the chord.
 */
export interface Mesh {
  kind: ElementKind;
  /** x, y of each node [m]. */
  nodes: Float64Array;
  /** The nodes numbered below this are the elements' corners. */
  corners: number;
  /** Six or nine nodes for each. */
  elements: Uint32Array;
  /** The domain's own, but for sides that repeat. Each edge of the rim is in one of these, a hole or a seam. */
  boundaries: NamedEdges[];
  /** The rim of each hole, in the order of the request. */
  holes: Edges[];
  seams: Seam[];
}

/** Sides of elements. Each runs as its element does, so the mesh is on its left and (dy, −dx) points out of it. */
export interface Edges {
  /** Start, end and middle of each. */
  nodes: Uint32Array;
  element: Uint32Array;
  /** Which side of its element. */
  side: Uint32Array;
}

export interface NamedEdges extends Edges {
  name: string;
}

/**
 * Where the mesh meets its own image. A seam is straight. A hole that crosses it is cut, and has a piece at either
 * side. Where the box's side would graze a hole, the seam and the mesh are slid along the period.
 */
export interface Seam {
  axis: 0 | 1;
  period: number;
  low: Edges;
  high: Edges;
  /** A node on the low side, then its image one period on. With two seams, a node may be in the pairs of both. */
  pairs: Uint32Array;
}

export type Domain = Box | Annulus | Polygon | GivenMesh;

/** Its boundaries are `left`, `right`, `bottom` and `top`. */
export interface Box {
  kind: "box";
  min: Vec2;
  max: Vec2;
}

/** Its boundaries are `inner` and `outer`. With an inner radius of 0 it is a disc. */
export interface Annulus {
  kind: "annulus";
  centre: Vec2;
  inner: number;
  outer: number;
}

export interface Polygon {
  kind: "polygon";
  outline: Outline;
  /** The boundary that each side belongs to. Side k leaves corner k. */
  sides: string[];
  /** Fixed obstacles, whose rims are boundaries of the domain. */
  obstacles: { name: string; hole: Hole }[];
}

/** A mesh that was made elsewhere. It takes no holes. */
export interface GivenMesh {
  kind: "mesh";
  mesh: Mesh;
}

/** `key` names it in messages, such as `grains.0`. */
export type Hole = { key?: string } & ({ centre: Vec2; radius: number } | { outline: Outline });

/** The spacing is the length of an element's side. The finest request holds, and the spacing grows away from it. */
export interface Sizes {
  /** Far from everything [m]. */
  largest: number;
  /** The spacing gained with each unit of distance; 0.3 unless given, and at most 0.5. */
  growth?: number;
  /** Edges round each hole, and round each circle of the domain; 24 unless given. */
  aroundHoles?: number;
  /** Elements across each gap between rims; 2 unless given. */
  acrossGaps?: number;
  /** Gaps ask for no less than this share of the spacing that their holes have anyway; 1/16 unless given. */
  leastInGaps?: number;
  /** At a re-entrant corner of a right angle or sharper, as a share of the spacing nearby; 1/4 unless given. */
  atCorners?: number;
  /** Along boundaries, by name [m]. */
  atBoundaries?: Record<string, number>;
  patches?: Patch[];
}

/** Asks for a spacing within `radius` of a line, such as a wake. All in metres. */
export interface Patch {
  from: Vec2;
  to: Vec2;
  radius: number;
  spacing: number;
}

export interface MeshRequest {
  domain: Domain;
  holes?: Hole[];
  sizes: Sizes;
  /** Divides every spacing. A given mesh ignores `sizes`, and has its sides cut into this many, a whole number. */
  refine?: number;
  /** Triangles unless given. A given mesh keeps its own kind. */
  kind?: ElementKind;
  /** Whether a box repeats along x and y. */
  periodic?: readonly [boolean, boolean];
}

/** The lowest and the highest corner of a box round interleaved x, y. */
export function boxRoundPoints(points: ArrayLike<number>): [min: Vec2, max: Vec2] {
  const min: [number, number] = [Infinity, Infinity];
  const max: [number, number] = [-Infinity, -Infinity];
  for (let k = 0; k < points.length; k++) {
    if (points[k] < min[k % 2]) min[k % 2] = points[k];
    if (points[k] > max[k % 2]) max[k % 2] = points[k];
  }
  return [min, max];
}

export const elementCount = (mesh: Mesh): number => mesh.elements.length / NODES[mesh.kind];
export const nodeCount = (mesh: Mesh): number => mesh.nodes.length / 2;
export const edgeCount = (edges: Edges): number => edges.element.length;
