// The parameters that agree with the measurements, by Bayes's rule on a response surface with an even prior.
import type { Random } from "../../compute/random.js";
import { spreadOf } from "../sweep/results.js";
import { applied, columnsOf, dot, gram, inverse, type Matrix } from "./dense.js";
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
}

const SAMPLING = { starts: 4000, walkers: 64, sweeps: 500, kept: 150, stretch: 2 };
/** Correlations from a few dozen runs are themselves uncertain, so this share of each is believed. */
const BELIEVED = 0.9;
/** Of the range of a result over the runs: the least error, for scenes in which nothing is random. */
const LEAST_ERROR = 1e-3;
/** The next box leaves this share of the likely span on each side of it, and keeps that share of its width. */
const NARROWING = { margin: 0.4, kept: 0.3 };
/** The standard deviation of an even spread from 0 to 1. */
const EVEN = Math.sqrt(1 / 12);
/** A parameter is not determined if it keeps this share of that. */
const UNDETERMINED = 0.8;
/** It is entangled if it would be known this many times better were the others known; its partners are so correlated. */
const ENTANGLED = { gain: 2.5, partner: 0.6 };

/** A measurement is taken to scatter as one run does, besides its own error and that of the surface. */
function covarianceOf(surface: ResponseSurface, targets: Target[], leverage: number): Matrix {
  const results = columnsOf(surface.trials.map((trial) => trial.results));
  return targets.map((one, row) =>
    targets.map((other, column) => {
      const scatter = one.test === other.test ? (1 + leverage) * surface.scatter[row][column] : 0;
      const isShared = row === column || (one.curve !== undefined && one.curve === other.curve);
      const sum = scatter + (isShared ? one.error * other.error : 0);
      if (row !== column) return BELIEVED * sum;
      const range = Math.max(...results[row]) - Math.min(...results[row]);
      return sum + (LEAST_ERROR * (range || Math.abs(one.value) || 1)) ** 2;
    }),
  );
}

function misfitOf(surface: ResponseSurface, targets: Target[], leverage: number): (point: number[]) => number {
  const precision = inverse(covarianceOf(surface, targets, leverage));
  return (point) => {
    if (!isInside(point, surface.box)) return Number.POSITIVE_INFINITY;
    const misses = surface.at(point).map((value, at) => value - targets[at].value);
    return dot(misses, applied(precision, misses));
  };
}

/** By the stretch move of Goodman and Weare (2010), which follows a narrow ridge as easily as a round peak. */
function sample(misfitAt: (point: number[]) => number, box: Box, random: Random): Posterior {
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
  return { best: best.point, samples };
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

export function doubtsOf({ samples }: Posterior): Doubts {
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
  const isVague = (axis: number): boolean => spreads[axis].deviation > UNDETERMINED * EVEN;
  return {
    correlations,
    entangled,
    undetermined: axes.filter((axis) => isVague(axis) && !entangled.flat().includes(axis)),
  };
}
