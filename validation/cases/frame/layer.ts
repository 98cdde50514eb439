import { atLeast, atMost, type Check, type ValidationCase } from "../../case.js";
import { simulate } from "../../simulate.js";
import { within } from "../support/claims.js";
import { greatest, last, mean } from "../support/figures.js";
import { layer, ofStage, PAPER, TOLERANCE, worstResidual } from "./scenes.js";

const SOURCE = `${PAPER}, section 5.3`;
/** The paper's bonds bear a seventh of the mean contact force in tension. These bear a little more than that force. */
const STRONG = 10;
/** A curve has a peak if it ends below this share of it. */
const SOFTENED = 0.9;

interface Curve {
  peak: number;
  peakShear: number;
  /** The mean stress ratio over the last tenth of the shear. */
  residual: number;
  swelling: number;
  imbalance: number;
}

async function shear(
  count: number,
  seeds: number[],
  bonds: number,
  increments: number,
  folder: string,
): Promise<Curve> {
  const runs: Record<string, number[]>[] = [];
  for (const seed of seeds)
    runs.push(ofStage((await simulate(layer(count, seed, bonds, increments), folder, { threads: 1 })).series, 2));
  const ratios = runs[0].time.map((_, row) => mean(runs.map((run) => -run.stress_xy[row] / run.stress_yy[row])));
  const peak = greatest(ratios);
  return {
    peak,
    peakShear: runs[0].gradient_xy[ratios.indexOf(peak)],
    residual: mean(ratios.slice(-increments / 10)),
    swelling: mean(runs.map(({ gradient_yy: heights }) => last(heights) / heights[0] - 1)),
    imbalance: greatest(runs.map(worstResidual)),
  };
}

/** The paper has one packing, which we lack, so its figures are asked for only roughly. */
function againstPaper(frictional: Curve, bonded: Curve): Check[] {
  return [
    within(0.5, SOURCE)("frictional: shear at the peak", frictional.peakShear, 0.06),
    within(0.25, SOURCE)("frictional: stress ratio at the end", frictional.residual, 0.28),
    within(0.5, SOURCE)("the paper's bonds: shear at the peak", bonded.peakShear, 0.07),
    within(0.2, SOURCE)("the paper's bonds: peak over the frictional one", bonded.peak / frictional.peak, 1.5),
  ];
}

function softens(name: string, { peak, residual }: Curve): Check {
  return atMost({ quantity: `${name}: end over peak`, value: residual / peak, reference: SOFTENED, source: SOURCE });
}

function peaksHigher(name: string, bonded: Curve, frictional: Curve): Check {
  const quantity = `${name}: peak, against the frictional`;
  return atLeast({ quantity, value: bonded.peak, reference: frictional.peak, source: SOURCE });
}

export const frameLayer: ValidationCase = {
  name: "frame-layer",
  about: "A layer sheared under a load dilates; with bonds it peaks higher, and then softens.",
  async run({ full, folder }) {
    const [count, seeds, increments] = full ? [400, [1, 2, 3, 4, 5], 100] : [80, [1, 2], 20];
    const frictional = await shear(count, seeds, 0, increments, folder);
    const strong = await shear(count, seeds, STRONG, increments, folder);
    const name = `bonds ${STRONG} times the paper's`;
    const imbalance = Math.max(frictional.imbalance, strong.imbalance);
    const checks = [
      atMost({ quantity: "worst residual", value: imbalance, reference: TOLERANCE, source: "the servo's tolerance" }),
      atLeast({ quantity: "frictional: change of volume", value: frictional.swelling, reference: 0, source: SOURCE }),
      peaksHigher(name, strong, frictional),
      softens(name, strong),
    ];
    if (!full) return checks;
    const bonded = await shear(count, seeds, 1, increments, folder);
    return [
      ...checks,
      softens("frictional", frictional),
      peaksHigher("the paper's bonds", bonded, frictional),
      softens("the paper's bonds", bonded),
      ...againstPaper(frictional, bonded),
    ];
  },
};
