import { atLeast, atMost, type Check, near, type ValidationCase } from "../../case.js";
import { simulateAlone } from "../flow/scenes.js";
import { withinPercent } from "../support/claims.js";
import { greatest } from "../support/figures.js";
import { GRAVITY, keepsVolume, liquidScene, SLIPPERY, tank, valueAt } from "./scenes.js";

/** Martin and Moyce 1952, figure 3, for a column twice as high as its width a: T = t √(2g/a), and the front over a. */
const EXPERIMENTS = [
  { width: 0.05715, times: [0.832, 1.219, 1.997, 2.547], fronts: [1.217, 1.474, 2.292, 2.995] },
  // biome-ignore lint/suspicious/noApproximativeNumericConstant: 1.443 is a measurement.
  { width: 0.028575, times: [0.849, 1.212, 1.602, 2.283, 2.95], fronts: [1.245, 1.443, 1.884, 2.689, 3.728] },
];

export const viscousColumn: ValidationCase = {
  name: "surface-viscous-column",
  about: "A square column of a viscous liquid spreads over a floor by Huppert's law.",
  async run({ full, folder }) {
    const [side, density, viscosity] = [0.05, 1000, 100];
    const duration = ((full ? 10_000 : 2000) * viscosity) / (density * GRAVITY * side);
    const scene = liquidScene(
      {
        density,
        viscosity,
        domain: tank(10 * side, 2 * side),
        boundaries: { left: "slip" },
        surface: { box: { min: [0, 0], max: [side, side] } },
        refine: full ? 1 : 0.6,
      },
      duration,
    );
    const results = await simulateAlone(scene, folder);
    const [early, late] = [duration / 4, duration].map((time) => valueAt(time, results, "surface_max_x"));
    const front = 1.411 * ((density * GRAVITY * side ** 6 * duration) / (3 * viscosity)) ** (1 / 5);
    const source = "Huppert 1982";
    return [
      near({
        quantity: "power of t, over the last three quarters",
        value: Math.log(late / early) / Math.log(4),
        reference: 1 / 5,
        tolerance: 0.01,
        source,
      }),
      withinPercent(full ? 2 : 4, "front at the end [m]", late, front, source),
      keepsVolume("column", results, side ** 2),
    ];
  },
};

export const waterColumn: ValidationCase = {
  name: "surface-water-column",
  about: "The front of a collapsing column of water leads Martin and Moyce's, but by no more than a quarter.",
  async run({ full, folder, plot }) {
    const checks: Check[] = [];
    for (const { width, times, fronts } of full ? EXPERIMENTS : EXPERIMENTS.slice(1)) {
      for (const walls of full ? ["no-slip", "slip"] : ["no-slip"]) {
        const unit = Math.sqrt(width / (2 * GRAVITY));
        const scene = liquidScene(
          {
            domain: tank(6 * width, 3 * width),
            boundaries: walls === "slip" ? SLIPPERY : {},
            surface: { box: { min: [0, 0], max: [width, 2 * width] } },
          },
          3 * unit,
        );
        const results = await simulateAlone(scene, folder);
        const leads = times.map(
          (time, k) => 100 * (valueAt(time * unit, results, "surface_max_x") / width / fronts[k] - 1),
        );
        const [name, source] = [`${(1000 * width).toFixed(0)} mm, ${walls}`, "Martin and Moyce 1952"];
        const { time, surface_max_x } = results.series;
        if (walls === "no-slip")
          plot({
            across: "t √(2 g / a)",
            up: "front over the width a",
            ours: [{ name, across: time.map((t) => t / unit), up: surface_max_x.map((x) => x / width) }],
            references: [{ name: source, across: times, up: fronts }],
          });
        checks.push(
          atMost({ quantity: `${name}: greatest lead [%]`, value: greatest(leads), reference: 25, source }),
          atLeast({ quantity: `${name}: least lead [%]`, value: Math.min(...leads), reference: 0, source }),
          keepsVolume(name, results, 2 * width ** 2),
        );
      }
    }
    return checks;
  },
};
