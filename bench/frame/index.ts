// The largest sample of Liu, Bosco and Suiker (2017): about 650 discs, sheared to 0.5 in 100 increments.
import { BOUNDARIES, randomPacking, simpleShear } from "../../validation/cases/frame/scenes.js";
import { type Benchmark, type Cost, start, timeSteps, total } from "../benchmark.js";
import { most, type Topic } from "../target.js";

const PERIODIC_GRAINS = 600;

const frame: Benchmark = async () => {
  const figures: Record<string, number> = {};
  for (const boundary of BOUNDARIES) {
    const before = process.cpuUsage();
    const engine = start(randomPacking(PERIODIC_GRAINS, 1, { gradient: simpleShear(0.5), increments: 100, boundary }));
    const { user, system } = process.cpuUsage(before);
    const costs: Cost[] = [];
    while (!engine.finished) costs.push(timeSteps(engine, Infinity));
    figures.discs = engine.outcome().grains;
    figures["preparation, CPU [s]"] = (user + system) / 1e6;
    figures[`${boundary}, CPU [s]`] = total(costs).cpu;
    figures[`${boundary}, steps`] = engine.steps;
    await engine.close();
  }
  return figures;
};

export const FRAMES: Topic = {
  title: "Frames of grains",
  entries: {
    frame: {
      about: "A shear of 0.5 in 100 increments, under each boundary",
      run: frame,
      targets: Object.fromEntries(BOUNDARIES.map((boundary) => [`${boundary}, CPU [s]`, most(60)])),
    },
  },
  notes: "Under `traction` the sample is [loose](methods/frame.md#limits) for most of the way.",
};
