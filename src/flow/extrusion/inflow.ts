// The developed flow of any fluid in a straight channel, as the velocity of an inlet.
//
// The shear stress rises evenly from the middle to the wall, so the fluid's shear curve gives the rate of shear at each
// share s of that way. The rate is taken to be linear between some such places, and integrated.
import type { BINARY, Expression } from "../../compute/expression.js";
import { InputError } from "../../engine/errors.js";
import { rounded } from "../../engine/words.js";
import type { Vec2 } from "../../shape/outline/outline.js";
import { between, difference, distance } from "../../shape/outline/plane.js";
import type { FlowSetup, VectorFormula } from "../setup.js";
import { shearCurve } from "./shear-curve.js";

const PIECES = 48;
/** The search for the rate at the wall ends when the flow rate is within this share, which a factor then mends. */
const TOLERANCE = 1e-6;
const MOST_TURNS = 40;
/** A bend of the rate below this share of that at the wall is rounding. */
const LEAST_BEND = 1e-7;

/** A straight side, with the fluid on its left. At each end there is a wall, or else a line of symmetry. */
export interface Inlet {
  ends: [Vec2, Vec2];
  areWalls: [boolean, boolean];
}

/** From `at` on, the rate of shear gains `bend` × (s − `at`). */
interface Knot {
  at: number;
  bend: number;
}

const of = (left: Expression, binary: keyof typeof BINARY, right: Expression): Expression => ({ binary, left, right });

/** Over the square of the way from the middle to the wall: ∫ γ̇ s ds. */
const flowOf = (knots: Knot[]): number =>
  knots.reduce((sum, { at, bend }) => sum + (bend * (1 - at) ** 2 * (2 + at)) / 6, 0);

/** `flow` is as `flowOf` gives it [1/s]. */
function knotsFor(flow: number, fluid: Pick<FlowSetup, "viscosity" | "polymer">): Knot[] {
  const curve = shearCurve(fluid);
  let atWall = 3 * flow;
  for (let turn = 0; turn < MOST_TURNS; turn++) {
    const rates = Array.from({ length: PIECES + 1 }, (_, knot) => atWall * (knot / PIECES) ** 2);
    const stresses = curve(rates);
    const falling = stresses.findIndex((stress, knot) => knot > 0 && !(stress > stresses[knot - 1]));
    if (falling > 0) {
      throw new InputError(
        `the fluid's stress stops rising at a rate of shear of ${rounded(rates[falling], 2)} /s, so no one developed flow has this rate.`,
        "Lower it, give the solvent more `viscosity`, or give a `velocity`.",
      );
    }
    const places = stresses.map((stress) => stress / stresses[PIECES]);
    const slopes = places.slice(1).map((place, knot) => (rates[knot + 1] - rates[knot]) / (place - places[knot]));
    const knots = slopes.map((slope, knot) => ({ at: places[knot], bend: slope - (slopes[knot - 1] ?? 0) }));
    const shortfall = flow / flowOf(knots);
    if (Math.abs(shortfall - 1) < TOLERANCE) return knots.filter(({ bend }) => Math.abs(bend) > LEAST_BEND * atWall);
    atWall *= shortfall;
  }
  throw new InputError("no developed flow was found at this rate.", "Lower it, or give a `velocity`.");
}

/** `flowRate` is that into the domain [m²/s]. */
export function developedInflow(
  { ends: [from, to], areWalls }: Inlet,
  flowRate: number,
  fluid: Pick<FlowSetup, "viscosity" | "polymer">,
): VectorFormula {
  const width = distance(from, to);
  const along = difference(to, from).map((part) => part / width);
  const inward = [-along[1], along[0]];
  const walls = areWalls.filter(Boolean).length;
  if (walls === 0) return [(inward[0] * flowRate) / width, (inward[1] * flowRate) / width];
  const half = width / walls;
  const middle = between(from, to, walls === 2 ? 0.5 : Number(areWalls[0]));
  const [x, y] = [0, 1].map((axis) => of(of({ variable: axis }, "-", middle[axis]), "*", along[axis] / half));
  const share: Expression = { unary: "abs", of: of(x, "+", y) };
  const knots = knotsFor(flowRate / (width * half), fluid);
  const scale = flowRate / (2 * width * flowOf(knots));
  const speed = knots
    .map(({ at, bend }) => of(scale * bend, "*", of((1 - at) ** 2, "-", of(of(of(share, "-", at), "max", 0), "^", 2))))
    .reduce((sum, part) => of(sum, "+", part));
  const [u, v] = inward.map((part) => (part === 0 ? 0 : of(part, "*", speed)));
  return [u, v];
}
