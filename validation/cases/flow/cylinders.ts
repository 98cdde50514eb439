import type { Check, ValidationCase } from "../../case.js";
import { near } from "../../case.js";
import { within } from "../support/claims.js";
import { greatest, last } from "../support/figures.js";
import {
  CASE_2D1,
  CASE_2D2,
  type Channel,
  channel,
  DRAG_2D1,
  type FluidEntry,
  finalRow,
  fixedDisc,
  flowScene,
  simulateAlone,
} from "./scenes.js";

const SOURCE = "Schäfer and Turek 1996";

const OTHER_UNITS: Record<string, Channel> = {
  "water round a fibre of 10 µm": { diameter: 1e-5, speed: 2, density: 1000, reynolds: 20 },
  "a pier of 30 m at 1 mm/s": { diameter: 30, speed: 1e-3, density: 2700, reynolds: 20 },
  "500 times as fast": { ...CASE_2D1, speed: 100 },
};

export const steadyCylinder: ValidationCase = {
  name: "flow-cylinder",
  about: "Steady flow past a cylinder in a channel at Re 20 (case 2D-1), on the program's own mesh, in any units.",
  async run({ full, folder }) {
    const checks: Check[] = [];
    const variants = Object.entries({ "as published": CASE_2D1, ...OTHER_UNITS }).slice(0, full ? undefined : 2);
    for (const [name, variant] of variants) {
      const row = await finalRow(channel(variant), folder);
      const head = variant.density * variant.speed ** 2;
      const unit = (head * variant.diameter) / 2;
      const drop = ((row.front_pressure - row.back_pressure) / head) * CASE_2D1.speed ** 2;
      checks.push(
        within(5e-4, SOURCE)(`${name}: drag coefficient`, row.fluid_fx / unit, DRAG_2D1),
        within(0.02, SOURCE)(`${name}: lift coefficient`, row.fluid_fy / unit, 0.010618948146),
        within(1e-3, SOURCE)(`${name}: pressure drop, scaled`, drop, 0.11752016697),
      );
    }
    return checks;
  },
};

/** The times and heights of a history's peaks, each from the parabola through three rows. */
function peaks(times: number[], values: number[]): { time: number; height: number }[] {
  return values.flatMap((value, row) => {
    if (!(value > values[row - 1] && value >= values[row + 1])) return [];
    const [before, after] = [times[row] - times[row - 1], times[row + 1] - times[row]];
    const [rise, fall] = [(value - values[row - 1]) / before, (values[row + 1] - value) / after];
    const bend = (fall - rise) / (before + after);
    const slope = rise + bend * before;
    return [{ time: times[row] - slope / (2 * bend), height: value - slope ** 2 / (4 * bend) }];
  });
}

export const shedding: ValidationCase = {
  name: "flow-shedding",
  about: "Vortices leave the cylinder at Re 100 (case 2D-2), with the program's own mesh and steps.",
  async run({ full, folder }) {
    // A sideways gust at the start saves waiting for the vortices.
    const fluid: Partial<FluidEntry> = { refine: full ? 1 : 0.45, velocity: [1, "exp(-((x - 0.35) / 0.1)^2)"] };
    const scene = channel(CASE_2D2, fluid, {
      run: { duration: full ? 5 : 2.4 },
      output: { every: full ? 0.008 : 0.016 },
    });
    const { time, fluid_fx, fluid_fy } = (await simulateAlone(scene, folder)).series;
    const [drags, lifts] = [fluid_fx, fluid_fy].map((forces) =>
      peaks(
        time,
        forces.map((force) => 20 * force),
      ).slice(-2),
    );
    const inBand = (quantity: string, value: number, low: number, high: number): Check => {
      const margin = full ? 0.01 : 0.03;
      const [least, most] = [low * (1 - margin), high * (1 + margin)];
      const source = `${SOURCE}: ${low} to ${high}, and ${100 * margin}% more each way`;
      return near({ quantity, value, reference: (least + most) / 2, tolerance: (most - least) / 2, source });
    };
    return [
      inBand("Strouhal number", 0.1 / (lifts[1].time - lifts[0].time), 0.295, 0.305),
      inBand("greatest drag coefficient", greatest(drags.map(({ height }) => height)), 3.22, 3.24),
      inBand("greatest lift coefficient", last(lifts).height, 0.99, 1.01),
    ];
  },
};

/** Sangani and Acrivos's drag over µ U, by the solid's share of the area. */
const ARRAY_DRAG = [
  [0.3, 102.9],
  [0.05, 15.56],
  [0.5, 532.55],
];

export const creepingCylinders: ValidationCase = {
  name: "flow-stokes",
  about: "The drag in creeping flow on a cylinder between walls, and on a square array of cylinders.",
  async run({ full, folder }) {
    const checks: Check[] = [];
    for (const elements of ["triangles", "quadrilaterals"] as const) {
      const confined = flowScene(
        { viscosity: 1, inertia: false, elements, domain: { box: { min: [-15, -2], max: [15, 2] } }, flow_rate: 4 },
        { ...fixedDisc(1, 0, 0), periodic: { x: [-15, 15] } },
      );
      const { fluid_fx } = await finalRow(confined, folder);
      checks.push(within(1e-4, "Choi 2011, Table 2.4")(`${elements}: drag between walls`, fluid_fx, 132.358));
    }
    for (const [share, drag] of ARRAY_DRAG.slice(0, full ? undefined : 1)) {
      // The cylinder lies across both seams.
      const array = flowScene(
        { viscosity: 1, inertia: false, domain: { box: { min: [0, 0], max: [1, 1] } }, pressure_drop: 1 },
        { ...fixedDisc(Math.sqrt(share / Math.PI), 0.05, 0.9), periodic: { x: [0, 1], y: [0, 1] } },
      );
      const { fluid_fx, flow_rate_x } = await finalRow(array, folder);
      checks.push(
        within(2e-3, "Sangani and Acrivos 1982")(`array with ${share} of solid: drag`, fluid_fx / flow_rate_x, drag),
        within(1e-8, "the balance of forces")(
          `array with ${share} of solid: force over the pressure drop`,
          fluid_fx,
          1,
        ),
      );
    }
    return checks;
  },
};
