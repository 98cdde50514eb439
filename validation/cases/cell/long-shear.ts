import { norm, subtract } from "../../../src/compute/vector.js";
import type { Scene } from "../../../src/index.js";
import { atMost, type ValidationCase } from "../../case.js";
import { type FinalGrain, simulate } from "../../simulate.js";
import { interrupted, resumedInNewProcess, sameBits } from "../support/bits.js";
import { exactly, within } from "../support/claims.js";
import { greatest, last } from "../support/figures.js";

const SPACING = 1e-3;
const STRAIN = 5;
/** The cell is remapped once its lean passes this, and again at each further unit of strain. */
const FIRST_REMAP = 0.51;

/** A squeezed lattice of unequal spheres, which melts as it is sheared at constant volume. */
function shearScene(side: number, strain: number, inertialNumber: number): Scene {
  const span = [0, side * SPACING] as const;
  return {
    shapes: { bead: { sphere: { radius: SPACING / 2 } } },
    grains: [
      { lattice: { spacing: SPACING, counts: [side, side, side] }, size: { uniform: [SPACING, 1.13 * SPACING] } },
    ],
    periodic: { x: span, y: span, z: span },
    run: { simple_shear: { strain, drained: false, inertial_number: inertialNumber } },
  };
}

/** By trying every pair and image. A whole shear leaves the lattice of images as it began. */
function touchingPairs(grains: FinalGrain[], period: number): number {
  const nearest = (length: number): number => length - period * Math.round(length / period);
  let pairs = 0;
  for (const [index, one] of grains.entries()) {
    for (const other of grains.slice(index + 1)) {
      const [x, y, z] = subtract(one.position, other.position).map(nearest);
      pairs += Number(norm([x, y, z]) < (one.size + other.size) / 2);
    }
  }
  return pairs;
}

export const cellShear: ValidationCase = {
  name: "cell-shear",
  about: "A periodic cell shears to a strain of 5 with all its grains and contacts, and no jump at a remapping.",
  async run({ full, folder }) {
    const side = full ? 10 : 5;
    const { summary, series, grains } = await simulate(shearScene(side, STRAIN, full ? 3e-3 : 1e-2), folder);
    const strains = series.shear_strain;
    const changes = series.stress_xz.slice(1).map((stress, row) => ({
      size: Math.abs(stress - series.stress_xz[row]),
      isRemapped: Math.floor(strains[row + 1] - FIRST_REMAP) > Math.floor(strains[row] - FIRST_REMAP),
      isFlowing: strains[row] > FIRST_REMAP / 2,
    }));
    const greatestChange = (isRemapped: boolean): number =>
      greatest(
        changes.filter((change) => change.isFlowing && change.isRemapped === isRemapped).map(({ size }) => size),
      );
    return [
      within(1e-6, "the scene")("shear strain", last(strains), STRAIN),
      exactly("grains at the end", summary.grains - summary.lost, side ** 3),
      within(0, "every pair and image")("contacts", last(series.contacts), touchingPairs(grains, side * SPACING)),
      atMost({
        quantity: "greatest change of the shear stress between rows, over a remapping [Pa]",
        value: greatestChange(true),
        reference: greatestChange(false),
        source: "the same between other rows",
      }),
    ];
  },
};

export const cellRepeatability: ValidationCase = {
  name: "cell-repeatability",
  about: "Threads, and a resume in mid-test, change no bit of a test in a periodic cell.",
  async run({ full, folder }) {
    const scene: Scene = {
      shapes: { bead: { sphere: { radius: SPACING / 2 } } },
      grains: [{ count: full ? 1000 : 260, size: { uniform: [0.7 * SPACING, 1.3 * SPACING] } }],
      run: [
        { prepare: { pressure: 5e4, packing: "medium" } },
        full ? { triaxial: { strain: 0.1 } } : { simple_shear: { strain: 0.7, inertial_number: 1e-2 } },
        ...(full ? [{ simple_shear: { strain: 0.7 } }] : []),
      ],
    };
    const plain = await simulate(scene, folder, { threads: 1 });
    const stopped = await interrupted(scene, folder, 0.6);
    const resumed = resumedInNewProcess(stopped);
    const differing = Object.entries(plain.series).flatMap(([name, values]) =>
      values.filter((value, row) => !Object.is(value, resumed.series[name][row])),
    );
    return [
      exactly("the run was stopped in mid-test", Number(stopped.summary.status === "interrupted"), 1),
      sameBits("resumed on two threads", plain, resumed),
      exactly("numbers of series.csv that differ", differing.length, 0),
    ];
  },
};
