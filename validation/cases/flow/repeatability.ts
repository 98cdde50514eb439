import type { Scene } from "../../../src/index.js";
import { atLeast, type Check, near, type ValidationCase } from "../../case.js";
import { type Results, simulate } from "../../simulate.js";
import { interrupted, resumedInNewProcess } from "../support/bits.js";
import { last } from "../support/figures.js";
import { CASE_2D2, channel, lineRows, simulateAlone } from "./scenes.js";

const numbersOf = (results: Results): number[] => [
  ...Object.values(results.series).map(last),
  ...lineRows(results, "wake").flatMap(Object.values),
];

function sameFlow(name: string, plain: Results, other: Results): Check {
  const found = numbersOf(other);
  const value = numbersOf(plain).filter((number, index) => number !== found[index]).length;
  return near({ quantity: `${name}: numbers that differ`, value, reference: 0, tolerance: 0, source: "exact" });
}

export const flowRepeatability: ValidationCase = {
  name: "flow-repeatability",
  about: "A flow ends with the same bits, whatever the threads, the output or a resume among old factors.",
  async run({ full, folder }) {
    const sceneWith = (output: Scene["output"]): Scene =>
      channel(
        CASE_2D2,
        { refine: full ? 1 : 0.35, lines: { wake: { from: [0.3, 0.1], to: [2, 0.3] } } },
        { run: [{ steps: 30 }, { steps: full ? 120 : 30, step: 0.004 }], output },
      );
    const scene = sceneWith({ every: 10 });
    const plain = await simulateAlone(scene, folder);
    const watched = sceneWith({ every: 0.02, frames: "points", checkpoint: 0.1 });
    const paused = await interrupted(sceneWith({ every: 0.004 }), folder, 0.7);
    const stepsLeft = plain.summary.steps - paused.summary.steps;
    return [
      atLeast({
        quantity: "steps after the pause",
        value: stepsLeft,
        reference: 10,
        source: "there must be work left",
      }),
      sameFlow("3 threads, with output", plain, await simulate(watched, folder, { threads: 3 })),
      sameFlow("resumed in a new process, on 2 threads", plain, resumedInNewProcess(paused)),
    ];
  },
};
