import type { Scene } from "../../../src/index.js";
import { atLeast, type Check, near, type ValidationCase } from "../../case.js";
import { type Results, simulate } from "../../simulate.js";
import { finalRow, simulateAlone } from "../flow/scenes.js";
import { interrupted, resumedInNewProcess, sameBits } from "../support/bits.js";
import { within } from "../support/claims.js";
import { last } from "../support/figures.js";
import { DISC_AREA, GRAVITY, polygonRows } from "./scenes.js";

export const bed: ValidationCase = {
  name: "fitted-bed",
  about: "Polygons settle into a bed. The fluid then bears their buoyancy, and no more.",
  async run({ full, folder }) {
    const counts: [number, number] = full ? [5, 5] : [3, 3];
    const checks: Check[] = [];
    for (const viscosity of full ? [1, 0.05, 1e-3] : [1]) {
      const scene = polygonRows(counts, { viscosity, core: 0.72 }, { run: { until: "rest" } });
      const { fluid_fy } = await finalRow(scene, folder);
      const buoyancy = 1000 * counts[0] * counts[1] * DISC_AREA * GRAVITY;
      checks.push(within(0.01, "Archimedes")(`in ${viscosity} Pa s: the fluid's force [N/m]`, fluid_fy, buoyancy));
    }
    return checks;
  },
};

export function sameRun(name: string, plain: Results, other: Results): Check[] {
  const value = Object.keys(plain.series).filter(
    (column) => !Object.is(last(plain.series[column]), last(other.series[column])),
  ).length;
  const quantity = `${name}: columns of the last row that differ`;
  return [sameBits(name, plain, other), near({ quantity, value, reference: 0, tolerance: 0, source: "exact" })];
}

export const fittedRepeatability: ValidationCase = {
  name: "fitted-repeatability",
  about: "Polygons that touch in a fluid end with the same bits, whatever the threads, the output or a resume.",
  async run({ full, folder }) {
    const sceneWith = (output: Scene["output"]): Scene =>
      polygonRows(full ? [8, 6] : [3, 3], { core: 0.8 }, { run: [{ duration: 0.1 }, { duration: 0.15 }], output });
    const plain = await simulateAlone(sceneWith({ every: 0.05 }), folder);
    const watched = sceneWith({ every: 0.02, frames: "points", checkpoint: 0.1 });
    const paused = await interrupted(sceneWith({ every: 0.002 }), folder, 0.75);
    const source = "there must be work left";
    return [
      atLeast({
        quantity: "steps after the pause",
        value: plain.summary.steps - paused.summary.steps,
        reference: 10,
        source,
      }),
      atLeast({ quantity: "contacts at the pause", value: last(paused.series.contacts), reference: 3, source }),
      ...sameRun("3 threads, with output", plain, await simulate(watched, folder, { threads: 3 })),
      ...sameRun("resumed in a new process, on 2 threads", plain, resumedInNewProcess(paused)),
    ];
  },
};
