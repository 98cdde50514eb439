import type { Scene } from "../../src/index.js";
import { elasticDisc, softBed, valve } from "../../validation/cases/immersed/scenes.js";
import { type Benchmark, start, timeSteps } from "../benchmark.js";
import { stokesSolve } from "../fitted/index.js";
import { most, type Topic } from "../target.js";

/** All that a step takes counts, with new meshes, patterns and factors. The first steps compile the forms and gather speed. */
const stepsOf =
  (scene: Scene, warming: number, timed: number): Benchmark =>
  async (context) => {
    const engine = start(scene);
    timeSteps(engine, warming);
    const cpu = timeSteps(engine, timed).cpu / timed;
    const unknowns = Number(engine.choices["fluid.unknowns"].value);
    await engine.close();
    const peer = stokesSolve(context, unknowns);
    return {
      unknowns,
      "CPU of a step [s]": cpu,
      "FreeFem++'s Stokes solve [s]": peer,
      "ours over FreeFem++'s": cpu / peer,
    };
  };

const immersedValve: Benchmark = async () => {
  const engine = start(valve({ immersed: { element: "q1q1", cells: [256, 64] } }, { duration: 3 }));
  let cpu = 0;
  while (!engine.finished) cpu += timeSteps(engine, 10).cpu;
  const figures = {
    steps: engine.steps,
    "CPU [s]": cpu,
    "the tip's shift at the end": engine.measure().get("upper_ux") ?? Number.NaN,
  };
  await engine.close();
  return figures;
};

/** The mesh of the paper's Fig. 11, in a box of the same shape. */
const onPapersMesh: Scene = {
  ...elasticDisc(
    { domain: { box: { min: [-0.02, 0.12], max: [0.02, 0.15] } }, immersed: { cells: [192, 144] } },
    { steps: 4, step: 0.02 },
  ),
};

const targets = { "ours over FreeFem++'s": most(2, 0.5) };

export const IMMERSED_BODIES: Topic = {
  title: "Immersed bodies",
  entries: {
    immersedDisc: {
      about: "The sinking disc on its own mesh",
      run: stepsOf(elasticDisc({}, { duration: 2, step: 0.0125 }), 16, 24),
      targets,
    },
    immersedBed: {
      about: "Twenty soft discs, as they begin to touch",
      run: stepsOf(softBed([5, 4], {}, { run: { duration: 2, step: 0.005 } }), 10, 20),
      targets,
    },
    immersedLarge: {
      about: "The paper's 192 × 144 Q2Q1 elements, with the embedded solver",
      run: stepsOf(onPapersMesh, 1, 3),
      targets,
    },
    immersedValve: {
      about: "Three cycles of the valve on 256 × 64 Q1Q1 elements",
      run: immersedValve,
      targets: { "CPU [s]": most(600) },
    },
  },
};
