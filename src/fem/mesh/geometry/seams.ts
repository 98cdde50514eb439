import type { Vec2 } from "../../../shape/outline/outline.js";
import { boundsOf, type Curve, FULL_TURN, isWholeCircle, modulo, pointAlong, shifted } from "./curve.js";
import { boxLoop, type Layout } from "./layout.js";

type Axis = 0 | 1;

/** How far a seam keeps from where it would graze a hole, as shares of that hole's perimeter. */
const CLEARANCE = { passing: 1 / 1000, cutting: 1 / 100, afterSliding: 1 / 50 };

const withCoordinate = (point: Vec2, axis: Axis, value: number): Vec2 =>
  axis === 0 ? [value, point[1]] : [point[0], value];

/** Where a line across the axis would touch a curve without crossing it cleanly. */
function grazingPlaces(curve: Curve, axis: Axis): number[] {
  const { from, to, arc } = curve;
  const ends = isWholeCircle(curve) ? [] : [from[axis], to[axis]];
  return arc ? [...ends, arc.centre[axis] - arc.radius, arc.centre[axis] + arc.radius] : ends;
}

/** How far to slide the seam from `low`: not at all if it is clear, or else to the nearest clear place. */
function slideOf(curves: Curve[], { parts, periods }: Layout, axis: Axis, low: number): number {
  const period = periods[axis];
  const places = curves.flatMap((curve) =>
    grazingPlaces(curve, axis).map((at) => ({ at: at - low, perimeter: parts[curve.part].perimeter })),
  );
  const clearance = places.some(({ at }) => at < 0 || at > period) ? CLEARANCE.cutting : CLEARANCE.passing;
  for (const place of places) place.at = modulo(place.at, period);
  if (places.every(({ at, perimeter }) => Math.min(at, period - at) >= clearance * perimeter)) return 0;

  places.sort((a, b) => a.at - b.at);
  let best = { slide: 0, room: -1 };
  for (const [k, before] of places.entries()) {
    const after = places[(k + 1) % places.length];
    const end = after.at + (k + 1 === places.length ? period : 0);
    const wanted = CLEARANCE.afterSliding * Math.min(before.perimeter, after.perimeter);
    const kept = Math.min(wanted, (end - before.at) / 2);
    for (const at of [before.at + kept, end - kept]) {
      const slide = at - period * Math.round(at / period);
      // Ties are broken alike in any units.
      const room = Math.fround(kept / wanted);
      const isNearer = Math.abs(slide) < Math.abs(best.slide) * (1 + (slide > best.slide ? 1e-6 : -1e-6));
      if (room > best.room || (room === best.room && isNearer)) best = { slide, room };
    }
  }
  return best.slide;
}

/** The shares of a curve's length at which it crosses a line. */
function crossings({ from, to, arc }: Curve, axis: Axis, line: number): number[] {
  if (!arc) return from[axis] < line === to[axis] < line ? [] : [(line - from[axis]) / (to[axis] - from[axis])];
  const cosine = (line - arc.centre[axis]) / arc.radius;
  if (Math.abs(cosine) >= 1) return [];
  return [-1, 1]
    .map((sign) => (axis * Math.PI) / 2 + sign * Math.acos(cosine))
    .map((angle) => modulo((angle - arc.start) * Math.sign(arc.sweep), FULL_TURN) / Math.abs(arc.sweep))
    .filter((share) => share < 1);
}

/** Cuts a curve at the seam and its images, and moves each piece between `low` and `high`. */
function fold(curve: Curve, axis: Axis, low: number, high: number): Curve[] {
  const period = high - low;
  const [min, max] = boundsOf([curve]);
  if (min[axis] > low && max[axis] < high) return [curve];
  const cuts: { share: number; point: Vec2; line?: number }[] = [];
  for (let line = Math.ceil((min[axis] - low) / period); low + line * period <= max[axis]; line++) {
    for (const share of crossings(curve, axis, low + line * period)) {
      cuts.push({ share, point: pointAlong(curve, share), line });
    }
  }
  cuts.sort((a, b) => a.share - b.share);
  const stops =
    isWholeCircle(curve) && cuts.length > 0
      ? [...cuts, { ...cuts[0], share: cuts[0].share + 1 }]
      : [{ share: 0, point: curve.from }, ...cuts, { share: 1, point: curve.to }];

  return stops.slice(1).map((end, k) => {
    const begin = stops[k];
    const { arc: whole, part } = curve;
    const arc = whole && {
      ...whole,
      start: whole.start + begin.share * whole.sweep,
      sweep: (end.share - begin.share) * whole.sweep,
    };
    const cell = Math.floor((pointAlong(curve, (begin.share + end.share) / 2)[axis] - low) / period);
    const shift = withCoordinate([0, 0], axis, -cell * period);
    const piece = shifted({ from: begin.point, to: end.point, arc, part }, ...shift);
    if (begin.line !== undefined) piece.from = withCoordinate(piece.from, axis, begin.line === cell ? low : high);
    if (end.line !== undefined) piece.to = withCoordinate(piece.to, axis, end.line === cell ? low : high);
    return piece;
  });
}

/** What the holes leave of a side of the box. It goes on from where a curve ends on it, to where the next begins. */
function openStretches(side: Curve, curves: Curve[]): Curve[] {
  const across = side.from[0] === side.to[0] ? 0 : 1;
  const sense = Math.sign(side.to[1 - across] - side.from[1 - across]);
  const stops = curves
    .flatMap(({ from, to }) => [
      { point: from, opens: false },
      { point: to, opens: true },
    ])
    .filter(({ point }) => point[across] === side.from[across])
    .sort((a, b) => sense * (a.point[1 - across] - b.point[1 - across]));
  const points = stops.map(({ point }) => point);
  if (!stops[0]?.opens) points.unshift(side.from);
  if (points.length % 2 === 1) points.push(side.to);
  return points.flatMap((from, k) => (k % 2 === 0 ? { ...side, from, to: points[k + 1] } : []));
}

/** All the curves round the mesh. Holes that cross a seam are cut there. */
export function rimCurves(layout: Layout): Curve[] {
  const { loops, periods } = layout;
  if (periods.every((period) => period === 0)) return loops.flat();
  let [min, max] = boundsOf(loops[0]);
  let curves = loops.slice(1).flat();
  for (const axis of [0, 1] as const) {
    if (periods[axis] === 0) continue;
    const slide = slideOf(curves, layout, axis, min[axis]);
    [min, max] = [min, max].map((corner) => withCoordinate(corner, axis, corner[axis] + slide));
    curves = curves.flatMap((curve) => fold(curve, axis, min[axis], max[axis]));
  }
  return [...boxLoop(min, max).flatMap((side) => openStretches(side, curves)), ...curves];
}
