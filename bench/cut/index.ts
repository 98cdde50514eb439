import type { Scene } from "../../src/index.js";
import { confinedCylinder, creeping, giesekus, inRow, sheared } from "../../validation/cases/cut/scenes.js";
import { type Benchmark, start, timeSteps } from "../benchmark.js";
import { stokesSolve } from "../fitted/index.js";
import { most, type Topic } from "../target.js";

/** The first steps compile the forms and make the first mesh. */
const STEPS = { warming: 6, timed: 24 };
const RUN = { steps: STEPS.warming + STEPS.timed, step: 0.05 };

/** All that a step takes counts, with any new meshes. */
const stepsOf =
  (scene: Scene): Benchmark =>
  async (context) => {
    const engine = start(scene);
    timeSteps(engine, STEPS.warming);
    const cpu = timeSteps(engine, STEPS.timed).cpu / STEPS.timed;
    const [elements, unknowns] = ["fluid.elements", "fluid.unknowns"].map((key) =>
      Number.parseFloat(String(engine.choices[key].value)),
    );
    await engine.close();
    const peer = stokesSolve(context, unknowns);
    return {
      elements,
      "velocity and pressure unknowns": unknowns,
      "CPU of a step [s]": cpu,
      "FreeFem++'s Stokes solve [s]": peer,
      "ours over FreeFem++'s": cpu / peer,
    };
  };

/** Choi's section 3.5.2, on as many elements as the mesh M1D. */
const couette = creeping(
  0.4,
  [{ position: [2.5, 0] }],
  {
    ...giesekus(1),
    domain: { annulus: { inner_radius: 1, outer_radius: 4 } },
    boundaries: { inner: { spin: 1 } },
    spacing: 0.07,
    cut: { mesh: "deformed" },
  },
  { run: RUN },
);

const polymerCylinder: Benchmark = async () => {
  const engine = start(confinedCylinder({ viscosity: 0.59, polymer: { viscosity: 0.41, relaxation_time: 0.3 } }));
  let cpu = 0;
  while (!engine.finished) cpu += timeSteps(engine, 1).cpu;
  const drag = engine.measure().get("fluid_fx") ?? Number.NaN;
  await engine.close();
  return { "CPU [s]": cpu, "drag over Hulsen, Fattal and Kupferman's": drag / 123.193 };
};

const targets = { "ours over FreeFem++'s": most(0.5, 0.2) };

export const CUT_CELLS: Topic = {
  title: "Cut cells",
  entries: {
    cutCouette: { about: "Choi's ring, on deformed elements that turn with the disc", run: stepsOf(couette), targets },
    cutCrossing: {
      about: "A disc crosses two thirds of a cell in each step, on a mesh that stands still",
      run: stepsOf(sheared({ at: [[0, 0.25]], fluid: { ...giesekus(1), spacing: 0.019 }, run: RUN })),
      targets,
    },
    cutPair: {
      about: "Two discs on the program's own mesh",
      run: stepsOf(sheared({ at: inRow(2, 0.4, 0.12), fluid: giesekus(1), run: RUN })),
      targets,
    },
    polymerCylinder: { about: "The steady drag of a cylinder in an Oldroyd-B fluid at Wi = 0.3", run: polymerCylinder },
  },
  notes: `The first three time 24 steps of 0.05 with free discs in a Giesekus fluid. Choi (2011) takes 45 s for a step on 11,000 elements.
The program's own mesh has most of its cells near the rims, so a step can [reuse](methods/cut-cells.md#what-a-step-reuses) little.`,
};
