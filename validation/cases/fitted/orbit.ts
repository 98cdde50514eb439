import type { ValidationCase } from "../../case.js";
import { within } from "../support/claims.js";
import { history, immersed } from "./scenes.js";

const [LONG, SHORT] = [1, 0.5];
const HALF_WIDTH = 20;
const SOURCE = "Jeffery 1922";

export const orbitWith = (coupling: "fitted" | "cut"): ValidationCase => ({
  name: `${coupling}-orbit`,
  about: "An ellipse makes half a turn in a creeping shear flow of unit rate.",
  async run({ full }) {
    const corners = full ? 64 : 24;
    const points = Array.from({ length: corners }, (_, corner): [number, number] => {
      const angle = (2 * Math.PI * corner) / corners;
      return [LONG * Math.cos(angle), SHORT * Math.sin(angle)];
    });
    const duration = Math.PI * (LONG / SHORT + SHORT / LONG);
    const { time, spin } = await history(
      immersed(
        1,
        {
          density: 1,
          viscosity: 1000,
          inertia: false,
          coupling,
          refine: full ? 1 : coupling === "cut" ? 0.5 : 0.3,
          domain: { box: { min: [-HALF_WIDTH, -HALF_WIDTH], max: [HALF_WIDTH, HALF_WIDTH] } },
          boundaries: { top: { velocity: [-HALF_WIDTH, 0] }, bottom: { velocity: [HALF_WIDTH, 0] } },
        },
        {
          gravity: [0, 0],
          materials: { solid: { density: 1, young: 1000 } },
          shapes: { grain: { polygon: { points } } },
          grains: [{ position: [0, 0] }],
          periodic: { x: [-HALF_WIDTH, HALF_WIDTH] },
          run: { duration },
        },
      ),
    );
    const turn = spin.reduce(
      (sum, rate, row) => sum + (row && ((rate + spin[row - 1]) / 2) * (time[row] - time[row - 1])),
      0,
    );
    const claim = within(full ? 0.01 : 0.02, SOURCE);
    return [
      claim("turn in half a period [rad]", turn, Math.PI),
      claim("greatest spin [rad/s]", Math.max(...spin), LONG ** 2 / (LONG ** 2 + SHORT ** 2)),
    ];
  },
});
