/** Below this plumpness, the normal of a triangle is mostly rounding. */
const DEGENERATE = 1e-9;

/** What simplification asks of each triangle of a list. */
export class Facets {
  /** Of unit length; zero for a degenerate triangle. */
  readonly normals: Float64Array;
  readonly areas: Float64Array;
  /** Height over longest side: 0.87 at most. */
  readonly plumpness: Float64Array;

  constructor(
    private readonly positions: Float64Array,
    readonly corners: Uint32Array,
  ) {
    this.normals = new Float64Array(corners.length);
    this.areas = new Float64Array(corners.length / 3);
    this.plumpness = new Float64Array(corners.length / 3);
  }

  measure(triangle: number): void {
    const { positions, corners, normals } = this;
    const a = 3 * corners[3 * triangle];
    const b = 3 * corners[3 * triangle + 1];
    const c = 3 * corners[3 * triangle + 2];
    const ux = positions[b] - positions[a];
    const uy = positions[b + 1] - positions[a + 1];
    const uz = positions[b + 2] - positions[a + 2];
    const vx = positions[c] - positions[a];
    const vy = positions[c + 1] - positions[a + 1];
    const vz = positions[c + 2] - positions[a + 2];
    const nx = uy * vz - uz * vy;
    const ny = uz * vx - ux * vz;
    const nz = ux * vy - uy * vx;
    const doubleArea = Math.sqrt(nx * nx + ny * ny + nz * nz);
    const uu = ux * ux + uy * uy + uz * uz;
    const vv = vx * vx + vy * vy + vz * vz;
    const longestSquared = Math.max(uu, vv, uu + vv - 2 * (ux * vx + uy * vy + uz * vz));
    const sound = doubleArea > DEGENERATE * longestSquared;
    const toUnit = sound ? 1 / doubleArea : 0;
    normals[3 * triangle] = nx * toUnit;
    normals[3 * triangle + 1] = ny * toUnit;
    normals[3 * triangle + 2] = nz * toUnit;
    this.areas[triangle] = doubleArea / 2;
    this.plumpness[triangle] = sound ? doubleArea / longestSquared : 0;
  }

  /** The normal of a triangle, dotted with the vector at `index` of an interleaved array. */
  facing(triangle: number, vectors: Float64Array, index: number): number {
    const { normals } = this;
    return (
      normals[3 * triangle] * vectors[3 * index] +
      normals[3 * triangle + 1] * vectors[3 * index + 1] +
      normals[3 * triangle + 2] * vectors[3 * index + 2]
    );
  }
}
