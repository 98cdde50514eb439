import type { Scene } from "../../src/index.js";
import { pushedParticle } from "../../validation/cases/phases/scenes.js";
import { type Benchmark, start, timeSteps } from "../benchmark.js";
import { stokesSolve } from "../fitted/index.js";
import { most, type Topic } from "../target.js";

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

const targets = { "ours over FreeFem++'s": most(1) };

export const TWO_FLUIDS: Topic = {
  title: "Two fluids",
  entries: {
    twoFluidStep: {
      about: "Section 4.4 of Choi (2011) on 125 × 125 elements, in steps of up to 0.001",
      run: stepsOf({ steps: 40, step: 0.001 }),
      targets,
    },
    twoFluidLongStep: {
      about: "The same in the program's own steps, through the push and half of the return",
      run: stepsOf({ duration: 50, steps: 45 }),
      targets,
    },
    particleReturn: {
      about: "The whole of it, on the program's own mesh",
      run: particleReturn,
      targets: { "CPU to t = 50 [s]": most(600) },
    },
  },
  notes:
    "Short steps [factorise the phase and the flow apart](methods/two-fluids.md#a-step). A step longer than about 0.05 cannot, and costs about three times as much.",
};
