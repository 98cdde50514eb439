import { rotate } from "../../compute/quaternion.js";
import { distance, scale, type Vec3, ZERO } from "../../compute/vector.js";
import { boundsOf, compactMesh, translated } from "../../shape/geometry/transform.js";
import type { TriangleMesh } from "../../shape/mesh.js";
import { joined } from "../../shape/repair/triangles.js";
import { findRim, weldNear } from "../../shape/repair/weld.js";
import { poseAt } from "../motion/evaluate.js";
import type { Period, Wall } from "../setup.js";

/** As a share of the period: what the single precision of an STL file may be off by. */
const SEAM = 1e-6;
/** Times at which a motion is asked whether it turns a direction [s]. */
const TIMES = Array.from({ length: 30 }, (_, power) => 1e-5 * Math.SQRT2 * 2 ** power);

function keepsDirection({ motion, pivot = ZERO }: Wall, way: Vec3): boolean {
  return !motion || TIMES.every((time) => distance(rotate(poseAt(motion, time, pivot).orientation, way), way) < SEAM);
}

/**
 * A grain meets a wall from its place within the periods, but reaches beyond them. So a wall that lies within a period
 * gains its image beyond each end that a grain could reach it across. One that runs past an end is left as it is.
 */
export function withImages(wall: Wall, surface: TriangleMesh, periods: (Period | null)[], reach: number): TriangleMesh {
  const { min, max } = boundsOf(surface.positions);
  return periods.reduce((mesh: TriangleMesh, span, axis) => {
    const way: Vec3 = [Number(axis === 0), Number(axis === 1), Number(axis === 2)];
    if (!span || !keepsDirection(wall, way)) return mesh;
    const period = span[1] - span[0];
    const gaps = [min[axis] - span[0], span[1] - max[axis]];
    if (Math.min(...gaps) < -SEAM * period) return mesh;
    const shifts = [period, -period].filter((_, end) => gaps[end] < reach);
    if (shifts.length === 0) return mesh;
    const all = shifts.map((shift) => translated(mesh, scale(way, shift))).reduce(joined, mesh);
    const welded = weldNear(all, findRim(all).onRim, 2 * SEAM * period);
    return compactMesh(welded.positions, welded.triangles);
  }, surface);
}
