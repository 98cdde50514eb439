import type { Scene } from "../../../src/index.js";
import { atMost, type Check, type ValidationCase } from "../../case.js";
import { type FluidEntry, UNIT_BOX } from "../flow/scenes.js";
import { within } from "../support/claims.js";
import { fromShare, history, immersed } from "./scenes.js";

const SOURCE = "Sangani and Acrivos 1982";
/** The solid's share of the area, and the drag over µ U. */
const DRAGS = [
  [0.3, 102.9],
  [0.05, 15.56],
  [0.2, 51.53],
];
const VISCOSITY = 100;

/** One disc in a square that repeats both ways. It starts across both seams. */
function array(
  share: number,
  fluid: Partial<FluidEntry>,
  grain: NonNullable<Scene["grains"]>[number],
  rest: Partial<Scene>,
): Scene {
  return immersed(
    2,
    { density: 1, viscosity: VISCOSITY, domain: UNIT_BOX, ...fluid },
    {
      materials: { solid: { density: 2, young: 100 } },
      shapes: { grain: { disc: { radius: Math.sqrt(share / Math.PI) } } },
      grains: [{ position: [0.05, 0.9], ...grain }],
      periodic: { x: [0, 1], y: [0, 1] },
      ...rest,
    },
  );
}

const worstOf = (values: number[], reference: number): number =>
  values.reduce((worst, value) => (Math.abs(value - reference) > Math.abs(worst - reference) ? value : worst));

export const arrays: ValidationCase = {
  name: "fitted-array",
  about: "A square array of discs that moves through its seams has the drag of one at rest, at every step.",
  async run({ full }) {
    const checks: Check[] = [];
    const refine = full ? 1 : 0.4;
    for (const [share, drag] of DRAGS.slice(0, full ? undefined : 1)) {
      const claim = (name: string, drags: number[]): Check =>
        within(0.01, SOURCE)(`${share} of solid, ${name}: the drag that is furthest off`, worstOf(drags, drag), drag);

      // It falls aslant at 1 m/s, while the mixture as a whole stays where it is.
      const gravity = (drag * VISCOSITY) / share;
      const falling = array(
        share,
        { refine, flow_rate: { x: 0, y: 0 } },
        {},
        { gravity: [0.6 * gravity, -0.8 * gravity], run: { duration: 1.5 } },
      );
      const series = await history(falling);
      const [alongX, alongY] = ["vx", "vy"].map((name) => fromShare(series, name, 0.1));
      checks.push(
        claim(
          "sinking with no flow rate",
          alongX.map((vx, row) => drag / Math.hypot(vx, alongY[row])),
        ),
        atMost({
          quantity: `${share} of solid, sinking: greatest spin [rad/s]`,
          value: Math.abs(worstOf(fromShare(series, "spin", 0.1), 0)),
          reference: 0.01,
          source: "symmetry",
        }),
      );

      const drop = drag * VISCOSITY;
      const driven = array(
        share,
        { refine, inertia: false, pressure_drop: { x: drop } },
        { motion: { slide: [-0.7, 0.3] } },
        { gravity: [0, 0], run: { duration: 1.5 } },
      );
      const dragged = await history(driven);
      checks.push(
        claim(
          "driven against a pressure drop",
          fromShare(dragged, "flow_rate_x", 0.1).map((rate) => drag / (rate + 0.7)),
        ),
        within(1e-4, "the balance of forces")(
          `${share} of solid, driven: force over the pressure drop`,
          worstOf(fromShare(dragged, "fluid_fx", 0.1), drop) / drop,
          1,
        ),
      );
    }
    return checks;
  },
};
