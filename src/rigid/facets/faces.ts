// Merges a mesh's triangles into flat faces, and divides those into facets.
import { cross, dot, norm, normalize, scale, subtract, type Vec3, vectorAt } from "../../compute/vector.js";
import { NONE, nextEdge, pairHalfEdges, previousEdge, triangleOf } from "../../shape/geometry/half-edges.js";
import { type TriangleMesh, triangleCount, vertexCount } from "../../shape/mesh.js";
import type { FacetFactors } from "../setup.js";
import { bayOf, isGentle } from "./bays.js";
import { ROUNDING, STRAIGHT } from "./tolerances.js";

/** With more edges than this, a facet with a bay would cost a contact more than its parts do. */
const MOST_EDGES_WITH_BAY = 32;

/** Where normal · x = level. */
export interface FlatPlane {
  normal: Vec3;
  level: number;
}

export const heightOver = ({ normal, level }: FlatPlane, point: Vec3): number => dot(normal, point) - level;

/** Triangles that are joined, lie in one plane and have the same factors. */
export interface Face extends FlatPlane {
  triangles: number[];
  stiffness: number;
  friction: number;
}

/** A part of a face that is convex but for one bay. */
export interface Facet {
  face: Face;
  /** Half-edges, anticlockwise. */
  outline: number[];
  /** Those of them that make its bay, if it has one. */
  bay: number[];
}

export class FacetedSurface {
  readonly faces: Face[] = [];
  readonly facets: Facet[] = [];
  /** By triangle. */
  readonly faceOf: Face[];
  readonly facetOf: Facet[];
  readonly twins: Int32Array;
  /** For the half-edges of facets' outlines. */
  private readonly next: Int32Array;
  private readonly previous: Int32Array;
  /** The half-edges in bays. */
  private readonly shores = new Set<number>();

  constructor(
    readonly mesh: TriangleMesh,
    readonly radius: number,
    factors?: FacetFactors,
  ) {
    this.twins = pairHalfEdges(mesh.triangles, vertexCount(mesh));
    this.next = this.twins.map((_, edge) => nextEdge(edge));
    this.previous = this.twins.map((_, edge) => previousEdge(edge));
    this.faceOf = new Array(triangleCount(mesh));
    this.facetOf = new Array(triangleCount(mesh));
    this.findFaces(factors);
    for (const face of this.faces) this.divide(face);
  }

  start(edge: number): Vec3 {
    return vectorAt(this.mesh.positions, this.mesh.triangles[edge]);
  }

  span(edge: number): Vec3 {
    return subtract(this.start(nextEdge(edge)), this.start(edge));
  }

  faceBeyond(edge: number): Face {
    return this.faceOf[triangleOf(this.twins[edge])];
  }

  isOnRim(edge: number): boolean {
    return this.faceOf[triangleOf(edge)] !== this.faceBeyond(edge);
  }

  /** The edge of the face's rim that leaves where this one starts, or NONE in the face's midst. */
  rimLeaving(edge: number): number {
    return this.turnToRim(edge, nextEdge);
  }

  /** The one that arrives where this one ends. */
  rimArriving(edge: number): number {
    return this.turnToRim(edge, previousEdge);
  }

  private turnToRim(from: number, step: (edge: number) => number): number {
    let edge = from;
    while (!this.isOnRim(edge)) {
      edge = step(this.twins[edge]);
      if (edge === from) return NONE;
    }
    return edge;
  }

  /** Each face takes the plane of its largest triangle, which rounding tilts least. */
  private findFaces(factors?: FacetFactors): void {
    const areas = Array.from(this.faceOf, (_, at) => cross(this.span(3 * at), this.span(3 * at + 1)));
    const sizes = areas.map(norm);
    const tolerance = ROUNDING * this.radius;
    const factorsOf = (at: number) => ({
      stiffness: factors?.stiffness[at] ?? 1,
      friction: factors?.friction[at] ?? 1,
    });
    const belongs = (face: Face, edge: number): boolean => {
      const triangle = triangleOf(edge);
      if (Math.abs(heightOver(face, this.start(previousEdge(edge)))) > tolerance) return false;
      if (sizes[triangle] <= tolerance * norm(this.span(edge))) return true;
      const { stiffness, friction } = factorsOf(triangle);
      return dot(areas[triangle], face.normal) > 0 && stiffness === face.stiffness && friction === face.friction;
    };
    for (const seed of [...sizes.keys()].sort((a, b) => sizes[b] - sizes[a])) {
      if (this.faceOf[seed]) continue;
      const normal = scale(areas[seed], 1 / sizes[seed]);
      const face = { normal, level: dot(normal, this.start(3 * seed)), triangles: [seed], ...factorsOf(seed) };
      this.faces.push(face);
      this.faceOf[seed] = face;
      for (const triangle of face.triangles) {
        for (const twin of this.twins.subarray(3 * triangle, 3 * triangle + 3)) {
          if (this.faceOf[triangleOf(twin)] || !belongs(face, twin)) continue;
          this.faceOf[triangleOf(twin)] = face;
          face.triangles.push(triangleOf(twin));
        }
      }
    }
  }

  private turnsLeft({ normal }: Face, arriving: number, leaving: number): boolean {
    const from = normalize(this.span(arriving));
    const to = normalize(this.span(leaving));
    return dot(cross(from, to), normal) > (dot(from, to) > 0 ? -STRAIGHT : STRAIGHT);
  }

  private join(arriving: number, leaving: number): void {
    this.next[arriving] = leaving;
    this.previous[leaving] = arriving;
  }

  /** Ends early once it is longer than `most`. */
  private outlineFrom(first: number, most = Number.POSITIVE_INFINITY): number[] {
    const outline = [first];
    for (let edge = this.next[first]; edge !== first && outline.length <= most; edge = this.next[edge])
      outline.push(edge);
    return outline;
  }

  private addFacet(face: Face, first: number): Facet {
    const outline = this.outlineFrom(first);
    const hasBay = outline.some((edge) => this.shores.has(edge));
    const facet = { face, outline, bay: (hasBay && bayOf(this, outline)) || [] };
    this.facets.push(facet);
    return facet;
  }

  private keepsConvex(face: Face, edge: number): boolean {
    const { next, previous, twins } = this;
    return [edge, twins[edge]].every((half) => this.turnsLeft(face, previous[half], next[twins[half]]));
  }

  /** Whether the facets beside an inner edge would make one with a bay. If so, the bay's edges are noted. */
  private opensBay(face: Face, edge: number): boolean {
    const { next, previous, twins } = this;
    const halves = [edge, twins[edge]];
    const maySmooth = (half: number): boolean =>
      isGentle(this, previous[half], next[twins[half]]) || this.turnsLeft(face, previous[half], next[twins[half]]);
    if (!halves.every(maySmooth)) return false;
    const outline = halves.flatMap((half) => this.outlineFrom(half, MOST_EDGES_WITH_BAY + 1).slice(1));
    const bay = outline.length <= MOST_EDGES_WITH_BAY ? bayOf(this, outline) : undefined;
    for (const shore of bay ?? []) this.shores.add(shore);
    return bay !== undefined;
  }

  private divide(face: Face): void {
    const edges = face.triangles.flatMap((triangle) => [3 * triangle, 3 * triangle + 1, 3 * triangle + 2]);
    const corners = edges.filter((edge) => this.isOnRim(edge)).map((edge) => [edge, this.rimLeaving(nextEdge(edge))]);
    if (face.triangles.length > 1 && !corners.every(([arriving, leaving]) => this.turnsLeft(face, arriving, leaving))) {
      this.divideConcave(face, edges);
      return;
    }
    for (const [arriving, leaving] of corners) this.join(arriving, leaving);
    const facet = this.addFacet(face, corners[0][0]);
    for (const triangle of face.triangles) this.facetOf[triangle] = facet;
  }

  /**
   * Removes, longest first, each inner edge whose ends stay convex without it (Hertel and Mehlhorn 1983), and then
   * those that part a bay.
   */
  private divideConcave(face: Face, edges: number[]): void {
    const { next, previous, twins } = this;
    const removed = new Set<number>();
    const inner = edges.filter((edge) => !this.isOnRim(edge) && edge < twins[edge]);
    inner.sort((a, b) => norm(this.span(b)) - norm(this.span(a)));
    for (const mayGo of [this.keepsConvex, this.opensBay]) {
      for (const edge of inner) {
        if (removed.has(edge) || !mayGo.call(this, face, edge)) continue;
        const twin = twins[edge];
        this.join(previous[edge], next[twin]);
        this.join(previous[twin], next[edge]);
        removed.add(edge).add(twin);
      }
    }
    for (const first of edges) {
      if (removed.has(first) || this.facetOf[triangleOf(first)]) continue;
      const facet = this.addFacet(face, first);
      const triangles = new Set([triangleOf(first)]);
      for (const triangle of triangles) {
        this.facetOf[triangle] = facet;
        for (let edge = 3 * triangle; edge < 3 * triangle + 3; edge++) {
          if (removed.has(edge)) triangles.add(triangleOf(twins[edge]));
        }
      }
    }
  }
}
