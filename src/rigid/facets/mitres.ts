// The planes that part a facet's cell from its neighbours'.
import { cross, dot, norm, normalize, scale, subtract, type Vec3, vectorAt } from "../../compute/vector.js";
import { triangleOf } from "../../shape/geometry/half-edges.js";
import { vertexCount } from "../../shape/mesh.js";
import { type Face, type Facet, type FacetedSurface, type FlatPlane, heightOver } from "./faces.js";
import { ROUNDING } from "./tolerances.js";

/** A cell lies behind it. */
export interface Side extends FlatPlane {
  /** Whose cells may lie on its other side. */
  beyond: (Face | Facet)[];
}

export interface Mitre extends Side {
  /** The unit vector in the face that points out across the edge. */
  out: Vec3;
  /** The tangent of half the angle between the two faces' normals: negative at a reflex edge. */
  lean: number;
}

/** Faces that differ by a smaller angle [rad] are one plane, as far as a mesh file's digits tell. */
const FLAT = 1e-3;
/** Beyond these, comparing faces each with each costs more than it mends. */
const MOST_FACES_AT_VERTEX = 32;
const MOST_FACES_OF_CONVEX = 128;

interface Hub {
  faces: Set<Face>;
  hasRidge: boolean;
  hasValley: boolean;
}

export class Mitres {
  /** By vertex. */
  private readonly hubs: Hub[];
  private readonly isSmallAndConvex: boolean;

  constructor(private readonly surface: FacetedSurface) {
    const { mesh, faces, radius } = surface;
    this.hubs = Array.from({ length: vertexCount(mesh) }, () => ({
      faces: new Set(),
      hasRidge: false,
      hasValley: false,
    }));
    mesh.triangles.forEach((vertex, edge) => {
      if (!surface.isOnRim(edge)) return;
      const hub = this.hubs[vertex];
      const { lean } = this.along(edge);
      hub.faces.add(surface.faceOf[triangleOf(edge)]);
      hub.hasRidge ||= lean > FLAT / 2;
      hub.hasValley ||= lean < -FLAT / 2;
    });
    const isOutermost = (face: Face): boolean =>
      this.hubs.every((_, vertex) => heightOver(face, vectorAt(mesh.positions, vertex)) < FLAT * FLAT * radius);
    this.isSmallAndConvex = faces.length <= MOST_FACES_OF_CONVEX && faces.every(isOutermost);
  }

  /** Halves the angle between the faces at an edge of a rim. */
  along(edge: number): Mitre {
    const { surface } = this;
    const own = surface.faceOf[triangleOf(edge)].normal;
    const other = surface.faceBeyond(edge);
    const out = normalize(cross(surface.span(edge), own));
    const lean = dot(out, other.normal) / Math.max(1 + dot(own, other.normal), ROUNDING) || 0;
    const normal = normalize(subtract(out, scale(own, lean)));
    return { normal, level: dot(normal, surface.start(edge)), beyond: [other], out, lean };
  }

  /** Stands upright on an edge between two facets of one face. */
  upright(edge: number): Side {
    const { surface } = this;
    const normal = normalize(cross(surface.span(edge), surface.faceOf[triangleOf(edge)].normal));
    return {
      normal,
      level: dot(normal, surface.start(edge)),
      beyond: [surface.facetOf[triangleOf(surface.twins[edge])]],
    };
  }

  /** Those with the other faces at each corner that is a peak or a pit, or with all the faces of a convex shape. */
  further({ face, outline }: Facet): Side[] {
    const senses = new Map<Face, number>(this.isSmallAndConvex ? this.surface.faces.map((other) => [other, 1]) : []);
    for (const edge of this.isSmallAndConvex ? [] : outline) {
      const { faces, hasRidge, hasValley } = this.hubs[this.surface.mesh.triangles[edge]];
      if (hasRidge === hasValley || faces.size > MOST_FACES_AT_VERTEX) continue;
      for (const other of faces) senses.set(other, hasRidge ? 1 : -1);
    }
    return [...senses].flatMap(([other, sense]) => {
      const apart = subtract(other.normal, face.normal);
      if (!(norm(apart) > FLAT)) return [];
      const toUnit = sense / norm(apart);
      return [{ normal: scale(apart, toUnit), level: (other.level - face.level) * toUnit, beyond: [other] }];
    });
  }
}
