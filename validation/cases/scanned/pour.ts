import type { Scene } from "../../../src/index.js";
import { atMost, type Check, near, type ValidationCase } from "../../case.js";
import { type Results, simulate } from "../../simulate.js";
import { differences, last, mean, percentOff, rootMeanSquare } from "../support/figures.js";
import { ballMass, GRAVITY } from "../support/scenes.js";

const SIZE = 0.02;
const FENG = "Feng, section 5.2";

const COARSE = { count: 24, kinds: 1, young: 1e6, over: 0.15 };
const FULL = { count: 300, kinds: 4, young: 1e7, over: 0.5 };

function pouring({ count, kinds, young, over }: typeof FULL, vertices: number): Scene {
  const width = SIZE * Math.cbrt(2 * count);
  const shapes = Array.from({ length: kinds }, (_, seed) => [`stone${seed}`, { random: { seed }, vertices }] as const);
  return {
    gravity: [0, 0, -GRAVITY],
    materials: { stone: { young, friction: 0.5, restitution: 0.1 } },
    shapes: Object.fromEntries(shapes),
    grains: [
      {
        shape: shapes.map(([name]) => name),
        size: SIZE,
        count,
        region: { box: { min: [0, 0, width], max: [width, width, 2 * width] } },
        over,
      },
    ],
    walls: [{ name: "box", box: { min: [0, 0, 0], max: [width, width, 2 * width] } }],
    run: { until: "rest", duration: 10 },
    output: { every: 0.01 },
  };
}

function restChecks(name: string, count: number, { summary, series }: Results): Check[] {
  const weight = count * ballMass(SIZE) * GRAVITY;
  const [sideways, down] = [Math.hypot(last(series.box_fx), last(series.box_fy)), -last(series.box_fz)];
  const bounded = (quantity: string, value: number, reference: number): Check =>
    atMost({ quantity: `${name}: ${quantity}`, value, reference, source: "statics" });
  const kept = summary.grains - summary.lost;
  return [
    bounded("time until rest [s]", summary.time, 5),
    bounded("kinetic energy left, over weight × size", last(series.kinetic_energy) / (weight * SIZE), 1e-7),
    near({ quantity: `${name}: grains in the box`, value: kept, reference: count, tolerance: 0, source: "exact" }),
    bounded("error in the weight that the box carries [%]", percentOff(down, weight), 0.5),
    bounded("sideways force on the box [% of the weight]", (100 * sideways) / weight, 0.5),
  ];
}

/** At any instant a few grains hold most of the spin. In an integral over time, all have their part. */
function accumulated(values: number[]): number[] {
  let sum = 0;
  return values.map((value) => {
    sum += value;
    return sum;
  });
}

/** Pours are chaotic, so the bound is the standard error between two sums of terms that scatter as much as their mean. */
function likenessChecks(count: number, coarse: Results, fine: Results): Check[] {
  const reference = 100 * Math.sqrt(2 / count);
  const alike = (quantity: string, value: number): Check =>
    atMost({ quantity: `100 against 1,000 vertices: ${quantity}`, value, reference, source: `${FENG}; √(2 / grains)` });
  const apart = (history: (series: Results["series"]) => number[]): number => {
    const [one, other] = [coarse, fine].map(({ series }) => accumulated(history(series)));
    return (100 * rootMeanSquare(differences(one, other))) / mean([last(one), last(other)]);
  };
  const translational = apart((series) => differences(series.kinetic_energy, series.rotational_energy));
  const rotational = apart((series) => series.rotational_energy);
  const [settled, settledFine] = [coarse, fine].map(({ series }) => last(series.potential_energy));
  return [
    alike("running integral of translational energy [%]", translational),
    alike("running integral of rotational energy [%]", rotational),
    alike("final potential energy [%]", percentOff(settled, settledFine)),
  ];
}

export const pour: ValidationCase = {
  name: "pour",
  about: "Stones of 100 and of 1,000 vertices are poured into a box, and come to rest.",
  async run({ full, folder }) {
    const plan = full ? FULL : COARSE;
    const { count } = plan;
    const coarse = await simulate(pouring(plan, 100), folder, { threads: 1 });
    const fine = await simulate(pouring(plan, 1000), folder, { threads: 1 });
    return [
      ...restChecks("100 vertices", count, coarse),
      ...restChecks("1,000 vertices", count, fine),
      ...likenessChecks(count, coarse, fine),
    ];
  },
};
