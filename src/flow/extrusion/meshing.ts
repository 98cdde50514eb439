// The mesh that a free surface cuts, and the surface's markers on it.

import { Quad } from "../../fem/cut/quad.js";
import { norm } from "../../fem/mesh/geometry/curve.js";
import { evenly } from "../../fem/mesh/structured.js";
import type { Airspace } from "../cut/airspace.js";
import type { Cutting } from "../cut/cutting.js";
import { isElastic } from "../polymer/setup.js";
import type { FlowSetup, Surface } from "../setup.js";
import type { Liquid } from "../surface/start.js";
import { Air } from "./air.js";
import { heightOf, type Profile } from "./profile.js";

/** Cells across the liquid's depth, or a die's width: in a viscous fluid, and in one with a memory. */
const ACROSS = [8, 10];
/** At a pin the stress is singular: the spacing there as a share of the usual, and what it gains with the distance. */
const AT_PINS = { share: 1 / 32, growth: [0.4, 0.25] };
/**
 * The cells along a piece of the surface, likewise. A stretched polymer hardly resists a ripple that its own mesh cannot
 * follow, and one that is three cells long would grow at the lip.
 */
const CELLS_IN_PIECE = [1 / 2, 2];
/** In usual spacings: how far the surface may stray before the cells that it can cut are chosen anew. */
const MARGIN = 0.5;
/** In usual spacings: no piece of the surface is shorter. */
const SHORTEST = 2 ** -10;

/** Half a die's width if the whole is drawn, and otherwise the liquid's mean depth [m]. */
export function depthOf({ die }: Surface, { area }: Liquid, sheets: readonly Profile[]): number {
  const length = sheets.reduce((sum, { xs }) => sum + xs[xs.length - 1] - xs[0], 0);
  return die ? die.width / sheets.length : Math.min(area / length, length);
}

export function airspaceOf(setup: FlowSetup, depth: number, speed: number, sheets: readonly Profile[]): Airspace {
  const kind = Number(isElastic(setup.polymer));
  const spacing = (setup.spacing ?? depth / ACROSS[kind]) / setup.refine;
  const pins = setup.surface?.pins ?? [];
  const growth = AT_PINS.growth[kind] / setup.refine;
  const withWaves = speed + Math.sqrt(Math.hypot(...setup.gravity) * depth);
  return {
    stiffness: setup.viscosity + (setup.inertia ? setup.density * withWaves * spacing : 0),
    air: new Air(sheets),
    margin: MARGIN * spacing,
    spacing,
    finest: AT_PINS.share * spacing,
    spacingAt: (x, y, reach) =>
      pins.reduce(
        (least, pin) =>
          Math.min(least, AT_PINS.share * spacing + growth * Math.max(norm(x - pin[0], y - pin[1]) - reach, 0)),
        spacing,
      ),
  };
}

/** Pieces halve as cells do, so a new mesh keeps most markers. */
export function markersOn(
  sheet: Profile,
  { cover, finder }: Cutting,
  { spacing }: Airspace,
  { polymer }: FlowSetup,
): Float64Array {
  const [first, last] = [sheet.xs[0], sheet.xs[sheet.xs.length - 1]];
  const markers = [first];
  const quad = new Quad();
  const longest = Math.SQRT2 * CELLS_IN_PIECE[Number(isElastic(polymer))];
  const divide = (from: number, to: number): void => {
    const middle = (from + to) / 2;
    const element = finder.find(middle, heightOf(sheet, middle) - sheet.side * SHORTEST * spacing);
    const { width } = cover.quadOf(element, quad);
    if (to - from < Math.max(longest * width, SHORTEST * spacing)) {
      markers.push(to);
      return;
    }
    divide(from, middle);
    divide(middle, to);
  };
  const stops = evenly(first, last, Math.ceil((last - first) / spacing - 1e-6));
  for (let stop = 1; stop < stops.length; stop++) divide(stops[stop - 1], stops[stop]);
  return Float64Array.from(markers);
}
