import { atLeast, atMost, type Check, near, type ValidationCase } from "../../case.js";
import type { Results } from "../../simulate.js";
import { simulateAlone } from "../flow/scenes.js";
import { passing, slit } from "./scenes.js";

const SOURCE = "Choi 2011, section 6.5";
/** Along x: in the die before the lip is felt, and where the separation has settled. */
const [IN_DIE, BEYOND] = [-1, 1.8];

/** When the particle's centre passes this x. NaN if it does not. */
function separationAt(x: number, { series }: Results): number {
  const { grain0_x: xs, grain0_separation: separations } = series;
  const row = xs.findIndex((own) => own >= x);
  const share = (x - xs[row - 1]) / (xs[row] - xs[row - 1]);
  return separations[row - 1] + share * (separations[row] - separations[row - 1]);
}

const below = (quantity: string, value: number, reference: number): Check =>
  atMost({ quantity, value, reference, source: SOURCE });
const above = (quantity: string, value: number, reference: number): Check =>
  atLeast({ quantity, value, reference, source: SOURCE });

/** Each run is compared with the one before it in its series, which is the reference of its checks. */
async function trends(folder: string): Promise<Check[]> {
  let warnings = 0;
  const path = async (weissenberg: number, radius: number): Promise<number[]> => {
    const duration = radius < 0.1 ? 8.2 : 7.2;
    const results = await simulateAlone(
      passing({ weissenberg, radius, start: -2.3, duration, fluid: { refine: 0.7 } }),
      folder,
    );
    // The particle is light on purpose.
    warnings += results.summary.warnings.filter((warning) => !warning.startsWith("materials.")).length;
    return [IN_DIE, BEYOND].map((x) => separationAt(x, results));
  };
  const [newtonian, usual, elastic] = [await path(0, 0.1), await path(0.2, 0.1), await path(0.4, 0.1)];
  const [small, large] = [await path(0.2, 0.075), await path(0.2, 0.15)];
  return [
    near({
      quantity: "Newtonian: s in the die",
      value: newtonian[0],
      reference: -0.1,
      tolerance: 2e-3,
      source: "reversibility",
    }),
    below("Wi 0.2: s in the die, against the Newtonian", usual[0], newtonian[0]),
    above("Wi 0.2: s beyond the die", usual[1], 0),
    below("Wi 0.2: s beyond the die, against the Newtonian", usual[1], newtonian[1]),
    below("Wi 0.4: s beyond the die, against Wi 0.2", elastic[1], usual[1]),
    below("a = 0.1: s in the die, against a = 0.075", usual[0], small[0]),
    below("a = 0.15: s in the die, against a = 0.1", large[0], usual[0]),
    above("a = 0.1: s beyond the die, against a = 0.075", usual[1], small[1]),
    above("a = 0.15: s beyond the die, against a = 0.1", large[1], usual[1]),
    atMost({
      quantity: "warnings, as of a film that had to be kept",
      value: warnings,
      reference: 0,
      source: "the flow alone",
    }),
  ];
}

/** A large particle, on a short way. */
async function glimpse(folder: string): Promise<Check[]> {
  const fluid = { ...slit(1.8, 1.8), refine: 0.35 };
  const scene = passing({ weissenberg: 0.2, radius: 0.2, start: -1.2, duration: 2.7, fluid });
  const results = await simulateAlone(scene, folder);
  return [
    below("s in the die", separationAt(-0.8, results), -0.1),
    above("s beyond the die", separationAt(0.8, results), 0),
  ];
}

export const particles: ValidationCase = {
  name: "die-particles",
  about: "A particle drifts inwards in a die, and then rises above the undisturbed surface by its separation s.",
  run: ({ full, folder }) => (full ? trends(folder) : glimpse(folder)),
};
