import { ALONE, type Ranks } from "../../compute/mpi/ranks.js";
import { listsFor } from "../../compute/mpi/tables.js";
import { countOver, countUpTo, fromEach, greatestOver, nthOver } from "../../compute/mpi/talk.js";
import { Random } from "../../compute/random.js";
import { totalOf } from "../../compute/total.js";
import type { Grain, RigidSetup } from "../setup.js";
import type { Assembly } from "./assembly.js";
import { DEFAULT_SAMPLE, type Measurement } from "./requests.js";
import type { Selection } from "./selection.js";
import type { Readings } from "./tensor.js";

/** What mixing needs to know of a scene's grains. */
interface Origins {
  /** The geometric mean of the least and the greatest size. */
  middleSize: number;
  /** Ascending, the ids at which the entry changes, and the number of the entry from each on. */
  firstIds: number[];
  entries: number[];
}

const origins = new WeakMap<RigidSetup, Origins>();

function findOrigins({ grains, batches }: RigidSetup): Origins {
  const runs: { first: number; last: number; key: string }[] = [];
  let [least, greatest] = [Infinity, 0];
  function note({ id, size }: Grain, key: string): void {
    least = Math.min(least, size);
    greatest = Math.max(greatest, size);
    const run = runs.at(-1);
    if (run?.key === key && run.last === id - 1) run.last = id;
    else runs.push({ first: id, last: id, key });
  }
  for (const grain of grains) note(grain, grain.key);
  for (const batch of batches) for (const grain of batch.grains) note(grain, batch.key);
  runs.sort((one, other) => one.first - other.first);
  const numbers = new Map(runs.map(({ key }, index) => [key, index]));
  return {
    middleSize: Math.sqrt(least * greatest),
    firstIds: runs.map(({ first }) => first),
    entries: runs.map(({ key }) => numbers.get(key) as number),
  };
}

/** What kind a grain of the assembly is of. */
function kinds({ setup, grains }: Assembly, { between, shapeKinds, split }: Measurement): (grain: number) => number {
  if (between === "materials") return (grain) => grains.material[grain];
  if (between === "shapes") return (grain) => shapeKinds?.[grains.shape[grain]] ?? grains.shape[grain];
  const known = origins.get(setup) ?? findOrigins(setup);
  origins.set(setup, known);
  if (between === "sizes") return (grain) => Number(grains.size[grain] > (split ?? known.middleSize));
  return (grain) => known.entries[countUpTo(known.firstIds, grains.id[grain]) - 1];
}

/** Moves the `count` least to the front (Hoare 1961). No two items may tie. */
function selectLeast(items: Uint32Array, count: number, order: (a: number, b: number) => number): void {
  const random = new Random(items.length);
  let [low, high] = [0, items.length - 1];
  while (low < high) {
    const pivot = items[low + random.index(high - low + 1)];
    let [left, right] = [low, high];
    while (left <= right) {
      while (order(items[left], pivot) < 0) left++;
      while (order(items[right], pivot) > 0) right--;
      if (left > right) break;
      const held = items[left];
      items[left++] = items[right];
      items[right--] = held;
    }
    if (count <= right) high = right;
    else if (count >= left) low = left;
    else return;
  }
}

function longestAxis(ranks: Ranks, position: Float64Array, grains: Uint32Array): number {
  const extents = [0, 1, 2].map((axis) => {
    let [low, high] = [Infinity, -Infinity];
    for (const grain of grains) {
      low = Math.min(low, position[3 * grain + axis]);
      high = Math.max(high, position[3 * grain + axis]);
    }
    const [top, negatedBottom] = greatestOver(ranks, high, -low);
    return top + negatedBottom;
  });
  return extents.indexOf(Math.max(...extents));
}

/** How many of the grains go to the lower half of so many samples. */
const lowerShare = (grains: number, samples: number): number => Math.round((grains * (samples >> 1)) / samples);

/** Cuts the grains into compact samples of equal number, always across their longest extent. */
function samplesOf(position: Float64Array, grains: Uint32Array, samples: number): Uint32Array[] {
  if (samples === 1) return [grains];
  const axis = longestAxis(ALONE, position, grains);
  const half = samples >> 1;
  const count = lowerShare(grains.length, samples);
  selectLeast(grains, count, (a, b) => position[3 * a + axis] - position[3 * b + axis] || a - b);
  return samplesOf(position, grains.subarray(0, count), half).concat(
    samplesOf(position, grains.subarray(count), samples - half),
  );
}

function imagesOf(selection: Selection, assembly: Assembly, grains: Uint32Array): Float64Array {
  const position = new Float64Array(3 * assembly.count);
  for (const grain of grains) position.set(selection.image(assembly.position(grain)), 3 * grain);
  return position;
}

/** Makes the first cuts of `samplesOf` over all ranks, and gives each rank one part, to cut into so many samples. */
function dealParts(selection: Selection, samplesInAll: number): { assembly: Assembly; samples: number } {
  const { assembly } = selection;
  const { ranks } = assembly;
  const { id } = assembly.grains;
  const position = imagesOf(selection, assembly, selection.members());
  const grainsFor: ArrayLike<number>[] = listsFor(ranks);
  let own = 0;
  function cut(grains: Uint32Array, samples: number, firstRank: number, rankCount: number): void {
    if (samples === 1 || rankCount === 1) {
      grainsFor[firstRank] = grains;
      if (firstRank === ranks.rank) own = samples;
      return;
    }
    const axis = longestAxis(ranks, position, grains);
    const placeOf = (grain: number): number => position[3 * grain + axis];
    const count = lowerShare(countOver(ranks, grains.length), samples);
    const place = nthOver(ranks, Float64Array.from(grains, placeOf).sort(), count);
    const before = countOver(ranks, grains.filter((grain) => placeOf(grain) < place).length);
    const level = grains.filter((grain) => placeOf(grain) === place);
    const firstId = nthOver(
      ranks,
      Float64Array.from(level, (grain) => id[grain]),
      count - before,
    );
    const isLower = (grain: number): boolean => (placeOf(grain) - place || id[grain] - firstId) < 0;
    const [half, lowerRanks] = [samples >> 1, rankCount >> 1];
    cut(grains.filter(isLower), half, firstRank, lowerRanks);
    cut(
      grains.filter((grain) => !isLower(grain)),
      samples - half,
      firstRank + lowerRanks,
      rankCount - lowerRanks,
    );
  }
  cut(selection.members(), samplesInAll, 0, ranks.size);
  return { assembly: assembly.dealt(grainsFor), samples: own };
}

/** Σ p² over the kinds' shares of these grains. */
function purity(ranks: Ranks, grains: Uint32Array, kindOf: (grain: number) => number): number {
  const [own, counts] = [new Map<number, number>(), new Map<number, number>()];
  for (const grain of grains) own.set(kindOf(grain), (own.get(kindOf(grain)) ?? 0) + 1);
  for (const list of ranks.size > 1 ? fromEach(ranks, Float64Array.from([...own].flat())) : [[...own].flat()])
    for (let at = 0; at < list.length; at += 2) counts.set(list[at], (counts.get(list[at]) ?? 0) + list[at + 1]);
  const ascending = [...counts.values()].sort((a, b) => a - b);
  const all = ascending.reduce((sum, count) => sum + count, 0);
  return ascending.reduce((sum, count) => sum + (count / all) ** 2, 0);
}

/** Lacey's (1954) index (S₀² − S²) / (S₀² − Sᵣ²), with each variance summed over the kinds. */
export function mixing(selection: Selection, request: Measurement): Readings {
  const { ranks } = selection.assembly;
  const members = countOver(ranks, selection.members().length);
  const count = Math.floor(members / (request.grainsPerSample ?? DEFAULT_SAMPLE));
  const overall = purity(ranks, selection.members(), kinds(selection.assembly, request));
  if (count < 2 || overall === 1) return { mixing: Number.NaN };

  const part = ranks.size > 1 ? dealParts(selection, count) : { assembly: selection.assembly, samples: count };
  const grains = ranks.size > 1 ? part.assembly.all() : selection.members().slice();
  const samples = part.samples > 0 ? samplesOf(imagesOf(selection, part.assembly, grains), grains, part.samples) : [];
  const kindOf = kinds(part.assembly, request);
  const variance = totalOf(ranks, samples, (one) => one.length * purity(ALONE, one, kindOf)) / members - overall;
  const segregated = 1 - overall;
  // What is expected when these very grains are dealt out at random: S₀² / n for many samples of n.
  const random = (segregated * (count - 1)) / (members - 1);
  return { mixing: (segregated - variance) / (segregated - random) };
}
