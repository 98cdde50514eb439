// The part of a grain's shadow, between its core and its rim, that lies under the surface.
import { distanceTo } from "../../fem/mesh/geometry/curve.js";
import { cornersOf, type Outline, placedOutline, type Vec2 } from "../../shape/outline/outline.js";
import { between, cross, difference, distance, dot2, moved, unit } from "../../shape/outline/plane.js";
import type { FixedBody } from "../setup.js";
import { type Chain, chainLength, outward, sidesOf } from "./geometry/chain.js";

const DISC_CORNERS = 48;
/** A surface is taken as level only if this share of its length faces one way. */
const LEAST_LEVEL = 0.2;
const RAISINGS = 8;
/** In radii of a grain: the surface that sets its waterline. */
const SURROUNDINGS = 1.5;

/** An area [m²], and its first moment about the grain's centroid [m³]. */
export interface Patch {
  area: number;
  moment: Vec2;
}

/** From the centroid, as the grain now lies. A disc becomes a polygon of its area. */
function armsOf(body: FixedBody, size: number, outline?: Outline): Vec2[] {
  if (outline) return cornersOf(placedOutline(outline, [0, 0], body.angle, size));
  const turn = (2 * Math.PI) / DISC_CORNERS;
  const radius = (size / 2) * Math.sqrt(turn / Math.sin(turn));
  return Array.from({ length: DISC_CORNERS }, (_, k) => [radius * Math.cos(k * turn), radius * Math.sin(k * turn)]);
}

/** Of a polygon, where the height is negative. */
function sunkenPart(corners: Vec2[], heightAt: (arm: Vec2) => number): Patch {
  const heights = corners.map(heightAt);
  const sunken = corners.flatMap((corner, at): Vec2[] => {
    const next = (at + 1) % corners.length;
    const kept = heights[at] < 0 ? [corner] : [];
    if (heights[at] < 0 === heights[next] < 0) return kept;
    return [...kept, between(corner, corners[next], heights[at] / (heights[at] - heights[next]))];
  });
  const patch: Patch = { area: 0, moment: [0, 0] };
  for (const [a, b] of sidesOf({ points: sunken, isClosed: true })) {
    const area = cross(a, b) / 2;
    patch.area += area;
    patch.moment = moved(patch.moment, area / 3, moved(a, 1, b));
  }
  return patch;
}

/** The straight line that stands for the surface within reach of a centre, as seen from there. Near sides count most. */
function waterline(chains: readonly Chain[], centre: Vec2, reach: number): { through: Vec2; normal: Vec2 } | undefined {
  let [sum, normal, length]: [Vec2, Vec2, number] = [[0, 0], [0, 0], 0];
  for (const [from, to] of chains.flatMap(sidesOf)) {
    const weight = 1 - distanceTo({ from, to, arc: undefined, part: 0 }, ...centre) / reach;
    if (weight <= 0) continue;
    const weighted = weight * distance(from, to);
    sum = moved(sum, weighted, difference(between(from, to, 0.5), centre));
    normal = moved(normal, weight, outward(from, to));
    length += weighted;
  }
  const hasSide = Math.hypot(...normal) > LEAST_LEVEL * length;
  return hasSide ? { through: moved([0, 0], 1 / length, sum), normal: unit(normal) } : undefined;
}

/** `wetShare` is that of the core's rim, which decides where the surface is out of the grain's reach. */
export function sunkenShadow(body: FixedBody, wetShare: number, chains: readonly Chain[]): Patch {
  const { shadow = 0, whole, position } = body;
  const afar: Patch = { area: wetShare * shadow, moment: [0, 0] };
  if (!whole || shadow === 0) return afar;
  const rim = armsOf(body, whole.size, whole.outline);
  const reach = rim.reduce((most, arm) => Math.max(most, Math.hypot(...arm)), 0);
  const line = waterline(chains, position, SURROUNDINGS * reach);
  if (!line) return afar;
  const heightAt = (arm: Vec2): number => dot2(difference(arm, line.through), line.normal);
  const core = whole.core ? armsOf(body, whole.size, whole.core) : armsOf(body, body.size);
  const [outer, inner] = [rim, core].map((corners) => sunkenPart(corners, heightAt));
  return { area: outer.area - inner.area, moment: difference(outer.moment, inner.moment) };
}

/** The flow does not feel a shadow, so the surface is raised evenly by the area that the shadows have `displaced`. */
export function raised(chains: Chain[], gravity: Vec2, displaced: (chains: Chain[]) => number): Chain[] {
  const open = chains.filter(({ isClosed }) => !isClosed);
  const up = moved([0, 0], -1, unit(gravity));
  const width = open.flatMap(sidesOf).reduce((sum, [a, b]) => sum + dot2(outward(a, b), up), 0);
  if (!(width > LEAST_LEVEL * open.reduce((sum, chain) => sum + chainLength(chain), 0))) return chains;
  let result = chains;
  for (let count = 0; count < RAISINGS; count++) {
    const rise = displaced(result) / width;
    if (rise === 0) break;
    result = chains.map((chain) =>
      chain.isClosed ? chain : { ...chain, points: chain.points.map((point) => moved(point, rise, up)) },
    );
  }
  return result;
}
