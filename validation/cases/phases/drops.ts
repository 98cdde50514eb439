import type { Check, ValidationCase } from "../../case.js";
import { finalRow } from "../flow/scenes.js";
import { within } from "../support/claims.js";
import { greatest, last } from "../support/figures.js";
import { amountChecks, risingBubble, twoFluids } from "./scenes.js";
import { watch } from "./watch.js";

const CAPILLARY = 0.05;
/** In radii, from the drop to each wall. */
const REACH = 8;

export const shearedDrop: ValidationCase = {
  name: "two-fluids-shear",
  about: "A plane drop in slow shear deforms by its capillary number, whatever its viscosity.",
  async run({ full, folder }) {
    const checks: Check[] = [];
    for (const viscosity of full ? [1, 0.2] : [0.2]) {
      const duration = 6 * (1 + viscosity);
      const scene = twoFluids(
        {
          domain: { box: { min: [-REACH, -REACH], max: [REACH, REACH] } },
          boundaries: { top: { velocity: [CAPILLARY * REACH, 0] }, bottom: { velocity: [-CAPILLARY * REACH, 0] } },
          refine: full ? 1 : 0.6,
        },
        { viscosity, tension: 1, start: { disc: { radius: 1 } } },
        {
          periodic: { x: [-REACH, REACH] },
          run: { duration, step: full ? undefined : 0.3 },
          output: { every: duration },
        },
      );
      const { second_deformation } = await finalRow(scene, folder);
      const claim = within(full ? 0.05 : 0.1, "first order in the plane: D = η γ R / σ");
      checks.push(claim(`deformation at a ratio of viscosities of ${viscosity}`, second_deformation, CAPILLARY));
    }
    return checks;
  },
};

export const bubble: ValidationCase = {
  name: "two-fluids-bubble",
  about: "Hysing's first bubble rises and flattens as the sharp-interface codes have it.",
  async run({ full }) {
    const series = await watch(
      full ? risingBubble(1) : { ...risingBubble(0.5), run: { duration: 3, step: 0.075 } },
      full ? 1 : 2,
    );
    const circularities = series.second_area.map(
      (half, row) => Math.sqrt(2 * Math.PI * half) / series.interface_length[row],
    );
    const claim = within(full ? 0.03 : 0.06, "Hysing et al. 2009, case 1");
    return [
      claim("greatest speed of rise", greatest(series.second_vy), 0.2417),
      claim("least circularity", Math.min(...circularities), 0.9013),
      claim("height at t = 3", last(series.second_y), 1.0813),
      ...amountChecks("bubble", series, false),
    ];
  },
};
