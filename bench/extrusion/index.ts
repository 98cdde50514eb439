import { swelling } from "../../validation/cases/extrusion/scenes.js";
import { TABLE_6_3 } from "../../validation/cases/extrusion/swell.js";
import { type Benchmark, start, timeSteps } from "../benchmark.js";
import { stokesSolve } from "../fitted/index.js";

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

export const EXTRUSION_BENCHMARKS: Record<string, Benchmark> = { swell: swellAt(0.75), swellElastic: swellAt(1.7) };
