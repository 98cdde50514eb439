import type { Scene } from "../../../src/index.js";
import { atLeast, type ValidationCase } from "../../case.js";
import { simulate } from "../../simulate.js";
import { simulateAlone } from "../flow/scenes.js";
import { interrupted, resumedInNewProcess } from "../support/bits.js";
import { sameNumbers } from "../surface/repeatability.js";
import { passing, slit } from "./scenes.js";

export const extrusionRepeatability: ValidationCase = {
  name: "die-repeatability",
  about: "A particle that leaves a die ends with the same bits, whatever the threads, the output or a resume.",
  async run({ full, folder }) {
    const duration = full ? 1.5 : 0.3;
    const fluid = { ...slit(1, 1.5, 0.3), refine: full ? 0.5 : 0.2 };
    // The coarse form ends before the particle passes the lip, and so spares the search for the undisturbed surface.
    const scene = passing({ weissenberg: 0.2, radius: 0.2, start: -0.4, duration, fluid });
    const sceneWith = (output: Scene["output"]): Scene => ({ ...scene, run: { duration, step: 0.015 }, output });
    const plain = await simulateAlone(sceneWith({ every: 10 }), folder);
    const watched = await simulate(sceneWith({ every: 0.1, frames: "points" }), folder, { threads: 3 });
    const paused = await interrupted(sceneWith({ every: 0.015 }), folder, 0.5);
    const value = plain.summary.steps - paused.summary.steps;
    return [
      atLeast({ quantity: "steps after the pause", value, reference: 5, source: "there must be work left" }),
      sameNumbers("3 threads, with output", plain, watched),
      sameNumbers("resumed in a new process, on 2 threads", plain, resumedInNewProcess(paused)),
    ];
  },
};
