// The parameters that agree with the measurements, by Bayes's rule on a response surface with an even prior.

import { applied, columnsOf, dot, gram, inverse, type Matrix } from "../../compute/dense.js";
import type { Random } from "../../compute/random.js";
import { spreadOf } from "../sweep/results.js";
import { type Box, isInside, latinHypercube, type ResponseSurface } from "./surface.js";

/** One number that the runs are to reproduce. */
export interface Target {
  value: number;
  error: number;
  /** The index of its test. The runs of different tests scatter independently. */
  test: number;
  /** The parts of one curve share their error, and have this in common. */
  curve?: unknown;
}

export interface Posterior {
  best: number[];
  samples: Matrix;
  /** For each parameter, how many times better it would be known were the others known. */
  gains: number[];
}

const SAMPLING = { starts: 4000, walkers: 64, sweeps: 500, kept: 150, stretch: 2 };
/** The grid on which a parameter is moved alone, from so many of the samples; and the rise of the misfit in a valley. */
const SLICES = { places: 64, samples: 40, valley: 16 };
/** The correlation of the errors of one curve's parts: mostly an offset that they share. */
const SHARED = 0.9;
/** Of the range of a result over the runs: the least error, for scenes in which nothing is random. */
const LEAST_ERROR = 1e-3;
/** The next box leaves this share of the likely span on each side of it, and keeps that share of its width. */
const NARROWING = { margin: 0.4, kept: 0.3 };
/** The standard deviation of an even spread from 0 to 1. */
const EVEN = Math.sqrt(1 / 12);
/** A parameter is not determined if it keeps this share of that. */
const UNDETERMINED = 0.8;
/** It is entangled if it has this gain; its partners are so correlated. */
const ENTANGLED = { gain: 2.5, partner: 0.6 };
/** Noise blurs a ridge. Parameters that keep this share of an even spread are entangled by a smaller gain. */
const BLURRED = { share: 0.6, gain: 1.1 };

/**
 * The scatter of two results of one test. It is known from few runs, and a fit would trust the combinations of results
 * that chanced to scatter least. So Student's factor ν / (ν − 2) grows with the number of results, and each result
 * has a part that is its own.
 */
function widenedScatter({ scatter, freedom }: ResponseSurface, row: number, column: number, results: number): number {
  const ownPart = row === column ? (results - 1) / (2 * freedom) : 0;
  return (scatter[row][column] * (1 + ownPart) * (freedom + results - 1)) / (freedom - 2);
}

/** A measurement is taken to scatter as one run does, besides its own error and that of the surface. */
function covarianceOf(surface: ResponseSurface, targets: Target[], leverage: number): Matrix {
  const results = columnsOf(surface.trials.map((trial) => trial.results));
  return targets.map((one, row) => {
    const count = targets.filter(({ test }) => test === one.test).length;
    return targets.map((other, column) => {
      const scatter = one.test === other.test ? (1 + leverage) * widenedScatter(surface, row, column, count) : 0;
      const isShared = one.curve !== undefined && one.curve === other.curve;
      if (row !== column) return scatter + (isShared ? SHARED * one.error * other.error : 0);
      const range = Math.max(...results[row]) - Math.min(...results[row]);
      return scatter + one.error ** 2 + (LEAST_ERROR * (range || Math.abs(one.value) || 1)) ** 2;
    });
  });
}

type Misfit = (point: number[]) => number;

function misfitOf(surface: ResponseSurface, targets: Target[], leverage: number): Misfit {
  const precision = inverse(covarianceOf(surface, targets, leverage));
  return (point) => {
    if (!isInside(point, surface.box)) return Number.POSITIVE_INFINITY;
    const misses = surface.at(point).map((value, at) => value - targets[at].value);
    return dot(misses, applied(precision, misses));
  };
}

/** The variance of a parameter that moves alone from a point, over those places that no valley parts from it. */
function varianceAlone(misfitAt: Misfit, point: number[], axis: number, grid: number[]): number {
  const own = misfitAt(point);
  const rises = grid.map((place) => misfitAt(point.with(axis, place)) - own);
  const first = grid.findLastIndex((place, at) => place < point[axis] && rises[at] > SLICES.valley) + 1;
  const end = grid.findIndex((place, at) => place >= point[axis] && rises[at] > SLICES.valley);
  const places = grid.slice(first, end < 0 ? undefined : end);
  if (places.length === 0) return 0;
  const weights = places.map((_, at) => Math.exp(-rises[first + at] / 2));
  const total = weights.reduce((sum, weight) => sum + weight);
  const mean = dot(weights, places) / total;
  const squares = places.map((place) => (place - mean) ** 2);
  return dot(weights, squares) / total;
}

/** Unlike a correlation, this also finds a ridge that is curved. */
function gainsOf(misfitAt: Misfit, samples: Matrix): number[] {
  const stride = Math.floor(samples.length / SLICES.samples) + 1;
  const some = samples.filter((_, index) => index % stride === 0);
  return columnsOf(samples).map((values, axis) => {
    const [low, high] = likelySpan(values, 1);
    const places = Array.from({ length: SLICES.places }, (_, at) => low + ((high - low) * (at + 0.5)) / SLICES.places);
    const alone = spreadOf(some.map((point) => varianceAlone(misfitAt, point, axis, places))).mean;
    return spreadOf(values).deviation / Math.sqrt(alone);
  });
}

/** By the stretch move of Goodman and Weare (2010), which follows a narrow ridge as easily as a round peak. */
function sample(misfitAt: Misfit, box: Box, random: Random): Posterior {
  const { starts, walkers: count, sweeps, kept, stretch } = SAMPLING;
  const walkers = latinHypercube(box, starts, random)
    .map((point) => ({ point, misfit: misfitAt(point) }))
    .sort((one, other) => one.misfit - other.misfit)
    .slice(0, count);
  let [best] = walkers;
  const samples: Matrix = [];
  for (let left = sweeps; left > 0; left--) {
    for (const [index, { point, misfit }] of walkers.entries()) {
      const pivot = walkers[(index + 1 + random.index(count - 1)) % count].point;
      const factor = (1 + (stretch - 1) * random.uniform()) ** 2 / stretch;
      const moved = point.map((value, axis) => pivot[axis] + factor * (value - pivot[axis]));
      const tried = { point: moved, misfit: misfitAt(moved) };
      if (random.uniform() < factor ** (box.length - 1) * Math.exp((misfit - tried.misfit) / 2)) walkers[index] = tried;
      if (tried.misfit < best.misfit) best = tried;
      if (left <= kept) samples.push(walkers[index].point);
    }
  }
  return { best: best.point, samples, gains: gainsOf(misfitAt, samples) };
}

export function posteriorOf(surface: ResponseSurface, targets: Target[], random: Random): Posterior {
  const first = sample(misfitOf(surface, targets, 0), surface.box, random);
  return sample(misfitOf(surface, targets, surface.leverageAt(first.best)), surface.box, random);
}

/** The span that holds the middle `share` of the values. */
export function likelySpan(values: number[], share: number): [number, number] {
  const sorted = values.toSorted((one, other) => one - other);
  const tail = Math.floor((sorted.length * (1 - share)) / 2);
  return [sorted[tail], sorted[sorted.length - 1 - tail]];
}

/** Round what is likely. It reaches beyond the last box where that has cut the likely values short. */
export function nextBox({ samples }: Posterior, last: Box): Box {
  return columnsOf(samples).map((values, axis) => {
    const [low, high] = likelySpan(values, 0.98);
    const wanted = Math.max(
      (1 + 2 * NARROWING.margin) * (high - low),
      NARROWING.kept * (last[axis][1] - last[axis][0]),
    );
    return [Math.max(0, (low + high - wanted) / 2), Math.min(1, (low + high + wanted) / 2)];
  });
}

export interface Doubts {
  correlations: Matrix;
  /** Sets of parameters, of which the data fix only a combination. */
  entangled: number[][];
  /** Those others on which the data say next to nothing. */
  undetermined: number[];
}

export function doubtsOf({ samples, gains }: Posterior): Doubts {
  const spreads = columnsOf(samples).map(spreadOf);
  const standard = samples.map((point) => point.map((value, at) => (value - spreads[at].mean) / spreads[at].deviation));
  const correlations = gram(standard, samples.length - 1);
  const precision = inverse(correlations);
  const axes = [...spreads.keys()];
  const partnersOf = (one: number): number[] =>
    axes.filter(
      (other) =>
        Math.abs(precision[one][other]) > ENTANGLED.partner * Math.sqrt(precision[one][one] * precision[other][other]),
    );
  const sets = axes.filter((axis) => precision[axis][axis] > ENTANGLED.gain ** 2).map(partnersOf);
  const entangled = [...new Map(sets.filter((set) => set.length > 1).map((set) => [set.join(), set])).values()];
  const isTied = (axis: number): boolean =>
    gains[axis] > (spreads[axis].deviation > BLURRED.share * EVEN ? BLURRED.gain : ENTANGLED.gain);
  const others = axes.filter((axis) => isTied(axis) && !entangled.flat().includes(axis));
  if (others.length > 1) entangled.push(others);
  const isVague = (axis: number): boolean => spreads[axis].deviation > UNDETERMINED * EVEN;
  return {
    correlations,
    entangled,
    undetermined: axes.filter((axis) => isVague(axis) && !entangled.flat().includes(axis)),
  };
}
