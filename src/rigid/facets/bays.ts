// A bay is a stretch of a facet's rim that curves gently inwards, as along a bore. Without bays, a face would need a
// sliver of a facet for each edge of such a rim.
import { cross, dot } from "../../compute/vector.js";
import { triangleOf } from "../../shape/geometry/half-edges.js";
import type { FacetedSurface } from "./faces.js";
import { ROUNDING, STRAIGHT } from "./tolerances.js";

/** The most [rad] that a bay bends at one corner, and in all. Touches on both its shores count as one contact. */
const GENTLE = 0.4;
const WIDEST_BEND = 1.2;

/** The angle [rad] by which an outline turns left between two edges. */
function bendBetween(surface: FacetedSurface, arriving: number, leaving: number): number {
  const [from, to] = [surface.span(arriving), surface.span(leaving)];
  return Math.atan2(dot(cross(from, to), surface.faceOf[triangleOf(leaving)].normal), dot(from, to));
}

/** Whether a rim runs straight on or a little to the right, and the faces beyond it do likewise. */
export function isGentle(surface: FacetedSurface, arriving: number, leaving: number): boolean {
  if (!surface.isOnRim(arriving) || !surface.isOnRim(leaving)) return false;
  const bend = bendBetween(surface, arriving, leaving);
  const likeness = dot(surface.faceBeyond(arriving).normal, surface.faceBeyond(leaving).normal);
  return -GENTLE < bend && bend < STRAIGHT && likeness > Math.cos(GENTLE);
}

/** The edges of an outline's bay, in order: none if it is convex, and undefined unless it is convex but for one bay. */
export function bayOf(surface: FacetedSurface, outline: number[]): number[] | undefined {
  const before = (index: number): number => outline.at(index - 1) as number;
  const start = outline.findIndex((edge, index) => !isGentle(surface, before(index), edge));
  const edges = [...outline.slice(start), ...outline.slice(0, start)];
  const bends = edges.map((edge, index) => bendBetween(surface, edges.at(index - 1) as number, edge));
  const isReflex = (bend: number): boolean => !(bend > -STRAIGHT);
  const [first, last] = [bends.findIndex(isReflex), bends.findLastIndex(isReflex)];
  if (first < 0) return [];
  if (first === 0 || bends.slice(first, last + 1).reduce((sum, bend) => sum + bend) < -WIDEST_BEND) return undefined;

  const bay = edges.slice(first - 1, last + 1);
  const rim = [surface.rimArriving(edges.at(first - 2) as number), ...bay];
  rim.push(surface.rimLeaving(edges[(last + 1) % edges.length]));
  const isSmooth = rim.slice(1).every((leaving, index) => {
    const isEnd = index === 0 || index === bay.length;
    return isGentle(surface, rim[index], leaving) || (isEnd && bendBetween(surface, rim[index], leaving) > GENTLE);
  });
  return isSmooth && edges.every((edge) => bay.includes(edge) || bounds(surface, edge, edges)) ? bay : undefined;
}

/** Whether the whole outline lies to the left of one of its edges. */
function bounds(surface: FacetedSurface, edge: number, outline: number[]): boolean {
  const inwards = cross(surface.faceOf[triangleOf(edge)].normal, surface.span(edge));
  const least = dot(inwards, surface.start(edge)) - ROUNDING * surface.radius ** 2;
  return outline.every((other) => dot(inwards, surface.start(other)) >= least);
}
