// What a calibration has found.

import { columnsOf, type Matrix } from "../../compute/dense.js";
import type { Calibration } from "../../scene/calibration.js";
import { listed } from "../../scene/faults.js";
import { typeset } from "../drawing/numbers.js";
import { spreadOf } from "../sweep/results.js";
import { VERSION } from "../version.js";
import { doubtsOf, likelySpan, type Posterior } from "./posterior.js";
import { valueAt } from "./scale.js";
import type { ResponseSurface } from "./surface.js";
import type { NamedTarget } from "./targets.js";

const FIT_FORMAT = 1;
/** A measurement is missed if the runs are so many standard errors from it, and that share of it. */
const MISSED = { errors: 3, share: 1e-3 };
/** Within this share of its range from an end, a parameter is at the end. */
const AT_END = 0.01;

export interface FittedParameter {
  key: string;
  /** The most likely one, in SI. */
  value: number;
  deviation: number;
  /** It holds the value with a probability of 95%. */
  interval: [number, number];
  range: [number, number];
}

export interface Comparison {
  /** Counted from 0. */
  test: number;
  name: string;
  measured: number;
  error: number;
  /** The mean of fresh runs at the fitted values, and their standard deviation. */
  simulated: number;
  deviation: number;
  reproduced: boolean;
}

/** What calibration.json holds. */
export interface Fit {
  program: "grainworks";
  format: number;
  version: string;
  parameters: FittedParameter[];
  /** In the order of the parameters. */
  correlations: Matrix;
  /** Sets of keys, of which the measurements fix only a combination. */
  entangled: string[][];
  /** Keys on which they say next to nothing. */
  undetermined: string[];
  measurements: Comparison[];
  warnings: string[];
}

export interface Evidence {
  surface: ResponseSurface;
  posterior: Posterior;
  targets: NamedTarget[];
  /** The targets as each fresh run at the best values gave them. */
  confirmations: Matrix;
}

function compare({ surface, targets, confirmations }: Evidence): Comparison[] {
  return columnsOf(confirmations).map((values, index) => {
    const { test, name, value: measured, error } = targets[index];
    const { mean: simulated, deviation } = spreadOf(values);
    const runs = values.filter(Number.isFinite).length;
    const scatter = Math.max(deviation ** 2 || 0, surface.scatter[index][index]) * (1 + 1 / runs);
    const allowed = Math.max(MISSED.errors * Math.sqrt(error ** 2 + scatter), MISSED.share * Math.abs(measured));
    return { test, name, measured, error, simulated, deviation, reproduced: Math.abs(simulated - measured) <= allowed };
  });
}

export function fitOf({ parameters }: Calibration, evidence: Evidence): Fit {
  const { best, samples } = evidence.posterior;
  const fitted = columnsOf(samples).map((shares, axis): FittedParameter => {
    const parameter = parameters[axis];
    const values = shares.map((share) => valueAt(parameter, share));
    const { deviation } = spreadOf(values);
    return { ...parameter, value: valueAt(parameter, best[axis]), deviation, interval: likelySpan(values, 0.95) };
  });
  const doubts = doubtsOf(evidence.posterior);
  const keysOf = (axes: number[]): string[] => axes.map((axis) => parameters[axis].key);
  const [entangled, undetermined] = [doubts.entangled.map(keysOf), keysOf(doubts.undetermined)];
  const isLoose = (axis: number): boolean => [...doubts.entangled.flat(), ...doubts.undetermined].includes(axis);
  const atEnd = ([low, high]: [number, number], axis: number): boolean =>
    !isLoose(axis) && Math.min(best[axis] - low, high - best[axis]) < AT_END * (high - low);
  const cornered = evidence.surface.box.flatMap((span, axis) => (atEnd(span, axis) ? axis : []));
  const measurements = compare(evidence);
  const isShort = measurements.length < parameters.length && entangled.length === 0;
  const warnings = [
    ...(isShort ? ["There are fewer measurements than parameters, so other values fit as well as these."] : []),
    ...entangled.map(
      (keys) => `The measurements cannot tell ${listed(keys, "and")} apart. Add a test of another kind, or fix one.`,
    ),
    ...undetermined.map(
      (key) => `The measurements say next to nothing of ${key}. Add grains, runs or a test of another kind.`,
    ),
    ...keysOf(cornered).map((key) => `${key} is at an end of what was searched. Widen its range, or add rounds.`),
    ...measurements
      .filter(({ reproduced }) => !reproduced)
      .map(({ name, measured, simulated }) =>
        Number.isNaN(simulated)
          ? `${name} is not reproduced: no fresh run gives it. See the sweeps whose names begin with fit.`
          : `${name} is not reproduced: the runs give ${typeset(simulated)} for ${typeset(measured)}. The uncertainties are then too small.`,
      ),
  ];
  const about = { program: "grainworks", format: FIT_FORMAT, version: VERSION } as const;
  return {
    ...about,
    parameters: fitted,
    correlations: doubts.correlations,
    entangled,
    undetermined,
    measurements,
    warnings,
  };
}
