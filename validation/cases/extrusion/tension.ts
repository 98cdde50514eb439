import type { ValidationCase } from "../../case.js";
import { finalRow, simulateAlone } from "../flow/scenes.js";
import { withinPercent } from "../support/claims.js";
import { last } from "../support/figures.js";
import { liquidScene, SLIPPERY, tank } from "../surface/scenes.js";

const CREEPING = { coupling: "cut", density: 1, viscosity: 1, inertia: false } as const;
/** Of a ripple in a tank of unit depth and width. */
const [AMPLITUDE, WAVENUMBER] = [0.01, Math.PI];
const ANGLE = Math.PI / 3;

export const tension: ValidationCase = {
  name: "cut-surface-tension",
  about: "On cut cells, tension and weight level a ripple at the rate of theory, and a meniscus takes its angle.",
  async run({ full, folder }) {
    const refine = full ? 2 : 0.7;
    const [weight, duration] = [10, 0.4];
    const ripple = { level: `1 + ${AMPLITUDE} * cos(pi * x)`, tension: 1, gauges: { left: 0, right: 1 } };
    const fluid = { ...CREEPING, domain: tank(1, 2), boundaries: SLIPPERY, refine };
    const { left_height, right_height } = await finalRow(
      liquidScene({ ...fluid, surface: ripple }, duration, { gravity: [0, -weight], output: { every: duration } }),
      folder,
    );
    // Stokes's flow in a layer on a slippery floor.
    const byDepth = (2 * Math.sinh(WAVENUMBER) ** 2) / (Math.sinh(2 * WAVENUMBER) + 2 * WAVENUMBER);
    const rate = ((weight + WAVENUMBER ** 2) * byDepth) / (2 * WAVENUMBER);
    const found = Math.log((2 * AMPLITUDE) / (left_height - right_height)) / duration;

    const meniscus = { level: 1, tension: 1, contact_angle: ANGLE, gauges: { wall: 0, middle: 0.5 } };
    const { series } = await simulateAlone(
      liquidScene({ ...fluid, surface: meniscus }, 10, {
        gravity: [0, 0],
        run: { until: "steady" },
        output: { every: 1 },
      }),
      folder,
    );
    const rise = last(series.wall_height) - last(series.middle_height);
    return [
      withinPercent(full ? 0.5 : 2, "rate at which a ripple levels [1/s]", found, rate, "closed form"),
      withinPercent(
        full ? 0.5 : 2,
        "rise of a meniscus at 60°",
        rise,
        (1 - Math.sin(ANGLE)) / (2 * Math.cos(ANGLE)),
        "Young",
      ),
      withinPercent(0.01, "volume under it", last(series.fluid_area), 1, "incompressible"),
    ];
  },
};
