// A response surface: each result as a quadratic in the parameters, fitted to runs by least squares.

import { applied, columnsOf, dot, gram, inverse, type Matrix } from "../../compute/dense.js";
import type { Random } from "../../compute/random.js";

/** For each parameter a span of its range, which itself runs from 0 to 1. */
export type Box = [low: number, high: number][];

export interface Trial {
  point: number[];
  results: number[];
}

/** Keeps the normal equations positive definite where failed runs have left a gap. */
const RIDGE = 1e-8;

export const termCount = (parameters: number): number => ((parameters + 1) * (parameters + 2)) / 2;

export const isInside = (point: number[], box: Box): boolean =>
  box.every(([low, high], axis) => point[axis] >= low && point[axis] <= high);

/** Each of so many equal slices of each span holds one point (McKay, Beckman and Conover 1979). */
export function latinHypercube(box: Box, count: number, random: Random): Matrix {
  const columns = box.map(([low, high]) => {
    const slices = Array.from({ length: count }, (_, slice) => ({ slice, place: random.uniform() }));
    slices.sort((one, other) => one.place - other.place);
    return slices.map(({ slice }) => low + ((high - low) * (slice + random.uniform())) / count);
  });
  return columnsOf(columns);
}

export class ResponseSurface {
  /** Of the runs about the surface: the seeds' scatter, and whatever is not quadratic. */
  readonly scatter: Matrix;
  /** The degrees of freedom from which the scatter is known. */
  readonly freedom: number;
  /** For each result. */
  private readonly coefficients: Matrix;
  private readonly inverseNormal: Matrix;

  /** It needs more trials than terms. */
  constructor(
    readonly box: Box,
    readonly trials: Trial[],
  ) {
    const design = trials.map(({ point }) => this.termsAt(point));
    const normal = gram(design).map((row, term) => row.with(term, row[term] + RIDGE));
    this.inverseNormal = inverse(normal);
    const terms = columnsOf(design);
    this.coefficients = columnsOf(trials.map(({ results }) => results)).map((values) =>
      applied(this.inverseNormal, applied(terms, values)),
    );
    const residuals = trials.map(({ point, results }) => this.at(point).map((value, at) => results[at] - value));
    this.freedom = trials.length - terms.length;
    this.scatter = gram(residuals, this.freedom);
  }

  at(point: number[]): number[] {
    return applied(this.coefficients, this.termsAt(point));
  }

  /** The variance of the surface at a point, over that of one run. */
  leverageAt(point: number[]): number {
    const terms = this.termsAt(point);
    return dot(terms, applied(this.inverseNormal, terms));
  }

  private termsAt(point: number[]): number[] {
    const centred = this.box.map(([low, high], axis) => (2 * point[axis] - low - high) / (high - low));
    return [1, ...centred, ...centred.flatMap((one, axis) => centred.slice(axis).map((other) => one * other))];
  }
}
