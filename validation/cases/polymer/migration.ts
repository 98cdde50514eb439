// Choi's chapter 3: a free disc crosses the streamlines of a Giesekus fluid.
import { atLeast, atMost, type Check, near, type ValidationCase } from "../../case.js";
import { creeping, giesekus, sheared } from "../cut/scenes.js";
import { type FluidEntry, simulateAlone } from "../flow/scenes.js";
import { last } from "../support/figures.js";

const GAP = 3;
const section = (number: string): string => `Choi 2011, section ${number}`;

interface Release {
  /** r* = (r − R₁) / (R₂ − R₁) */
  from: number;
  weissenberg?: number;
  mobility?: number;
  /** ε, the disc's diameter over the gap. */
  confinement?: number;
  /** In radians of the inner cylinder. */
  duration: number;
  step?: number;
  fluid?: Partial<FluidEntry>;
}

/** Between radii of 1 and 4. Gives the last r*, and the mean of 1000 dr* / dt over the last third of the run. */
async function migration(release: Release, folder: string): Promise<{ place: number; speed: number }> {
  const { from, weissenberg = 1 / 3, mobility = 0.01, confinement = 4 / 15, duration, step, fluid } = release;
  const scene = creeping(
    (confinement * GAP) / 2,
    [{ position: [1 + GAP * from, 0] }],
    {
      ...giesekus(GAP * weissenberg, mobility),
      domain: { annulus: { inner_radius: 1, outer_radius: 1 + GAP } },
      boundaries: { inner: { spin: 1 } },
      ...fluid,
    },
    { run: { duration, step }, output: { every: duration / 3 } },
  );
  const { time, grain0_r: radii } = (await simulateAlone(scene, folder)).series;
  const speed = (1000 * (last(radii) - radii[2])) / (GAP * (last(time) - time[2]));
  return { place: (last(radii) - 1) / GAP, speed };
}

/** Each speed is compared with the one before it, and the first must be outwards. */
async function trend(
  order: "rises" | "falls",
  releases: [name: string, Release][],
  source: string,
  folder: string,
): Promise<Check[]> {
  const checks: Check[] = [];
  let reference = 0;
  for (const [index, [name, release]] of releases.entries()) {
    const { speed: value } = await migration(release, folder);
    const claim = { quantity: `${name}: 1000 dr*/dt`, value, reference, source };
    checks.push(index === 0 || order === "rises" ? atLeast(claim) : atMost(claim));
    reference = value;
  }
  return checks;
}

export const couetteMigration: ValidationCase = {
  name: "couette-migration",
  about: "A disc in circular Couette flow migrates outwards, and faster in a more elastic fluid.",
  async run({ full, folder }) {
    const pace = full ? { duration: 45, step: 0.375 } : { duration: 12, step: 0.5, fluid: { refine: 0.5 } };
    const releases = (full ? [1, 2, 3, 4] : [1, 2]).map((thirds): [string, Release] => [
      `from r* = 2/3, Wi = ${thirds}/3`,
      { from: 2 / 3, weissenberg: thirds / 3, ...pace },
    ]);
    const checks = await trend("rises", releases, section("3.5.4"), folder);
    if (!full) return checks;
    const { speed: value } = await migration({ from: 2 / 3, duration: pace.duration }, folder);
    const reference = checks[0].value;
    const quantity = "the first again, with the program's steps";
    return [...checks, near({ quantity, value, reference, tolerance: 0.02 * reference, source: "the given step" })];
  },
};

export const couetteRest: ValidationCase = {
  name: "couette-rest",
  about: "At Wi = 2/3 the disc moves towards r* = 0.833 from both sides.",
  async run({ full, folder }) {
    const source = section("3.5.4");
    const pace = full ? { duration: 1200, step: 1 } : { duration: 15, step: 1, fluid: { refine: 0.5 } };
    const checks: Check[] = [];
    for (const from of full ? [0.8, 0.85] : [0.78]) {
      const { place, speed } = await migration({ from, weissenberg: 2 / 3, ...pace }, folder);
      const towards = from < 0.833 ? atLeast : atMost;
      checks.push(towards({ quantity: `from r* = ${from}: 1000 dr*/dt`, value: speed, reference: 0, source }));
      const quantity = `from r* = ${from}: the last r*`;
      if (full) checks.push(near({ quantity, value: place, reference: 0.833, tolerance: 0.005, source }));
    }
    return checks;
  },
};

export const couetteReversal: ValidationCase = {
  name: "couette-reversal",
  about: "Beside the inner cylinder, a fluid that thins more turns the disc inwards, until it touches.",
  async run({ full, folder }) {
    const pace = full ? { duration: 12, step: 0.075 } : { duration: 4.5, step: 0.15, fluid: { refine: 0.5 } };
    const source = section("3.5.5");
    const checks: Check[] = [];
    for (const mobility of full ? [0.01, 0.1, 0.2] : [0.3]) {
      const { speed: value } = await migration({ from: 1 / 6, mobility, ...pace }, folder);
      const claim = { quantity: `from r* = 1/6, α = ${mobility}: 1000 dr*/dt`, value, reference: 0, source };
      checks.push(mobility < 0.2 ? atLeast(claim) : atMost(claim));
    }
    if (!full) return checks;
    // The thesis's run ends when the disc touches.
    const { place: value } = await migration({ from: 1 / 6, mobility: 0.3, duration: 18 }, folder);
    const quantity = "α = 0.3, with the program's steps: the last r*";
    return [...checks, near({ quantity, value, reference: 2 / 15, tolerance: 0.002, source })];
  },
};

export const couetteSize: ValidationCase = {
  name: "couette-size",
  about: "A larger disc migrates faster, unless it is near the outer cylinder.",
  async run({ full, folder }) {
    const fluid = full ? {} : { refine: 0.5 };
    const sized = (fifteenths: number[], thirds: number, pace: Pick<Release, "duration" | "step">) =>
      fifteenths.map((size): [string, Release] => [
        `from r* = ${thirds}/3, ε = ${size}/15`,
        { from: thirds / 3, confinement: size / 15, fluid, ...pace },
      ]);
    const source = section("3.5.6");
    if (!full) return trend("rises", sized([4, 8], 1, { duration: 4.5, step: 0.25 }), source, folder);
    return [
      ...(await trend("rises", sized([2, 4, 6, 8], 1, { duration: 7.5, step: 0.125 }), source, folder)),
      ...(await trend("falls", sized([4, 6, 8], 2, { duration: 12, step: 0.25 }), source, folder)),
    ];
  },
};

export const shearMigration: ValidationCase = {
  name: "shear-migration",
  about: "In planar shear a disc drifts to the nearer wall, with either coupling at the same speed.",
  async run({ full, folder }) {
    const driftOf = async (y: number, coupling: "cut" | "fitted"): Promise<number> => {
      const fluid = { ...giesekus(1, 0.2, 1 / 11), coupling, refine: full ? 1 : 0.5 };
      const run = full ? { duration: 6, step: 0.05 } : { duration: 3, step: 0.125 };
      const scene = sheared({ at: [[0, y]], radius: full ? 0.05 : 0.1, length: 2, fluid, run });
      const { time, grain0_y: ys } = (await simulateAlone({ ...scene, output: { every: run.duration / 3 } }, folder))
        .series;
      return (1000 * (last(ys) - ys[2])) / (last(time) - time[2]);
    };
    const source = section("3.4");
    const [above, below] = [await driftOf(0.3, "cut"), await driftOf(-0.3, "fitted")];
    return [
      atLeast({ quantity: "cut, above the middle: 1000 V*", value: above, reference: 0, source }),
      atMost({ quantity: "fitted, below the middle: 1000 V*", value: below, reference: 0, source }),
      near({
        quantity: "the one over the other",
        value: above / below,
        reference: -1,
        tolerance: full ? 0.05 : 0.3,
        source: "symmetry",
      }),
    ];
  },
};
