import type { Scene } from "../../../src/index.js";
import { atLeast, near, type ValidationCase } from "../../case.js";
import { type Results, simulate } from "../../simulate.js";
import { last, mean } from "../support/figures.js";

const PRESSURE = 1e5;
const SPHERES: Scene["shapes"] = { grain: { sphere: { radius: 0.5e-3 } } };
/** Generated from harmonic spectra like those of scanned sand. */
const STONES: Scene["shapes"] = {
  round: { random: { seed: 1, elongation: 0.85, flatness: 0.8 }, vertices: 40 },
  long: { random: { seed: 2, elongation: 0.7, flatness: 0.85 }, vertices: 40 },
};
const DISCS: Scene["shapes"] = { grain: { disc: { radius: 0.5e-3 } } };
const POLYGONS: Scene["shapes"] = { grain: { random_polygon: { size: 1e-3, variants: 20 } } };

interface Shearing {
  dimensions?: 2 | 3;
  mode: "triaxial" | "simple_shear";
  count: number;
  strain: number;
  inertialNumber: number;
  young: number;
}

function shearScene(shapes: Scene["shapes"], packing: "dense" | "loose", test: Shearing): Scene {
  return {
    dimensions: test.dimensions,
    materials: { sand: { young: test.young, friction: 0.5 } },
    shapes,
    grains: [{ shape: Object.keys(shapes ?? {}), count: test.count, size: { uniform: [0.8e-3, 1.2e-3] } }],
    run: [
      { prepare: { pressure: PRESSURE, packing } },
      { [test.mode]: { strain: test.strain, inertial_number: test.inertialNumber } },
    ],
  };
}

const ofTest = ({ series }: Results, name: string): number[] =>
  series[name].filter((_, row) => series.stage[row] === 1);
const lastThird = (values: number[]): number => mean(values.slice(-Math.ceil(values.length / 3)));
const criticalAngle = ({ summary }: Results): number => summary.tests?.[0].critical_friction_degrees ?? Number.NaN;
const peakAngle = ({ summary }: Results): number => summary.tests?.[0].peak_friction_degrees ?? Number.NaN;

export const criticalState: ValidationCase = {
  name: "critical-state",
  about: "A loose and a dense sample of spheres come to one state.",
  async run({ full, folder }) {
    // A large dense sample in simple shear forms a band, outside which it stays dense. A small one is too narrow to flatten.
    const test: Shearing = full
      ? { mode: "triaxial", count: 2000, strain: 0.6, inertialNumber: 2e-3, young: 1e8 }
      : { mode: "simple_shear", count: 200, strain: 1.5, inertialNumber: 1e-2, young: 3e7 };
    const dense = await simulate(shearScene(SPHERES, "dense", test), folder);
    const loose = await simulate(shearScene(SPHERES, "loose", test), folder);
    const [denseFractions, looseFractions] = [dense, loose].map((results) => ofTest(results, "solid_fraction"));
    const firstGap = denseFractions[0] - looseFractions[0];
    const source = "Critical-state soil mechanics (Schofield and Wroth 1968)";
    return [
      near({
        quantity: `solid fraction, dense from ${denseFractions[0].toFixed(3)} against loose from ${looseFractions[0].toFixed(3)}`,
        value: lastThird(denseFractions),
        reference: lastThird(looseFractions),
        tolerance: (full ? 0.1 : 0.25) * firstGap,
        source,
      }),
      near({
        quantity: "critical friction angle, dense against loose [°]",
        value: criticalAngle(dense),
        reference: criticalAngle(loose),
        tolerance: full ? 1 : 3,
        source,
      }),
      atLeast({
        quantity: "peak angle, dense against loose [°]",
        value: peakAngle(dense),
        reference: peakAngle(loose),
        source,
      }),
    ];
  },
};

export const jamming: ValidationCase = {
  name: "jamming",
  about: "Equal spheres without friction jam at random close packing.",
  async run({ full, folder }) {
    const fractions: number[] = [];
    for (const seed of full ? [1, 2, 3] : [1]) {
      const scene: Scene = {
        seed,
        materials: { bead: { young: full ? 3e9 : 1e9, friction: 0 } },
        shapes: SPHERES,
        grains: [{ count: full ? 1000 : 150 }],
        run: { prepare: { pressure: PRESSURE } },
      };
      fractions.push(last((await simulate(scene, folder)).series.solid_fraction));
    }
    const quantity = `solid fraction, the mean of ${fractions.map((fraction) => fraction.toFixed(4)).join(", ")}`;
    return [
      near({
        quantity,
        value: mean(fractions),
        reference: 0.64,
        tolerance: full ? 0.01 : 0.02,
        source: "O'Hern et al. 2003",
      }),
    ];
  },
};

export const shapeStrength: ValidationCase = {
  name: "shape-strength",
  about: "Irregular grains are stronger than spheres of the same friction.",
  async run({ full, folder }) {
    const test: Shearing = full
      ? { mode: "simple_shear", count: 400, strain: 0.8, inertialNumber: 3e-3, young: 3e7 }
      : { dimensions: 2, mode: "simple_shear", count: 80, strain: 0.3, inertialNumber: 1e-2, young: 2e7 };
    const irregular = await simulate(shearScene(full ? STONES : POLYGONS, "dense", test), folder);
    const round = await simulate(shearScene(full ? SPHERES : DISCS, "dense", test), folder);
    const source = "Round grains in the same test; Cho, Dodds and Santamarina 2006";
    return [
      atLeast({
        quantity: "peak friction angle [°]",
        value: peakAngle(irregular),
        reference: peakAngle(round),
        source,
      }),
      atLeast({
        quantity: "last friction angle [°]",
        value: criticalAngle(irregular),
        reference: criticalAngle(round),
        source,
      }),
    ];
  },
};
