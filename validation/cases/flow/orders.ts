import { near, type ValidationCase } from "../../case.js";
import { rootMeanSquare } from "../support/figures.js";
import { type FluidEntry, flowScene, lineRows, simulateAlone, UNIT_BOX } from "./scenes.js";

const KINDS = ["triangles", "quadrilaterals"] as const;
const VISCOSITY = 0.1;
const source = "a manufactured solution";

/** The pressure is odd in x, so its mean is 0 in both domains. */
const exact = (x: number, y: number): Record<string, number> => ({
  vx: Math.exp(x) * Math.cos(2 * y) + Math.sin(3 * y),
  vy: -0.5 * Math.exp(x) * Math.sin(2 * y),
  pressure: Math.sin(3 * x) * Math.cos(2 * y),
});
const U = "(exp(x) * cos(2*y) + sin(3*y))";
const V = "(-0.5 * exp(x) * sin(2*y))";
/** (u·∇)u − ν ∇²u + ∇p */
const FORCE: [string, string] = [
  `${U} * exp(x) * cos(2*y) + ${V} * (3 * cos(3*y) - 2 * exp(x) * sin(2*y))` +
    ` + ${VISCOSITY} * (3 * exp(x) * cos(2*y) + 9 * sin(3*y)) + 3 * cos(3*x) * cos(2*y)`,
  `${U} * ${V} - ${V} * exp(x) * cos(2*y) + ${VISCOSITY} * 3 * ${V} - 2 * sin(3*x) * sin(2*y)`,
];

const DOMAINS: Record<string, { domain: FluidEntry["domain"]; sides: string[] }> = {
  box: { domain: { box: { min: [-0.5, -0.5], max: [0.5, 0.5] } }, sides: ["left", "right", "bottom", "top"] },
  annulus: { domain: { annulus: { inner_radius: 0.25, outer_radius: 0.7 } }, sides: ["inner", "outer"] },
};

const givenOn = (sides: string[], velocity: [string, string]): FluidEntry["boundaries"] =>
  Object.fromEntries(sides.map((side) => [side, { velocity }]));

/** Slanted, so that they meet the elements everywhere and not only at their nodes. */
const LINES: NonNullable<FluidEntry["lines"]> = Object.fromEntries(
  [-0.47, -0.33, -0.11, 0.07, 0.29].map((y, index) => [
    `line${index}`,
    { from: [-0.49, y], to: [0.49, y + 0.19], points: 200 },
  ]),
);

async function errorsInSpace(fluid: FluidEntry, folder: string): Promise<{ velocity: number; pressure: number }> {
  const results = await simulateAlone(
    flowScene({ density: 1, viscosity: VISCOSITY, force: FORCE, lines: LINES, ...fluid }),
    folder,
  );
  const rows = Object.keys(LINES).flatMap((name) => lineRows(results, name).filter(({ vx }) => !Number.isNaN(vx)));
  const errorIn = (...columns: string[]): number =>
    rootMeanSquare(rows.flatMap((row) => columns.map((column) => row[column] - exact(row.x, row.y)[column])));
  return { velocity: errorIn("vx", "vy"), pressure: errorIn("pressure") };
}

/** u = (y², 1) cos 4t lies in the elements' space, so all of the error is the time steps'. It swings, so the whole run counts. */
async function errorInTime(elements: FluidEntry["elements"], step: number, folder: string): Promise<number> {
  const fluid: FluidEntry = {
    density: 1,
    viscosity: VISCOSITY,
    domain: UNIT_BOX,
    elements,
    spacing: 0.25,
    velocity: ["y^2", 1],
    boundaries: givenOn(DOMAINS.box.sides, ["y^2 * cos(4*t)", "cos(4*t)"]),
    force: [`-4 * y^2 * sin(4*t) + 2 * y * cos(4*t)^2 - ${2 * VISCOSITY} * cos(4*t)`, "-4 * sin(4*t)"],
    probes: { low: [0.4, 0.25] },
  };
  const scene = flowScene(fluid, { run: { duration: 1.6, step }, output: { every: 0.2 } });
  const { time, low_vx } = (await simulateAlone(scene, folder)).series;
  return rootMeanSquare(low_vx.map((speed, row) => speed - 0.25 ** 2 * Math.cos(4 * time[row])));
}

export const orders: ValidationCase = {
  name: "flow-orders",
  about: "A manufactured flow converges at order 3 in velocity, 2 in pressure and 2 in time, on both kinds of element.",
  async run({ full, folder }) {
    const checks = [];
    const order = (quantity: string, coarse: number, fine: number, reference: number): ReturnType<typeof near> =>
      near({ quantity, value: Math.log2(coarse / fine), reference, tolerance: full ? 0.2 : 0.35, source });
    const refine = full ? 4 : 1;
    for (const elements of KINDS) {
      for (const [name, { domain, sides }] of Object.entries(DOMAINS)) {
        const fluid = { domain, elements, spacing: 0.1, boundaries: givenOn(sides, [U, V]) };
        const coarse = await errorsInSpace({ ...fluid, refine }, folder);
        const fine = await errorsInSpace({ ...fluid, refine: 2 * refine }, folder);
        checks.push(
          order(`${elements}, ${name}: order of the velocity`, coarse.velocity, fine.velocity, 3),
          order(`${elements}, ${name}: order of the pressure`, coarse.pressure, fine.pressure, 2),
        );
      }
      const step = 0.02 / refine;
      const [long, short] = [await errorInTime(elements, step, folder), await errorInTime(elements, step / 2, folder)];
      checks.push(order(`${elements}: order in time`, long, short, 2));
    }
    return checks;
  },
};
