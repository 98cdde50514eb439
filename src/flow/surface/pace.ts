// The surface moves explicitly, so its fastest wave limits the step.
import type { Vec2 } from "../../shape/outline/outline.js";
import { between, distance, dot2 } from "../../shape/outline/plane.js";
import type { FlowSetup } from "../setup.js";
import { type Chain, indexIn, sidesOf } from "./geometry/chain.js";
import type { Setting } from "./setting.js";

/** The most that the fastest wave may turn in a step [rad], or decay. Adams and Bashforth's step fails at 1. */
const PHASE = 0.7;
/** In a step, of a side's length: how far its markers may move apart or together, and how far they may go. */
const TRAVEL = { apart: 0.2, together: 0.75 };
/** No side counts as shorter than this share of the local spacing. */
const SHORTEST = 0.2;

/** Of a wave on deep liquid [1/s]: its angular frequency, or its rate of decay where viscosity rules (Lamb 1932). */
export function waveRate(
  wavenumber: number,
  { density, viscosity, gravity, inertia }: FlowSetup,
  tension: number,
): number {
  const stiffness = density * Math.hypot(...gravity) + tension * wavenumber ** 2;
  const creeping = stiffness / (2 * viscosity * wavenumber);
  return inertia ? Math.min(Math.sqrt((stiffness * wavenumber) / density), creeping) : creeping;
}

/** `rim` is the points round the liquid, and `velocities` are the markers'. */
export function longestStep(chains: Chain[], velocities: Vec2[][], rim: Vec2[], setting: Setting): number {
  const { setup, surface, spacing } = setting;
  if (chains.length === 0) return Number.POSITIVE_INFINITY;
  let [shortest, rate] = [Number.POSITIVE_INFINITY, 0];
  for (const [at, chain] of chains.entries()) {
    for (const [side, [a, b]] of sidesOf(chain).entries()) {
      const own = spacing(between(a, b, 0.5));
      const length = Math.max(distance(a, b), SHORTEST * own);
      const [first, second] = [side, indexIn(chain, side + 1)].map((marker) => velocities[at][marker]);
      shortest = Math.min(shortest, length);
      rate = Math.max(
        rate,
        distance(first, second) / (TRAVEL.apart * length),
        Math.hypot(...first) / (TRAVEL.together * own),
      );
    }
  }
  // In a viscous liquid the longest wave that the depth allows is the fastest.
  const potentials = rim.map((point) => dot2(setup.gravity, point));
  const depth = (Math.max(...potentials) - Math.min(...potentials)) / (Math.hypot(...setup.gravity) || 1);
  let wavenumber = Math.PI / shortest;
  do {
    rate = Math.max(rate, waveRate(wavenumber, setup, surface.tension) / PHASE);
    wavenumber /= Math.SQRT2;
  } while (wavenumber * depth > 2);
  return 1 / rate;
}
