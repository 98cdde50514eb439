import { lameConstants } from "../../../src/fem/solid/laws.js";
import type { Scene } from "../../../src/index.js";
import { atMost, type ValidationCase } from "../../case.js";
import { simulate } from "../../simulate.js";
import { exactly, within } from "../support/claims.js";
import { greatest, last } from "../support/figures.js";

const RUBBER = { density: 1000, young: 1e6, poisson: 0.3, friction: 0.3 };
const PRESSURE = 2e4;

/** Squares that fill their cell, which is then one solid. */
const TILES: Scene = {
  dimensions: 2,
  materials: { rubber: { ...RUBBER, friction: 0 } },
  shapes: { tile: { rectangle: { size: [1, 1] } } },
  grains: [{ lattice: { spacing: 1, counts: [3, 3], origin: [0.5, 0.5] }, soft: { nodes: 20 } }],
  periodic: { x: [0, 3], y: [0, 3] },
  run: {
    deform: {
      gradient: [
        [0.98, 0],
        [0, 0.95],
      ],
      increments: 2,
    },
  },
};

export const softCell: ValidationCase = {
  name: "soft-cell",
  about:
    "A periodic cell of soft tiles has their material's stress, and one of discs holds its pressure as it is sheared.",
  async run({ full, folder }) {
    const tiles = await simulate(TILES, folder);
    const { mu, lambda } = lameConstants(RUBBER.young, RUBBER.poisson);
    const volume = 0.98 * 0.95;
    const stressAlong = (stretch: number): number =>
      (mu * (stretch ** 2 - 1) + (lambda / 2) * (volume ** 2 - 1)) / volume;
    const law = within(0.01, "the neo-Hookean law");

    const discs: Scene = {
      dimensions: 2,
      materials: { rubber: RUBBER },
      shapes: { disc: { disc: { radius: 0.5 } } },
      grains: [{ count: full ? 36 : 16, size: { uniform: [0.8, 1.2] }, soft: { nodes: full ? 40 : 24 } }],
      run: [
        { prepare: { pressure: PRESSURE } },
        { biaxial: { strain: full ? 0.15 : 0.03 } },
        ...(full ? [{ simple_shear: { strain: 0.7, drained: false } }, { cyclic: { strain: 0.02, cycles: 2 } }] : []),
      ],
    };
    const { series, summary } = await simulate(discs, folder);
    const inStage = (name: string, stage: number): number[] =>
      series[name].filter((_, row) => series.stage[row] === stage);
    const lateral = inStage("stress_xx", 1).map((stress) => Math.abs(stress / PRESSURE + 1));
    const asked = within(1e-3, "the scene");
    return [
      law("tiles: stress along x [Pa]", last(tiles.series.stress_xx), stressAlong(0.98)),
      law("tiles: stress along y [Pa]", last(tiles.series.stress_yy), stressAlong(0.95)),
      within(2e-3, "the scene")("discs: pressure once prepared [Pa]", last(inStage("pressure", 0)), PRESSURE),
      asked("axial strain", last(inStage("axial_strain", 1)), full ? 0.15 : 0.03),
      atMost({
        quantity: "greatest error of the lateral stress",
        value: greatest(lateral),
        reference: 0.05,
        source: "required",
      }),
      ...(full
        ? [
            asked("area after undrained shear", 1 + last(inStage("volume_change", 2)), 1),
            exactly("cycles", summary.tests?.at(-1)?.cycles ?? 0, 2),
          ]
        : []),
    ];
  },
};
