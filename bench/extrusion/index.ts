import { swelling } from "../../validation/cases/extrusion/scenes.js";
import { TABLE_6_3 } from "../../validation/cases/extrusion/swell.js";
import { type Benchmark, start, timeSteps } from "../benchmark.js";
import { stokesSolve } from "../fitted/index.js";
import { most, type Topic } from "../target.js";

/** From a flat surface without stress to the steady one. */
const swellAt =
  (deborah: number): Benchmark =>
  async (context) => {
    const engine = start(swelling(deborah));
    let cpu = 0;
    while (!engine.finished) cpu += timeSteps(engine, 50).cpu;
    const { steps, choices } = engine;
    const ratio = engine.measure().get("swell_ratio") ?? Number.NaN;
    await engine.close();
    const peer = stokesSolve(context, Number(choices["fluid.unknowns"].value));
    return {
      "CPU [s]": cpu,
      steps,
      "swell ratio over Choi's": ratio / (TABLE_6_3.get(deborah) ?? Number.NaN),
      "a step over FreeFem++'s Stokes solve": cpu / steps / peer,
    };
  };

const targets = { "CPU [s]": most(120) };

export const EXTRUSION: Topic = {
  title: "Extrusion",
  entries: {
    swell: {
      about: "A Maxwell fluid at De = 0.75, from a flat surface to the steady one",
      run: swellAt(0.75),
      targets,
    },
    swellElastic: { about: "The same at De = 1.7", run: swellAt(1.7), targets },
  },
};
