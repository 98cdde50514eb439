// The weak forms on a rim that cuts the mesh. Its normal points out of the fluid.
import {
  apply,
  components,
  dot,
  minus,
  normal,
  overCurve,
  sum,
  type Tensor,
  testVector,
  times,
  type Vector,
  vector,
} from "../../fem/form/algebra.js";
import { type Field, PLACE, sampleOf, sampleTerm } from "../../fem/form/field.js";
import { derivative, max, negate, ONE, type Term, ZERO } from "../../fem/form/term.js";
import { PRESSURE, type Rheology, seam, VELOCITY } from "../forms.js";

const uniform = (name: string, count: number): Field => ({ name, degree: "uniform", components: count });

/** These stand for the values of each cell's own body: its velocity and spin, and the multipliers at a segment's ends. */
export const OWN_MOTION = uniform("own motion", 3);
export const OWN_TRACTIONS = [uniform("traction at start", 2), uniform("traction at end", 2)];
/** And this for the numbers that go with the cell, in the order of `RIM`. */
export const OWN_RIM = uniform("own rim", 9);
export const RIM = {
  /** x and y of the body's centroid. */
  centre: 0,
  /** For each axis: 1 if a seam cuts the body, and this piece lies at its high side. */
  isHigh: 2,
  /** The weight of a slip that bounds the traction in the cell [1/m]. */
  sharpness: 4,
  /** What the lifted penalty stands for [Pa s]. */
  viscosity: 5,
  /** The share of the way along a segment of multipliers is (a, b) · (x − centre) + c. */
  share: 6,
} as const;

const own = components(OWN_RIM);
const arm = minus<Vector>(vector(PLACE), [own[RIM.centre], own[RIM.centre + 1]]);

export function rigidMotion(isTest: boolean): Vector {
  const [x, y, spin] = components(OWN_MOTION, isTest);
  return [minus(x, times(spin, arm[1])), sum(y, times(spin, arm[0]))];
}

const slip = minus(vector(VELOCITY), rigidMotion(false));
const testSlip = minus(testVector(VELOCITY), rigidMotion(true));

/** The change of a term as the velocity and the pressure change by their test functions. */
const variation = derivative((leaf) => {
  const sample = sampleOf(leaf);
  return sample && [VELOCITY, PRESSURE].includes(sample.field) ? sampleTerm({ ...sample, isTest: true }) : ZERO;
});

/** With these, a seam reaches right across a body: what passes its piece of rim passes the seam inside it. */
const acrossSeams = (axes: readonly (0 | 1)[]): Term[] =>
  axes.map((axis) => times(own[RIM.isHigh + axis], seam(axis, rigidMotion(false), rigidMotion(true))));

/**
 * Choi's (5.21) but for its penalty, and with the term that makes it symmetric, so that forces converge twice as fast.
 * Where a stretched polymer resists more than that penalty bounds, a plain one takes the rest.
 */
export function weakCondition({ stress, viscosity }: Rheology, axes: readonly (0 | 1)[]): Term {
  const varied = stress.map((row) => row.map(variation)) as unknown as Tensor;
  const work = sum(dot(apply(stress, normal), testSlip), dot(apply(varied, normal), slip));
  const excess = times(own[RIM.sharpness], max(minus(viscosity, own[RIM.viscosity]), ZERO));
  return sum(overCurve(sum(negate(work), times(excess, dot(slip, testSlip)))), ...acrossSeams(axes));
}

/** Choi's (3.17) and (3.21). The multiplier is the traction on the body. */
export function multiplierCondition(axes: readonly (0 | 1)[]): Term {
  const share = sum(dot([own[RIM.share], own[RIM.share + 1]], arm), own[RIM.share + 2]);
  const along = ([start, end]: Vector[]): Vector => sum(times(minus(ONE, share), start), times(share, end));
  const work = sum(dot(along(OWN_TRACTIONS.map(vector)), testSlip), dot(along(OWN_TRACTIONS.map(testVector)), slip));
  return sum(overCurve(work), ...acrossSeams(axes));
}
