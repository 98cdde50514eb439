// The whole rim of a liquid: its surface, and the stretches of the shores that it wets.
import { type Curve, lengthOf, modulo, pointAlong } from "../../../fem/mesh/geometry/curve.js";
import type { Layout } from "../../../fem/mesh/geometry/layout.js";
import type { Vec2 } from "../../../shape/outline/outline.js";
import { SURFACE } from "../../setup.js";
import { type Chain, type Spacing, sidesOf } from "./chain.js";
import { areaAlong, type Landing, pointRound, type Shores, type Stretch } from "./shores.js";

/** In local spacings: an end that wets less than this of a side goes back to the corner. */
const SHORTEST_STRETCH = 0.02;
/** Likewise: an end that passes a corner goes at least this far on, so that it is not put back. */
export const LEAST_BEYOND = 2.5 * SHORTEST_STRETCH;

/** A stretch of a loop that the surface ends on. */
export interface WetStretch extends Stretch {
  shape: Curve;
  /** The chain that ends at its start, and the one that starts at its end. Elsewhere it has a corner. */
  chains: [number | undefined, number | undefined];
}

export interface Outline {
  /** With their ends exactly on the shores. */
  chains: Chain[];
  stretches: WetStretch[];
  layout: Layout;
  area: number;
}

/** The ends of the surface do not take turns along a wall, so it has no one side that is wet. */
export class Tangle extends Error {
  constructor(readonly at: Vec2) {
    super("The surface is tangled.");
  }
}

/** How often the curves wind round a point that is not on them. */
export function winding(curves: readonly Curve[], [x, y]: Vec2): number {
  let angle = 0;
  for (const { from, to, arc } of curves) {
    const [ax, ay, bx, by] = [from[0] - x, from[1] - y, to[0] - x, to[1] - y];
    const turn = Math.atan2(ax * by - ay * bx, ax * bx + ay * by);
    const isWithin = arc && Math.hypot(x - arc.centre[0], y - arc.centre[1]) < arc.radius;
    // Seen from inside its circle, an arc always goes its own way round.
    angle += isWithin && turn * arc.sweep <= 0 ? turn + 2 * Math.PI * Math.sign(arc.sweep) : turn;
  }
  return Math.round(angle / (2 * Math.PI));
}

/** `sense` is 1 if the wall is wet beyond the point, and −1 if before it. */
function landingOf(point: Vec2, sense: 1 | -1, shores: Shores, spacing: Spacing): Landing {
  const landing = shores.landingOf(point);
  const loop = shores.layout.loops[landing.loop];
  const wetted = (sense > 0 ? 1 - landing.share : landing.share) * lengthOf(loop[landing.curve]);
  if (loop[0].arc || wetted > SHORTEST_STRETCH * spacing(point)) return landing;
  const [curve, share] = [modulo(landing.curve + sense, loop.length), sense > 0 ? 0 : 1];
  return { loop: landing.loop, curve, share, at: pointAlong(loop[curve], share) };
}

interface Ends {
  chain: number;
  start: Landing;
  end: Landing;
}

/** The tip of a corner that has only just dipped in would wet nothing, so its two ends go a little way up. */
function spreadAtTips(all: Ends[], shores: Shores, spacing: Spacing): void {
  for (const one of all) {
    const { end } = one;
    const other = all.find(({ start }) => start.loop === end.loop && shores.lead(end, start) === 0);
    if (!other || end.share > 0) continue;
    const way = LEAST_BEYOND * spacing(end.at);
    [one.end, other.start] = [-way, way].map((along) =>
      shores.landingOf(pointRound(shores.layout.loops[end.loop], end.curve, along)),
    );
  }
}

/** From the end of a chain along the wall, to the next start. */
function wettedFrom({ chain, end }: Ends, all: Ends[], shores: Shores): WetStretch[] {
  const leadOf = (landing: Landing): number =>
    landing.loop === end.loop && landing !== end ? shores.lead(end, landing) : Number.POSITIVE_INFINITY;
  const next = all.reduce((best, each) => (leadOf(each.start) < leadOf(best.start) ? each : best));
  const lead = leadOf(next.start);
  if (!(lead > 0 && all.every((other) => leadOf(other.end) > lead))) throw new Tangle(end.at);
  return shores.stretches(end, next.start).map((stretch, index, { length }) => {
    const [isFirst, isLast] = [index === 0, index === length - 1];
    return {
      ...stretch,
      shape: shores.curveOf(stretch, isFirst ? end.at : undefined, isLast ? next.start.at : undefined),
      chains: [isFirst ? chain : undefined, isLast ? next.chain : undefined],
    };
  });
}

export function outlineOf(given: readonly Chain[], shores: Shores, spacing: Spacing): Outline {
  const ends = given.flatMap(({ points, isClosed }, chain): Ends[] => {
    if (isClosed) return [];
    const start = landingOf(points[0], -1, shores, spacing);
    return [{ chain, start, end: landingOf(points[points.length - 1], 1, shores, spacing) }];
  });
  spreadAtTips(ends, shores, spacing);
  const chains = [...given];
  for (const { chain, start, end } of ends) {
    chains[chain] = { isClosed: false, points: [start.at, ...given[chain].points.slice(1, -1), end.at] };
  }
  const stretches = ends.flatMap((each) => wettedFrom(each, ends, shores));
  for (const { chain, start } of ends)
    if (!stretches.some((each) => each.chains[1] === chain)) throw new Tangle(start.at);

  const { parts, loops, periods } = shores.layout;
  const sides = chains.flatMap(sidesOf).map(([from, to]): Curve => ({ from, to, arc: undefined, part: parts.length }));
  const outer = [...sides, ...stretches.map(({ shape }) => shape)];
  const touched = new Set(stretches.map(({ loop }) => loop));
  const origin = loops[0][0].from;
  // A rim that runs clockwise on the whole is that of air, with liquid all round it.
  if (!touched.has(0) && areaAlong(outer, origin) <= 0) outer.push(...loops[0]);
  const sunken = loops.filter((loop, index) => index > 0 && !touched.has(index) && winding(outer, loop[0].from) > 0);
  const places = new Map(sunken.map((loop, index) => [loop[0].part, index + 1]));
  const layout: Layout = {
    parts: [
      ...parts.map((part, index) => ({ ...part, loop: places.get(index) ?? 0 })),
      { kind: "boundary", name: SURFACE, loop: 0, perimeter: Number.POSITIVE_INFINITY, isDivided: true },
    ],
    loops: [outer, ...sunken],
    periods,
  };
  return { chains, stretches, layout, area: areaAlong(layout.loops.flat(), origin) };
}
