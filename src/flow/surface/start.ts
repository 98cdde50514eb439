// Where the liquid is at the start, and what can be told from that.
import { InputError } from "../../engine/errors.js";
import { boundsOf, FULL_TURN } from "../../fem/mesh/geometry/curve.js";
import type { DrawnDomain } from "../../fem/mesh/geometry/layout.js";
import { boxRoundPoints } from "../../fem/mesh/mesh.js";
import type { Vec2 } from "../../shape/outline/outline.js";
import { between, difference, distance, dot2 } from "../../shape/outline/plane.js";
import { valueAt } from "../formulas.js";
import type { FlowSetup, Surface } from "../setup.js";
import { type Chain, chainLength, sidesOf } from "./geometry/chain.js";
import { clipChain } from "./geometry/clip.js";
import { outlineOf } from "./geometry/outline.js";
import { Shores } from "./geometry/shores.js";

const KEY = "fluid.surface";
/** Sides along the first shape, when it is only measured. */
const FINE_SIDES = 1024;
/** Where `refine` is 1, the least number of sides: along the root of the liquid's area, and along its surface. */
const SIDES = { acrossLiquid: 16, alongSurface: 24 };
/** A surface that starts level is expected to rise and fall by this share of the depth. */
const LEAST_RELIEF = 1e-4;

export interface Liquid {
  /** With any grains that are in it. */
  area: number;
  /** Of the surface's sides, before `refine` divides it [m]. */
  spacing: number;
  /** The highest point of the surface, where the hydrostatic pressure is 0. */
  datum: Vec2;
  /** The greatest that gravity and tension are expected to give it [m/s]. */
  speed: number;
}

export const hydrostaticAt = (at: Vec2, { setup, liquid }: { setup: FlowSetup; liquid: Liquid }): number =>
  setup.density * dot2(setup.gravity, difference(at, liquid.datum));

/** Anticlockwise round the liquid, before the vessel cuts it. Without a spacing it is as good as exact. */
function ringOf({ start }: Surface, shores: Shores, spacing?: number): Vec2[] {
  const sharesAlong = (length: number): number[] => {
    const count = spacing ? Math.ceil(length / spacing) : FINE_SIDES;
    return Array.from({ length: count }, (_, side) => side / count);
  };
  if ("level" in start) {
    const [min, max] = boundsOf(shores.layout.loops[0]);
    const top = [...sharesAlong(max[0] - min[0]), 1].map((share): Vec2 => {
      const [x] = between(max, min, share);
      return [x, valueAt(start.level, x, 0, 0, `${KEY}.level`)];
    });
    const below = Math.min(min[1], ...top.map(([, y]) => y)) - (max[1] - min[1]);
    return [...top, [min[0], below], [max[0], below]];
  }
  if ("radius" in start) {
    const { centre, radius } = start;
    const turns = sharesAlong(FULL_TURN * radius).map((share) => FULL_TURN * share);
    return turns.map((turn) => [centre[0] + radius * Math.cos(turn), centre[1] + radius * Math.sin(turn)]);
  }
  return sidesOf({ points: start.corners, isClosed: true }).flatMap(([a, b]) =>
    spacing ? sharesAlong(distance(a, b)).map((share) => between(a, b, share)) : [a],
  );
}

export function firstChains(surface: Surface, shores: Shores, spacing?: number): Chain[] {
  const chains = clipChain({ points: ringOf(surface, shores, spacing), isClosed: true }, shores);
  if (chains.length > 0) return chains;
  const remedy = "Let the liquid fill a part of the domain, and check the units: a bare number is in metres.";
  throw new InputError("no part of the surface is inside the domain.", remedy, { key: KEY });
}

export function liquidOf(setup: FlowSetup, surface: Surface): Liquid {
  const { density, viscosity, gravity, inertia } = setup;
  const shores = new Shores(setup.domain as DrawnDomain, []);
  const { chains, area, layout } = outlineOf(firstChains(surface, shores), shores, () => shores.tolerance);
  const length = chains.reduce((sum, chain) => sum + chainLength(chain), 0);
  const points = chains.flatMap((chain) => chain.points);
  const potentials = points.map((point) => -dot2(gravity, point));
  const [lowest, highest] = [Math.min(...potentials), Math.max(...potentials)];
  const [min, max] = boxRoundPoints(layout.loops[0].flatMap(({ from }) => from));
  const depth = area / Math.max(max[0] - min[0], max[1] - min[1]);
  const head = Math.max(highest - lowest, LEAST_RELIEF * Math.hypot(...gravity) * depth);
  const pressure = density * head + surface.tension / depth;
  return {
    area,
    spacing: setup.spacing ?? Math.min(Math.sqrt(area) / SIDES.acrossLiquid, length / SIDES.alongSurface),
    datum: points[potentials.indexOf(highest)],
    speed: Math.min((pressure * depth) / (2 * viscosity), inertia ? Math.sqrt((2 * pressure) / density) : Infinity),
  };
}
