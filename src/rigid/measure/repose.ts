import { listsFor } from "../../compute/mpi/tables.js";
import { countOver, fromEach } from "../../compute/mpi/talk.js";
import { Random } from "../../compute/random.js";
import { add, cross, dot, norm, normalize, scale, type Vec3, ZERO } from "../../compute/vector.js";
import type { Assembly } from "./assembly.js";
import { type Fitter, fittersOf, type HeapFit } from "./heap-fit.js";
import { HEAPS, type Measurement } from "./requests.js";
import type { Selection } from "./selection.js";
import type { Readings } from "./tensor.js";

// Lengths here are in grain sizes.
const COLUMN_WIDTH = 1.5;
/** A gap this tall ends a column: what lies above is in a hopper or on a baffle. */
const GAP = 3;
/** A heap narrower than this is a slab, with no slope across it. */
const NARROW = 5;
/** A surface whose heights differ by less has no foot and no tip to leave out. */
const LOW_RELIEF = 3;
/** The share of the relief that is left out at the foot, and again at the tip. */
const ROUNDED = 0.2;
/** The share of the columns, at either end of the heights, that does not count towards the relief. */
const STRAYS = 0.01;
/** A point is left out if it misses the fit by more than both a grain and this many median misses. */
const OUTLIER = 4;
const REFITS = 4;
const FEWEST_POINTS = 4;
/** A less simple form must cut the miss to this share, to be chosen. */
const CLEARLY_BETTER = 0.8;

const quantile = (values: number[], share: number): number =>
  Float64Array.from(values).sort()[Math.round(share * (values.length - 1))];

/** Two level directions, along the scene's axes where gravity allows, and the upward one. */
function uprightFrame(gravity: Vec3): Vec3[] {
  const up = scale(gravity, -1 / norm(gravity));
  const across = normalize(cross(Math.abs(up[2]) < Math.SQRT1_2 ? [0, 0, 1] : [0, 1, 0], up));
  return [across, cross(up, across), up];
}

/** Where a grain's centroid lies along one of the upright directions. */
type Along = (assembly: Assembly, grain: number, axis: number) => number;

const columnOf = (along: Along, assembly: Assembly, grain: number): number[] =>
  [0, 1].map((axis) => Math.floor(along(assembly, grain, axis) / COLUMN_WIDTH));

/** For each upright column of these grains: its lowest id, and the top of its highest grain. */
function columnTops(assembly: Assembly, grains: Uint32Array, along: Along, size: number): number[] {
  const tops = new Float64Array(assembly.count);
  const columns = new Map<string, number[]>();
  for (const grain of grains) {
    tops[grain] = along(assembly, grain, 2) + assembly.grains.size[grain] / size / 2;
    const key = columnOf(along, assembly, grain).join();
    const column = columns.get(key);
    if (column) column.push(grain);
    else columns.set(key, [grain]);
  }
  const bottom = (grain: number): number => tops[grain] - assembly.grains.size[grain] / size;
  return [...columns.values()].flatMap((column) => {
    const highest = column
      .toSorted((a, b) => bottom(a) - bottom(b))
      .reduce((top, grain) => (bottom(grain) < tops[top] + GAP && tops[grain] > tops[top] ? grain : top));
    return [assembly.grains.id[column[0]], along(assembly, highest, 0), along(assembly, highest, 1), tops[highest]];
  });
}

/** The top of the highest touching grain of each upright column. Each column is looked at by one rank. */
function freeSurface(selection: Selection, touching: Uint32Array, size: number): Vec3[] {
  let [assembly, grains] = [selection.assembly, touching];
  const { ranks } = assembly;
  const frame = uprightFrame(assembly.setup.gravity);
  const along: Along = (within, grain, axis) => dot(frame[axis], selection.image(within.position(grain))) / size;
  if (ranks.size > 1) {
    const grainsFor = listsFor(ranks);
    for (const grain of grains)
      grainsFor[new Random(...columnOf(along, assembly, grain)).index(ranks.size)].push(grain);
    assembly = assembly.dealt(grainsFor);
    grains = assembly.all();
  }
  return fromEach(ranks, Float64Array.from(columnTops(assembly, grains, along, size)))
    .flatMap((tops) => Array.from({ length: tops.length / 4 }, (_, nth) => tops.subarray(4 * nth, 4 * nth + 4)))
    .sort((one, other) => one[0] - other[0])
    .map(([, x, y, height]): Vec3 => [x, y, height]);
}

/** About the middle of the flanks. In a slab x runs along it, and y is 0. */
function centred(points: Vec3[], isOnFlank: (height: number) => boolean): Vec3[] {
  const flank = points.filter((point) => isOnFlank(point[2]));
  const [meanX, meanY] = scale(flank.reduce(add, ZERO), 1 / flank.length);
  const [width, depth] = [0, 1].map((axis) => {
    const values = points.map((point) => point[axis]);
    return quantile(values, 1) - quantile(values, 0);
  });
  if (Math.min(width, depth) >= NARROW) return points.map(([x, y, height]) => [x - meanX, y - meanY, height]);
  return points.map(([x, y, height]) => [width >= depth ? x - meanX : y - meanY, 0, height]);
}

const miss = (fit: HeapFit, point: Vec3): number => Math.abs(point[2] - fit.heightAt(point));
const meanMiss = (fit: HeapFit, points: Vec3[]): number =>
  points.reduce((sum, point) => sum + miss(fit, point), 0) / points.length;

/** Fits again to the points whose fitted height is on the flank: to choose them by their own would flatten it. */
function refine(fitter: Fitter, points: Vec3[], isOnFlank: (height: number) => boolean) {
  let used = points.filter((point) => isOnFlank(point[2]));
  let fit = fitter(used);
  for (let round = 0; round < REFITS; round++) {
    const flank = points.filter((point) => isOnFlank(fit.heightAt(point)));
    const misses = flank.map((point) => miss(fit, point));
    const limit = Math.max(OUTLIER * quantile(misses, 0.5), 1);
    const kept = flank.filter((_, index) => misses[index] <= limit);
    if (kept.length < FEWEST_POINTS) break;
    used = kept;
    fit = fitter(used);
  }
  return { fit, used };
}

/** The angle of the flanks of the free surface against the level, and how far the surface lies from the fit [m]. */
export function repose(selection: Selection, { heap }: Measurement): Readings {
  const undefinedHere = { repose_degrees: Number.NaN, repose_misfit: Number.NaN };
  const { assembly } = selection;
  const neighbours = assembly.neighbours();
  const grains = selection.members().filter((grain) => neighbours[grain] > 0);
  if (countOver(assembly.ranks, grains.length) === 0 || norm(assembly.setup.gravity) === 0) return undefinedHere;
  const size = assembly.typicalSize(grains);
  const surface = freeSurface(selection, grains, size);

  const heights = surface.map((point) => point[2]);
  const [foot, tip] = [quantile(heights, STRAYS), quantile(heights, 1 - STRAYS)];
  const cut = tip - foot < LOW_RELIEF ? -Infinity : ROUNDED * (tip - foot);
  const isOnFlank = (height: number): boolean => foot + cut <= height && height <= tip - cut;
  const points = centred(surface, isOnFlank);
  const flank = points.filter((point) => isOnFlank(point[2]));
  if (flank.length < FEWEST_POINTS) return undefinedHere;

  const hasDepth = points.some((point) => point[1] !== 0);
  const { fit, used } = (heap ? [heap] : HEAPS)
    .flatMap((form) => fittersOf(form, hasDepth))
    .map((fitter) => refine(fitter, points, isOnFlank))
    .reduce((best, next) => (meanMiss(next.fit, flank) < CLEARLY_BETTER * meanMiss(best.fit, flank) ? next : best));
  return { repose_degrees: (Math.atan(fit.steepness) * 180) / Math.PI, repose_misfit: size * meanMiss(fit, used) };
}
