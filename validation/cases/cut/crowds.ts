import type { Scene } from "../../../src/index.js";
import { atLeast, atMost, type ValidationCase } from "../../case.js";
import { simulate } from "../../simulate.js";
import { sameRun } from "../fitted/beds.js";
import { simulateAlone } from "../flow/scenes.js";
import { interrupted, resumedInNewProcess } from "../support/bits.js";
import { exactly } from "../support/claims.js";
import { greatest, last } from "../support/figures.js";
import { giesekus, sheared } from "./scenes.js";

const RADIUS = 0.05;

/** Discs at random in a channel of height 1, of which they fill a fifth. */
function crowd(count: number, strain: number, output?: Scene["output"]): Scene {
  const length = count / 25;
  const region = { box: { min: [-length / 2, -0.5], max: [length / 2, 0.5] } } as const;
  return {
    ...sheared({ at: [], radius: RADIUS, length, fluid: giesekus(0.5, 0.1, 0.5), run: { duration: strain } }),
    grains: [{ count, region }],
    output,
  };
}

export const suspension: ValidationCase = {
  name: "cut-suspension",
  about: "Fifty discs in a polymer are sheared to a strain of 20, and pass each other without overlapping.",
  async run({ full, folder }) {
    const [count, strain] = full ? [50, 20] : [12, 0.6];
    const scene = crowd(count, strain, { every: strain / 20 });
    const { summary, series, grains } = await simulateAlone(
      { ...scene, run: { duration: strain, ...(!full && { step: 0.1 }) } },
      folder,
    );
    const length = count / 25;
    const overlaps = grains.flatMap(({ position: [x, y] }, one) =>
      grains.slice(0, one).map(({ position }) => {
        const along = position[0] - x;
        return 2 - Math.hypot(along - length * Math.round(along / length), position[1] - y) / RADIUS;
      }),
    );
    return [
      exactly("strain reached", summary.time, strain),
      exactly("discs in the fluid", last(series.immersed_grains), count),
      atMost({
        quantity: "greatest overlap, in radii",
        value: greatest(overlaps),
        reference: 0.02,
        source: "stiff grains",
      }),
    ];
  },
};

export const cutRepeatability: ValidationCase = {
  name: "cut-repeatability",
  about: "Discs in a sheared polymer end with the same bits, whatever the threads, the output or a resume.",
  async run({ full, folder }) {
    const at: [number, number][] = [
      [-0.15, 0.2],
      [0.1, 0.03],
    ];
    const sceneWith = (output: Scene["output"]): Scene => ({
      ...(full
        ? crowd(20, 2)
        : sheared({ at, length: 1, fluid: { ...giesekus(1), refine: 0.4 }, run: { duration: 1.2, step: 0.1 } })),
      output,
    });
    const plain = await simulateAlone(sceneWith({ every: 1 }), folder);
    const watched = sceneWith({ every: 0.3, frames: "points", checkpoint: 0.1 });
    const paused = await interrupted(sceneWith({ every: 0.1 }), folder, 0.5);
    const left = plain.summary.steps - paused.summary.steps;
    return [
      atLeast({ quantity: "steps after the pause", value: left, reference: 4, source: "there must be work left" }),
      ...sameRun("3 threads, with output", plain, await simulate(watched, folder, { threads: 3 })),
      ...sameRun("resumed in a new process, on 2 threads", plain, resumedInNewProcess(paused)),
    ];
  },
};
