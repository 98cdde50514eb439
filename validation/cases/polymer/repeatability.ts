import type { Scene } from "../../../src/index.js";
import { atLeast, type Check, near, type ValidationCase } from "../../case.js";
import { type Results, simulate } from "../../simulate.js";
import { sheared } from "../cut/scenes.js";
import { simulateAlone } from "../flow/scenes.js";
import { interrupted, resumedInNewProcess } from "../support/bits.js";
import { last } from "../support/figures.js";
import type { PolymerEntry } from "./scenes.js";

const polymer: PolymerEntry = {
  model: "fene-p",
  extensibility: 50,
  modes: [
    { viscosity: 0.6, relaxation_time: 1 },
    { viscosity: 0.3, relaxation_time: 0.2 },
  ],
  stress: { xx: "1 + y" },
};

function sameRow(name: string, plain: Results, other: Results): Check {
  const { length: value } = Object.keys(plain.series).filter(
    (column) => !Object.is(last(plain.series[column]), last(other.series[column])),
  );
  return near({ quantity: `${name}: numbers that differ`, value, reference: 0, tolerance: 0, source: "exact" });
}

export const polymerRepeatability: ValidationCase = {
  name: "polymer-repeatability",
  about: "A polymer's flow round a fixed or a moving disc ends with the same bits, whatever the threads or a resume.",
  async run({ full, folder }) {
    const fluid = { coupling: "fitted", viscosity: 0.1, polymer, refine: full ? 1 : 0.4 } as const;
    const moving = sheared({ at: [[0, 0.2]], length: 2, fluid, run: { steps: 24, step: 0.1 } });
    const fixed: Scene = {
      ...moving,
      materials: undefined,
      fluid: { ...moving.fluid, spacing: 0.04, refine: 0.3 },
      grains: [{ position: [0, 0.2], fixed: true }],
      run: { steps: 24 },
    };
    const checks: Check[] = [];
    for (const [name, scene] of Object.entries({ moving, fixed })) {
      const plain = await simulateAlone(scene, folder);
      const paused = await interrupted({ ...scene, output: { every: 1e-6 } }, folder, 0.5);
      const value = plain.summary.steps - paused.summary.steps;
      checks.push(
        atLeast({ quantity: `${name}: steps after the pause`, value, reference: 3, source: "there must be work left" }),
        sameRow(`${name}, resumed on 2 threads`, plain, resumedInNewProcess(paused)),
      );
      if (full) checks.push(sameRow(`${name}, on 3 threads`, plain, await simulate(scene, folder, { threads: 3 })));
    }
    return checks;
  },
};
