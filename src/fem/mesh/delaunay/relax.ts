import { NONE, nextSide, previousSide, type Triangulation } from "./triangulation.js";

/** A move may lower the quality of the worst triangle round a point, but not below this. */
const GOOD = 0.85;

/** 4√3 A / Σ l² (Ng, section 3.3.2): 1 if equilateral, 0 if flat, negative if turned over. */
export function quality(mesh: Triangulation, a: number, b: number, x: number, y: number): number {
  const ax = mesh.x[a] - x;
  const ay = mesh.y[a] - y;
  const bx = mesh.x[b] - x;
  const by = mesh.y[b] - y;
  return (Math.sqrt(3) * (ax * by - ay * bx)) / (ax * ax + ay * ay + bx * bx + by * by - ax * bx - ay * by);
}

/** Moves each inner point to where springs to its neighbours balance, unless that spoils a triangle. */
export function relax(mesh: Triangulation): void {
  const { x, y, start, twin, curve } = mesh;
  const leaving = new Int32Array(mesh.points);
  for (let side = 0; side < mesh.sides; side++) leaving[start[side]] = side;
  const ring: number[] = [];
  const worstAt = (count: number, px: number, py: number): number => {
    let worst = 1;
    for (let k = 0; k < count; k++) worst = Math.min(worst, quality(mesh, ring[k], ring[k + 1], px, py));
    return worst;
  };

  for (let point = 0; point < mesh.points; point++) {
    if (curve[point] !== NONE) continue;
    let count = 0;
    let sumX = 0;
    let sumY = 0;
    let side = leaving[point];
    do {
      const neighbour = start[nextSide(side)];
      ring[count++] = neighbour;
      sumX += x[neighbour];
      sumY += y[neighbour];
      side = twin[previousSide(side)];
    } while (side !== leaving[point]);
    ring[count] = ring[0];

    let px = sumX / count;
    let py = sumY / count;
    let worst = worstAt(count, px, py);
    if (worst < GOOD) {
      const before = worstAt(count, x[point], y[point]);
      if (worst < before) {
        px = (2 * x[point] + px) / 3;
        py = (2 * y[point] + py) / 3;
        worst = worstAt(count, px, py);
      }
      if (worst < before) continue;
    }
    x[point] = px;
    y[point] = py;
  }
}

/**
 * Splits the corners that one triangle fills. With two sides on walls, it has too few free velocities to hold its
 * pressure. Sharp corners are left alone, since halving them does more harm.
 */
export function splitEars(mesh: Triangulation): void {
  const { x, y, start, twin } = mesh;
  for (let side = 0; side < mesh.sides; side++) {
    if (twin[side] === NONE || twin[nextSide(side)] !== NONE || twin[previousSide(side)] !== NONE) continue;
    const a = start[side];
    const b = start[nextSide(side)];
    const tip = start[previousSide(side)];
    const far = start[previousSide(twin[side])];
    const worst = Math.min(quality(mesh, tip, a, x[far], y[far]), quality(mesh, b, tip, x[far], y[far]));
    const isSharp = 2 * mesh.dot(a, b, x[tip], y[tip]) > mesh.turn(a, b, x[tip], y[tip]);
    if (!isSharp && worst > 0.55) mesh.flip(side);
  }
}
