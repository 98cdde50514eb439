// The largest sample of Liu, Bosco and Suiker (2017): about 650 discs, sheared to 0.5 in 100 increments.
import { BOUNDARIES, randomPacking, simpleShear } from "../../validation/cases/frame/scenes.js";
import { type Benchmark, type Cost, start, timeSteps, total } from "../benchmark.js";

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
    figures["preparation, CPU s"] = (user + system) / 1e6;
    figures[`${boundary}, CPU s`] = total(costs).cpu;
    figures[`${boundary}, steps`] = engine.steps;
    await engine.close();
  }
  return figures;
};

export const FRAME_BENCHMARKS: Record<string, Benchmark> = { frame };
