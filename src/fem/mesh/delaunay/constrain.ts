import Constrainautor from "@kninnug/constrainautor";
import Delaunator from "delaunator";
import { NONE, nextSide, type Triangulation } from "./triangulation.js";

/** Four points far outside the frame's unit square, so that no part of the rim is on the hull. */
const FAR_POINTS = [-5, -4, 6, -5, 5, 6, -4, 5];

/** Fills the rim with triangles, of its own points alone. The rim runs from each point to its successor. */
export function triangulateRim(mesh: Triangulation, successors: readonly number[]): void {
  const count = mesh.points;
  const coordinates = new Float64Array(2 * count + FAR_POINTS.length);
  for (let point = 0; point < count; point++) {
    coordinates[2 * point] = mesh.x[point];
    // Delaunator's y points down.
    coordinates[2 * point + 1] = -mesh.y[point];
  }
  coordinates.set(FAR_POINTS, 2 * count);
  const delaunay = new Delaunator(coordinates);
  const { triangles, halfedges } = delaunay;
  const isRim = (side: number): boolean => successors[triangles[side]] === triangles[nextSide(side)];

  const isPresent = new Uint8Array(count);
  for (let side = 0; side < triangles.length; side++) if (isRim(side)) isPresent[triangles[side]] = 1;
  if (isPresent.includes(0)) {
    const constrainer = new Constrainautor(delaunay);
    // Those that are there go first, so that no flip removes them.
    for (const wanted of [1, 0]) {
      for (let point = 0; point < count; point++) {
        if (isPresent[point] === wanted) constrainer.constrainOne(point, successors[point]);
      }
    }
  }

  // The triangles that can be reached from the left of the rim, by their first sides in the mesh.
  const kept = new Int32Array(triangles.length / 3).fill(NONE);
  const waiting: number[] = [];
  const keep = (side: number): number => {
    const first = side - (side % 3);
    if (kept[first / 3] === NONE) {
      kept[first / 3] = mesh.addTriangle(triangles[first], triangles[first + 1], triangles[first + 2]);
      waiting.push(first);
    }
    return kept[first / 3] + (side % 3);
  };
  for (let side = 0; side < triangles.length; side++) if (isRim(side)) keep(side);
  for (const first of waiting) {
    for (let side = first; side < first + 3; side++) {
      if (halfedges[side] === NONE) throw new Error("The rim of the mesh leaks.");
      mesh.link(keep(side), isRim(side) ? NONE : keep(halfedges[side]));
    }
  }
  mesh.legalise();
}
