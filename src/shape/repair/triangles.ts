import { type Box, distance } from "../../compute/vector.js";
import { type TriangleMesh, triangleCount, vertexCount } from "../mesh.js";

export function lengthSquared(positions: Float64Array, a: number, b: number): number {
  const x = positions[3 * b] - positions[3 * a];
  const y = positions[3 * b + 1] - positions[3 * a + 1];
  const z = positions[3 * b + 2] - positions[3 * a + 2];
  return x * x + y * y + z * z;
}

export function areaBetween(positions: Float64Array, a: number, b: number, c: number): number {
  const ux = positions[3 * b] - positions[3 * a];
  const uy = positions[3 * b + 1] - positions[3 * a + 1];
  const uz = positions[3 * b + 2] - positions[3 * a + 2];
  const vx = positions[3 * c] - positions[3 * a];
  const vy = positions[3 * c + 1] - positions[3 * a + 1];
  const vz = positions[3 * c + 2] - positions[3 * a + 2];
  const x = uy * vz - uz * vy;
  const y = uz * vx - ux * vz;
  const z = ux * vy - uy * vx;
  return Math.sqrt(x * x + y * y + z * z) / 2;
}

export const areaOf = ({ positions, triangles }: TriangleMesh, face: number): number =>
  areaBetween(positions, triangles[3 * face], triangles[3 * face + 1], triangles[3 * face + 2]);

/** Around the vertices that triangles use. */
export function boxAround({ positions, triangles }: TriangleMesh): Box {
  const min: [number, number, number] = [Infinity, Infinity, Infinity];
  const max: [number, number, number] = [-Infinity, -Infinity, -Infinity];
  for (let corner = 0; corner < triangles.length; corner++) {
    for (let k = 0; k < 3; k++) {
      const value = positions[3 * triangles[corner] + k];
      if (value < min[k]) min[k] = value;
      if (value > max[k]) max[k] = value;
    }
  }
  return { min, max };
}

export const diagonalOf = ({ min, max }: Box): number => distance(min, max);

/** Turns a triangle over, in place. */
export function reverseFace(triangles: Uint32Array, face: number): void {
  const second = triangles[3 * face + 1];
  triangles[3 * face + 1] = triangles[3 * face + 2];
  triangles[3 * face + 2] = second;
}

export function keepFaces(mesh: TriangleMesh, keep: (face: number) => boolean): TriangleMesh {
  const triangles = new Uint32Array(mesh.triangles.length);
  let end = 0;
  for (let face = 0; face < triangleCount(mesh); face++) {
    if (!keep(face)) continue;
    for (let k = 0; k < 3; k++) triangles[end++] = mesh.triangles[3 * face + k];
  }
  return { positions: mesh.positions, triangles: triangles.subarray(0, end) };
}

export function extended(mesh: TriangleMesh, coordinates: number[], corners: number[]): TriangleMesh {
  const positions = new Float64Array(mesh.positions.length + coordinates.length);
  positions.set(mesh.positions);
  positions.set(coordinates, mesh.positions.length);
  const triangles = new Uint32Array(mesh.triangles.length + corners.length);
  triangles.set(mesh.triangles);
  triangles.set(corners, mesh.triangles.length);
  return { positions, triangles };
}

export function joined(first: TriangleMesh, second: TriangleMesh): TriangleMesh {
  const corners = Array.from(second.triangles, (vertex) => vertex + vertexCount(first));
  return extended(first, Array.from(second.positions), corners);
}
