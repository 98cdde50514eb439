import type { Scene } from "../../src/index.js";
import { pushedParticle } from "../../validation/cases/phases/scenes.js";
import { type Benchmark, start, timeSteps } from "../benchmark.js";
import { stokesSolve } from "../fitted/index.js";

const CELLS = 125;
/** Of the velocity and the pressure on that many cells each way. */
const UNKNOWNS = 2 * (2 * CELLS + 1) ** 2 + (CELLS + 1) ** 2;

/** Choi's section 4.4 on his mesh M3. All that the steps take counts, with the first factors and any new ones. */
const stepsOf =
  (run: Scene["run"]): Benchmark =>
  async (context) => {
    const engine = start(pushedParticle({ fluid: { spacing: 1 / CELLS }, run }));
    const { cpu } = timeSteps(engine, Number.POSITIVE_INFINITY);
    const { steps, time } = engine;
    await engine.close();
    const peer = stokesSolve(context, UNKNOWNS);
    return {
      steps,
      "time reached [s]": time,
      "CPU of a step [s]": cpu / steps,
      "FreeFem++'s Stokes solve [s]": peer,
      "ours over FreeFem++'s": cpu / steps / peer,
    };
  };

const particleReturn: Benchmark = async () => {
  const engine = start(pushedParticle());
  const { cpu } = timeSteps(engine, Number.POSITIVE_INFINITY);
  const { steps } = engine;
  await engine.close();
  return { steps, "CPU to t = 50 [s]": cpu };
};

export const PHASE_BENCHMARKS: Record<string, Benchmark> = {
  twoFluidStep: stepsOf({ steps: 40, step: 0.001 }),
  // The program's own steps, through the push and half of the return.
  twoFluidLongStep: stepsOf({ duration: 50, steps: 45 }),
  particleReturn,
};
