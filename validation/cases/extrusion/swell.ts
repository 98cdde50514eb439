import type { Check, ValidationCase } from "../../case.js";
import { type FluidEntry, finalRow } from "../flow/scenes.js";
import { plotOfChecks, withinPercent } from "../support/claims.js";
import { slit, swelling } from "./scenes.js";

/** De, and the swell ratio in the column M4. */
export const TABLE_6_3 = new Map([
  [0, 1.188],
  [0.25, 1.168],
  [0.5, 1.189],
  [0.6, 1.203],
  [0.75, 1.232],
  [1, 1.29],
  [1.25, 1.362],
  [1.5, 1.448],
  [1.7, 1.526],
]);

export const swell: ValidationCase = {
  name: "die-swell",
  about: "A Maxwell fluid swells beyond a slit as in Choi's table 6.3.",
  async run({ full, folder, plot }) {
    const checks: Check[] = [];
    const across = full ? [...TABLE_6_3.keys()] : [0.25];
    for (const [deborah, reference] of TABLE_6_3) {
      if (!across.includes(deborah)) continue;
      const scene = full ? swelling(deborah) : swelling(deborah, { refine: 0.4 }, { duration: 6 });
      const { swell_ratio } = await finalRow(scene, folder);
      const percent = deborah <= 0.75 ? 1 : 3;
      checks.push(
        withinPercent(percent, `swell ratio at De = ${deborah}`, swell_ratio, reference, "Choi 2011, table 6.3, M4"),
      );
    }
    plot(plotOfChecks("De", "swell ratio", across, checks));
    return checks;
  },
};

export const againstFitted: ValidationCase = {
  name: "die-fitted",
  about: "A Newtonian jet swells alike whether its surface cuts the mesh or the mesh is fitted to it.",
  async run({ full, folder }) {
    const checks: Check[] = [];
    for (const tension of full ? [0, 1] : [0]) {
      const swellWith = async (fluid: FluidEntry): Promise<number> =>
        (await finalRow(swelling(0, { ...slit(2, 3, tension), ...fluid }, { duration: full ? 9 : 5 }), folder))
          .swell_ratio;
      const cut = await swellWith({ refine: full ? 1 : 0.4 });
      const fitted = await swellWith({ coupling: "fitted", refine: !full ? 0.4 : tension ? 1 : 2 });
      const quantity = `swell ratio${tension ? " with a tension of µU" : ""}`;
      checks.push(withinPercent(full ? 0.5 : 2, quantity, cut, fitted, "the fitted free surface"));
    }
    return checks;
  },
};
