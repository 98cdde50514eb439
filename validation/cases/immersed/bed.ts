import type { Scene } from "../../../src/index.js";
import { atLeast, atMost, type ValidationCase } from "../../case.js";
import { sameRun } from "../fitted/beds.js";
import { DISC_AREA, GRAVITY } from "../fitted/scenes.js";
import { simulateAlone } from "../flow/scenes.js";
import { interrupted, resumedInNewProcess } from "../support/bits.js";
import { within } from "../support/claims.js";
import { greatest, last } from "../support/figures.js";
import { softBed } from "./scenes.js";

export const immersedBed: ValidationCase = {
  name: "immersed-bed",
  about:
    "Soft grains settle and pack in a fluid without overlap, with the same bits for any threads and across a resume.",
  async run({ full, folder }) {
    const counts: [number, number] = full ? [5, 4] : [1, 2];
    const count = counts[0] * counts[1];
    const run = full
      ? [{ duration: 1.5 }, { duration: 5 }]
      : [
          { duration: 0.4, step: 0.04 },
          { duration: 6, step: 0.6 },
        ];
    const { series } = await simulateAlone(
      softBed(counts, { refine: full ? 1 : 0.4 }, { run, output: { every: 0.01 } }),
      folder,
    );
    const buoyancy = count * DISC_AREA * 1000 * GRAVITY;

    const briefly = (output: Scene["output"]): Scene =>
      softBed(counts, { refine: full ? 1 : 0.4 }, { run: { duration: 0.16, step: full ? 0.008 : 0.016 }, output });
    const plain = await simulateAlone(briefly({ every: 1 }), folder);
    const paused = await interrupted(briefly({ every: 0.016, frames: "points" }), folder, 0.6);
    return [
      atMost({
        quantity: "deepest overlap [m]",
        value: greatest(series.deepest_overlap),
        reference: 0,
        source: "exact",
      }),
      atLeast({
        quantity: "contacts",
        value: last(series.contacts),
        reference: full ? 1.5 * count : count,
        source: "most grains rest on two others",
      }),
      within(0.03, "their buoyancy: the contacts bear the rest")(
        "the fluid's force on the grains [N/m]",
        last(series.fluid_fy),
        buoyancy,
      ),
      atLeast({
        quantity: "contacts at the pause",
        value: last(paused.series.contacts),
        reference: 1,
        source: "they must be a part of it",
      }),
      atLeast({
        quantity: "steps after the pause",
        value: plain.summary.steps - paused.summary.steps,
        reference: 2,
        source: "there must be work left",
      }),
      ...sameRun("with frames, resumed in a new process on 2 threads", plain, resumedInNewProcess(paused)),
    ];
  },
};
