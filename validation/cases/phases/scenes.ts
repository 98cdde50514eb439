import type { Scene } from "../../../src/index.js";
import { atMost, type Check } from "../../case.js";
import type { FluidEntry } from "../flow/scenes.js";
import { greatest } from "../support/figures.js";

export type Second = NonNullable<FluidEntry["second"]>;

/** Both of unit density and viscosity, without inertia, unless the entries say otherwise. */
export function twoFluids(
  fluid: Partial<FluidEntry>,
  second: Second,
  rest: Partial<Scene> & Pick<Scene, "run">,
): Scene {
  return {
    dimensions: 2,
    gravity: [0, 0],
    grains: [],
    fluid: { density: 1, viscosity: 1, inertia: false, ...fluid, second },
    ...rest,
  };
}

export interface Choi {
  radius?: number;
  /** For so long, 10 N/m push the particle down. */
  pushTime?: number;
  /** ξ, and with it M, as in section 4.4.4. */
  cahn?: number;
  rho?: number;
  upperViscosity?: number;
  fluid?: Partial<FluidEntry>;
  run?: Scene["run"];
}

export const RADIUS = 0.15;

/** A disc in a channel of unit length that repeats. Its mass stands for none: it answers a force within 4e-4 s. */
export function inChannel(
  { radius = RADIUS, height = 1, y = 0.5 },
  grain: Partial<NonNullable<Scene["grains"]>[number]>,
  fluid: Partial<FluidEntry>,
  second: Second,
  run: Scene["run"],
): Scene {
  return twoFluids({ domain: { box: { min: [-0.5, 0], max: [0.5, height] } }, ...fluid }, second, {
    periodic: { x: [-0.5, 0.5] },
    materials: { light: { density: 0.1, young: 1e3 } },
    shapes: { disc: { disc: { radius } } },
    grains: [{ position: [0, y], ...grain }],
    run,
  });
}

const choisNumbers = (cahn: number, rho: number) => ({ alpha: 1, beta: 1, epsilon: cahn ** 2, mobility: cahn, rho });

/** Choi's section 4.4. */
export function pushedParticle(choi: Choi = {}): Scene {
  const { radius, pushTime = 0.1, cahn = 0.01, rho = 100, upperViscosity = 1, fluid = {} } = choi;
  return inChannel(
    { radius },
    { push: { force: [0, -10], until: pushTime } },
    fluid,
    { viscosity: upperViscosity, cahn_hilliard: choisNumbers(cahn, rho), start: { above: 0.5 } },
    choi.run ?? { duration: 50 },
  );
}

/** His section 4.5. A thicker interface keeps its tension. */
export function layers(cahn: number, run: Scene["run"], refine = 1): Scene {
  const start = [0.6, 1.2].map((above) => ({ above, below: above + 0.3 }));
  const second = { cahn_hilliard: choisNumbers(cahn, 1 / cahn), start };
  return inChannel({ height: 2.1, y: 1.8 }, { push: { force: [0, -10] } }, { refine }, second, run);
}

/** Hysing's first bubble, on one side of its line of symmetry, with the thickness that the program gives the whole. */
export function risingBubble(refine: number): Scene {
  return twoFluids(
    {
      density: 1000,
      viscosity: 10,
      inertia: true,
      domain: { box: { min: [0.5, 0], max: [1, 2] } },
      boundaries: { left: "slip", right: "slip" },
      spacing: (1.25 * 0.25) / 16,
      cut: { mesh: "refined" },
      refine,
    },
    {
      density: 100,
      viscosity: 1,
      tension: 24.5,
      start: { disc: { centre: [0.5, 0.5], radius: 0.25 } },
    },
    { gravity: [0, -0.98], run: { duration: 3 } },
  );
}

/** What the program mends after each step is bounded too, or the drift could not fail. Long steps leave more of it. */
export function amountChecks(name: string, series: Record<string, number[]>, hasGrains: boolean, full = true): Check[] {
  const source = "conservation";
  const [first, second] = [series.first_amount, series.second_amount];
  const drift = greatest([first, second].flatMap((amounts) => amounts.map((each) => Math.abs(each / amounts[0] - 1))));
  const mended = greatest(series.mended_amount.map(Math.abs)) / Math.min(first[0], second[0]);
  return [
    atMost({ quantity: `${name}: drift of either amount`, value: drift, reference: hasGrains ? 1e-3 : 1e-8, source }),
    atMost({
      quantity: `${name}: share that was mended`,
      value: mended,
      reference: hasGrains ? (full ? 1e-3 : 1e-2) : 1e-4,
      source,
    }),
  ];
}

/** Over the free energy at the start. The bound is what Newton's method leaves. */
export function energyCheck(name: string, totals: number[], scale: number): Check {
  const value = greatest(totals.slice(1).map((total, row) => total - totals[row])) / scale;
  return atMost({ quantity: `${name}: greatest rise of the energy`, value, reference: 1e-8, source: "dissipation" });
}
