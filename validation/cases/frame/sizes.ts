import { join } from "node:path";
import { atLeast, atMost, type Check, type ValidationCase } from "../../case.js";
import { simulate } from "../../simulate.js";
import { within } from "../support/claims.js";
import { last, mean } from "../support/figures.js";
import {
  BOUNDARIES,
  PAPER,
  randomPacking,
  STARTING_PRESSURE,
  STIFFNESS,
  simpleShear,
  TOLERANCE,
  worstResidual,
} from "./scenes.js";

/** Of the periodic packings. With the frame's copies, the paper's have 37, 120, 228, 444 and 650 discs. */
const COUNTS = [25, 100, 200, 400, 600];
const SEEDS = [1, 2, 3, 4, 5];
/** Under T a frame that keeps its fluctuations soon comes loose. The paper's is put back at each increment. */
const LOADINGS = [
  ...BOUNDARIES.map((boundary) => ({ boundary })),
  { boundary: "traction", prediction: false },
] as const;
const PAPERS_NORM = 0.011;

/** (42), of σ R̄ / kₙ with R̄ in millimetres. */
function stressNorm(series: Record<string, number[]>, meanRadius: number): number {
  const { stress_xx: xx, stress_yy: yy, stress_xy: xy, gradient_xy: shear } = series;
  const squares = xx.map((_, row) => xx[row] ** 2 + yy[row] ** 2 + 2 * xy[row] ** 2);
  const strips = squares.slice(1).map((square, row) => ((square + squares[row]) / 2) * (shear[row + 1] - shear[row]));
  return (Math.sqrt(strips.reduce((sum, strip) => sum + strip)) * 1000 * meanRadius) / STIFFNESS;
}

interface Size {
  name: string;
  /** The means over the seeds, for each loading. */
  norms: number[];
  residual: number;
}

async function study(count: number, seeds: number[], increments: number, folder: string): Promise<Size> {
  const [discs, residuals]: number[][] = [[], []];
  const norms = LOADINGS.map((): number[] => []);
  for (const seed of seeds) {
    // The sample is prepared once, and the tests start from its table.
    const packing = randomPacking(count, seed, { gradient: simpleShear(0), increments: 1, boundary: "displacement" });
    const { grains, out } = await simulate(packing, folder, { threads: 1 });
    discs.push(grains.length);
    for (const [nth, loading] of LOADINGS.entries()) {
      const run = { deform: { gradient: simpleShear(0.5), increments, ...loading } };
      const scene = { ...packing, grains: [{ from: join(out, "grains.csv") }], run };
      const { series } = await simulate(scene, folder, { threads: 1 });
      norms[nth].push(stressNorm(series, mean(grains.map(({ size }) => size / 2))));
      residuals.push(worstResidual(series));
    }
  }
  return { name: `${Math.round(mean(discs))} discs`, norms: norms.map(mean), residual: Math.max(...residuals) };
}

function bounds({ name, norms: [d, p, t, putBack], residual }: Size): Check[] {
  const source = `${PAPER}, figure 10`;
  return [
    atLeast({ quantity: `${name}: norm under D, against P's`, value: d, reference: p, source }),
    atMost({ quantity: `${name}: norm under T, against P's`, value: t, reference: p, source }),
    atMost({ quantity: `${name}: the same without prediction`, value: putBack, reference: p, source }),
    atMost({
      quantity: `${name}: worst residual`,
      value: residual,
      reference: TOLERANCE,
      source: "the servo's tolerance",
    }),
  ];
}

function trends(sizes: Size[]): Check[] {
  const source = `${PAPER}, figure 10`;
  const [smallest, largest] = [sizes[0], last(sizes)];
  const spread = ({ norms: [d, , , putBack] }: Size): number => d - putBack;
  const change = (boundary: number): number => Math.abs(largest.norms[boundary] - smallest.norms[boundary]);
  const start = `from a pressure of ${STARTING_PRESSURE / STIFFNESS} kₙ`;
  return [
    atMost({
      quantity: "D − T without prediction of the largest, against the smallest's",
      value: spread(largest),
      reference: spread(smallest),
      source,
    }),
    atLeast({
      quantity: "T without prediction of the largest, against the smallest's",
      value: largest.norms[3],
      reference: smallest.norms[3],
      source,
    }),
    atLeast({
      quantity: "T with prediction of the largest, against a tenth of P",
      value: largest.norms[2],
      reference: largest.norms[1] / 10,
      source: `${PAPER}: T bears a load`,
    }),
    atMost({ quantity: "change of P with size, against D's", value: change(1), reference: change(0), source }),
    within(0.25, source)("norm under P of the smallest, against the largest's", smallest.norms[1], largest.norms[1]),
    within(0.25, `${PAPER}, section 4.2.2`)(`norm under P of the largest, ${start}`, largest.norms[1], PAPERS_NORM),
  ];
}

export const frameSizes: ValidationCase = {
  name: "frame-sizes",
  about: "Random packings in simple shear: D and T bound P, and come closer as the sample grows.",
  async run({ full, folder }) {
    if (!full) return bounds(await study(COUNTS[0], SEEDS.slice(0, 2), 20, folder));
    const sizes: Size[] = [];
    for (const count of COUNTS) sizes.push(await study(count, SEEDS, 100, folder));
    return [...sizes.flatMap(bounds), ...trends(sizes)];
  },
};
