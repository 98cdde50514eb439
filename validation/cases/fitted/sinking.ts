import { atMost, type Check, near, type ValidationCase } from "../../case.js";
import type { FluidEntry } from "../flow/scenes.js";
import { within } from "../support/claims.js";
import { last } from "../support/figures.js";
import {
  box,
  DISC_AREA,
  faxen,
  finalVelocity,
  fromShare,
  GRAVITY,
  history,
  immersed,
  RADIUS,
  sinkingDisc,
  waver,
} from "./scenes.js";

const FAXEN = "Faxén 1946";
const K = 0.125;

export const sinking: ValidationCase = {
  name: "fitted-sinking",
  about: "A disc sinks between walls, on the program's own mesh, which is rebuilt on the way.",
  async run({ full }) {
    const variants: [string, Partial<FluidEntry>, number, string][] = [
      ["with inertia", {}, 0.03389, "FreeFem++, in the disc's frame"],
      ["creeping", { inertia: false }, 0.03649, FAXEN],
      ["quadrilaterals", { elements: "quadrilaterals" }, 0.03389, "FreeFem++, in the disc's frame"],
    ];
    const checks: Check[] = [];
    for (const [name, fluid, speed, source] of variants.slice(0, full ? undefined : 1)) {
      const series = await history(sinkingDisc(1200, fluid, 2));
      const wavering = (quantity: string, column: string): Check =>
        atMost({
          quantity: `${name}: wavering of the ${quantity} in the last 0.8 s`,
          value: waver(fromShare(series, column, 0.6)),
          reference: 2e-3,
          source: "Ng 2015 has 0.0056 for the speed",
        });
      checks.push(
        within(5e-3, source)(`${name}: terminal speed [m/s]`, -last(series.vy), speed),
        wavering("speed", "vy"),
        wavering("fluid's force", "fluid_fy"),
      );
    }
    return checks;
  },
};

const DODECAGON = { radius: 0.015, corners: 12 };
const INSCRIBED = DODECAGON.radius * Math.cos(Math.PI / DODECAGON.corners);
const DODECAGON_AREA = 3 * DODECAGON.radius ** 2;
/** The radius that sets the channel's width, and the thesis's wall factors with a corner and with an edge down. */
const TABLE_5_1: [string, number, [number, number]][] = [
  ["outer radius", DODECAGON.radius, [11.24, 10.83]],
  ["inner radius", INSCRIBED, [11.54, 11.14]],
  ["radius of equal area", Math.sqrt(DODECAGON_AREA / Math.PI), [11.29, 11.09]],
];

export const wallFactor: ValidationCase = {
  name: "fitted-wall-factor",
  about: "F / µU of a disc and of dodecagons that creep down a channel eight times their width.",
  async run({ full, folder }) {
    const checks: Check[] = [];
    for (const refine of full ? [0.25, 0.5, 1, 2] : [0.25, 1]) {
      const scene = sinkingDisc(1200, { inertia: false, viscosity: 100, refine }, 1);
      const vy = await finalVelocity({ ...scene, run: { steps: 6, step: 1e-3 } }, folder);
      const factor = (200 * DISC_AREA * GRAVITY) / (100 * -vy);
      checks.push(within(2e-4 / refine ** 3 + 2e-5, FAXEN)(`disc, refine ${refine}`, factor, 10.5574));
    }
    for (const [name, radius, printed] of TABLE_5_1.slice(0, full ? undefined : 1)) {
      for (const [turn, down] of ["corner", "edge"].entries()) {
        const halfWidth = radius / K;
        const scene = immersed(
          5000,
          { viscosity: 500, inertia: false, domain: box(2 * halfWidth, 1.5) },
          {
            shapes: { grain: { regular_polygon: DODECAGON } },
            grains: [{ position: [0, 0.75], angle: ((1 - turn) * Math.PI) / DODECAGON.corners }],
            run: { steps: 6, step: 0.02 },
          },
        );
        const vy = await finalVelocity(scene, folder);
        const [least, most] = [INSCRIBED, DODECAGON.radius].map((disc) => faxen(disc / halfWidth));
        checks.push(
          near({
            quantity: `dodecagon, ${down} down, k by its ${name}`,
            value: (4000 * DODECAGON_AREA * GRAVITY) / (500 * -vy),
            reference: (least + most) / 2,
            tolerance: (most - least) / 2,
            source: `between Faxén's discs inside and round it; Ng 2015, Table 5.1, has ${printed[turn]}`,
          }),
        );
      }
    }
    return checks;
  },
};

export const densities: ValidationCase = {
  name: "fitted-densities",
  about: "Light, neutral and heavy discs set off with their added mass, and reach their terminal speed.",
  async run({ full, folder }) {
    const checks: Check[] = [];
    const refine = full ? 1 : 0.3;
    for (const ratio of [0.1, 1, 1.05, 10_000]) {
      const density = 1000 / Math.max(ratio, 1);
      const weight = (ratio - 1) * density * DISC_AREA * GRAVITY;
      // The neutral disc is judged by the speeds of the one of 1.05.
      const share = Math.max(Math.abs(ratio - 1), 0.05) / (ratio - 1 || 1);
      const claim = (quantity: string, value: number, perWeight: number, part: number, source: string): Check =>
        near({
          quantity: `density ratio ${ratio}: ${quantity} [m/s]`,
          value,
          reference: -weight * perWeight,
          tolerance: part * Math.abs(share * (weight || density * DISC_AREA * GRAVITY)) * perWeight,
          source,
        });

      const [outer, duration] = [4 * RADIUS, 2e-3];
      const added = (outer ** 2 + RADIUS ** 2) / (outer ** 2 - RADIUS ** 2);
      const start = immersed(
        ratio * density,
        { density, viscosity: 1e-9 * density, refine, domain: { annulus: { inner_radius: 0, outer_radius: outer } } },
        { grains: [{ position: [0, 0] }], run: { duration, step: duration / 10 } },
      );
      const perWeight = duration / ((ratio + added) * density * DISC_AREA);
      const vy = await finalVelocity(start, folder);
      checks.push(claim("velocity after 2 ms", vy, perWeight, full ? 0.03 : 0.1, "the added mass in a round vessel"));

      const creeping = await finalVelocity(
        sinkingDisc(ratio * density, { density, viscosity: 5, refine }, 0.3),
        folder,
      );
      checks.push(claim("terminal velocity", creeping, 1 / (5 * faxen(K)), full ? 1e-3 : 1e-2, FAXEN));
    }
    return checks;
  },
};
