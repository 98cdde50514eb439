// The same solid in fewer and plumper triangles. Contacts cost by the edges that they cross, and an edge within a flat
// face adds nothing to the shape.
import { cross, dot, norm, subtract, type Vec3, vectorAt } from "../../compute/vector.js";
import { nextEdge, previousEdge, triangleOf } from "../../shape/geometry/half-edges.js";
import { compactMesh } from "../../shape/geometry/transform.js";
import type { TriangleMesh } from "../../shape/mesh.js";
import type { FacetFactors } from "../setup.js";
import { type Face, FacetedSurface } from "./faces.js";
import { ROUNDING } from "./tolerances.js";

/** An edge is flipped if the cotangents of the angles that face it sum to less than minus this (Delaunay's rule). */
const WORTH_FLIPPING = 1e-6;
/** Each round flips the edges and then drops the vertices that it can. A few suffice, and stopping early is safe. */
const MOST_ROUNDS = 32;
/** Dropping a vertex with more edges than this takes longer than it is likely to save. */
const MOST_EDGES_AT_VERTEX = 64;

class FlatEditor {
  readonly corners: Uint32Array;
  /** By triangle; undefined for one that is gone. */
  readonly faceOf: (Face | undefined)[];
  private readonly twins: Int32Array;
  private readonly tolerance: number;

  constructor(private readonly surface: FacetedSurface) {
    this.corners = surface.mesh.triangles.slice();
    this.faceOf = surface.faceOf.slice();
    this.twins = surface.twins.slice();
    this.tolerance = ROUNDING * surface.radius;
  }

  /** Returns whether anything changed. */
  sweep(): boolean {
    let hasChanged = false;
    for (const edit of [this.flip, this.collapse]) {
      for (let edge = 0; edge < this.corners.length; edge++) {
        if (this.face(edge) && edit.call(this, edge)) hasChanged = true;
      }
    }
    return hasChanged;
  }

  private face(edge: number): Face | undefined {
    return this.faceOf[triangleOf(edge)];
  }

  private isOnRim(edge: number): boolean {
    return this.face(edge) !== this.face(this.twins[edge]);
  }

  private start(edge: number): Vec3 {
    return vectorAt(this.surface.mesh.positions, this.corners[edge]);
  }

  private end(edge: number): Vec3 {
    return this.start(nextEdge(edge));
  }

  /** The half-edges that leave the start of this one, or none if they are too many. */
  private fan(first: number): number[] {
    const edges = [first];
    for (let edge = this.twins[previousEdge(first)]; edge !== first; edge = this.twins[previousEdge(edge)]) {
      if (edges.push(edge) > MOST_EDGES_AT_VERTEX) return [];
    }
    return edges;
  }

  private endsOf(edges: number[]): number[] {
    return edges.map((edge) => this.corners[nextEdge(edge)]);
  }

  private pair(one: number, other: number): void {
    this.twins[one] = other;
    this.twins[other] = one;
  }

  /** Whether a triangle in the face of this edge would run anticlockwise, by more than rounding. */
  private isSound(edge: number, a: Vec3, b: Vec3, c: Vec3): boolean {
    const [u, v] = [subtract(b, a), subtract(c, a)];
    return dot(cross(u, v), (this.face(edge) as Face).normal) > this.tolerance * (norm(u) + norm(v));
  }

  private cotangentFacing(edge: number): number {
    const apex = this.start(previousEdge(edge));
    const [u, v] = [subtract(this.start(edge), apex), subtract(this.end(edge), apex)];
    return dot(u, v) / norm(cross(u, v));
  }

  /** Swaps the diagonal of two triangles in one face, where that makes them plumper. */
  private flip(edge: number): boolean {
    const { corners, twins } = this;
    const twin = twins[edge];
    if (twin < edge || this.isOnRim(edge)) return false;
    if (!(this.cotangentFacing(edge) + this.cotangentFacing(twin) < -WORTH_FLIPPING)) return false;
    const [toStart, toEnd] = [previousEdge(edge), previousEdge(twin)];
    const [own, other] = [this.start(toStart), this.start(toEnd)];
    if (!this.isSound(edge, own, this.start(edge), other) || !this.isSound(edge, other, this.end(edge), own))
      return false;
    const around = this.endsOf(this.fan(toStart));
    if (around.length === 0 || around.includes(corners[toEnd])) return false;

    const [beyondStart, beyondEnd] = [twins[toStart], twins[toEnd]];
    [corners[edge], corners[twin]] = [corners[toEnd], corners[toStart]];
    this.pair(edge, beyondEnd);
    this.pair(twin, beyondStart);
    this.pair(toStart, toEnd);
    return true;
  }

  /** Whether the start of an edge lies within a face, or within a straight rim that runs along this edge. */
  private slidesAlong(edge: number, fan: number[]): boolean {
    const rims = fan.filter((other) => this.isOnRim(other));
    if (rims.length !== 2 || rims[0] !== edge) return rims.length === 0;
    const [ahead, behind] = rims.map((rim) => subtract(this.end(rim), this.start(edge)));
    return dot(ahead, behind) < 0 && norm(cross(ahead, behind)) < this.tolerance * norm(subtract(ahead, behind));
  }

  /** Moves the start of an edge to its end, where that leaves the solid as it is. */
  private collapse(edge: number): boolean {
    const { corners, twins } = this;
    const fan = this.fan(edge);
    if (fan.length < 3 || !this.slidesAlong(edge, fan)) return false;
    const twin = twins[edge];
    const staysSound = (other: number): boolean =>
      this.isSound(other, this.end(edge), this.end(other), this.start(previousEdge(other)));
    if (!fan.slice(1, -1).every(staysSound)) return false;
    // With more neighbours in common than the two beside the edge, the surface would be pinched.
    const neighbours = this.endsOf(fan);
    if (this.endsOf(this.fan(twin)).filter((vertex) => neighbours.includes(vertex)).length !== 2) return false;

    for (const other of fan) corners[other] = corners[twin];
    for (const gone of [edge, twin]) {
      this.pair(twins[nextEdge(gone)], twins[previousEdge(gone)]);
      this.faceOf[triangleOf(gone)] = undefined;
    }
    return true;
  }
}

/**
 * Drops the vertices that lie within flat faces and straight edges, and divides each face by Delaunay's rule. Triangles
 * with different factors stay apart. Takes a closed mesh within this radius.
 */
export function plainMesh(
  mesh: TriangleMesh,
  radius: number,
  factors?: FacetFactors,
): { surface: TriangleMesh; facets: FacetFactors } {
  const editor = new FlatEditor(new FacetedSurface(mesh, radius, factors));
  for (let round = 0; round < MOST_ROUNDS && editor.sweep(); round++);
  const faces = editor.faceOf.filter((face) => face !== undefined);
  const corners = editor.corners.filter((_, edge) => editor.faceOf[triangleOf(edge)]);
  return {
    surface: compactMesh(mesh.positions, corners),
    facets: {
      stiffness: Float64Array.from(faces, (face) => face.stiffness),
      friction: Float64Array.from(faces, (face) => face.friction),
    },
  };
}
