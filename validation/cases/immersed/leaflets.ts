import type { Scene } from "../../../src/index.js";
import { atMost, type Check, near, type ValidationCase } from "../../case.js";
import { fromShare, history } from "../fitted/scenes.js";
import type { FluidEntry } from "../flow/scenes.js";
import { within } from "../support/claims.js";
import { last } from "../support/figures.js";
import { valueAtTime, valve } from "./scenes.js";

/** The upper tip in the third cycle, from the curves of Kamensky et al. (2015) and of Kadapa et al. (2016). */
const PUBLISHED = {
  times: [2, 2.25, 2.5, 2.75],
  upper_ux: { at: [0.477, 0.5875, 0.542, 0.3595], least: 0.324, greatest: 0.5875 },
  upper_uy: { at: [0.22, 0.4175, 0.3245, 0.1195], least: 0.0865, greatest: 0.4195 },
  source: "the mean of Kamensky et al. 2015 and Kadapa et al. 2016",
};
/** The first peak of the flow [s]. */
const PEAK = 0.25;

export const immersedValve: ValidationCase = {
  name: "immersed-valve",
  about: "Two leaflets bend in a pulsing stream as published.",
  async run({ full, plot }) {
    const checks: Check[] = [];
    const close = (quantity: string, value: number, reference: number): number =>
      checks.push(
        near({
          quantity,
          value,
          reference,
          tolerance: full ? 0.03 : 0.06,
          source: full ? PUBLISHED.source : `${PUBLISHED.source}, for the third peak`,
        }),
      );
    const series = await history(
      full ? valve({}, { duration: 3 }) : valve({ refine: 0.3 }, { duration: PEAK, step: 0.0125 }),
    );
    for (const name of ["upper_ux", "upper_uy"] as const) {
      const { at, least, greatest } = PUBLISHED[name];
      if (!full) {
        close(`${name} at the first peak`, last(series[name]), greatest);
        continue;
      }
      plot({
        across: "time [s]",
        up: `${name} [m]`,
        ours: [{ name: "the upper tip", across: series.time, up: series[name] }],
        references: [{ name: "Kamensky et al. and Kadapa et al.", across: PUBLISHED.times, up: at }],
      });
      for (const [nth, time] of PUBLISHED.times.entries())
        close(`${name} at ${time} s`, valueAtTime(series, name, time), at[nth]);
      close(`${name}, least`, Math.min(...fromShare(series, name, 2 / 3)), least);
      close(`${name}, greatest`, Math.max(...fromShare(series, name, 2 / 3)), greatest);
    }
    return checks;
  },
};

export const immersedElements: ValidationCase = {
  name: "immersed-elements",
  about: "On the paper's even meshes, the valve's tip with Q1Q1 converges towards that with Q2Q1.",
  async run({ full }) {
    const tipWith = async (element: "q1q1" | "q2q1", rows: number): Promise<number[]> => {
      const series = await history(
        valve({ immersed: { element, cells: [4 * rows, rows] } }, { duration: PEAK, step: full ? 0.00625 : 0.0125 }),
      );
      return [last(series.upper_ux), last(series.upper_uy)];
    };
    const [x, y] = await tipWith("q2q1", full ? 32 : 10);
    const checks: Check[] = [];
    let before = Number.NaN;
    for (const rows of full ? [16, 32, 64] : [10, 20]) {
      const tip = await tipWith("q1q1", rows);
      const value = Math.hypot(tip[0] - x, tip[1] - y);
      const quantity = `Q1Q1 on ${4 * rows} × ${rows}: tip from Q2Q1's at ${PEAK} s`;
      if (before) checks.push(atMost({ quantity, value, reference: before, source: "that on half as many" }));
      before = value;
    }
    return [
      ...checks,
      atMost({
        quantity: "the last of those",
        value: before,
        reference: full ? 0.03 : 0.06,
        source: "as for the published curves",
      }),
    ];
  },
};

/** It bends the leaflets only a little, and so takes few steps. */
const SLOW_STREAM: Partial<FluidEntry> = {
  refine: 0.4,
  inertia: false,
  boundaries: { left: { velocity: ["0.02 * y * (1.61 - y)", 0] }, right: "outflow" },
};

export const immersedLocking: ValidationCase = {
  name: "immersed-locking",
  about: "A nearly incompressible leaflet of plain elements locks, and one of enhanced elements does not.",
  async run({ full }) {
    const tipsWith = async (poisson: number, young: number, isLowerPlain = false): Promise<number[]> => {
      const run = full ? { duration: 0.3, step: 0.005 } : { duration: 2, step: 0.5 };
      const series = await history(valve(full ? { refine: 0.5 } : SLOW_STREAM, run, { poisson, young }, isLowerPlain));
      return [last(series.upper_ux), last(series.lower_ux)];
    };
    const [enhanced, plain] = await tipsWith(0.499, 5.6e7, true);
    const [incompressible] = await tipsWith(0.499, 5.6e7);
    const [compressible] = await tipsWith(0.3, (5.6e7 * (1 - 0.3 ** 2)) / (1 - 0.499 ** 2));
    return [
      atMost({
        quantity: "ν = 0.499: the plain leaflet's deflection over the enhanced one's",
        value: plain / enhanced,
        reference: 0.5,
        source: "our own bound for the locking of Hesch et al. 2012, Fig. 19",
      }),
      // The clamp also stops the root from thinning, which stiffens it more at the greater ν.
      within(0.05, "ν = 0.3, at the same E / (1 − ν²)")(
        "ν = 0.499: the enhanced leaflet's deflection",
        incompressible,
        compressible,
      ),
    ];
  },
};

/** The flag is set into the cylinder, and held where it lies within it. */
const flag = (refine: number): Scene => ({
  dimensions: 2,
  materials: { rubber: { density: 1000, young: 1.4e6, poisson: 0.4, law: "st-venant-kirchhoff" } },
  shapes: { pole: { disc: { radius: 0.05 } }, flag: { rectangle: { size: [0.351, 0.02] } } },
  grains: [
    { shape: "pole", position: [0.2, 0.2], fixed: true },
    {
      shape: "flag",
      position: [0.4245, 0.2],
      soft: { holds: [{ region: { disc: { centre: [0.2, 0.2], radius: 0.0501 } } }], probes: { tip: [0.6, 0.2] } },
    },
  ],
  fluid: {
    density: 1000,
    viscosity: 1,
    domain: { box: { min: [0, 0], max: [2.5, 0.41] } },
    boundaries: { left: { velocity: ["1.2 * y * (0.41 - y) / 0.41^2", 0] }, right: "outflow" },
    refine,
  },
  run: { duration: 12, step: 0.4 },
});

export const immersedFlag: ValidationCase = {
  name: "immersed-flag",
  about: "Turek and Hron's FSI1: an elastic flag behind a cylinder in a steady stream.",
  async run({ full }) {
    const series = await history(flag(full ? 1 : 0.8));
    const source = "Turek and Hron 2006";
    return [
      within(0.02, source)("drag [N/m]", last(series.fluid_fx), 14.295),
      within(0.1, source)("rise of the tip [mm]", 1e3 * last(series.tip_uy), 0.8209),
      within(0.1, source)("stretch of the flag [mm]", 1e3 * last(series.tip_ux), 0.0227),
    ];
  },
};
