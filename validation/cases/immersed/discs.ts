import { FLUID_ELEMENTS } from "../../../src/flow/immersed/setup.js";
import type { Scene } from "../../../src/index.js";
import { atLeast, atMost, type Check, type ValidationCase } from "../../case.js";
import { GRAVITY, history, RADIUS } from "../fitted/scenes.js";
import { type FluidEntry, UNIT_BOX } from "../flow/scenes.js";
import { within } from "../support/claims.js";
import { greatest, last, percentOff } from "../support/figures.js";
import { discInBox, drift, elasticDisc, SINKING } from "./scenes.js";

const speedOf = async (scene: Scene): Promise<number> => -last((await history(scene)).vy);

export const immersedSinking: ValidationCase = {
  name: "immersed-sinking",
  about: "An elastic disc sinks between walls through the mesh, at the speed of a rigid one, whatever the step.",
  async run({ full }) {
    const { creeping, inertial } = SINKING;
    const creepingWith = (immersed: FluidEntry["immersed"], refine = 0.4): Promise<number> =>
      speedOf(elasticDisc({ inertia: false, refine, immersed }, { duration: 0.28, step: 0.04 }));
    const checks: Check[] = [];
    for (const element of FLUID_ELEMENTS)
      checks.push(
        within(0.03, creeping.source)(
          `${element}, creeping on a coarse mesh [m/s]`,
          await creepingWith({ element }),
          creeping.speed,
        ),
      );
    const [coarse, finer] = [await creepingWith({ method: "ispm" }, 0.35), await creepingWith({ method: "ispm" }, 0.7)];
    checks.push(
      within(0.05, creeping.source)(
        "ISPM, creeping, extrapolated at order 1 [m/s]",
        2 * finer - coarse,
        creeping.speed,
      ),
    );
    if (!full) return checks;
    for (const [name, { inertia, speed, source }] of Object.entries(SINKING)) {
      const run = inertia ? { duration: 1.3, step: 0.025 } : { duration: 0.28, step: 0.04 };
      const refine = inertia ? 1.5 : 2;
      const usual = await speedOf(elasticDisc({ inertia }, run));
      const fine = await speedOf(elasticDisc({ inertia, refine }, run));
      checks.push(
        within(0.03, source)(`${name}: terminal speed [m/s]`, usual, speed),
        atMost({
          quantity: `${name}: error with refine ${refine} [%]`,
          value: percentOff(fine, speed),
          reference: percentOff(usual, speed),
          source: "that on the default mesh",
        }),
      );
    }
    for (const step of [undefined, 0.05]) {
      const speed = await speedOf(elasticDisc({}, { duration: 1.3, ...(step && { step }) }));
      const quantity = `with ${step ? `steps of ${step} s` : "the program's steps"}: terminal speed [m/s]`;
      checks.push(within(0.01, inertial.source)(quantity, speed, inertial.speed));
    }
    return checks;
  },
};

/** The disc of Zhao, Freund and Moser (2008), which the lid's vortex squeezes and carries round. */
const inCavity = (refine: number, duration: number): Scene => ({
  dimensions: 2,
  materials: { gel: { density: 1000, young: 750, poisson: 0.499 } },
  shapes: { disc: { disc: { radius: 0.2 } } },
  grains: [{ position: [0.6, 0.5], soft: true }],
  fluid: { viscosity: 10, domain: UNIT_BOX, boundaries: { top: { velocity: [1, 0] } }, refine },
  run: { duration, step: 0.05 / refine },
});

/** The angle that a path sweeps round a point, in turns. */
function turnsAbout([x, y]: [number, number], xs: number[], ys: number[]): number {
  const angles = xs.map((own, row) => Math.atan2(ys[row] - y, own - x) / (2 * Math.PI));
  return Math.abs(
    angles.slice(1).reduce((sum, angle, row) => sum + angle - angles[row] - Math.round(angle - angles[row]), 0),
  );
}

export const immersedVolume: ValidationCase = {
  name: "immersed-volume",
  about: "Immersed discs keep their area where they must, and lose what their bulk modulus says under a pressure.",
  async run({ full }) {
    const checks: Check[] = [];
    const refine = full ? 1 : 0.5;
    const keeps = (name: string, areas: number[]): Check =>
      atMost({ quantity: `${name}: change of area`, value: drift(areas), reference: 0.01, source: "exact: 0" });
    for (const [young, poisson, duration] of [
      [1076, 0.4, 0.5],
      [10.76, 0, 0.085],
    ].slice(0, full ? 2 : 1)) {
      const series = await history(
        elasticDisc({ refine }, { duration, step: duration / (full ? 40 : 10) }, { young, poisson }),
      );
      const strain = (200 * GRAVITY * RADIUS * 2 * (1 + poisson) * (1 - 2 * poisson)) / young;
      const name = `sinking, E = ${young} Pa`;
      checks.push(
        keeps(name, series.solid_area),
        atLeast({
          quantity: `${name}: speed [m/s]`,
          value: -last(series.vy),
          reference: SINKING.inertial.speed / 3,
          source: "a third of the terminal speed",
        }),
        atLeast({
          quantity: `${name}: range of det F`,
          value: last(series.greatest_det_F) - last(series.least_det_F),
          reference: strain / 2,
          source: "half of Δρ g R / (λ + µ)",
        }),
      );
    }

    const [young, poisson, pressure] = [1e4, 0.3, 50];
    const boundaries = { top: { pressure: `${pressure} * min(t, 1)` } };
    const { solid_area: areas } = await history(
      discInBox({ young, poisson }, {}, { boundaries, refine }, { duration: 2, step: 0.2 }),
    );
    const shrinking = (-pressure * 2 * (1 + poisson) * (1 - 2 * poisson)) / young;
    checks.push(
      within(0.02, "−p / (λ + µ)")("under a pressure: change of area", last(areas) / areas[0] - 1, shrinking),
    );

    const carried = await history(inCavity(full ? 0.8 : 0.5, full ? 12 : 2));
    const turns = turnsAbout([0.6, 0.72], carried.x, carried.y);
    return [
      ...checks,
      keeps("in a driven cavity", carried.solid_area),
      atLeast({
        quantity: "in a driven cavity: turns round the vortex",
        value: turns,
        reference: full ? 1 : 0.1,
        source: "it must be carried round",
      }),
    ];
  },
};

export const immersedEnergy: ValidationCase = {
  name: "immersed-energy",
  about: "A stretched disc springs back without gaining energy in any step, however stiff it is.",
  async run({ full }) {
    const checks: Check[] = [];
    for (const times of [1, 100, 10_000]) {
      const run = full ? { duration: 0.8 / Math.sqrt(times) } : { steps: times > 100 ? 45 : 10 };
      const grain = { soft: { stretch: [1.4, 1 / 1.4] as [number, number] } };
      const series = await history(
        discInBox({ young: 100 * times, poisson: 0.4 }, grain, { refine: full ? 0.6 : 0.4 }, run),
      );
      const { kinetic_energy: kinetic, fluid_kinetic_energy: ofFluid, elastic_energy: elastic } = series;
      const energies = elastic.map((own, row) => (own + kinetic[row] + ofFluid[row]) / elastic[0]);
      const gain = greatest(energies.slice(1).map((energy, row) => energy - energies[row]));
      checks.push(
        atMost({
          quantity: `stiffness × ${times}: greatest gain of energy in a step`,
          value: gain,
          reference: 0,
          source: "the second law",
        }),
        atMost({
          quantity: `stiffness × ${times}: elastic energy left`,
          value: last(elastic) / elastic[0],
          reference: full ? 0.05 : 0.9,
          source: "it must relax",
        }),
      );
    }
    return checks;
  },
};
