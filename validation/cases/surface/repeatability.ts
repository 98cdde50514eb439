import type { Scene } from "../../../src/index.js";
import { atLeast, type Check, near, type ValidationCase } from "../../case.js";
import { type Results, simulate } from "../../simulate.js";
import { simulateAlone } from "../flow/scenes.js";
import { interrupted, resumedInNewProcess } from "../support/bits.js";
import { last } from "../support/figures.js";
import { liquidScene, tank } from "./scenes.js";

const numbersOf = ({ series, grains }: Results): number[] => [
  ...Object.values(series).map(last),
  ...grains.flatMap(({ position, velocity, spin }) => [...position, ...velocity, ...spin]),
];

export function sameNumbers(name: string, plain: Results, other: Results): Check {
  const found = numbersOf(other);
  const value = numbersOf(plain).filter((number, index) => !Object.is(number, found[index])).length;
  return near({ quantity: `${name}: numbers that differ`, value, reference: 0, tolerance: 0, source: "exact" });
}

export const surfaceRepeatability: ValidationCase = {
  name: "surface-repeatability",
  about: "Grains that fall into a wave end with the same bits, whatever the threads, the output or a resume.",
  async run({ full, folder }) {
    const sceneWith = (output: Scene["output"]): Scene =>
      liquidScene(
        {
          viscosity: 0.3,
          domain: tank(0.1, 0.1),
          surface: { level: "0.03 + 0.15 * x", tension: 0.03 },
          refine: full ? 1 : 0.4,
        },
        full ? 0.4 : 0.15,
        {
          materials: { wood: { density: 600, young: 1e6 }, stone: { density: 2500, young: 1e6 } },
          shapes: { block: { rectangle: { size: [0.025, 0.015] } }, disc: { disc: { radius: 0.008 } } },
          grains: [
            { shape: "block", material: "wood", position: [0.03, 0.04], angle: 0.4 },
            { shape: "disc", material: "stone", position: [0.07, 0.065] },
          ],
          output,
        },
      );
    const plain = await simulateAlone(sceneWith({ every: 10 }), folder);
    const watched = await simulate(sceneWith({ every: 0.01, frames: "points" }), folder, { threads: 3 });
    const paused = await interrupted(sceneWith({ every: 0.004 }), folder);
    const value = plain.summary.steps - paused.summary.steps;
    return [
      atLeast({ quantity: "steps after the pause", value, reference: 10, source: "there must be work left" }),
      sameNumbers("3 threads, with output", plain, watched),
      sameNumbers("resumed in a new process, on 2 threads", plain, resumedInNewProcess(paused)),
    ];
  },
};
