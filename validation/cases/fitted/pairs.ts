import type { Scene } from "../../../src/index.js";
import { atLeast, atMost, type Check, type ValidationCase } from "../../case.js";
import type { FluidEntry } from "../flow/scenes.js";
import { within } from "../support/claims.js";
import { differences, greatest, last } from "../support/figures.js";
import { box, history, immersed } from "./scenes.js";

const SIDE = 4.24e-3;
const HEIGHT = 0.01;
const NG = "Ng 2015, section 5.2";

function squares(fluid: Partial<FluidEntry>, duration: number): Scene {
  return immersed(
    1e4,
    { domain: box(0.06, 0.03), ...fluid },
    {
      shapes: { grain: { rectangle: { size: [SIDE, SIDE] } } },
      grains: [{ position: [-0.015, HEIGHT] }, { position: [0.015, HEIGHT] }],
      run: { duration },
    },
  );
}

/** The most that it ever rose above its lowest place so far. */
function rebound(heights: number[]): number {
  let lowest = Infinity;
  return greatest(
    heights.map((height) => {
      lowest = Math.min(lowest, height);
      return height - lowest;
    }),
  );
}

export const twoSquares: ValidationCase = {
  name: "fitted-squares",
  about: "Two squares sink side by side on a mesh that is not symmetric, and land.",
  async run({ full }) {
    const refine = full ? 1 : 0.3;
    const variants: [string, Partial<FluidEntry>, number][] = [
      ["in 1 Pa s", { viscosity: 1, core: 0.72, refine }, 0.5],
      ["in the thesis's gas", { density: 1, viscosity: 1e-3, core: 0.72, refine }, 0.06],
      ["in 1 Pa s, with no shadow", { viscosity: 1, refine }, 1],
    ];
    const checks: Check[] = [];
    for (const [name, fluid, duration] of variants.slice(0, full ? undefined : 1)) {
      const series = await history(squares(fluid, duration));
      const [left, right] = [series.y, series.y2];
      const apart = greatest(differences(left, right).map(Math.abs)) / (HEIGHT - SIDE / 2);
      const bounce = rebound(left) / SIDE;
      const quantity = `${name}: rebound over the side`;
      checks.push(
        atMost({ quantity: `${name}: difference of heights over the fall`, value: apart, reference: 0.01, source: NG }),
        fluid.viscosity === 1
          ? atMost({ quantity, value: bounce, reference: 1e-3, source: NG })
          : atLeast({ quantity, value: bounce, reference: 0.05, source: "a Stokes number above 10,000" }),
      );
      if (fluid.viscosity === 1 && fluid.core)
        checks.push(within(2e-3, "half the side")(`${name}: last height [m]`, last(left), SIDE / 2));
    }
    return checks;
  },
};

export const tumbling: ValidationCase = {
  name: "fitted-tumbling",
  about: "A disc that sinks in another's wake drafts, kisses and tumbles.",
  async run({ full }) {
    const diameter = 2e-3;
    const scene = immersed(
      1010,
      { domain: box(0.02, 0.08), refine: full ? 1 : 0.25 },
      {
        materials: { solid: { density: 1010, young: 1e4, friction: 0.3 } },
        shapes: { grain: { disc: { radius: diameter / 2 } } },
        grains: [{ position: [full ? -1e-5 : -1e-4, 0.072] }, { position: [0, 0.068] }],
        run: { duration: full ? 4.5 : 3.5 },
      },
    );
    const series = await history(scene);
    const [across, above] = ["x", "y"].map((axis) => differences(series[axis], series[`${axis}2`]));
    const gaps = above.map((height, row) => Math.hypot(height, across[row]) / diameter - 1);
    const second = series.time.findIndex((time) => time >= 1);
    const source = "Fortes, Joseph and Lundgren 1987";
    return [
      atLeast({
        quantity: "drafting: the upper's speed over the lower's at 1 s",
        value: series.vy[second] / series.vy2[second],
        reference: 1.05,
        source,
      }),
      atMost({ quantity: "kissing: least gap in diameters", value: Math.min(...gaps), reference: 0.05, source }),
      atLeast({
        quantity: "tumbling: how far the upper gets ahead, in diameters",
        value: -Math.min(...above) / diameter,
        reference: 0,
        source,
      }),
    ];
  },
};
