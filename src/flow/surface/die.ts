// A jet that leaves a die along x, and how far it swells.
import { boundsOf } from "../../fem/mesh/geometry/curve.js";
import type { DrawnDomain } from "../../fem/mesh/geometry/layout.js";
import type { Vec2 } from "../../shape/outline/outline.js";
import { distance } from "../../shape/outline/plane.js";
import { isOpen } from "../boundary/rim.js";
import type { Die, FlowSetup, Surface } from "../setup.js";
import type { Chain } from "./geometry/chain.js";
import { Shores } from "./geometry/shores.js";
import { firstChains } from "./start.js";

/** Of the vessel's tolerance: an end that is this near to a pin is at it. */
const AT_PIN = 1e3;

/** If the surface is one or two chains, each from a pin to an opening that lies further along x than across. */
export function dieOf(
  { domain, boundaries }: Pick<FlowSetup, "domain" | "boundaries">,
  surface: Surface,
): Die | undefined {
  if (surface.pins.length === 0) return undefined;
  const shores = new Shores(domain as DrawnDomain, []);
  const near = AT_PIN * shores.tolerance;
  const isInOpening = (at: Vec2): boolean => {
    const { name } = shores.layout.parts[shores.curveAt(shores.landingOf(at)).part];
    return name in boundaries && isOpen(boundaries[name]);
  };
  const courseOf = ({ points, isClosed }: Chain): { lip: Vec2; end: Vec2; side: number } | undefined => {
    const ends = [points[0], points[points.length - 1]];
    const pinned = ends.findIndex((at) => surface.pins.some((pin) => distance(pin, at) < near));
    if (isClosed || pinned < 0) return undefined;
    const [lip, end] = [ends[pinned], ends[1 - pinned]];
    const isJet = isInOpening(end) && Math.abs(end[0] - lip[0]) > Math.abs(end[1] - lip[1]);
    return isJet ? { lip, end, side: Math.sign(ends[0][0] - ends[1][0]) } : undefined;
  };
  const courses = firstChains(surface, shores).map(courseOf);
  const [one, other] = courses;
  if (!one || courses.length > 2 || courses.includes(undefined) || one.side === other?.side) return undefined;
  const { lip, end, side } = one;
  if (other) return { width: Math.abs(lip[1] - other.lip[1]), end: end[0] };
  const [min, max] = boundsOf(shores.layout.loops[0]);
  const across = max[1] - min[1];
  const width = shores
    .crossings(lip, [lip[0], lip[1] - 2 * side * across])
    .map((share) => 2 * share * across)
    .find((way) => way > near);
  return width === undefined ? undefined : { width, end: end[0], axis: lip[1] - side * width };
}
