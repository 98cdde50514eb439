// The overlap of two outlines by plain clipping. An outline is a list of [x, y], anticlockwise.

export const placed = (points, [x, y], angle = 0, scale = 1) =>
  points.map(([px, py]) => [
    x + scale * (Math.cos(angle) * px - Math.sin(angle) * py),
    y + scale * (Math.sin(angle) * px + Math.cos(angle) * py),
  ]);

const turn = (a, b, c) => (b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0]);
const sidesOf = (points) => points.map((point, i) => [point, points[(i + 1) % points.length]]);

/** What lies within a convex outline (Sutherland and Hodgman 1974). */
function clipped(points, convex) {
  let kept = points;
  for (const [a, b] of sidesOf(convex)) {
    const before = kept;
    kept = [];
    for (let i = 0; i < before.length; i++) {
      const from = before[i];
      const to = before[(i + 1) % before.length];
      const start = turn(a, b, from);
      const end = turn(a, b, to);
      const share = start / (start - end);
      if (start >= 0) kept.push(from);
      if (start >= 0 !== end >= 0)
        kept.push([from[0] + share * (to[0] - from[0]), from[1] + share * (to[1] - from[1])]);
    }
  }
  return kept;
}

export function measured(points) {
  let [area, x, y, perimeter] = [0, 0, 0, 0];
  for (const [a, b] of sidesOf(points)) {
    const triangle = turn(points[0], a, b) / 2;
    area += triangle;
    x += (triangle * (points[0][0] + a[0] + b[0])) / 3;
    y += (triangle * (points[0][1] + a[1] + b[1])) / 3;
    perimeter += Math.hypot(b[0] - a[0], b[1] - a[1]);
  }
  return { area, centroid: [x / area, y / area], perimeter };
}

/** For any two outlines: the second is a signed sum of the triangles of a fan. */
export function sharedArea(one, other) {
  return sidesOf(other).reduce((sum, [a, b]) => {
    const sign = Math.sign(turn(other[0], a, b));
    return sign === 0 ? sum : sum + sign * measured(clipped(one, sign > 0 ? [other[0], a, b] : [other[0], b, a])).area;
  }, 0);
}

/** Ng's force on the first of two outlines that share one overlap. The second is convex. */
export function areaLaw(one, other, young, isWall = false) {
  const { area, centroid } = measured(clipped(one, other));
  // The normal of the chord is the direction in which the area falls fastest.
  const nudge = 1e-6 * Math.sqrt(area);
  const areaAt = (shift) => measured(clipped(placed(one, shift), other)).area;
  const slope = [areaAt([-nudge, 0]) - areaAt([nudge, 0]), areaAt([0, -nudge]) - areaAt([0, nudge])];
  const normal = slope.map((part) => part / Math.hypot(...slope));
  const [r1, r2] = [one, isWall ? one : other].map(measured).map((body) => {
    return Math.max(
      Math.hypot(centroid[0] - body.centroid[0], centroid[1] - body.centroid[1]),
      body.area / body.perimeter,
    );
  });
  const force = normal.map((part) => (part * young * area * (r1 + r2)) / (4 * r1 * r2));
  const [x, y] = measured(one).centroid;
  return { area, force, torque: (centroid[0] - x) * force[1] - (centroid[1] - y) * force[0] };
}
