// The Cahn–Hilliard equations, and what they add to the flow's. Every coupling term has a twin of the other sign, so that
// the discrete energy changes by dissipation alone. Normals point out of the fluid.
import {
  components,
  dot,
  minus,
  normal,
  overArea,
  overCurve,
  scalar,
  slope,
  square,
  sum,
  testScalar,
  times,
  type Vector,
  vector,
} from "../../fem/form/algebra.js";
import { type Field, PLACE } from "../../fem/form/field.js";
import { max, negate, ONE, type Term, ZERO } from "../../fem/form/term.js";
import { rigidMotion } from "../cut/forms.js";
import { DENSITY, RATE, type Rheology, VELOCITY, VISCOSITY, viscous } from "../forms.js";

const nodal = (name: string, count = 1): Field => ({ name, degree: "quadratic", components: count });

/** c */
export const PHASE = nodal("phase");
/** µ [Pa]: the variation of the free and the gravitational energy with c. */
export const POTENTIAL = nodal("potential");
/** The parts of ∂c/∂t and ∂u/∂t that earlier steps give. */
export const PHASE_PAST = nodal("phase past");
export const VELOCITY_PAST = nodal("velocity past", 2);
/** c as the earlier steps foretell it. The density, the viscosity and the mobility follow this. */
export const FORETOLD = nodal("foretold phase");
/** c̃: the same in the pressure's functions, which the velocity is free of divergence for. */
export const COARSE: Field = { name: "coarse phase", degree: "linear", components: 1 };
/** σ cos θ of each cell's own wall or grain. It stands for a number of a table. */
export const OWN_WETTING: Field = { name: "own wetting", degree: "uniform", components: 1 };

export const NUMBER = {
  depth: 0,
  /** A ξ² */
  stiffness: 1,
  mobility: 2,
  /** The second fluid's less the first's. The density is 0 without inertia. */
  moreDensity: 3,
  moreViscosity: 4,
  /** x and y of the second fluid's weight beyond the first's [N/m³]: across the directions that repeat, and along them. */
  weight: 5,
  drive: 7,
  /** x and y of the point at which the gravitational energy is 0. */
  datum: 9,
  /** S, in a term S (c − c̄) with the foretold c̄. It is 0 but in a step that fails without it. */
  restraint: 11,
  /** 1 if the phase and the flow are factorised apart. No form reads it, but a checkpoint thus holds it with the factors. */
  isSplit: 12,
  bulkMobility: 13,
  /** 1 if what c has beyond ±1 is to have no weight. */
  hasGas: 14,
} as const;
export const NUMBERS: Field = { name: "phase numbers", degree: "uniform", components: 15 };

/** Inside a grain, c and µ go on as harmonic functions with this share of the fluid's stiffness and mobility. */
export const IN_GRAINS = 1e-4;

const numbers = components(NUMBERS);
const pairAt = (first: number): Vector => [numbers[first], numbers[first + 1]];
const [depth, stiffness, inBulk] = [NUMBER.depth, NUMBER.stiffness, NUMBER.bulkMobility].map((at) => numbers[at]);
const mixedness = max(minus(ONE, square(scalar(FORETOLD))), ZERO);
const mobility = times(numbers[NUMBER.mobility], sum(inBulk, times(minus(ONE, inBulk), mixedness)));
const [c, e] = [scalar(PHASE), testScalar(PHASE)];
const [mu, r] = [scalar(POTENTIAL), testScalar(POTENTIAL)];
const rate = scalar(RATE);
const fine = minus(c, scalar(COARSE));

const secondShare = (phase: Term): Term => times(0.5, minus(ONE, phase));
/** Of the second fluid's further weight [Pa]. */
const head = negate(dot(pairAt(NUMBER.weight), minus(vector(PLACE), pairAt(NUMBER.datum))));
const beyondWells = minus(square(c), ONE);
/** ψ, of a unit of volume. */
const energy = sum(
  times(times(0.25, depth), square(beyondWells)),
  times(times(0.5, stiffness), dot(slope(c), slope(c))),
  times(secondShare(c), head),
);
/** The slope of the wall's energy σ cos θ (3c − c³) / 4 of Choi's (4.21). */
const wallSlope = times(times(-0.75, scalar(OWN_WETTING)), beyondWells);

/** c ∇f − ∇(c̃ f). For f = µ this is Choi's −µ ∇c, but a uniform µ leaves exactly the gradient of a discrete pressure. */
const drawnBy = (f: Term): Vector => minus(times(fine, slope(f)), times(f, slope(scalar(COARSE))));

/** Against the flux of c. Weight drives it only where the fluids mix, or a pure one would settle in itself. */
const diffusion = minus(
  times(mobility, slope(mu)),
  times(times(times(0.5, numbers[NUMBER.mobility]), times(inBulk, minus(ONE, mixedness))), pairAt(NUMBER.weight)),
);

/** The equation of µ goes with the test function of c, and the other way round: so both have a diagonal. */
const smoothing = minus(times(times(rate, stiffness), dot(slope(c), slope(e))), dot(diffusion, slope(r)));

function cahnHilliard(): Term {
  const restraint = times(numbers[NUMBER.restraint], minus(c, scalar(FORETOLD)));
  const local = minus(sum(times(times(depth, c), beyondWells), restraint), sum(times(0.5, head), mu));
  const change = sum(times(rate, c), scalar(PHASE_PAST));
  return minus(sum(times(times(rate, local), e), smoothing, dot(vector(VELOCITY), drawnBy(r))), times(change, r));
}

export const inGrains = (): Term => overArea(times(IN_GRAINS, smoothing));

const wetting = times(times(rate, wallSlope), e);
export const onWalls = (): Term => overCurve(wetting);

/** The grain feels how the energy changes as its rim moves through c, which is the traction of Korteweg's stress. */
export function onRims(): Term {
  const [motion, test] = [false, true].map(rigidMotion);
  const traction = sum(times(minus(energy, times(fine, mu)), normal), times(wallSlope, slope(c)));
  return overCurve(minus(sum(wetting, dot(traction, test)), times(times(fine, r), dot(motion, normal))));
}

/** Choi's (4.7) for the viscosity, and the mass that diffusion carries after Abels, Garcke and Grün (2012). */
export function twoFluids(): Rheology {
  const share = negate(max(negate(max(secondShare(scalar(FORETOLD)), ZERO)), negate(ONE)));
  const moreDensity = times(share, numbers[NUMBER.moreDensity]);
  const ofPast = times(moreDensity, vector(VELOCITY_PAST));
  // A c beyond ±1 would make a gas weigh less than nothing.
  const overshoot = times(numbers[NUMBER.hasGas], minus(share, secondShare(scalar(FORETOLD))));
  const weight = sum(times(secondShare(c), pairAt(NUMBER.drive)), times(overshoot, pairAt(NUMBER.weight)));
  return {
    ...viscous(sum(scalar(VISCOSITY), times(share, numbers[NUMBER.moreViscosity]))),
    given: [PHASE_PAST, VELOCITY_PAST, FORETOLD, COARSE, OWN_WETTING, NUMBERS],
    isUniform: false,
    mixture: {
      unknown: [PHASE, POTENTIAL],
      density: sum(scalar(DENSITY), moreDensity),
      flux: times(times(0.5, numbers[NUMBER.moreDensity]), diffusion),
      force: minus(weight, sum(drawnBy(mu), ofPast)),
      equations: cahnHilliard(),
    },
  };
}
