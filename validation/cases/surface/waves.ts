import type { Check, ValidationCase } from "../../case.js";
import type { Results } from "../../simulate.js";
import { simulateAlone } from "../flow/scenes.js";
import { withinPercent } from "../support/claims.js";
import { slope } from "../support/figures.js";
import { GRAVITY, keepsVolume, liquidScene, SLIPPERY, tank } from "./scenes.js";

const DENSITY = 1000;

/** From the times at which the gauge passes the level. */
function periodOf({ series: { time, wall_height } }: Results, level: number): number {
  const heights = wall_height.map((height) => height - level);
  const passings = time.slice(1).flatMap((now, row) => {
    const [before, after] = heights.slice(row);
    return before * after < 0 ? now - ((now - time[row]) * after) / (after - before) : [];
  });
  return 2 * slope([...passings.keys()], passings);
}

export const waves: ValidationCase = {
  name: "surface-waves",
  about: "Standing waves of gravity and of surface tension have the periods of linear theory.",
  async run({ full, folder }) {
    const kinds = [
      { name: "gravity wave", width: 1, depth: 0.5, tension: 0 },
      { name: "ripple", width: 0.005, depth: 0.0025, tension: 0.072 },
      ...(full ? [{ name: "shallow wave", width: 1, depth: 0.1, tension: 0 }] : []),
    ];
    const checks: Check[] = [];
    for (const { name, width, depth, tension } of kinds) {
      const k = Math.PI / width;
      const period = (2 * Math.PI) / Math.sqrt((GRAVITY * k + (tension * k ** 3) / DENSITY) * Math.tanh(k * depth));
      const scene = liquidScene(
        {
          viscosity: 1e-4,
          domain: tank(width, 2 * depth),
          boundaries: SLIPPERY,
          surface: { level: `${depth} * (1 + 0.005 * cos(${k} * x))`, tension, gauges: { wall: 0 } },
          refine: full || !tension ? 1 : 0.6,
        },
        (full ? 5.3 : 1.3) * period,
      );
      const results = await simulateAlone(scene, folder);
      checks.push(
        withinPercent(1, `${name}: period [s]`, periodOf(results, depth), period, "ω² = (g k + σ k³ / ρ) tanh k h"),
        keepsVolume(name, results, width * depth),
      );
    }
    return checks;
  },
};
