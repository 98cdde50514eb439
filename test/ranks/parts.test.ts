import fc from "fast-check";
import { expect, test } from "vitest";
import { ALONE } from "../../src/compute/mpi/ranks.js";
import { Random } from "../../src/compute/random.js";
import { totalOf } from "../../src/compute/total.js";
import { isOnDemand, joinLists, listOnDemand } from "../../src/engine/lists.js";
import { readCheckpoint, writeCheckpoint } from "../../src/formats/checkpoint.js";
import { Partition } from "../../src/rigid/ranks/partition.js";
import { loadScene } from "../../src/scene/load.js";
import { grain, setupOf, systemOf } from "../rigid/support.js";
import { OTHER_SCENES } from "./scenes.js";

const SEEDED = { seed: 12, numRuns: 200 };

/** Whole numbers times powers of two, whose exact sum a BigInt holds and `Number` rounds to the nearest. */
const terms = fc.array(fc.tuple(fc.oneof(fc.integer({ min: -3, max: 3 }), fc.maxSafeInteger()), fc.nat(160)), {
  minLength: 1,
  maxLength: 12,
});
const exactSum = (list) => Number(list.reduce((sum, [whole, power]) => sum + (BigInt(whole) << BigInt(power)), 0n));
const numberOf = ([whole, power]) => whole * 2 ** power;

test("a total is the exact sum, rounded once", () => {
  fc.assert(
    fc.property(terms, (list) => totalOf(ALONE, list, numberOf) === exactSum(list)),
    { ...SEEDED, numRuns: 2000 },
  );
  expect(totalOf(ALONE, [2 ** 53, 1, 2 ** -60], Number)).toBe(2 ** 53 + 2);
  expect(totalOf(ALONE, [1, Infinity, 2], Number)).toBe(Infinity);
  expect(totalOf(ALONE, [Infinity, -Infinity], Number)).toBeNaN();
});

test("so are the kernels' sums", () => {
  const solid = { round: true, mass: { volume: 1 } };
  const grains = Array.from({ length: 12 }, (_, id) => grain(solid, { position: [10 * id, 0, 0] }));
  const system = systemOf(setupOf(grains, { gravity: [0, 0, -1] }));
  function potential(heights: number[]): number {
    for (const body of system.bodies()) body.set({ inverseMass: 1, z: heights[body.id] ?? 0 });
    return system.census().potential;
  }
  const isExact = (list, scale) =>
    potential(list.map((term) => numberOf(term) * 2 ** scale)) === exactSum(list) * 2 ** scale;
  fc.assert(fc.property(terms, fc.integer({ min: -1020, max: 800 }), isExact), { ...SEEDED, numRuns: 2000 });
  expect(potential([2 ** 53, 1, 2 ** -60])).toBe(2 ** 53 + 2);
  expect(potential([Number.MIN_VALUE, Number.MIN_VALUE])).toBe(2 * Number.MIN_VALUE);
  expect(potential([1, -Infinity])).toBe(-Infinity);
  expect(potential([1, Number.NaN])).toBeNaN();
  expect(potential([1, 2])).toBe(3);
});

test("a partition shares the weight evenly, and every place within reach of a rank's is near that rank", () => {
  const repeating = fc.array(fc.boolean(), { minLength: 3, maxLength: 3 });
  const holds = (seed, ranks, repeats) => {
    const random = new Random(seed);
    const directions = repeats.map((each) => ({ repeats: each, perMetre: 1 }));
    const specimens = Array.from({ length: 150 }, () => ({
      place: repeats.map(() => random.uniform() ** 2),
      weight: random.uniform(1, 2),
    }));
    const partition = new Partition(specimens, directions, ranks);
    const loads = new Array(ranks).fill(0);
    for (const { place, weight } of specimens) loads[partition.ownerOf(place)] += weight;
    expect(Math.max(...loads) - Math.min(...loads)).toBeLessThan(5);
    const reach = 0.15;
    const apart = (one, other) =>
      Math.hypot(...one.map((x, k) => x - other[k] - (repeats[k] ? Math.round(x - other[k]) : 0)));
    return specimens.every(({ place }) =>
      specimens.every((other) => {
        const [own, theirs] = [partition.ownerOf(place), partition.ownerOf(other.place)];
        if (own === theirs || apart(place, other.place) > reach) return true;
        return (
          partition.isNear(theirs, place, reach, directions) &&
          partition.neighboursOf(own, reach, directions).includes(theirs)
        );
      }),
    );
  };
  fc.assert(fc.property(fc.nat(), fc.integer({ min: 1, max: 13 }), repeating, holds), { ...SEEDED, numRuns: 25 });
});

test("a list on demand reads as a list", () => {
  const list = joinLists([[-1], listOnDemand(4, (index) => 2 * index), []]);
  expect([isOnDemand(list), list.length, list[4], list[5], list.at(-2)]).toEqual([true, 5, 6, undefined, 4]);
  expect([[...list], list.slice(1, 3), list.reduce((sum, item) => sum + item)]).toEqual([[-1, 0, 2, 4, 6], [0, 2], 11]);
});

test("a rank holds no long list of the scene's grains, from the scene or from the run folder", () => {
  const [held, unheld] = [1, 3].map(
    (size) => loadScene(OTHER_SCENES.crowd, {}, { ...ALONE, size }).simulation.model.setup,
  );
  const stored = readCheckpoint(writeCheckpoint(unheld), "plan", { rows: true, unheld: ["grains"] });
  expect([held, unheld, stored].map(({ grains }) => isOnDemand(grains))).toEqual([false, true, true]);
  for (const { grains } of [unheld, stored]) expect(JSON.stringify([...grains])).toBe(JSON.stringify(held.grains));
});

test("the limit on grains grows with the ranks", () => {
  const scene = { ...OTHER_SCENES.crowd, grains: [{ lattice: { spacing: 0.01, counts: [200, 200, 100] } }] };
  expect(() => loadScene({ ...scene, grains: [{ ...OTHER_SCENES.crowd.grains[0], count: 2e6 }] })).toThrow(
    /limit of 1,000,000\./,
  );
  expect(() => loadScene(scene, {}, { ...ALONE, size: 3 })).toThrow(/limit of 3,000,000 on 3 ranks/);
});
