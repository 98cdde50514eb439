import type { Vec2 } from "../../../src/shape/outline/outline.js";
import { atLeast, type Check, near, type ValidationCase } from "../../case.js";
import { type FluidEntry, fixedDisc, flowScene, lineRows, simulateAlone } from "../flow/scenes.js";
import { differences, mean, rootMeanSquare, slope } from "../support/figures.js";
import { creeping, giesekus } from "./scenes.js";

const RADIUS = 0.2;

/** Choi's (2.49) to (2.51), about the circle's centre. */
function exact(x: number, y: number): { vx: number; vy: number; pressure: number } {
  const squared = x * x + y * y;
  const near = RADIUS ** 2 / squared - 1;
  return {
    vx: near * ((x * x) / squared - 0.5) + Math.log(squared / RADIUS ** 2) / 2,
    vy: (near * x * y) / squared,
    pressure: (-2 * x) / squared,
  };
}

function exactFormulas(centre: Vec2): [string, string] {
  const [x, y] = [`(x - (${centre[0]}))`, `(y - (${centre[1]}))`];
  const squared = `(${x}^2 + ${y}^2)`;
  const near = `(${RADIUS ** 2} / ${squared} - 1)`;
  return [
    `${near} * (${x}^2 / ${squared} - 0.5) + log(${squared} / ${RADIUS ** 2}) / 2`,
    `${near} * ${x} * ${y} / ${squared}`,
  ];
}

/** Slanted, and most of them through the circle, so that they meet the cut cells. */
const LINES: NonNullable<FluidEntry["lines"]> = Object.fromEntries(
  [-0.7, -0.41, -0.33, -0.27, -0.21, -0.13, -0.08, -0.01, 0.06, 0.4].map((y, index) => [
    `line${index}`,
    { from: [-0.99, y], to: [0.99, y + 0.37], points: 600 },
  ]),
);

async function errorsRound(centre: Vec2, cells: number, cut: FluidEntry["cut"], folder: string): Promise<number[]> {
  const velocity = exactFormulas(centre);
  const fluid: FluidEntry = {
    viscosity: 1,
    inertia: false,
    coupling: "cut",
    cut,
    spacing: 2 / cells,
    domain: { box: { min: [-1, -1], max: [1, 1] } },
    boundaries: Object.fromEntries(["left", "right", "bottom", "top"].map((side) => [side, { velocity }])),
    lines: LINES,
  };
  const results = await simulateAlone(flowScene(fluid, fixedDisc(RADIUS, ...centre)), folder);
  const rows = Object.keys(LINES).flatMap((name) => lineRows(results, name).filter(({ vx }) => !Number.isNaN(vx)));
  const errorsIn = (column: "vx" | "vy" | "pressure"): number[] =>
    rows.map((row) => row[column] - exact(row.x - centre[0], row.y - centre[1])[column]);
  const level = mean(errorsIn("pressure"));
  return [
    rootMeanSquare([...errorsIn("vx"), ...errorsIn("vy")]),
    rootMeanSquare(errorsIn("pressure").map((error) => error - level)),
  ];
}

const PLACES: [string, Vec2][] = [
  ["through nodes", [0, 0]],
  ["anywhere", [0.0317, -0.0123]],
  ["a hair from the nodes", [1e-6, -3e-8]],
  ["a thousandth of a cell from them", [-4e-5, 2e-5]],
];

export const ordersInSpace: ValidationCase = {
  name: "cut-orders",
  about: "Stokes's flow round a circle converges at orders 3 and 2, wherever the circle cuts the mesh.",
  async run({ full, folder }) {
    const checks: Check[] = [];
    const counts = full ? [30, 60, 120] : [30, 60];
    for (const method of full ? (["weak", "multipliers"] as const) : (["weak"] as const)) {
      for (const [name, centre] of PLACES.slice(0, full ? undefined : 2)) {
        const errors: number[][] = [];
        for (const cells of counts) errors.push(await errorsRound(centre, cells, { method }, folder));
        for (const [at, field] of ["velocity", "pressure"].entries()) {
          const value = -slope(
            counts.map(Math.log),
            errors.map((each) => Math.log(each[at])),
          );
          const source = `Choi 2011, section 2.4, has ${3 - at}`;
          checks.push(
            atLeast({ quantity: `${method}, ${name}: order of the ${field}`, value, reference: 2.7 - at, source }),
          );
        }
      }
    }
    return checks;
  },
};

/** The polymer's drag at every 0.1 s. The mesh stands still, so all of the motion is the temporary ALE scheme's. */
async function dragsWith(step: number, order: number, full: boolean, folder: string): Promise<number[]> {
  const end = full ? 15 : 4;
  const scene = creeping(
    1,
    [{ position: [-1, 0], motion: { slide: [1, 0] } }],
    {
      ...giesekus(0.5, 0.1, 0),
      domain: { box: { min: [-end, -2], max: [end, 2] } },
      spacing: full ? 0.2 : 0.3,
      cut: { ale_order: order },
    },
    { periodic: { x: [-end, end] }, run: { duration: full ? 0.5 : 0.2, step }, output: { every: 0.1 } },
  );
  return (await simulateAlone(scene, folder)).series.fluid_friction_fx.slice(1);
}

export const ordersInTime: ValidationCase = {
  name: "cut-time-orders",
  about: "The drag on a cylinder that is driven through a polymer with no solvent converges at the ALE scheme's order.",
  async run({ full, folder }) {
    const steps = full ? [0.05, 0.025, 0.0125, 0.00625] : [0.025, 0.0125, 0.00625];
    const checks: Check[] = [];
    for (const order of full ? [2, 1] : [2]) {
      const drags: number[][] = [];
      for (const step of steps) drags.push(await dragsWith(step, order, full, folder));
      const changes = drags.slice(1).map((drag, at) => rootMeanSquare(differences(drag, drags[at])));
      checks.push(
        near({
          quantity: `ale_order ${order}: order of the polymer's drag`,
          value: slope(steps.slice(1).map(Math.log), changes.map(Math.log)),
          reference: order,
          tolerance: 0.3,
          source: "Choi 2011, section 5.4",
        }),
      );
    }
    return checks;
  },
};
